"""Tables as CSV, Markdown and LaTeX. Names stay text in all three."""

import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import pandas as pd

from hybridfjsp.io.tables.containers.csv_files import to_text
from hybridfjsp.models.basics.numbers import show

_EXACT = {"makespan", "energy", "tardiness", "level", "best_level", "random_share", "max_avoidance", "mutation_rate"}
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")
_MARKDOWN = re.compile(r"[\\`*\[\]<>|~&$!#]|:(?=//)|(?<![^\W_])_|_(?![^\W_])")  # inside a word, _ means nothing
_LATEX = str.maketrans(
    {mark: f"\\{mark}" for mark in "&%$#_{}"}
    | {mark: f"{{{mark}}}" for mark in "[]*"}  # at the start of a row, they would belong to the \\ before it
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def one_line(text: object) -> str:
    return _CONTROL.sub(" ", str(text))


def to_csv(table: pd.DataFrame) -> str:
    """With all digits: as a Decimal, a number is not rounded to those of a time."""

    def cell(value: Any) -> Any:
        return None if pd.isna(value) else Decimal(f"{value:.15g}") if isinstance(value, float) else value

    return to_text([list(table.columns), *(list(map(cell, row)) for row in _rows(table))])


def to_markdown(table: pd.DataFrame) -> str:
    header, *rows = cells(table, lambda text: _MARKDOWN.sub(r"\\\g<0>", text))
    rule = ["---:" if numeric else "---" for numeric in numeric_columns(table)]
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def to_latex(table: pd.DataFrame) -> str:
    """For the booktabs package."""
    header, *rows = (" & ".join(row) + r" \\" for row in cells(table, lambda text: text.translate(_LATEX)))
    columns = "".join("r" if numeric else "l" for numeric in numeric_columns(table))
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    return "\n".join([*lines, r"\end{tabular}", ""])


def cells(table: pd.DataFrame, escape: Callable[[str], str] = str) -> list[list[str]]:
    """The header and the rows, rounded for reading."""

    def cell(column: str, value: Any) -> str:
        if isinstance(value, str):
            return escape(one_line(value))
        if pd.isna(value):
            return ""
        if not isinstance(value, float):
            return str(value)
        if column in ("p", "p_holm"):
            return f"{value:.2g}"
        return show(value) if column in _EXACT else f"{value:.{2 if column == 'mean_rank' else 4}f}"

    return [list(map(escape, table.columns)), *(list(map(cell, table.columns, row)) for row in _rows(table))]


def numeric_columns(table: pd.DataFrame) -> list[bool]:
    return list(map(pd.api.types.is_numeric_dtype, table.dtypes))


def _rows(table: pd.DataFrame) -> list[list[Any]]:
    rows: list[list[Any]] = table.astype(object).to_numpy().tolist()
    return rows
