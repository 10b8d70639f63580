"""Arguments that several commands share."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.models.basics.errors import InputError, quoted

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE",
        help="A workbook, CSV, JSON or classic file, or a bundled shop: demo, plant, tiny, small, medium, large, huge.",
    ),
]
ResultArgument = Annotated[
    Path, typer.Argument(metavar="RESULT", help="A result as JSON, or a plan workbook, also edited.")
]
ResultOutputs = Annotated[
    list[Path] | None,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Save the result as .json, the plan as .xlsx or .csv, or figures as .png, .svg or .pdf. May be repeated.",
    ),
]
Report = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Save an interactive report that works offline.")
]
Setting = Annotated[
    list[str] | None,
    typer.Option(metavar="NAME=VALUE", help="A setting for tables, such as time_unit=min. Any file takes vehicles=2."),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random choices.")]
Weights = Annotated[
    str | None,
    typer.Option(metavar="A,B", help="How much each objective counts in the recommendation.  [default: 0.5333,0.4667]"),
]
MaxMakespan = Annotated[
    str | None,
    typer.Option(metavar="TIME", help='Accept no schedule that ends later: a number, "5d", a date or "Fri 14:00".'),
]
MaxEnergy = Annotated[
    float | None, typer.Option(metavar="X", help="Accept no schedule with more energy, in the shop's power × time.")
]
MaxTardiness = Annotated[
    str | None,
    typer.Option(metavar="TIME", help='Accept no more (weighted) tardiness: a number or "8h". 0 means no late job.'),
]


def parse_weights(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--weights is {quoted(text)}; give two numbers such as 0.7,0.3") from None


def read_shop(source: str, settings: list[str] | None) -> "hf.Instance":
    return hf.read(source, settings=parse_assignments(settings, "--setting", "time_unit=min"))


def read_result(
    path: Path, schedule: int | None, shop: "hf.Instance | None" = None, settings: list[str] | None = None
) -> "hf.Result":
    """With schedule number `schedule`, if given, as the recommended one. `shop` serves a plan that carries none."""
    given = parse_assignments(settings, "--setting", "decimal=comma")
    result = hf.read_result(
        path, shop, settings={name: given[name] for name in given.keys() & {"decimal", "date_order"}}
    )
    if schedule is None or not result.front:
        return result
    if not 1 <= schedule <= len(result.front):
        raise InputError(f"--schedule is {schedule}, which is not on the front; give 1 to {len(result.front)}")
    return replace(result, recommended_index=schedule - 1)


def check_outputs(outputs: Sequence[Path], inputs: Sequence[str | Path], kind: "type[hf.Instance | hf.Result]") -> None:
    """Before any work is done, refuses a path that cannot be written or that would replace an input."""
    from hybridfjsp.report.saving import check_output

    for path in outputs:
        check_output(path, kind)
        if path.exists() and any(Path(source).exists() and path.samefile(source) for source in inputs):
            raise InputError("this is the command's own input, which would be replaced; name another file", str(path))


def parse_assignments(assignments: list[str] | None, flag: str, example: str) -> dict[str, str]:
    values = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"{flag} is {quoted(assignment)}; give NAME=VALUE, such as {example}")
        values[name.strip().lower().replace("-", "_")] = value.strip()
    return values


def parse_parameters(assignments: list[str] | None) -> dict[str, object]:
    texts = parse_assignments(assignments, "--parameter", "population=50")
    return {name: _value(text.lower()) for name, text in texts.items()}


def _value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "on": True, "false": False, "off": False}.get(text, text)
