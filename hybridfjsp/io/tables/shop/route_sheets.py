"""The sheets `operations`, `power` and `jobs`."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.shop import step_order, time_matrix
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, warn_of_look_alikes
from hybridfjsp.io.tables.shop.row_keys import PART_MARK, keyed, part_columns, warn_of_repeated_jobs
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.parts import Job, Mode, Operation, WhenClosed


@dataclass
class _Step:
    row: Row
    modes: dict[tuple[str, str], Mode] = field(default_factory=dict)
    labels: dict[str, str] = field(default_factory=dict)  # name, family, predecessor
    when_closed: WhenClosed | None = None
    is_scattered: bool = False


@dataclass
class _Route:
    steps: dict[str, _Step] = field(default_factory=dict)
    terms: dict[str, float] = field(default_factory=dict)  # release, due, weight
    family: str | None = None
    is_scattered: bool = False


class Routes:
    def __init__(self, park: MachinePark, settings: Settings) -> None:
        self._park, self._cells, self._settings = park, park.cells, settings
        self._routes: dict[str, _Route] = {}
        self._listed: list[str] = []
        self._powers: dict[tuple[str, str, str | None, str], float] = {}
        self._mode_count = 0
        self._warned: set[str] = set()

    def read_powers(self, table: Table) -> list[int]:
        """A matrix of powers that mirrors the matrix of times. Returns the columns that it used."""
        columns = time_matrix.machine_columns(table, self._park) if table.require("job", "operation") else {}
        for row, job, step in keyed(table, list(table) if columns else [], self._cells):
            for index, machine in columns.items():
                if (power := self._cells.power(row, index)) is not None:
                    self._powers[job, step, self._cells.name(row, "speed"), machine] = power
        return list(columns)

    def read_long(self, table: Table) -> None:
        machines: list[str | None] = []
        mark = time_matrix.cannot_run(self._settings, self._cells)
        rows = keyed(table, list(table), self._cells) if table.require("job", "machine", "time") else []
        lists = self._park.lists_in(table)
        for row, job, key in rows:
            step = self._step(row, job, key)
            continues = row("machine") is None and row("speed") is not None and bool(step.modes)
            if not continues:
                name = self._cells.name(row, "machine", required=True)
                names: Sequence[str | None] = lists.get(name, ()) or (name,)
                machines = [self._park.use(one, row, "machine") for one in names]
            for known in filter(None, machines) if "idle_power" in table.columns else ():
                self._park.note_idle_power(known, row)
            if not (mark and time_matrix.is_marked(row, "time", mark, self._cells)):
                time = self._cells.time(row, "time", required=True)
                for machine in machines:
                    self._add_modes(step, row, (job, key), machine, time, "machine")
        if not self._cells.faults.problems:
            warn_of_repeated_jobs(rows)
        steps = [step for route in self._routes.values() for step in route.steps.values()]
        if mark == 0:
            for step in steps:
                step.modes = {key: mode for key, mode in step.modes.items() if mode.time} or step.modes
        elif not self._settings.row("cannot_run") and _lists_every_machine(steps):
            for guess in time_matrix.guess_marks(table, [[mode.time for mode in s.modes.values()] for s in steps]):
                mend = 'if it means "cannot run", set cannot_run to it'
                warn(f"{table.place()}: {show(guess)} is read as a real time; {mend}")

    def read_matrix(self, table: Table, columns: dict[int, str]) -> None:
        if not self._park.is_listed:
            time_matrix.warn_of_doubtful_machines(table, columns)
        header = Row(table, table.header_number, [])
        machines = {index: self._park.use(name, header, index) for index, name in columns.items()}
        read = time_matrix.matrix_times(table, columns, self._park, self._settings)
        times = {row.number: row_times for row, row_times in read}
        rows = keyed(table, [row for row, _ in read], self._cells)
        for row, job, key in rows:
            step = self._step(row, job, key)
            if not times[row.number] and all(is_nothing(row(index)) for index in columns):
                self._cells.faults.add(row.place(), "no machine has a time for this operation; give one")
            for index, time in times[row.number].items():
                self._add_modes(step, row, (job, key), machines[index], time, index)
        if not self._cells.faults.problems and "speed" not in table.columns:
            warn_of_repeated_jobs(rows)

    def _step(self, row: Row, job: str, key: str) -> _Step:
        route = self._routes.get(job) or self._routes.setdefault(job, _Route())
        route.is_scattered |= next(reversed(self._routes)) != job
        if key not in route.steps:
            route.steps[key] = _Step(row)
        step = route.steps[key]
        step.is_scattered |= next(reversed(route.steps)) != key
        for label in ("name", "family", "predecessor"):
            if label in row.table.columns and (text := self._cells.name(row, label)):
                self._agree(step.labels.setdefault(label, text) == text, row, label, "this operation")
        if "when_closed" in row.table.columns and (rule := self._cells.when_closed(row, "when_closed")):
            self._agree(step.when_closed in (None, rule), row, "when_closed", "this operation")
            step.when_closed = rule
        self._read_terms(route, row)
        return step

    def _read_terms(self, route: _Route, row: Row) -> None:
        for date, is_due in (("release", False), ("due", True)):
            if date in row.table.columns:
                value = self._park.moments.read(row, date, signed=is_due, end_of_day=is_due)
                self._agree(value is None or route.terms.setdefault(date, value) == value, row, date, "this job")
        if "weight" in row.table.columns and (weight := self._cells.number(row, "weight")) is not None:
            self._agree(route.terms.setdefault("weight", weight) == weight, row, "weight", "this job")

    def _agree(self, agrees: bool, row: Row, column: str, owner: str) -> None:
        if not agrees:
            self._cells.faults.add(
                row.place(column), f"{owner} has another {column.replace('_', ' ')} in an earlier row; give one"
            )

    def _add_modes(
        self, step: _Step, row: Row, key: tuple[str, str], machine: str | None, time: float | None, column: str | int
    ) -> None:
        power = self._cells.power(row, "power")
        if machine is None or time is None:
            return
        if self._powers and power is None:
            power = self._powers.get((*key, self._cells.name(row, "speed"), machine))
            if power is None:
                self._cells.faults.add(row.place(column), "the sheet of powers has no value for this cell; add it")
        for mode in self._park.modes(row, machine, time, power):
            if step.modes.setdefault((mode.machine, mode.speed), mode) is not mode:
                message = f"this operation already runs on {quoted(machine)} at speed {quoted(mode.speed)}"
                self._cells.faults.add(
                    row.place(column), f"{message}; remove the row, or correct its job, operation or speed"
                )
                return
            self._mode_count += 1
        require_within_limit("modes", self._mode_count)

    def read_jobs(self, table: Table) -> None:
        seen: dict[str, None] = {}
        of_order: dict[str | None, list[str]] = {}
        for name in (name for name in self._routes if PART_MARK in name):
            of_order.setdefault(name.partition(PART_MARK)[0], []).append(name)
        parts = part_columns(table) if of_order else []
        table.columns |= {f"part {index}": index for index in parts}
        for row in table if table.require("job") and self._routes else ():
            typed = self._cells.name(row, "job", required=True)
            spellings = [typed, *(f"{typed}{PART_MARK}{self._cells.name(row, index)}" for index in parts)]
            names = [name for name in spellings if name and name in self._routes][:1] or of_order.get(typed, [])
            if not names:
                self._cells.known(typed, self._routes, "operation of a job", row.place("job"))
            for name in names:
                if name in seen:
                    self._cells.faults.add(row.place("job"), f"{quoted(name)} is listed twice; keep one row")
                    continue
                seen[name] = None
                self._read_terms(self._routes[name], row)
                self._routes[name].family = self._cells.name(row, "family")
        self._listed = list(seen)
        if seen and (unlisted := [name for name in self._routes if name not in seen]):
            others = f" and {len(unlisted) - 1} more" if len(unlisted) > 1 else ""
            warn(
                f"{table.place()} does not list {quoted(unlisted[0])}{others}, so it gives them no release or due time"
            )

    def jobs(self) -> list[Job]:
        warn_of_look_alikes(list(self._routes), "jobs")
        families = [["family" in step.labels for step in route.steps.values()] for route in self._routes.values()]
        longer = [named for named in families if len(named) > 1]
        if len(longer) > 1 and all(named[0] and not any(named[1:]) for named in longer):
            warn(
                'only the first operation of each job has a family; fill in the others, or give it in the sheet "jobs"'
            )
        routes = {name: self._routes[name] for name in (*self._listed, *self._routes)}
        return [
            Job(
                name,
                list(self._operations(route)),
                max(0, route.terms.get("release", 0)),
                route.terms.get("due"),
                route.terms.get("weight", 1),
            )
            for name, route in routes.items()
        ]

    def place_of(self, job: str, position: int) -> str:
        return list(self._routes[job].steps.values())[position].row.place("time")

    def _operations(self, route: _Route) -> Iterator[Operation]:
        route.steps = {key: route.steps[key] for key in self._order(route)}
        for key in route.steps:
            step = route.steps[key]
            if not step.modes and not self._cells.faults.problems:
                self._cells.faults.add(step.row.place(), "no machine can run this operation; give it a time")
            name = step.labels.get("name", None if step_order.is_only_number(key) else key)
            yield Operation(list(step.modes.values()), name, step.labels.get("family", route.family), step.when_closed)

    def _order(self, route: _Route) -> list[str]:
        steps, keys = route.steps, list(route.steps)
        if any("predecessor" in step.labels for step in steps.values()):
            order = step_order.by_predecessor({key: step.labels.get("predecessor") for key, step in steps.items()})
            for key in sorted(set(keys) - set(order))[:1]:
                message = "the predecessors do not make this job one chain, and assembly is not supported"
                mend = "give each operation the one before it in its job"
                self._cells.faults.add(steps[key].row.place("predecessor"), f"{message}; {mend}")
            return order
        numbered, place = step_order.by_number(keys), steps[keys[0]].row.place
        if numbered and numbered != keys and not step_order.is_only_number(keys[0]) and not keys[0][0].isdecimal():
            self._warn_once("sorted", f"{place('operation')}: operations are sorted by the numbers in their names")
        elif not numbered and route.is_scattered and len(keys) > 1:
            message = "this job's rows lie apart and have no numbers, so they are taken in the order of the rows"
            self._warn_once("apart", f"{place('operation')}: {message}; number the operations if that is wrong")
        for key in () if numbered else (key for key in keys if steps[key].is_scattered):
            message = f"{quoted(key)} comes up twice, apart, so the order is unclear; number the operations"
            self._cells.faults.add(steps[key].row.place("operation"), message)
        return numbered or keys

    def _warn_once(self, topic: str, message: str) -> None:
        if topic not in self._warned:
            self._warned.add(topic)
            warn(message)


def _lists_every_machine(steps: list[_Step]) -> bool:
    """As a matrix does when it is turned into rows."""
    lists = {frozenset(machine for machine, _ in step.modes) for step in steps}
    return len(steps) > 5 and len(lists) == 1 and len(lists.pop()) > 1
