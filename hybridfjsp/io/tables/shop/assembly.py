"""The column `after`: the orders that go into an order, in its own row or beside the step that receives them."""

import re
from collections.abc import Collection, Iterator
from dataclasses import replace
from difflib import get_close_matches
from functools import cached_property

from hybridfjsp.io.tables.cells.after_text import Feeder, parse_after
from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.lists import Names
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import listed
from hybridfjsp.io.tables.sheets.table import Row
from hybridfjsp.io.tables.shop.order_book import Order, OrderBook
from hybridfjsp.io.tables.shop.row_keys import PART_MARK
from hybridfjsp.io.tables.shop.step_order import comes_before
from hybridfjsp.io.tables.shop.step_rows import StepRow
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.shop.parts import After, Job

_SERIAL = re.compile(r"\d+|(?<=[\W_])[^\W\d_]$")  # what tells WO-17 from WO-18, and Frame A from Frame B
_LIKE_A_SLIP = 0.8
_MOST_COMPARED = 50  # finding the nearest name is slow


class Assembly:
    def __init__(self, book: OrderBook, cells: CellReader, booked: Collection[str]) -> None:
        """The sheet of progress names the orders in `booked`, so they are no slips."""
        self._book, self._cells, self._booked = book, cells, booked
        self.rows: dict[tuple[str, int], Row] = {}  # by job and position from 0
        self._finished: dict[str, Row] = {}
        self._slips: dict[str, str | None] = {}

    @cached_property
    def _names(self) -> Names:
        names = [*self._book.orders, *self._book.unplanned]
        return Names(dict.fromkeys([*names, *(name.partition(PART_MARK)[0] for name in names)]))

    def link(self, jobs: dict[str, Job]) -> None:
        """In place."""
        for name, order in self._book.orders.items():
            for row, feeder, position in self._typed(name, order):
                steps = list(jobs[name].operations)
                links, ready = self._sources(feeder, name, row)
                step = steps[position]
                after = list(dict.fromkeys([*step.after, *links]))
                steps[position] = replace(step, after=after, release=max(step.release, ready))
                jobs[name] = replace(jobs[name], operations=steps)
                self.rows.setdefault((name, position), row)
        if self._finished:
            orders = listed("order", list(map(quoted, self._finished)))
            place, count = next(iter(self._finished.values())).place("after"), len(self._finished)
            assumed = f"{'it counts' if count == 1 else 'they count'} as finished, and nothing waits"
            mend = "if that is wrong, correct the name or add the order"
            warn_of_left_out(f"{place}: the shop lacks the {orders}, so {assumed}; {mend}", f'{orders} under "after"')

    def _typed(self, name: str, order: Order) -> Iterator[tuple[Row, Feeder, int]]:
        """An export repeats an order's cells in all its rows, so the first step that names a feeder receives it."""
        rows = [(row, index) for index, step in enumerate(order.route.steps.values()) for row in step.after_rows]
        if order.row.table.kind == "jobs" and order.row("after") is not None:
            rows.append((order.row, 0))
        seen = set()
        for row, index in rows:
            for feeder in parse_after(self._cells.name(row, "after") or "-", self._names):
                if feeder not in seen:
                    seen.add(feeder)
                    place = index if feeder.into is None else self._step(name, feeder.into, row)
                    if place is not None and (position := self._receiver(order, place, feeder, row)) is not None:
                        yield row, feeder, position

    def _receiver(self, order: Order, place: int, feeder: Feeder, row: Row) -> int | None:
        if order.steps[place].ways:
            return order.position(place) - 1
        if feeder.into is None and not order.position(place):
            return 0
        message = f"{quoted(feeder.order)} cannot go into an outside step; name the operation before or after it"
        self._cells.faults.add(row.place("after"), message)
        return None

    def _step(self, name: str, typed: str, row: Row) -> int | None:
        """Its place in the routing; None if it is done, or a fault."""
        order = self._book.orders[name]
        if (place := order.find(typed)) is None:
            unknown = StepRow(row, name, typed, order, None).why_unknown()
            if order.has_own_steps and comes_before(typed, order.steps[0].id):  # as exports drop done steps
                warn(f"{row.place('after')}: {unknown}, so it counts as done")
            else:
                self._cells.faults.add(row.place("after"), f"{unknown}; name one of these")
        return place

    def _sources(self, feeder: Feeder, receiver: str, row: Row) -> tuple[list[After], float]:
        """With the time from which the step may start, for an order that is only bought in."""
        book, sibling = self._book, receiver.partition(PART_MARK)[0] + PART_MARK + feeder.order
        if feeder.order in book.unplanned:
            bought = book.unplanned[feeder.order]
            warn(f"{row.place('after')}: {quoted(feeder.order)} counts as there once its outside steps' waits are over")
            return [], max(0, bought.terms.numbers.get("release", 0)) + sum(step.wait for step in bought.steps)
        names = [name for name in book.named(feeder.order, ()) or book.named(sibling, ()) if name in book.orders]
        if not names:
            self._note_unknown(feeder.order, row)
        links = []
        for name in (name for name in names if name != receiver or len(names) == 1):
            if feeder.step is None:
                links.append(After(name))
            elif (place := self._step(name, feeder.step, row)) is not None:
                if position := book.orders[name].position(place):
                    links.append(After(name, position))
                else:
                    message = f"no operation of {quoted(name)} comes before this outside step; name a later step"
                    self._cells.faults.add(row.place("after"), message)
        return links, 0

    def _note_unknown(self, typed: str, row: Row) -> None:
        if typed in self._booked:  # the sheet of progress says what becomes of it
            return
        if typed not in self._slips:
            self._slips[typed] = self._meant(typed)
        if meant := self._slips[typed]:
            mend = f"did you mean {quoted(meant)}? If it is another order that is finished, remove it from this cell"
            self._cells.faults.add(row.place("after"), f"there is no order {quoted(typed)}; {mend}")
        else:
            self._finished.setdefault(typed, row)

    def _meant(self, typed: str) -> str | None:
        """Another number of a series may well be last week's order. A part, or other letters, are a slip."""
        if _series(typed) in self._all_series:
            return None
        if found := self._by_part.get(typed) or next(filter(None, map(self._names.find, typed.split())), None):
            return found
        names = {name.casefold(): name for name in self._names.known} if len(self._slips) < _MOST_COMPARED else {}
        return next((names[name] for name in get_close_matches(typed.casefold()[:100], names, 1, _LIKE_A_SLIP)), None)

    @cached_property
    def _all_series(self) -> set[str]:
        return set(map(_series, self._names.known))

    @cached_property
    def _by_part(self) -> dict[str | None, str]:
        return {order.terms.labels.get("part"): name for name, order in reversed(self._book.orders.items())}


def _series(name: str) -> str:
    return _SERIAL.sub("#", name.casefold())
