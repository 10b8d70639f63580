"""The sheet `jobs` or `orders`. An order has its own rows of operations, or else takes its part's routing."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import TOTALS, key_of
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, warn_of_look_alikes
from hybridfjsp.io.tables.shop.order_terms import Terms
from hybridfjsp.io.tables.shop.row_keys import PART_MARK, part_columns
from hybridfjsp.io.tables.shop.step_order import step_key
from hybridfjsp.io.tables.shop.typed_route import TypedRoute, TypedStep
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.shop.parts import Job, Operation, RoutingStep
from hybridfjsp.models.shop.priorities import priority_weights
from hybridfjsp.models.shop.routings import operations_of


@dataclass
class Order:
    terms: Terms
    route: TypedRoute
    row: Row
    has_own_steps: bool

    @cached_property
    def steps(self) -> list[RoutingStep]:
        return [step.finished(key) for key, step in self.route.steps.items()]

    @cached_property
    def worked(self) -> list[TypedStep]:
        """The steps that are operations."""
        return [step for step in self.route.steps.values() if step.ways]

    def position(self, index: int) -> int:
        """How many operations there are up to and with this step."""
        return sum(bool(step.ways) for step in self.steps[: index + 1])

    def find(self, typed: str) -> int | None:
        """A step by its number, or else by a description that only it has."""
        by_id = [index for index, step in enumerate(self.steps) if step.id == typed]
        by_key = [index for index, step in enumerate(self.steps) if step_key(step.id) == step_key(typed)]
        by_name = [index for index, step in enumerate(self.steps) if (step.name or "").casefold() == typed.casefold()]
        return next((found[0] for found in (by_id, by_key, by_name) if len(found) == 1), None)


class OrderBook:
    def __init__(self, park: MachinePark, own: Mapping[str, TypedRoute], routings: Mapping[str, TypedRoute]) -> None:
        self._park, self._cells, self._routings = park, park.cells, routings
        self.orders = {
            name: Order(route.terms, route, next(iter(route.steps.values())).row, True)
            for name, route in own.items()
            if route.steps
        }
        self.unplanned: dict[str, Order] = {}  # they have only outside steps
        self._parts_of: dict[str | None, list[str]] = {}
        for name in (name for name in own if PART_MARK in name):
            self._parts_of.setdefault(name.partition(PART_MARK)[0], []).append(name)

    def named(self, typed: str | None, parts: Collection[str | None]) -> list[str]:
        """The jobs that an order's name stands for. One with several parts is a job for each."""
        spellings = [typed, *(f"{typed}{PART_MARK}{part}" for part in parts)]
        return [name for name in spellings if name and name in self.orders][:1] or self._parts_of.get(typed, [])

    def read(self, table: Table) -> None:
        cells, seen = self._cells, dict[str, None]()
        parts = part_columns(table) if self._parts_of else []
        table.columns |= {f"part {index}": index for index in parts}
        rows = list(table) if table.require("job") and (self.orders or self._routings) else []
        rows = [row for row in rows if not self._is_total(row)]
        counts = Counter(row("job") for row in rows)
        for row in rows:
            typed = cells.name(row, "job", required=True)
            names = self.named(typed, [cells.name(row, index) for index in parts])
            if typed and self._routings and not any(self.orders[name].has_own_steps for name in names):
                names = self._from_routing(row, typed, counts[row("job")] > 1)
            elif not names:
                cells.known(typed, self.orders, "operation of a job", row.place("job"))
            for name in names:
                if name in seen:
                    cells.faults.add(row.place("job"), f"{quoted(name)} is listed twice; keep one row")
                    continue
                seen[name], self.orders[name].row = None, row
                self.orders[name].terms.read(row, self._park)
        if seen and (unlisted := [name for name in self.orders if name not in seen]):
            others = f" and {len(unlisted) - 1} more" if len(unlisted) > 1 else ""
            warn(
                f"{table.place()} does not list {quoted(unlisted[0])}{others}, so it gives them no release or due time"
            )
        self.orders = {name: self.orders[name] for name in (*seen, *self.orders)}

    def _is_total(self, row: Row) -> bool:
        name = as_text(row("job"))
        return key_of(name) in TOTALS and name not in self.orders and row("part") is None

    def _from_routing(self, row: Row, typed: str, has_several: bool) -> list[str]:
        part = self._cells.name(row, "part", required=True)
        if part is not None and part not in self._routings:  # a spreadsheet drops the zeros of 00123 in one sheet
            alike = [other for other in self._routings if step_key(other) == step_key(part)]
            part = alike[0] if len(alike) == 1 else part
        if (part := self._cells.known(part, self._routings, "routing of a part", row.place("part"))) is None:
            return []
        name = f"{typed}{PART_MARK}{part}" if has_several else typed
        if has_several:
            self._parts_of.setdefault(typed, []).append(name)
        self.orders.setdefault(name, Order(Terms(), self._routings[part], row, False))
        return [name]

    def routings(self) -> dict[str, list[RoutingStep]]:
        return {part: [s.finished(key) for key, s in route.steps.items()] for part, route in self._routings.items()}

    def jobs(self, families: Collection[str | None], *, highest_first: bool) -> dict[str, Job]:
        """A part among the `families` that have changeovers is the family of the orders that take its routing."""
        warn_of_look_alikes(list(self.orders), "jobs")
        require_within_limit("operations", sum(len(order.worked) for order in self.orders.values()))
        for name, order in list(self.orders.items()):
            if all(step.is_outside for step in order.route.steps.values()):
                message = f"{order.row.place('job')}: {quoted(name)} has only outside steps, so it is not planned"
                warn_of_left_out(message, f"order {quoted(name)}")
                self.unplanned[name] = self.orders.pop(name)
        self._warn_of_later_release()
        weights = self._weights(highest_first)
        return {name: self._job(name, order, families, weights) for name, order in self.orders.items()}

    def _warn_of_later_release(self) -> None:
        """Beside a later step alone, it might be meant for the whole job."""
        for order in self.orders.values():
            released = [step for step in order.route.steps.values() if step.numbers.get("release")]
            first = next(iter(order.route.steps.values()))
            if released and "release" not in first.numbers | order.terms.numbers:
                mend = 'give that of a job in its first row, or rename the column to "operation release"'
                warn(f"{released[0].row.place('release')}: this holds back only this operation; {mend}")
                return

    def _weights(self, highest_first: bool) -> Mapping[str | None, int]:
        priorities = [order.terms.labels.get("priority") for order in self.orders.values()]
        weights = priority_weights(priorities, highest_first=highest_first)
        if weights is None:
            order = next(order for order in self.orders.values() if "priority" in order.terms.labels)
            mend = "give only numbers, only letters from A, or only words such as urgent, high, normal and low"
            warn_of_left_out(f"{order.row.table.place(None, 'priority')} is not used; {mend}", "the priorities")
        return weights or {}

    def _job(self, name: str, order: Order, families: Collection[str | None], weights: Mapping[str | None, int]) -> Job:
        numbers, labels, typed = order.terms.numbers, order.terms.labels, list(order.route.steps.values())
        release = max(0, numbers.get("release", typed[0].numbers.get("release", 0)))
        for machine, place in (unknown for step in typed for unknown in step.unknown):
            self._park.known(machine, place)
        for needs, row in (pair for step in typed for pair in step.needs_rows.items()):
            self._park.pools.check(needs, row, "needs")
        steps = self._for_quantity(order)
        is_family = not order.has_own_steps and labels.get("part") in families
        family = labels.get("family", labels.get("part") if is_family else None)
        operations = operations_of(steps, numbers.get("quantity", 0), self._park.centres, release)
        operations = _with_releases(operations, typed, release)
        is_counted = all(step.id == str(number) for number, step in enumerate(operations, 1))
        if is_counted or family:
            operations = [_with_defaults(step, family, is_counted) for step in operations]
        priority = labels.get("priority") if weights else None
        return Job(
            name,
            operations,
            release,
            numbers.get("due"),
            numbers.get("weight", weights.get(priority, 1)),
            labels.get("part"),
            numbers.get("quantity"),
            labels.get("customer"),
            priority,
            steps if order.has_own_steps and not all(map(_is_only_an_operation, steps)) else (),
        )

    def _for_quantity(self, order: Order) -> list[RoutingStep]:
        """A step with a quantity of its own gets the time for that many."""
        if "time_per_piece" not in next(iter(order.route.steps.values())).row.table.columns and order.has_own_steps:
            return order.steps
        quantity, steps = order.terms.numbers.get("quantity"), []
        for step, typed in zip(order.steps, order.route.steps.values(), strict=True):
            own = typed.numbers.get("quantity", quantity)
            if own is None and is_nothing(order.row("quantity")) and any(way.time_per_piece for way in step.ways):
                mend = "give one" if "quantity" in order.row.table.columns else 'add a column "quantity"'
                self._cells.faults.add(order.row.place("quantity"), f"a time per piece needs a quantity; {mend}")
            elif own is not None and own != quantity:
                ways = [way._replace(time=way.time + own * way.time_per_piece, time_per_piece=0) for way in step.ways]
                step = replace(step, ways=ways)
            steps.append(step)
        return steps


def _with_defaults(step: Operation, family: str | None, is_counted: bool) -> Operation:
    number, family = None if is_counted else step.id, step.family or family
    times = step.release, step.setup, step.wait
    return Operation(step.modes, step.name, family, step.when_closed, number, *times, needs=step.needs)


def _with_releases(operations: list[Operation], typed: list[TypedStep], of_job: float) -> list[Operation]:
    """The release of an outside step holds back the operation after it."""
    if all(step.numbers.get("release", 0) in (0, of_job) for step in typed):
        return operations
    releases, ready = [], 0.0
    for step in typed:
        if (own := step.numbers.get("release", 0)) > of_job:
            ready = max(ready, own)
        if step.ways:
            releases.append(ready)
            ready = 0
        elif ready:
            ready += step.numbers.get("wait", 0)
    return [replace(step, release=max(step.release, ready)) for step, ready in zip(operations, releases, strict=True)]


def _is_only_an_operation(step: RoutingStep) -> bool:
    """Whether its operation says all that the step does."""
    return bool(step.ways) and all(not way.time_per_piece and way.setup == step.ways[0].setup for way in step.ways)
