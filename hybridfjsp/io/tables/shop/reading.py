"""A shop from its sheets."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.dates import Dates
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.notation import Notation
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.kinds import kind_named, sort_sheets
from hybridfjsp.io.tables.sheets.sheet import Sheet, as_text
from hybridfjsp.io.tables.sheets.table import Row, Table
from hybridfjsp.io.tables.sheets.vocabulary import CALENDARS, SECONDS, WATTS, clock_named
from hybridfjsp.io.tables.shop import pair_sheets, time_matrix
from hybridfjsp.io.tables.shop.assembly import Assembly
from hybridfjsp.io.tables.shop.calendar_sheet import read_calendar
from hybridfjsp.io.tables.shop.column_roles import find_needs, settle_columns
from hybridfjsp.io.tables.shop.fault_cells import FaultCells
from hybridfjsp.io.tables.shop.fleet_settings import read_fleet
from hybridfjsp.io.tables.shop.joint_keys import find_joint_key
from hybridfjsp.io.tables.shop.long_work import with_long_work_pausing
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.io.tables.shop.maintenance_sheet import read_maintenance
from hybridfjsp.io.tables.shop.order_book import OrderBook
from hybridfjsp.io.tables.shop.pin_sheet import apply_pins
from hybridfjsp.io.tables.shop.progress_sheet import read_progress
from hybridfjsp.io.tables.shop.resource_sheet import Pools
from hybridfjsp.io.tables.shop.route_sheets import Routes
from hybridfjsp.io.tables.shop.typed_route import TypedRoute
from hybridfjsp.models.basics.errors import InputError, quoted, warn
from hybridfjsp.models.shop.instance import Instance, changed_copy
from hybridfjsp.models.shop.objectives import objective_names
from hybridfjsp.models.shop.parts import IDLE_POLICIES, Actual, Job, Machine, Units

_TIME_FIELDS = (
    "time",
    "release",
    "due",
    "earliest_start",
    "latest_start",
    "latest_end",
    "duration",
    "time_per_piece",
    "setup",
    "wait",
    "own_release",
    "pinned_start",
    "start",
    "end",
    "remaining_time",
)
NO_OBJECTIVES = "none"  # as the setting: those of a shop that states none
_POWER_FIELDS = ("power", "idle_power")


def instance_from_sheets(sheets: Sequence[Sheet], default_name: str, overrides: Mapping[str, object]) -> Instance:
    """Reads all it can before it raises, so that one `InputError` tells every fault."""
    faults = Faults()
    by_kind = sort_sheets([sheet for sheet in sheets if sheet.rows], faults)
    settings = Settings(by_kind.pop("settings", None), overrides, faults)
    if not {"operations", "routings"} & set(by_kind):
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:12])
        faults.add("", f'there is no sheet of operations among {names}; rename the one that holds them to "operations"')
        faults.finish()
    tables = {
        kind: (pair_sheets.pair_table if kind in ("transport", "setups") else Table)(sheet, kind, faults)
        for kind, sheet in by_kind.items()
    }
    notation = Notation(list(by_kind.values()), settings.decimal)
    cells = CellReader(faults, notation, settings.text("time_unit"), settings.text("power_unit"))
    moments = MomentReader(
        cells,
        Dates(
            [sheet for sheet in sheets if kind_named(sheet.name) == "settings"] + list(by_kind.values()),
            settings.date_order,
        ),
    )
    return _ShopReader(tables, MachinePark(cells, moments, Pools(cells, moments)), settings).read(default_name)


class _ShopReader:
    def __init__(self, tables: dict[str, Table], park: MachinePark, settings: Settings) -> None:
        self._tables, self._park, self._cells, self._settings = tables, park, park.cells, settings
        self._matrix_columns: dict[str, list[int]] = {
            kind: pair_sheets.time_columns(tables[kind]) for kind in ("transport", "setups") if kind in tables
        }

    def read(self, default_name: str) -> Instance:
        tables, cells, settings, park = self._tables, self._cells, self._settings, self._park
        for table in (tables[kind] for kind in ("operations", "power") if kind in tables):
            find_joint_key(table)
        is_order_book = self._is_order_book()
        settle_columns(tables)
        self._read_park()
        book = self._read_orders()
        jobs, machines = self._jobs(book), park.machines()
        self._require_work(jobs, machines)
        now = park.moments.read_now(settings)
        assembly = Assembly(book, cells, {as_text(row("job")) for row in tables.get("progress", ())})
        progress = self._read_links_and_progress(book, assembly, jobs, now)
        parts, task_rows = self._read_shared_parts(jobs.values())
        parts |= self._read_options(default_name, "pause" if is_order_book else "fit")
        for kind, table in tables.items():
            table.warn_of_unused(self._matrix_columns.get(kind, ()))
        cells.faults.finish()
        parts |= {"now": now, "progress": progress, "routings": book.routings()}

        def build(jobs: list[Job]) -> Instance:
            return Instance(machines, jobs, **parts)

        try:
            listed = list(jobs.values())
            shop = build(listed) if settings.row("when_closed") else with_long_work_pausing(build, listed, book, park)
        except InputError as error:
            raise InputError(map(FaultCells(park, book, assembly, task_rows).placed, error.problems)) from None
        if is_order_book and shop.has_due_dates and not settings.row("objectives"):
            return changed_copy(shop, objectives=("tardiness", "energy") if shop.has_power else ("tardiness",))
        return shop

    def _read_park(self) -> None:
        """What the other sheets refer to: units, the start, resources, machines and speeds."""
        tables, park = self._tables, self._park
        self._survey_units()
        park.moments.read_start(self._settings)
        if "resources" in tables:
            park.pools.read(tables["resources"])
            find_needs(tables, park.pools.names)
        if "machines" in tables:
            park.read_machines(tables["machines"])
        if "speeds" in tables:
            park.read_speeds(tables["speeds"])

    def _jobs(self, book: OrderBook) -> dict[str, Job]:
        changeovers = pair_sheets.setup_families(self._tables["setups"]) if "setups" in self._tables else ()
        return book.jobs(changeovers, highest_first=self._settings.highest_is_most_urgent)

    def _require_work(self, jobs: Mapping[str, Job], machines: Sequence[Machine]) -> None:
        faults = self._cells.faults
        if not jobs and not faults.problems:
            kind = "jobs" if {"routings", "jobs"} <= set(self._tables) else "operations"
            what = "an order" if kind == "jobs" else "an operation"
            faults.add(self._tables[kind].place(), f"there is no row under the header; add {what}")
        if not machines:
            faults.finish()  # every other sheet would only add that its machines are unknown

    def _read_links_and_progress(
        self, book: OrderBook, assembly: Assembly, jobs: dict[str, Job], now: float | None
    ) -> list[Actual] | None:
        """Changes the jobs in place. After a fault, orders may be missing that these cells name, so none is read."""
        tables = self._tables
        if self._cells.faults.problems:
            return None
        assembly.link(jobs)
        apply_pins(tables.get("pins"), book, jobs, self._park)
        return read_progress(tables["progress"], book, jobs, self._park, now) if "progress" in tables else None

    def _read_shared_parts(self, jobs: Iterable[Job]) -> tuple[dict[str, Any], list[Row]]:
        """With the row of each maintenance task."""
        tables, park, settings = self._tables, self._park, self._settings
        families = {job.family_of(operation) for job in jobs for operation in job.operations} | {*park.family.values()}
        transport = pair_sheets.read_transport(tables.get("transport"), park, settings)
        tasks = read_maintenance(tables["maintenance"], park) if "maintenance" in tables else []
        parts = {
            "transport": read_fleet(transport, settings, self._cells),
            "maintenance": [task for task, _ in tasks],
            "resources": park.pools.finish(park.idle_power),
            "setups": pair_sheets.read_setups(tables["setups"], park, families) if "setups" in tables else [],
        }
        return parts, [row for _, row in tasks]

    def _is_order_book(self) -> bool:
        """Lots outlast shifts, and are made to be on time. So such a shop has other defaults."""
        if "routings" in self._tables:
            return True
        return {"time", "time_per_piece"} & set(self._tables["operations"].columns) == {"time_per_piece"}

    def _read_objectives(self) -> tuple[str, ...] | None:
        row, text = self._settings.row("objectives"), self._settings.text("objectives")
        if row is None or text is None or text.lower() == NO_OBJECTIVES:
            return None
        try:
            return objective_names([word for word in re.findall(r"\w+", text) if word not in ("and", "then")])
        except InputError as error:
            self._cells.faults.add(row.place("value"), str(error))
            return None

    def _read_options(self, default_name: str, when_closed: str) -> dict[str, Any]:
        cells, settings, clock = self._cells, self._settings, self._park.moments.clock
        calendars = (self._tables[kind] for kind in CALENDARS if kind in self._tables)
        return {
            "name": settings.text("name") or default_name,
            "idle_policy": settings.choice("idle_policy", {name: name for name in IDLE_POLICIES}) or IDLE_POLICIES[0],
            "base_power": ((row := settings.row("base_power")) and cells.power(row, "value")) or 0,
            "units": Units(cells.times.label, cells.powers.label),
            "start": clock and clock.start,
            "weeks": (row := settings.row("weeks")) and cells.count(row, "value"),
            "calendar": [period for table in calendars for period in read_calendar(table, self._park)],
            "when_closed": ((row := settings.row("when_closed")) and cells.when_closed(row, "value")) or when_closed,
            "objectives": self._read_objectives(),
            "time_zone": settings.text("time_zone"),
        }

    def _read_orders(self) -> OrderBook:
        routings = self._read_routes("routings")
        book = OrderBook(self._park, self._read_routes("operations"), routings)
        if "jobs" in self._tables:
            book.read(self._tables["jobs"])
        return book

    def _read_routes(self, kind: str) -> dict[str, TypedRoute]:
        if kind not in self._tables:
            return {}
        routes, table = Routes(self._park, self._settings), self._tables[kind]
        if "power" in self._tables and (kind == "operations" or "operations" not in self._tables):
            self._matrix_columns["power"] = routes.read_powers(self._tables["power"])
        columns = time_matrix.machine_columns(table, self._park) if time_matrix.is_matrix(table) else {}
        if len(columns) >= (1 if self._park.is_listed else 2) and table.require("job"):
            self._matrix_columns[kind] = list(columns)
            if kind == "routings":
                warn(f"{table.place()}: the times are read as those for one piece")
            routes.read_matrix(table, columns)
        else:
            routes.read_long(table)
        return routes.in_order()

    def _survey_units(self) -> None:
        periods = [(table, index) for table, index in self._fields(("from", "to")) if table.kind in CALENDARS]
        self._cells.times.survey(
            [*self._fields(_TIME_FIELDS), *periods, *self._matrices("operations", "routings", "transport", "setups")]
        )
        rows = filter(None, map(self._settings.row, ("base_power", "transport_power", "empty_power")))
        in_settings = [(row.table, row.table.columns["value"]) for row in rows]
        self._cells.powers.survey([*self._fields(_POWER_FIELDS), *self._matrices("power"), *in_settings])

    def _fields(self, fields: Sequence[str]) -> Iterator[tuple[Table, int]]:
        return ((t, t.columns[field]) for t in self._tables.values() for field in fields if field in t.columns)

    def _matrices(self, *kinds: str) -> Iterator[tuple[Table, int]]:
        for table in (self._tables[kind] for kind in kinds if kind in self._tables):
            units = WATTS if table.kind == "power" else SECONDS
            if not {"time", "time_per_piece"} & set(table.columns):
                titled = (index for index in table.spare_columns() if table.title(index))
                yield from (
                    (table, index)
                    for index in titled
                    if table.unit(index, units) or clock_named(table.headings[index].unit)
                )
