"""hybridfjsp report and hybridfjsp choose"""

from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.judgments import Judgments, chosen_weights
from hybridfjsp.cli.results import save_result, with_report
from hybridfjsp.cli.terminal import tell


def report(
    result: options.ResultArgument,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help=".html for the report; .png, .svg or .pdf for figures; .xlsx or .csv for the plan; .json for all.  "
            "[default: RESULT as .html]",
        ),
    ] = None,
    schedule: Annotated[
        int | None, typer.Option(metavar="N", help="Recommend this schedule of the front instead, counted from 1.")
    ] = None,
    figure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Draw only one figure: front, machines, resources, vehicles, jobs or graph."),
    ] = None,
) -> None:
    """Show a saved result as an interactive page, or as figures."""
    from hybridfjsp.io.disk.files import about
    from hybridfjsp.report.saving import check_figure, write_figure, write_naming

    with about(result):
        outputs = output or [result.resolve().parent / f"{result.stem}.html"]
    options.check_outputs(outputs, [result], hf.Result)
    if figure is not None:
        check_figure(figure, outputs)
    saved = options.read_result(result, schedule)
    with about(result):
        for path in outputs:
            for file in write_naming(saved, path, result) if figure is None else write_figure(saved, path, figure):
                tell(f"Saved {file}")


def choose(
    result: options.ResultArgument,
    weights: options.Weights = None,
    judgment: Judgments = None,
    max_makespan: options.MaxMakespan = None,
    max_energy: options.MaxEnergy = None,
    max_tardiness: options.MaxTardiness = None,
    output: options.ResultOutputs = None,
    report: options.Report = None,
) -> None:
    """Recommend another schedule, without solving again."""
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
