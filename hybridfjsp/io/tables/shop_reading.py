"""A shop from its sheets."""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import cast

from hybridfjsp.io.tables import pair_sheets, time_matrix
from hybridfjsp.io.tables.cell_reader import CellReader
from hybridfjsp.io.tables.machine_sheets import MachinePark
from hybridfjsp.io.tables.maintenance_sheet import read_maintenance
from hybridfjsp.io.tables.notation import Notation
from hybridfjsp.io.tables.route_sheets import Routes
from hybridfjsp.io.tables.settings import Settings
from hybridfjsp.io.tables.sheet import Sheet
from hybridfjsp.io.tables.table import Faults, Table
from hybridfjsp.io.tables.vocabulary import SHEETS, key_of, parse_heading, unit_named
from hybridfjsp.models.errors import quoted, suggestion, warn
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.parts import IDLE_POLICIES, IdlePolicy, Units

_TIME_FIELDS = ("time", "release", "due", "earliest_start", "latest_start", "latest_end", "duration")
_POWER_FIELDS = ("power", "idle_power")
# Leaving out a sheet with one of these in its name would likely give a wrong plan.
_SHOP_DATA = re.compile("power|energy|maint|transport|travel|setup|changeover|machine|speed|downtime|shift")
_SKIPPED = re.compile("#|_|notes?\\b|old\\b", re.IGNORECASE)


def instance_from_sheets(sheets: Sequence[Sheet], default_name: str, overrides: Mapping[str, object]) -> Instance:
    """Reads all it can before it raises, so that one `InputError` tells every fault."""
    faults = Faults()
    by_kind = _sort_sheets([sheet for sheet in sheets if sheet.rows], faults)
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
    return _ShopReader(tables, cells, settings).read(default_name)


def _sort_sheets(sheets: Sequence[Sheet], faults: Faults) -> dict[str, Sheet]:
    by_kind: dict[str, Sheet] = {}
    strangers = []
    for sheet in sheets:
        key = re.sub(r"^\d+", "", parse_heading(sheet.name).key)
        kind = next((kind for kind, names in SHEETS.items() if key in names), None)
        if kind is None or _SKIPPED.match(sheet.name):
            strangers.append(sheet)
        elif by_kind.setdefault(kind, sheet) is not sheet:
            faults.add(
                sheet.place(), f"this and {quoted(by_kind[kind].name)} both hold the {kind}; merge them, or rename one"
            )
    if "operations" not in by_kind:
        likely = [
            sheet for sheet in sheets if {"job", "operation"} <= set(Table(sheet, "operations", Faults()).columns)
        ]
        if len(sheets) == 1 or (len(likely) == 1 and likely[0] in strangers):
            chosen = sheets[0] if len(sheets) == 1 else likely[0]
            by_kind = {kind: sheet for kind, sheet in by_kind.items() if sheet is not chosen} | {"operations": chosen}
            strangers = [sheet for sheet in strangers if sheet is not chosen]
    for sheet in strangers:
        mend = suggestion(sheet.name, SHEETS)
        if not _SKIPPED.match(sheet.name) and (_SHOP_DATA.search(key_of(sheet.name)) or mend.startswith("did")):
            message = (
                f"this seems to hold data of the shop, but its name is not known; rename it to one of {', '.join(SHEETS)} "
                'and lay it out as "hybridfjsp convert demo shop.xlsx" shows, or begin its name with # to skip it'
            )
            faults.add(sheet.place(), message)
        else:
            warn(f"{sheet.place()} is not used")
    return by_kind


class _ShopReader:
    def __init__(self, tables: dict[str, Table], cells: CellReader, settings: Settings) -> None:
        self._tables, self._cells, self._settings = tables, cells, settings
        self._park = MachinePark(cells)
        self._matrix_columns: dict[str, list[int]] = {
            kind: pair_sheets.time_columns(tables[kind]) for kind in ("transport", "setups") if kind in tables
        }

    def read(self, default_name: str) -> Instance:
        tables, cells, settings, park = self._tables, self._cells, self._settings, self._park
        self._survey_units()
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
        setups = pair_sheets.read_setups(tables["setups"], park) if "setups" in tables else []
        policy = settings.choice("idle_policy", {policy: policy for policy in IDLE_POLICIES}) or IDLE_POLICIES[0]
        base_power = (row := settings.row("base_power")) and cells.power(row, "value")
        for kind, table in tables.items():
            table.warn_of_unused(self._matrix_columns.get(kind, ()))
        cells.faults.finish()
        return Instance(
            machines,
            jobs,
            transport=transport,
            maintenance=maintenance,
            setups=setups,
            idle_policy=cast(IdlePolicy, policy),
            base_power=base_power or 0,
            name=settings.text("name") or default_name,
            units=Units(cells.times.label, cells.powers.label),
        )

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
        self._cells.times.survey([*self._fields(_TIME_FIELDS), *self._matrices("operations", "transport", "setups")])
        rows = filter(None, map(self._settings.row, ("base_power", "transport_power")))
        in_settings = [(row.table, row.table.columns["value"]) for row in rows]
        self._cells.powers.survey([*self._fields(_POWER_FIELDS), *self._matrices("power"), *in_settings])

    def _fields(self, fields: Sequence[str]) -> Iterator[tuple[Table, int]]:
        return ((t, t.columns[field]) for t in self._tables.values() for field in fields if field in t.columns)

    def _matrices(self, *kinds: str) -> Iterator[tuple[Table, int]]:
        for table in (self._tables[kind] for kind in kinds if kind in self._tables):
            if "time" not in table.columns:
                titled = (index for index in table.spare_columns() if table.title(index))
                yield from ((table, index) for index in titled if unit_named(table.headings[index].unit))
