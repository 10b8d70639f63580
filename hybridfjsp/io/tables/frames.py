"""Sheets from pandas DataFrames."""

import datetime
from numbers import Integral, Real
from typing import TYPE_CHECKING

from hybridfjsp.io.tables.sheet import Cell, Sheet, trimmed
from hybridfjsp.models.errors import InputError, quoted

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
    body = frame.astype(object).where(frame.notna(), None).to_numpy().tolist()
    rows = ((number, [_cell(value) for value in row]) for number, row in enumerate([list(frame.columns), *body], 1))
    return Sheet(str(name), [(number, row) for number, row in rows if any(cell is not None for cell in row)])


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return trimmed(value)
    if value is None or isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return value
    if isinstance(value, Real) and not isinstance(value, bool):
        return int(value) if isinstance(value, Integral) else float(value)
    return trimmed(str(value))
