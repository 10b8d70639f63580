"""The steps of one job or part as they were typed, and their order."""

from dataclasses import dataclass, field

from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.table import Row
from hybridfjsp.io.tables.shop import step_order
from hybridfjsp.io.tables.shop.order_terms import Terms
from hybridfjsp.models.basics.errors import quoted
from hybridfjsp.models.shop.parts import Needs, RoutingStep, Way, WhenClosed


@dataclass
class TypedStep:
    row: Row
    ways: dict[tuple[str, str], Way] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # name, family, predecessor, id
    numbers: dict[str, float] = field(default_factory=dict)  # wait, release, quantity
    with_setup: dict[tuple[str, str], float] = field(default_factory=dict)  # the ways whose row gives one
    pin_rows: list[Row] = field(default_factory=list)
    after_rows: list[Row] = field(default_factory=list)
    needs_rows: dict[Needs, Row] = field(default_factory=dict)  # the first that gives each
    lacks_needs: bool = False  # whether a row leaves the cell empty
    unknown: list[tuple[str, str]] = field(default_factory=list)  # machines and their places; a fault only if used
    when_closed: WhenClosed | None = None
    is_outside: bool = False
    is_scattered: bool = False

    def finished(self, key: str) -> RoutingStep:
        """An alternative without a setup has that of the first with one."""
        ways = list(self.ways.values())
        if self.with_setup:
            first = next(iter(self.with_setup.values()))
            ways = [way._replace(setup=self.with_setup.get(place, first)) for place, way in self.ways.items()]
        name = self.labels.get("name", None if step_order.is_only_number(key) else key)
        wait = self.numbers.get("wait", 0)
        return RoutingStep(self.labels.get("id", key), ways, name, self.labels.get("family"), self.when_closed, wait)


@dataclass
class TypedRoute:
    steps: dict[str, TypedStep] = field(default_factory=dict)
    terms: Terms = field(default_factory=Terms)
    is_scattered: bool = False

    def sort(self, faults: Faults, doubts: dict[str, str]) -> None:
        """`doubts` collects one warning of each kind."""
        steps = [(key, self.steps[key]) for key in self._order(faults, doubts)]
        if steps and "operation" not in steps[0][1].row.table.columns:
            steps = [(str(number), step) for number, (_, step) in enumerate(steps, 1)]
        self.steps = dict(steps)

    def _order(self, faults: Faults, doubts: dict[str, str]) -> list[str]:
        steps, keys = self.steps, list(self.steps)
        if any("predecessor" in step.labels for step in steps.values()):
            order = step_order.by_predecessor({key: step.labels.get("predecessor") for key, step in steps.items()})
            for key in sorted(set(keys) - set(order))[:1]:
                message = "the predecessors do not make this job one chain"
                mend = 'give each operation the one before it, and make each branch a job that "after orders" names'
                faults.add(steps[key].row.place("predecessor"), f"{message}; {mend}")
            return order
        numbered, place = step_order.by_number(keys), steps[keys[0]].row.place
        if numbered and numbered != keys and not step_order.is_only_number(keys[0]) and not keys[0][0].isdecimal():
            doubts.setdefault("sorted", f"{place('operation')}: operations are sorted by the numbers in their names")
        elif not numbered and self.is_scattered and len(keys) > 1:
            message = "this job's rows lie apart and have no numbers, so they are taken in the order of the rows"
            doubts.setdefault("apart", f"{place('operation')}: {message}; number the operations if that is wrong")
        for key in () if numbered else (key for key in keys if steps[key].is_scattered):
            message = f"{quoted(key)} comes up twice, apart, so the order is unclear; number the operations"
            faults.add(steps[key].row.place("operation"), message)
        return numbered or keys
