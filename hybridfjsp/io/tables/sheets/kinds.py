"""Tells by its name, or else by its headings, what each sheet of a shop holds."""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from hybridfjsp.io.tables.sheets import guide
from hybridfjsp.io.tables.sheets.column_words import PART
from hybridfjsp.io.tables.sheets.faults import Faults
from hybridfjsp.io.tables.sheets.header import upright
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import Sheet, as_text
from hybridfjsp.io.tables.sheets.table import Table
from hybridfjsp.io.tables.sheets.vocabulary import POOLS, ROUTINGS, SHEETS, is_known_heading, key_of, parse_heading
from hybridfjsp.models.basics.errors import quoted, warn

_KINDS = {name: kind for kind, names in SHEETS.items() for name in names}
_SKIPPED = re.compile(r"#|_|notes?\b|old\b", re.IGNORECASE)
_TELLING_COLUMNS = {"machines": {"machine", "idle_power"}, "maintenance": {"machine", "earliest_start", "duration"}}


def kind_named(name: str) -> str | None:
    return None if _SKIPPED.match(name) else _KINDS.get(_key(name))


def _key(name: str) -> str:
    return re.sub(r"^\d+", "", parse_heading(name).key)


def sort_sheets(sheets: Sequence[Sheet], faults: Faults) -> dict[str, Sheet]:
    sheets = [sheet for sheet in sheets if sheet.name != guide.NAME]
    if len(sheets) == 1:
        sheets[0].warn_of_hidden()
        return {"operations": sheets[0]}
    by_kind: dict[str, Sheet] = {}
    strangers = []
    for sheet in sheets:
        kind = _kind_among(sheet, sheets)
        if kind is None:
            strangers.append(sheet)
        elif by_kind.setdefault(kind, upright(sheet, kind) if kind == "machines" else sheet).name != sheet.name:
            other = quoted(by_kind[kind].name)
            faults.add(sheet.place(), f"this and {other} both hold the {kind}; merge them, or rename one")
    if not {"operations", "routings"} & set(by_kind):
        likely = [
            sheet
            for sheet in strangers
            if not _SKIPPED.match(sheet.name) and _has(sheet, "operations", {"job", "operation"})
        ]
        if len(likely) == 1:
            by_kind["operations"] = likely[0]
            strangers.remove(likely[0])
    for sheet in sheets:
        if any(sheet is stranger for stranger in strangers):
            _report(sheet, by_kind, faults)
        else:
            sheet.warn_of_hidden()
    if len(steps := {"operations", "routings"} & set(by_kind)) == 1:
        sheet = by_kind.pop(steps.pop())
        by_kind = {"routings" if _is_by_part(sheet, by_kind.get("jobs")) else "operations": sheet, **by_kind}
    return by_kind


def _kind_among(sheet: Sheet, sheets: Sequence[Sheet]) -> str | None:
    kind = kind_named(sheet.name)
    if kind == "operations" and _key(sheet.name) in ROUTINGS:
        return "routings"
    if kind == "resources" and _lists_machines(sheet, sheets):
        return "machines"
    if _key(sheet.name) in POOLS and not _SKIPPED.match(sheet.name):
        has_own_sheet = any(kind_named(s.name) == "resources" and not _lists_machines(s, sheets) for s in sheets)
        return "resources" if not has_own_sheet and any(map(_has_needs, sheets)) else None
    return kind


def _lists_machines(resources: Sheet, sheets: Sequence[Sheet]) -> bool:
    """Many call their machines resources."""
    if any(kind_named(sheet.name) == "machines" for sheet in sheets):
        return False
    names = {as_text(cell) for _, cells in resources.rows for cell in cells if not is_known_heading(as_text(cell))}
    pools = Table(resources, "resources", Faults())
    names -= {as_text(row("capacity")) for row in pools} - {as_text(row("resource")) for row in pools} | {""}
    for sheet in (sheet for sheet in sheets if kind_named(sheet.name) in ("operations", None)):
        table = Table(sheet, "operations", Faults())
        is_matrix = "machine" not in table.columns
        used = (h.label for h in table.headings) if is_matrix else (as_text(row("machine")) for row in table)
        if "job" in table.columns and not names.isdisjoint(used):
            return True
    return not any(map(_has_needs, sheets)) and not _has(resources, "resources", {"resource", "capacity"})


def _has_needs(sheet: Sheet) -> bool:
    kind = kind_named(sheet.name) or "operations"
    if kind not in ("operations", "machines", "maintenance"):
        return False
    table = Table(sheet, kind, Faults())
    field = "setup_needs" if kind == "machines" else "needs"
    return field in table.columns and any(row(field) is not None for row in table)


def _is_by_part(steps: Sheet, orders: Sheet | None) -> bool:
    """Whatever its name, the one sheet of steps holds routings if it names only parts, and the orders name theirs."""
    if orders is None or not _has(orders, "jobs", {"job", "part"}) or not _has(steps, "routings", {"job"}):
        return False
    table = Table(steps, "operations", Faults())
    return "job" not in table.columns or table.headings[table.columns["job"]].key in PART


def _has(sheet: Sheet, kind: str, fields: set[str]) -> bool:
    return fields <= set(Table(upright(sheet, kind), kind, Faults()).columns)


def _report(sheet: Sheet, by_kind: dict[str, Sheet], faults: Faults) -> None:
    alike = [_KINDS[name] for name in get_close_matches(key_of(sheet.name), _KINDS, 1, 0.8)]
    fitting = [kind for kind, fields in _TELLING_COLUMNS.items() if _has(sheet, kind, fields)]
    kind = next(
        (kind for kind in (*fitting, *alike) if kind not in (*by_kind, *["operations"] * ("routings" in by_kind))), None
    )
    mend = f"; did you mean {quoted(kind)}? Rename it to that, or begin its name with # to skip it" if kind else ""
    if kind in ("pins", "progress") and not _has(sheet, kind, {"job", "operation"}):  # such as "Process"
        kind, mend = None, ""
    if _SKIPPED.match(sheet.name):
        warn(f"{sheet.place()} is not used")
    elif kind in alike:  # a slip of the pen
        faults.add(sheet.place(), f"this name is not known{mend}")
    else:
        warn_of_left_out(f"{sheet.place()} is not used{mend}", sheet.place())
