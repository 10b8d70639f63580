"""A front as a short table."""

from collections.abc import Sequence

from rich import box
from rich.table import Table

from hybridfjsp.choosing.calm import free_replan_in_words, moves_in_words
from hybridfjsp.choosing.gaps import (
    makespan_in_words,
    percent,
    point_bounds,
    point_in_words,
    replan_in_words,
    rivals_in_words,
    tardiness_in_words,
    telling_objectives,
)
from hybridfjsp.choosing.lateness import ignored_due_dates_in_words, lateness_in_words, tardiness_name
from hybridfjsp.cli.terminal import results, safe, say
from hybridfjsp.models.basics.numbers import counted, show
from hybridfjsp.models.shop.priorities import priorities_in_words
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.wording import duration, moment

_MOST_ROWS = 11


def show_result(
    result: Result, *, checked: bool = False, left_out: Sequence[str] = (), by_default: bool = False
) -> None:
    """`checked` is for a result that has just passed the rule checker, as one from a file has not. `left_out`
    names the sheets and columns of the shop that were not used. `by_default` means that the command said nothing of
    objectives or lateness."""
    instance = result.instance
    sizes = {"job": len(instance.jobs), "operation": instance.operation_count, "machine": len(instance.machines)}
    say(f"{instance.name}: {', '.join(counted(size, noun) for noun, size in sizes.items())}", "bold")
    for line in replan_in_words(result):
        say(line)
    if result.front:
        _show_front(result, checked=checked)
    else:
        say(f"No schedule ({result.status}): {result.reason}", "red")
    if left_out:
        say(f"Not used: {', '.join(left_out)}. This result holds only for the rest of the shop.", "yellow")
    if not result.front:
        return
    _show_recommended(result)
    for line in ignored_due_dates_in_words(result) if by_default else ():
        say(line, "yellow")
    for line in priorities_in_words(instance.jobs):
        say(line)
    _show_gaps(result)


def _show_front(result: Result, *, checked: bool) -> None:
    count = len(result.front)
    seconds = f" in {result.stats['seconds']:.1f} s" if "seconds" in result.stats else ""
    each = (", each checked" if count > 1 else ", checked") if checked else ""
    say(f"{result.method} found {counted(count, 'schedule')}{seconds}{each}.")
    spread = {round(row * (count - 1) / (_MOST_ROWS - 2)) for row in range(_MOST_ROWS - 1)}
    shown = sorted(spread | {result.recommended_index or 0}) if count > _MOST_ROWS else list(range(count))
    results.print(_fitting(_columns(result, shown), [index == result.recommended_index for index in shown]))
    if len(shown) < count:
        say(f"{len(shown)} of {count} shown; --output saves them all.")
    say(_status(result))


def _show_recommended(result: Result) -> None:
    instance, count = result.instance, len(result.front)
    recommended, name = result.recommended, "The recommended schedule" if count > 1 else "It"
    if instance.clock:
        say(f"{name} ends on {moment(instance, recommended.makespan or 0)}.")
    if moves := moves_in_words(recommended):
        say(f"{name} {moves}.")
    for line in free_replan_in_words(result, recommended):
        say(line)
    for line in lateness_in_words(instance, recommended):
        say(line, "yellow" if recommended.tardiness else "")


def _show_gaps(result: Result) -> None:
    count = len(result.front)
    fastest = min(range(count), key=lambda index: result.front[index].makespan or 0)
    punctual = min(range(count), key=lambda index: result.front[index].tardiness or 0)
    for index, in_words in (
        (result.recommended_index or 0, point_in_words),
        (fastest, makespan_in_words),
        (punctual, tardiness_in_words),
    ):
        if words := in_words(result, result.front[index]):
            say(f"{f'Schedule {index + 1}' if count > 1 else 'It'} {words}.")


def _status(result: Result) -> str:
    among = f", {rivals}" if (rivals := rivals_in_words(result)) else ""
    if result.status == "optimal":
        proof = "the front is complete and proven" if len(telling_objectives(result)) > 1 else "no plan is better"
        return f"Status: optimal; {proof}{among}."
    proven = sum(schedule.proven for schedule in result.front)
    if len(result.front) == 1:
        return f"Status: {result.status}; {'the front may have more points' if proven else 'not proven optimal'}."
    return f"Status: {result.status}; {proven} of {len(result.front)} proven Pareto-optimal{among if proven else ''}."


def _columns(result: Result, shown: Sequence[int]) -> dict[str, list[str]]:
    instance, units, front = result.instance, result.instance.units, [result.front[index] for index in shown]
    columns = {"#": [str(index + 1) for index in shown]}
    if instance.clock:
        columns["ends"] = [moment(instance, schedule.makespan or 0) for schedule in front]
    else:
        columns[_heading("makespan", units.time)] = _aligned([schedule.makespan for schedule in front])
    if instance.has_power:
        columns[_heading("energy", units.energy)] = _aligned([schedule.energy for schedule in front])
        if units.kwh_per_energy and units.kwh_per_energy != 1:
            columns["kWh"] = [f"{(schedule.energy or 0) * units.kwh_per_energy:,.2f}" for schedule in front]
    if front[0].tardiness is not None:
        name = tardiness_name(instance).replace(" ", "\n")
        if instance.clock:
            columns[name] = [duration(instance, schedule.tardiness or 0) for schedule in front]
        else:
            columns[_heading(name, units.time)] = _aligned([schedule.tardiness for schedule in front])
    if front[0].moves is not None:
        columns["moves"] = _aligned([schedule.moves for schedule in front])
    if bounds := point_bounds(result):
        columns[f"{bounds.on}\ngap"] = ["" if gap is None else percent(gap) for gap in map(bounds.gap, front)]
    return columns | {"proven": ["yes" if schedule.proven else "no" for schedule in front]}


def _fitting(columns: dict[str, list[str]], recommended: Sequence[bool]) -> Table:
    """Dates take room. Before they are folded, the mark is cut short, and then the second unit of energy goes."""
    essential = {heading: cells for heading, cells in columns.items() if heading != "kWh"}
    for kept, mark in ((columns, "<- recommended"), (columns, "<-"), (essential, "<-")):
        table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
        for heading in kept:
            table.add_column(safe(heading), justify="right", overflow="fold")
        table.add_column()
        for is_marked, *cells in zip(recommended, *kept.values(), strict=True):
            table.add_row(*cells, mark if is_marked else "", style="bold green" if is_marked else None)
        if results.measure(table, options=results.options.update_width(2 * results.width)).maximum <= results.width:
            break
    return table


def _heading(name: str, unit: str | None) -> str:
    return f"{name}\n({unit})" if unit else name


def _aligned(values: Sequence[float | None]) -> list[str]:
    """With as many decimals as the longest needs."""
    decimals = max(len(show(value or 0).partition(".")[2]) for value in values)
    return [f"{value or 0:,.{min(decimals, 4)}f}" for value in values]
