"""Shops, results and schedules as HTML for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import TYPE_CHECKING

from hybridfjsp.models.basics.numbers import show

if TYPE_CHECKING:
    from hybridfjsp.models.shop.instance import Instance
    from hybridfjsp.models.shop.result import Result
    from hybridfjsp.models.shop.schedule import Schedule

_MOST_ROWS = 12
_FIGURES = ("makespan", "energy", "tardiness")


def instance_html(instance: "Instance") -> str:
    counts = {
        "jobs": len(instance.jobs),
        "operations": instance.operation_count,
        "machines": len(instance.machines),
        "maintenance tasks": len(instance.maintenance),
        "setups": len(instance.setups),
        "calendar entries": len(instance.calendar),
    }
    rows = [
        (job.name, len(job.operations), sum(len(step.modes) for step in job.operations), job.release, job.due)
        for job in instance.jobs
    ]
    summary = ", ".join(f"{name} {count:,}" for name, count in counts.items() if count)
    headings = ("job", "operations", "modes", *(_with_unit(name, instance.units.time) for name in ("release", "due")))
    if all(job.weight == 1 for job in instance.jobs):
        return _card(instance.name, summary, headings, rows)
    weighted = [(*row, job.weight) for row, job in zip(rows, instance.jobs, strict=True)]
    return _card(instance.name, summary, (*headings, "weight"), weighted)


def result_html(result: "Result") -> str:
    title, units = f"{result.method} on {result.instance.name}", result.instance.units
    if not result.front:
        return _card(title, f"No schedule ({result.status}): {result.reason or 'none was found'}", (), [])
    rows = [
        (number, *(getattr(schedule, name) for name in _FIGURES), "yes" if schedule.proven else "no")
        for number, schedule in enumerate(result.front, 1)
    ]
    headings = (_with_unit(name, units.energy if name == "energy" else units.time) for name in _FIGURES)
    summary = f"{result.status}; schedule {(result.recommended_index or 0) + 1} of {len(rows)} is recommended"
    return _card(title, summary, ("schedule", *headings, "proven"), rows, result.recommended_index)


def schedule_html(schedule: "Schedule") -> str:
    figures = [f"{name} {show(value)}" for name in _FIGURES if (value := getattr(schedule, name)) is not None]
    summary = ", ".join([f"operations {len(schedule.operations):,}", *figures, *(["proven"] * schedule.proven)])
    rows = sorted(schedule.operations, key=lambda row: (row.start, row.end))
    return _card("Schedule", summary, ("job", "operation", "machine", "speed", "start", "end"), rows)


def _with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def _card(
    title: str, summary: str, headings: Sequence[str], rows: Sequence[Sequence[object]], marked: int | None = None
) -> str:
    """The classes keep MathJax from reading dollar signs in names."""
    table = f"<table>{''.join(_lines(headings, rows, marked))}</table>" if rows else ""
    return f'<div class="tex2jax_ignore mathjax_ignore"><p><b>{escape(title)}</b>: {escape(summary)}</p>{table}</div>'


def _lines(headings: Sequence[str], rows: Sequence[Sequence[object]], marked: int | None) -> Iterable[str]:
    """Both ends of a long table and its marked row, without empty columns."""
    filled = [column for column in range(len(headings)) if any(row[column] is not None for row in rows)]
    yield f"<tr>{''.join(f'<th>{escape(headings[column])}</th>' for column in filled)}</tr>"
    ends = {*range(_MOST_ROWS // 2), *range(len(rows) - _MOST_ROWS // 2, len(rows)), marked or 0}
    previous = -1
    for index in sorted(ends.intersection(range(len(rows)))):
        if index > previous + 1:
            yield f'<tr><td colspan="{len(filled)}">… {index - previous - 1:,} more</td></tr>'
        style = ' style="font-weight: bold"' if index == marked else ""
        yield f"<tr{style}>{''.join(f'<td>{_cell(rows[index][column])}</td>' for column in filled)}</tr>"
        previous = index


def _cell(value: object) -> str:
    return "" if value is None else show(value) if isinstance(value, float) else escape(str(value))
