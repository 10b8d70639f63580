"""A title, a summary and a table as HTML, for notebooks."""

from collections.abc import Iterable, Sequence
from html import escape

from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.calendar.clock import Clock
from hybridfjsp.models.calendar.durations import duration_text

_MOST_ROWS = 12
FIGURES = ("makespan", "energy", "tardiness", "moves")


def with_unit(name: str, unit: str | None) -> str:
    return f"{name} ({unit})" if unit else name


def figure_cell(clock: Clock | None, name: str, value: float) -> str:
    """Under `figure_name`."""
    if clock and name == "makespan":
        return clock.shown(value)
    return duration_text(value, clock.seconds) if clock and name == "tardiness" else show(value)


def figure_name(clock: Clock | None, name: str) -> str:
    return "ends" if clock and name == "makespan" else name


def card(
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
