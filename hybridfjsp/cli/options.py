"""Arguments that several commands share."""

from typing import Annotated

import typer

from hybridfjsp.models.errors import InputError, quoted

InstanceArgument = Annotated[
    str,
    typer.Argument(
        metavar="INSTANCE", help="A shop's file, or a bundled shop: demo, tiny, small, medium, large, huge."
    ),
]
Seed = Annotated[int, typer.Option(metavar="N", help="The seed of all random choices.")]
Weights = Annotated[
    str | None,
    typer.Option(metavar="A,B", help="How much each objective counts in the recommendation.  [default: 0.5333,0.4667]"),
]
MaxMakespan = Annotated[float | None, typer.Option(metavar="X", help="Accept no longer schedule.")]
MaxEnergy = Annotated[
    float | None, typer.Option(metavar="X", help="Accept no schedule with more energy, in the shop's power × time.")
]


def parse_weights(text: str | None) -> list[float] | None:
    try:
        return None if text is None else [float(word) for word in text.split(",")]
    except ValueError:
        raise InputError(f"--weights is {quoted(text)}; give two numbers such as 0.7,0.3") from None


def parse_parameters(assignments: list[str] | None) -> dict[str, object]:
    parameters: dict[str, object] = {}
    for assignment in assignments or ():
        name, equals, value = assignment.partition("=")
        if not equals:
            raise InputError(f"--parameter is {quoted(assignment)}; give NAME=VALUE, such as population=50")
        parameters[name.strip().lower().replace("-", "_")] = _value(value.strip().lower())
    return parameters


def _value(text: str) -> object:
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return {"true": True, "on": True, "false": False, "off": False}.get(text, text)
