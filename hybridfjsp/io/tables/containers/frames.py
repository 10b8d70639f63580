"""Sheets from pandas DataFrames."""

import datetime
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

from hybridfjsp.io.tables.sheets.sheet import Cell, Sheet, trimmed
from hybridfjsp.models.basics.errors import InputError, quoted

if TYPE_CHECKING:
    import pandas as pd


def sheet_from_frame(name: str, frame: "pd.DataFrame") -> Sheet:
    """Rows are numbered as in a spreadsheet, with the header as row 1. An index counts as columns if it has names
    or labels."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"the table {quoted(name)} is a {type(frame).__name__}; give a pandas DataFrame")
    is_square = len(frame) > 1 and set(frame.index) == set(frame.columns)
    if is_square or any(frame.index.names) or not pd.api.types.is_integer_dtype(frame.index):
        frame = frame.reset_index(allow_duplicates=True, names=[label or "" for label in frame.index.names])
    frame = frame.apply(_dates_alone) if len(frame) and len(frame.select_dtypes("datetime").columns) else frame
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = ((number, [_cell(value) for value in row]) for number, row in enumerate([list(frame.columns), *body], 1))
    return Sheet(str(name) or "table", [(number, row) for number, row in rows if any(cell is not None for cell in row)])


def _dates_alone(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """pandas gives a date the time 00:00, but a due date without a time means the end of its day."""
    is_naive = column.dtype.kind == "M" and column.dt.tz is None
    return column.dt.date if is_naive and column.dt.normalize().equals(column) else column


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    if value is None or isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return value
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return trimmed(str(value))
