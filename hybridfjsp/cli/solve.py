"""hybridfjsp solve"""

from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.judgments import Judgments, chosen_weights
from hybridfjsp.cli.report import Report, save_result, with_report
from hybridfjsp.cli.terminal import tell


def solve(
    instance: options.InstanceArgument,
    method: Annotated[str, typer.Option(metavar="NAME", help="hybrid, exact or imod-gwo.")] = "hybrid",
    objectives: Annotated[
        str | None,
        typer.Option(metavar="A,B", help="makespan, energy or both.  [default: both, or makespan without powers]"),
    ] = None,
    time_limit: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="For model building and search.  [default: 10]")
    ] = None,
    iterations: Annotated[
        int | None, typer.Option(metavar="N", help="A budget of work. Without a time limit, a seed gives one result.")
    ] = None,
    seed: options.Seed = 0,
    workers: Annotated[int | None, typer.Option(metavar="N", help="Threads.  [default: one a core]")] = None,
    max_makespan: options.MaxMakespan = None,
    max_energy: options.MaxEnergy = None,
    weights: options.Weights = None,
    judgment: Judgments = None,
    front_size: Annotated[int | None, typer.Option(metavar="N", help="The most schedules.  [default: 100]")] = None,
    parameter: Annotated[
        list[str] | None, typer.Option(metavar="NAME=VALUE", help="A parameter of the method, such as jaya=off.")
    ] = None,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output",
            "-o",
            metavar="FILE",
            help="Save the result as .json, the plan as .xlsx or .csv, or figures as .png, .svg or .pdf.",
        ),
    ] = None,
    report: Report = None,
    setting: options.Setting = None,
) -> None:
    """Find the schedules that best trade makespan against energy."""
    from hybridfjsp.cli.front_table import show_result
    from hybridfjsp.cli.progress_bar import progress_bar

    outputs = with_report(output, report)
    options.check_outputs(outputs, [instance], hf.Result)
    shares = chosen_weights(weights, judgment)
    shop = options.read_shop(instance, setting)
    interrupted = False
    try:
        with progress_bar() as progress:
            result = hf.solve(
                shop,
                method=method,
                objectives=objectives,
                time_limit=time_limit,
                iterations=iterations,
                seed=seed,
                workers=workers,
                max_makespan=max_makespan,
                max_energy=max_energy,
                weights=shares,
                front_size=front_size,
                parameters=options.parse_parameters(parameter),
                progress=progress,
            )
    except hf.Interrupted as interruption:
        result, interrupted = interruption.result, True
        tell("Interrupted: this is the best front so far.")
    saved = save_result(result, outputs)
    show_result(result)
    for path in saved:
        tell(f"Saved {path}")
    raise typer.Exit(130 if interrupted else 0 if result.front else 1)
