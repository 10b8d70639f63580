"""hybridfjsp report and hybridfjsp choose"""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.judgments import Judgments, chosen_weights
from hybridfjsp.cli.terminal import tell

ResultArgument = Annotated[Path, typer.Argument(metavar="RESULT", help="A result that solve saved as JSON.")]
Report = Annotated[
    Path | None, typer.Option(metavar="FILE.html", help="Save an interactive report that works offline.")
]


def report(
    result: ResultArgument,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=".html for the report; .png, .svg or .pdf for figures; .xlsx or .csv for the plan.  "
            "[default: RESULT as .html]",
        ),
    ] = None,
    schedule: Annotated[
        int | None, typer.Option(metavar="N", help="Recommend this schedule of the front instead, counted from 1.")
    ] = None,
    figure: Annotated[
        str | None, typer.Option(metavar="NAME", help="Draw only one figure: front, machines, jobs or graph.")
    ] = None,
) -> None:
    """Show a saved result as an interactive page, or as figures."""
    from hybridfjsp.io.files import about
    from hybridfjsp.saving import check_figure, write_figure

    with about(result):
        outputs = output or [result.resolve().parent / f"{result.stem}.html"]
    options.check_outputs(outputs, [result], hf.Result)
    if figure is not None:
        check_figure(figure, outputs)
    saved = hf.read_result(result)
    if schedule is not None and saved.front:
        if not 1 <= schedule <= len(saved.front):
            raise hf.InputError(f"--schedule is {schedule}, which is not on the front; give 1 to {len(saved.front)}")
        saved = replace(saved, recommended_index=schedule - 1)
    with about(result):
        for path in outputs:
            for file in hf.write(saved, path) if figure is None else write_figure(saved, path, figure):
                tell(f"Saved {file}")


def choose(
    result: ResultArgument,
    weights: options.Weights = None,
    judgment: Judgments = None,
    max_makespan: options.MaxMakespan = None,
    max_energy: options.MaxEnergy = None,
    max_tardiness: options.MaxTardiness = None,
    output: Annotated[
        list[Path] | None,
        typer.Option("--output", "-o", metavar="FILE", help="Save the result or the plan, as solve does."),
    ] = None,
    report: Report = None,
) -> None:
    """Recommend a schedule of a saved result by other weights or limits, without solving again."""
    from hybridfjsp.cli.front_table import show_result

    outputs = with_report(output, report)
    options.check_outputs(outputs, [result], hf.Result)
    shares = chosen_weights(weights, judgment)
    chosen = hf.choose(
        hf.read_result(result),
        weights=shares,
        max_makespan=max_makespan,
        max_energy=max_energy,
        max_tardiness=max_tardiness,
    )
    saved = save_result(chosen, outputs)
    show_result(chosen)
    for path in saved:
        tell(f"Saved {path}")


def with_report(outputs: list[Path] | None, report: Path | None) -> list[Path]:
    from hybridfjsp.saving import PAGE_SUFFIXES

    if report is not None and report.suffix.lower() not in PAGE_SUFFIXES:
        raise hf.InputError("a report is a web page; end the name in .html, or use --output", str(report))
    return [*(outputs or []), *([report] if report else [])]


def save_result(result: "hf.Result", outputs: Sequence[Path]) -> list[Path]:
    """JSON goes first: all else can be made from it. Only JSON and the page can tell why there is no schedule."""
    from hybridfjsp.saving import PAGE_SUFFIXES

    wanted = [path for path in outputs if result.front or path.suffix.lower() in (".json", *PAGE_SUFFIXES)]
    in_order = sorted(wanted, key=lambda path: path.suffix.lower() != ".json")
    return [file for path in in_order for file in hf.write(result, path)]
