"""A shop from its sheets."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from hybridfjsp.io.tables.cells.cell_reader import CellReader
from hybridfjsp.io.tables.cells.dates import Dates
from hybridfjsp.io.tables.cells.moment_reader import MomentReader
from hybridfjsp.io.tables.cells.notation import Notation
from hybridfjsp.io.tables.cells.settings import Settings
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.kinds import kind_named, sort_sheets
from hybridfjsp.io.tables.sheets.sheet import Sheet
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.io.tables.sheets.vocabulary import CALENDARS, SECONDS, WATTS, clock_named
from hybridfjsp.io.tables.shop import pair_sheets, time_matrix
from hybridfjsp.io.tables.shop.calendar_sheet import read_calendar
from hybridfjsp.io.tables.shop.joint_keys import find_joint_key
from hybridfjsp.io.tables.shop.machine_sheets import MachinePark
from hybridfjsp.io.tables.shop.maintenance_sheet import read_maintenance
from hybridfjsp.io.tables.shop.route_sheets import Routes
from hybridfjsp.models.basics.errors import InputError, Problem, quoted
from hybridfjsp.models.shop.cross_checks import SET_WHEN_CLOSED
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import IDLE_POLICIES, Job, Units

_TIME_FIELDS = ("time", "release", "due", "earliest_start", "latest_start", "latest_end", "duration")
_POWER_FIELDS = ("power", "idle_power")


def instance_from_sheets(sheets: Sequence[Sheet], default_name: str, overrides: Mapping[str, object]) -> Instance:
    """Reads all it can before it raises, so that one `InputError` tells every fault."""
    faults = Faults()
    by_kind = sort_sheets([sheet for sheet in sheets if sheet.rows], faults)
    settings = Settings(by_kind.pop("settings", None), overrides, faults)
    if "operations" not in by_kind:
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
    return _ShopReader(tables, MachinePark(cells, moments), settings).read(default_name)


def _with_cell(problem: Problem, jobs: Sequence[Job], routes: Routes) -> Problem:
    match problem.path:
        case ("jobs", int(job), "operations", int(position), *_):
            place = f"{routes.place_of(jobs[job].name, position)}, {problem.place}"
            mend = 'set the column "when closed", or for the whole shop the setting when_closed,'
            return Problem(place, problem.message.replace(SET_WHEN_CLOSED, mend), problem.path)
    return problem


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
        self._survey_units()
        park.moments.read_start(settings)
        if "machines" in tables:
            park.read_machines(tables["machines"])
        if "speeds" in tables:
            park.read_speeds(tables["speeds"])
        routes = self._read_routes()
        jobs, machines = routes.jobs(), park.machines()
        if not jobs and not cells.faults.problems:
            cells.faults.add(tables["operations"].place(), "there is no row under the header; add an operation")
        if not machines:
            cells.faults.finish()  # every other sheet would only add that its machines are unknown
        transport = pair_sheets.read_transport(tables.get("transport"), park, settings)
        maintenance = read_maintenance(tables["maintenance"], park) if "maintenance" in tables else []
        families = {job.family_of(operation) for job in jobs for operation in job.operations}
        setups = pair_sheets.read_setups(tables["setups"], park, families) if "setups" in tables else []
        options = self._read_options(default_name)
        for kind, table in tables.items():
            table.warn_of_unused(self._matrix_columns.get(kind, ()))
        cells.faults.finish()
        try:
            return Instance(machines, jobs, transport=transport, maintenance=maintenance, setups=setups, **options)
        except InputError as error:
            raise InputError(_with_cell(problem, jobs, routes) for problem in error.problems) from None

    def _read_options(self, default_name: str) -> dict[str, Any]:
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
            "when_closed": ((row := settings.row("when_closed")) and cells.when_closed(row, "value")) or "fit",
        }

    def _read_routes(self) -> Routes:
        routes, table = Routes(self._park, self._settings), self._tables["operations"]
        if "power" in self._tables:
            self._matrix_columns["power"] = routes.read_powers(self._tables["power"])
        columns = time_matrix.machine_columns(table, self._park) if time_matrix.is_matrix(table) else {}
        if len(columns) >= (1 if self._park.is_listed else 2) and table.require("job"):
            self._matrix_columns["operations"] = list(columns)
            routes.read_matrix(table, columns)
        else:
            routes.read_long(table)
        if "jobs" in self._tables:
            routes.read_jobs(self._tables["jobs"])
        return routes

    def _survey_units(self) -> None:
        periods = [(table, index) for table, index in self._fields(("from", "to")) if table.kind in CALENDARS]
        self._cells.times.survey(
            [*self._fields(_TIME_FIELDS), *periods, *self._matrices("operations", "transport", "setups")]
        )
        rows = filter(None, map(self._settings.row, ("base_power", "transport_power")))
        in_settings = [(row.table, row.table.columns["value"]) for row in rows]
        self._cells.powers.survey([*self._fields(_POWER_FIELDS), *self._matrices("power"), *in_settings])

    def _fields(self, fields: Sequence[str]) -> Iterator[tuple[Table, int]]:
        return ((t, t.columns[field]) for t in self._tables.values() for field in fields if field in t.columns)

    def _matrices(self, *kinds: str) -> Iterator[tuple[Table, int]]:
        for table in (self._tables[kind] for kind in kinds if kind in self._tables):
            units = WATTS if table.kind == "power" else SECONDS
            if "time" not in table.columns:
                titled = (index for index in table.spare_columns() if table.title(index))
                yield from (
                    (table, index)
                    for index in titled
                    if table.unit(index, units) or clock_named(table.headings[index].unit)
                )
