"""The sheets `operations`, `routings` and `power`: the steps of jobs, or of parts."""

from collections.abc import Sequence

from hybridfjsp.io.tables.cells.notation import is_nothing
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.column_words import PIN_FIELDS
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import OUTSIDE, key_of
from hybridfjsp.io.tables.shop import time_matrix
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark, machine_column
from hybridfjsp.io.tables.shop.order_terms import read_pieces
from hybridfjsp.io.tables.shop.row_keys import keyed, warn_of_repeated_jobs
from hybridfjsp.io.tables.shop.typed_route import TypedRoute, TypedStep
from hybridfjsp.models.basics.errors import quoted, warn
from hybridfjsp.models.basics.limits import require_within_limit
from hybridfjsp.models.basics.numbers import show
from hybridfjsp.models.shop.parts import NOTHING, Needs, Way
from hybridfjsp.models.shop.routings import PIECE_DECIMALS

_ONLY_OF_WAYS = {"job", "operation", "machine", "speed", "time", "power"}  # as in most large tables


class Routes:
    def __init__(self, park: MachinePark, settings: Settings) -> None:
        self._park, self._cells, self._settings = park, park.cells, settings
        self._routes: dict[str, TypedRoute] = {}
        self._powers: dict[tuple[str, str, str | None, str], float] = {}
        self._mode_count = 0

    def read_powers(self, table: Table) -> list[int]:
        """A matrix of powers that mirrors the matrix of times. Returns the columns that it used."""
        columns = time_matrix.machine_columns(table, self._park) if table.require("job", "operation") else {}
        for row, job, step in keyed(table, list(table) if columns else [], self._cells):
            for index, machine in columns.items():
                if (power := self._cells.power(row, index)) is not None:
                    self._powers[job, step, self._cells.name(row, "speed"), machine] = power
        return list(columns)

    def read_long(self, table: Table) -> None:
        names: Sequence[str | None] = []
        mark = time_matrix.cannot_run(self._settings, self._cells)
        amount = "time_per_piece" if "time_per_piece" in table.columns else "time"
        rows = keyed(table, list(table), self._cells) if table.require("job", "machine", amount) else []
        lists = self._park.lists_in(table)
        is_plain = not lists and "idle_power" not in table.columns  # then a known machine needs no second look
        self._park.note_work_centres(table)
        for row, job, key in rows:
            step, column = self._step(row, job, key), machine_column(row)
            if "wait" in table.columns and self._is_outside(row, column):
                step.is_outside = True
                if not is_nothing(row("needs")):
                    warn(f"{row.place('needs')}: an outside step holds no resources, so this is not used")
                continue
            if isinstance(typed := row(column), str) and typed in self._park.idle_power and is_plain:
                names = (typed,)
            elif not (typed is None and row("speed") is not None and step.ways):
                name = self._cells.name(row, column, required=True)
                names = [self._use(one, step, row, column) for one in lists.get(name, ()) or (name,)]
            if not (mark and time_matrix.is_marked(row, amount, mark, self._cells)):
                self._add_row(step, row, (job, key), names, amount)
        if not self._cells.faults.problems and table.kind == "operations":
            warn_of_repeated_jobs(rows)
        self._drop_marked(table, mark)

    def _use(self, name: str | None, step: TypedStep, row: Row, column: str) -> str | None:
        park = self._park
        if name and row.table.kind == "routings" and park.is_listed and not park.members(name):
            step.unknown.append((name, row.place(column)))
            return name
        known = park.use(name, row, column)
        for machine in park.members(known) if "idle_power" in row.table.columns else ():
            park.note_idle_power(machine, row)
        return known

    def _is_outside(self, row: Row, column: str) -> bool:
        """A wait and no machine. A supplier's name may stand in the machine's place."""
        name = self._cells.name(row, column)
        if self._park.members(name) or is_nothing(row("wait")):
            return False
        has_work = any(self._cells.time(row, amount) for amount in ("time", "time_per_piece", "setup"))
        return not has_work and (is_nothing(name) or self._park.is_listed or key_of(name or "") in OUTSIDE)

    def _add_row(
        self, step: TypedStep, row: Row, key: tuple[str, str], names: Sequence[str | None], amount: str
    ) -> None:
        others = ("time", "setup", "wait") if amount == "time_per_piece" else ("wait",)
        is_needed = row.table.columns.keys().isdisjoint(others) or all(is_nothing(row(other)) for other in others)
        time = self._cells.time(row, amount, required=is_needed)
        if time is None and is_needed:
            return
        times = (time or 0.0, 0.0) if amount == "time" else (self._cells.time(row, "time") or 0.0, time or 0.0)
        for name in filter(None, names):
            self._add_way(step, row, key, Way(name, *times), machine_column(row))

    def _drop_marked(self, table: Table, mark: float | None) -> None:
        steps = [step for route in self._routes.values() for step in route.steps.values()]
        if mark == 0:
            for step in steps:
                step.ways = {key: way for key, way in step.ways.items() if way.time or way.time_per_piece} or step.ways
        elif not self._settings.row("cannot_run") and _lists_every_machine(steps):
            for guess in time_matrix.guess_marks(table, [[way.time for way in s.ways.values()] for s in steps]):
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
                step.is_outside = not is_nothing(row("wait"))
                if not step.is_outside:
                    self._cells.faults.add(row.place(), "no machine has a time for this operation; give one")
            for index, time in times[row.number].items():
                if (machine := machines[index]) is not None:
                    way = Way(machine, 0.0, time) if table.kind == "routings" else Way(machine, time)
                    self._add_way(step, row, (job, key), way, index)
        if not self._cells.faults.problems and "speed" not in table.columns:
            warn_of_repeated_jobs(rows)

    def _step(self, row: Row, job: str, key: str) -> TypedStep:
        cells, columns = self._cells, row.table.columns
        route = self._routes.get(job) or self._routes.setdefault(job, TypedRoute())
        route.is_scattered |= next(reversed(self._routes)) != job
        if key not in route.steps:
            route.steps[key] = TypedStep(row)
        step = route.steps[key]
        step.is_scattered |= next(reversed(route.steps)) != key
        if columns.keys() <= _ONLY_OF_WAYS:
            return step
        for label in ("name", "family", "predecessor", "id"):
            if label in columns and (text := cells.name(row, label)):
                self._agree(step.labels.setdefault(label, text) == text, row, label)
        if "when_closed" in columns and (rule := cells.when_closed(row, "when_closed")):
            self._agree(step.when_closed in (None, rule), row, "when_closed")
            step.when_closed = rule
        for column in ("wait", "release", "quantity"):
            if column in columns and (number := self._number(row, column)) is not None:
                self._agree(step.numbers.setdefault(column, number) == number, row, column)
        if not columns.keys().isdisjoint(PIN_FIELDS) and any(row(field) is not None for field in PIN_FIELDS):
            step.pin_rows.append(row)
        if "after" in columns and row("after") is not None:
            step.after_rows.append(row)
        route.terms.read(row, self._park)
        return step

    def _number(self, row: Row, column: str) -> float | None:
        if column == "release":
            return self._park.moments.read(row, column)
        return self._cells.time(row, column) if column == "wait" else read_pieces(row, column, self._cells)

    def _agree(self, agrees: bool, row: Row, column: str) -> None:
        if not agrees:
            message = f"this operation has another {column.replace('_', ' ')} in an earlier row; give one"
            self._cells.faults.add(row.place(column), message)

    def _add_way(self, step: TypedStep, row: Row, key: tuple[str, str], typed: Way, column: str | int) -> None:
        power = self._cells.power(row, "power")
        setup = self._cells.time(row, "setup") if "setup" in row.table.columns else None
        needs = self._needs(step, row) if "needs" in row.table.columns else NOTHING
        if self._powers and power is None:
            power = self._powers.get((*key, self._cells.name(row, "speed"), typed.machine))
            if power is None:
                self._cells.faults.add(row.place(column), "the sheet of powers has no value for this cell; add it")
        for machine, speed, factor, drawn in self._park.variants(row, typed.machine, column, power):
            per_piece = typed.time_per_piece and round(typed.time_per_piece / factor, PIECE_DECIMALS)
            way = Way(machine, typed.time / factor, per_piece, 0, drawn, speed, needs)
            if step.ways.setdefault((machine, speed), way) is not way:
                message = f"this operation already runs on {quoted(machine)} at speed {quoted(speed)}"
                self._cells.faults.add(
                    row.place(column), f"{message}; remove the row, or correct its job, operation or speed"
                )
                return
            if setup is not None:
                step.with_setup[machine, speed] = setup
            self._mode_count += 1
        require_within_limit("modes", self._mode_count)

    def _needs(self, step: TypedStep, row: Row) -> Needs:
        """A row that repeats the machine above by an empty cell repeats its needs too."""
        if row("needs") is not None:
            needs = self._park.pools.typed(row, "needs")
            step.needs_rows.setdefault(needs, row)
            return needs
        if step.ways and "machine" in row.table.columns and row(machine_column(row)) is None:
            return next(reversed(step.ways.values())).needs
        step.lacks_needs = True
        return NOTHING

    def in_order(self) -> dict[str, TypedRoute]:
        """Call it once, after reading."""
        doubts: dict[str, str] = {}
        for route in self._routes.values():
            route.sort(self._cells.faults, doubts)
            for step in route.steps.values():
                if step.is_outside and step.ways:
                    message = "this step has a row with a machine and one without; give the outside step its own number"
                    self._cells.faults.add(step.row.place("operation"), message)
                elif not (step.ways or step.is_outside or self._cells.faults.problems):
                    self._cells.faults.add(step.row.place(), "no machine can run this operation; give it a time")
                elif len(set(step.with_setup.values())) > 1:
                    message = "the setup differs by machine, so what exceeds the shortest is added to the time there"
                    doubts.setdefault("setups", f"{step.row.place('setup')}: {message}")
                if step.lacks_needs and any(step.needs_rows):
                    message = 'where another row of this operation is empty, it needs nothing; fill it in, or write "-"'
                    doubts.setdefault("needs", f"{next(iter(step.needs_rows.values())).place('needs')}: {message}")
        for doubt in doubts.values():
            warn(doubt)
        self._warn_of_lone_families()
        return self._routes

    def _warn_of_lone_families(self) -> None:
        families = [["family" in step.labels for step in route.steps.values()] for route in self._routes.values()]
        longer = [named for named in families if len(named) > 1]
        if len(longer) > 1 and all(named[0] and not any(named[1:]) for named in longer):
            warn(
                'only the first operation of each job has a family; fill in the others, or give it in the sheet "jobs"'
            )


def _lists_every_machine(steps: list[TypedStep]) -> bool:
    """As a matrix does when it is turned into rows."""
    lists = {frozenset(machine for machine, _ in step.ways) for step in steps}
    return len(steps) > 5 and len(lists) == 1 and len(lists.pop()) > 1
