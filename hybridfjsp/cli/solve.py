"""hybridfjsp solve and hybridfjsp replan"""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Annotated

import typer

import hybridfjsp as hf
from hybridfjsp.cli import options
from hybridfjsp.cli.option_groups import with_options
from hybridfjsp.cli.results import save_result, with_report
from hybridfjsp.cli.search_options import SearchOptions
from hybridfjsp.cli.terminal import tell


@with_options(SearchOptions)
def solve(instance: options.InstanceArgument, search: SearchOptions) -> None:
    """Find the best trade-offs of makespan, energy, tardiness."""
    outputs = _checked_outputs(search, [instance])
    shop, left_out = _read(instance, search)  # before the solvers load, so that a refusal is quick
    _run(partial(hf.solve, shop), shop, search, outputs, left_out)


@with_options(SearchOptions)
def replan(
    instance: Annotated[str, typer.Argument(metavar="INSTANCE", help="The shop as it is now, with all edits.")],
    result: options.ResultArgument,
    search: SearchOptions,
    now: Annotated[
        str | None,
        typer.Option(metavar="TIME", help='A number, a date, "Tue 10:30" or "now".  [default: the shop\'s setting]'),
    ] = None,
    freeze: Annotated[
        str | None,
        typer.Option(metavar="LENGTH", help='What starts this soon, such as "8h", keeps its machine and order.'),
    ] = None,
    free: Annotated[bool, typer.Option("--free", help="Move any work for any gain.")] = False,
    schedule: Annotated[
        int | None, typer.Option(metavar="N", help="The plan in force, counted from 1.  [default: the recommended]")
    ] = None,
) -> None:
    """Plan an edited shop anew from a moment on.

    What has started stays, the rest moves only where that clearly pays, and what moves is listed. The objectives are
    by default those of RESULT; one may be moves.
    """
    outputs = _checked_outputs(search, [instance, result])
    shop, left_out = _read(instance, search)
    earlier = options.read_result(result, schedule, shop, search.setting)
    _run(partial(hf.replan, shop, earlier, now, freeze=freeze, free=free), shop, search, outputs, left_out)


def _read(instance: str, search: SearchOptions) -> tuple["hf.Instance", list[str]]:
    from hybridfjsp.io.tables.sheets.left_out import noting_left_out

    with noting_left_out() as left_out:
        shop = options.read_shop(instance, search.setting)
    return shop, left_out


def _checked_outputs(search: SearchOptions, inputs: list[str | Path]) -> list[Path]:
    outputs = with_report(search.output, search.report)
    options.check_outputs(outputs, inputs, hf.Result)
    return outputs


def _run(
    find: Callable[..., "hf.Result"],
    shop: "hf.Instance",
    search: SearchOptions,
    outputs: list[Path],
    left_out: list[str],
) -> None:
    from hybridfjsp.cli.change_table import show_changes
    from hybridfjsp.cli.front_table import show_result
    from hybridfjsp.cli.progress_bar import progress_bar

    arguments, interrupted = search.arguments(shop), False
    try:
        with progress_bar(shop) as progress:
            result = find(**arguments, progress=progress)
    except hf.Interrupted as interruption:
        result, interrupted = interruption.result, True
        tell("Interrupted: this is the best front so far.")
    saved = save_result(result, outputs)
    show_result(result, checked=True, left_out=left_out, by_default=not (search.objectives or search.max_tardiness))
    if result.in_force and result.front:
        show_changes(result.in_force, result)
    for path in saved:
        tell(f"Saved {path}")
    raise typer.Exit(130 if interrupted else 0 if result.front else 1)
