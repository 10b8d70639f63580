"""Reads what a stranger's decoder returns, trusting none of it."""

import math
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.basics.limits import MAX_NUMBER
from hybridfjsp.models.shop.schedule import Schedule, ScheduledMaintenance, ScheduledOperation, Trip


class OutputError(Exception):
    """What the decoder returned is not a schedule."""


def as_schedule(output: object) -> Schedule:
    """Takes a `Schedule`, or only the operations: as a DataFrame, or as rows that are tuples or dictionaries."""
    if not isinstance(output, Schedule):
        to_dict = getattr(output, "to_dict", None)
        rows = to_dict("records") if to_dict and hasattr(output, "columns") else output
        if not isinstance(rows, Iterable) or isinstance(rows, str | bytes | Mapping):
            raise OutputError(f"the decoder returned {type(output).__name__}; return a Schedule, a DataFrame or rows")
        output = Schedule(list(rows))
    figures: dict[str, Any] = {
        name: _number(name, value, math.inf)
        for name in ("makespan", "energy", "tardiness")
        if (value := getattr(output, name)) is not None
    }
    vehicles, trips = output.vehicles, output.trips if output.vehicles else ()  # without vehicles, they decide nothing
    if len(vehicles) != len(trips):
        raise OutputError(f"there are {len(trips)} trips and {len(vehicles)} vehicles; give a vehicle for each trip")
    return Schedule(
        [ScheduledOperation(*_cells(row, ScheduledOperation._fields)) for row in output.operations],
        [ScheduledMaintenance(*_cells(row, ScheduledMaintenance._fields)) for row in output.maintenance],
        trips=[Trip(*_cells(row, Trip._fields)) for row in trips],
        vehicles=[_whole("vehicle", vehicle) for vehicle in vehicles],
        **figures,
    )


def _cells(row: object, columns: tuple[str, ...]) -> list[Any]:
    if isinstance(row, Mapping):
        named = {"speed": "1", **row}
        row = [named[column] for column in columns if column in named]
    if not isinstance(row, tuple | list) or len(row) != len(columns):
        raise OutputError(f"a row is {quoted(row)}; give {', '.join(columns)}")
    return [_cell(column, value) for column, value in zip(columns, row, strict=True)]


def _cell(column: str, value: object) -> object:
    if column in ("job", "machine", "speed", "source", "target"):
        return str(value)
    return _number(column, value, 10 * MAX_NUMBER) if column in ("start", "end") else _whole(column, value)


def _whole(column: str, value: object) -> int:
    if not (number := _number(column, value, 10 * MAX_NUMBER)).is_integer():
        raise OutputError(f"{column} is {quoted(value)}; give a whole number, counting from 1")
    return int(number)


def _number(name: str, value: object, limit: float) -> float:
    if not isinstance(value, Real) or not abs(float(value)) < limit:
        raise OutputError(f"{name} is {quoted(repr(value))}; give a finite number in the shop's units")
    return float(value)
