"""Reads shops, results and schedules. Formats are told apart by content."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from hybridfjsp.instances import BUNDLED
from hybridfjsp.io.classic.reading import parse_classic
from hybridfjsp.io.disk.files import about, read_bytes
from hybridfjsp.io.disk.text import decode_text
from hybridfjsp.io.json.documents import RESULT_FORMAT
from hybridfjsp.io.json.instance import instance_from_document, require_few_enough_parts
from hybridfjsp.io.json.result import result_from_document, schedules_from_document, stated_bounds
from hybridfjsp.io.json.text import parse_json
from hybridfjsp.io.saved_plan import NO_RESULT, result_of_plan, schedule_of_plan
from hybridfjsp.io.tables.containers import csv_files
from hybridfjsp.io.tables.containers.frames import sheet_from_frame
from hybridfjsp.io.tables.containers.workbook_reading import OLD_OFFICE_MARK, ZIP_MARK, sheets_in_workbook
from hybridfjsp.io.tables.plans import embedded
from hybridfjsp.io.tables.plans.reading import schedule_from_sheets
from hybridfjsp.io.tables.sheets.kinds import kind_named
from hybridfjsp.io.tables.sheets.left_out import warn_of_left_out
from hybridfjsp.io.tables.sheets.sheet import Sheet
from hybridfjsp.io.tables.sheets.vocabulary import is_known_heading
from hybridfjsp.io.tables.shop.fleet_settings import FLEET, with_fleet
from hybridfjsp.io.tables.shop.reading import instance_from_sheets
from hybridfjsp.models.basics.collector import in_bulk
from hybridfjsp.models.basics.errors import InputError, suggestion
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.result import Result, StatedBounds
from hybridfjsp.models.shop.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

PathLike = str | os.PathLike[str]
Settings = Mapping[str, object] | None


def read(source: "PathLike | pd.DataFrame | Mapping[str, pd.DataFrame]", *, settings: Settings = None) -> Instance:
    """Reads a shop.

    Args:
        source: A JSON, classic text, .xlsx, .xls, .ods or CSV file; a folder of CSV files; the name of a bundled shop
            such as "demo"; a DataFrame of operations; or DataFrames by sheet name.
        settings: For tables: what their sheet of settings could say, such as `{"time_unit": "min"}`. Any
            source takes `vehicles` and `empty_power`.
    """
    if not isinstance(source, str | os.PathLike):
        frames = source if isinstance(source, Mapping) else {"operations": source}
        return instance_from_sheets([sheet_from_frame(*item) for item in frames.items()], "shop", settings or {})
    path = Path(source)
    with about(source), in_bulk():
        bundled = str(source) in BUNDLED and not (path.is_file() or (path / "operations.csv").exists())
        if not bundled and not path.exists():
            raise InputError(f"there is no such file or bundled shop; {suggestion(path.name, _choices(path))}")
        content = "" if bundled else _content(path)
        if not isinstance(content, str):
            if _is_saved_plan(content):
                fleet = {name: value for name, value in (settings or {}).items() if name in FLEET}
                return with_fleet(result_of_plan(content, None, {}).instance, fleet)
            _warn_of_sheets_beside(path)
            return instance_from_sheets(content, path.resolve().stem, settings or {})
        return with_fleet(BUNDLED[str(source)]() if bundled else _instance_from_text(content, path), settings or {})


def _is_saved_plan(sheets: list[Sheet]) -> bool:
    has_routes = any(kind_named(sheet.name) in ("operations", "routings") for sheet in sheets)
    return not has_routes and any(sheet.name == embedded.NAME for sheet in sheets)


def _warn_of_sheets_beside(path: Path) -> None:
    if path.suffix.lower() in csv_files.SUFFIXES and kind_named(path.stem) == "operations":
        beside = sorted(
            other.name
            for other in path.parent.glob(f"*{path.suffix}")
            if kind_named(other.stem) not in (None, "operations")
        )
        if beside:
            names = ", ".join(beside)
            warn_of_left_out(
                f"only {path.name} is read, not {names} beside it; name the folder to read them all", names
            )


def _choices(path: Path) -> list[str]:
    beside = sorted(path.parent.iterdir()) if path.parent.is_dir() else []
    return [*BUNDLED, *(entry.name for entry in beside if entry.suffix == path.suffix and entry.name[0] != ".")]


def _content(path: Path, *, expect_table: bool = False) -> str | list[Sheet]:
    """Sheets for any kind of table, and text for the rest."""
    if path.is_dir():
        return csv_files.sheets_in_folder(path, of_shop=not expect_table)
    data = read_bytes(path)
    if data.startswith((ZIP_MARK, OLD_OFFICE_MARK)):
        return sheets_in_workbook(data, of_shop=not expect_table)
    text = decode_text(data)
    if _is_json(text, path):
        return text
    if expect_table or path.suffix.lower() in csv_files.SUFFIXES or _has_header(text):
        return [csv_files.sheet_from_text(path.stem, text, of_operations=not expect_table)]
    return text


def _is_json(text: str, path: Path) -> bool:
    start = text[:10_000].lstrip()
    is_table = path.suffix.lower() in csv_files.SUFFIXES
    return path.suffix.lower() == ".json" or start.startswith("{") or (start.startswith("[") and not is_table)


def _has_header(text: str) -> bool:
    lines = (line for line in text[:20_000].splitlines()[:50] if not line.startswith("#"))
    return any(sum(map(is_known_heading, re.split("[,;\t|]", line)[:50])) > 1 for line in lines)


def _instance_from_text(text: str, path: Path) -> Instance:
    if not _is_json(text, path):
        return parse_classic(text, path.stem)
    require_few_enough_parts(text)
    document = parse_json(text)
    if document.get("format") == RESULT_FORMAT:
        return result_from_document(document).instance
    return instance_from_document(document, path.stem)


def read_result(path: PathLike, instance: Instance | None = None, *, settings: Settings = None) -> Result:
    """Reads a result that `write` or `hybridfjsp solve --output` saved: as JSON, or as a plan workbook.

    A workbook gives its one schedule as it has been edited. An edit drops all proofs and bounds; the figures are worked
    out anew, or are None if the plan is no longer valid.

    Args:
        path: The file.
        instance: The shop, for a plan that carries none: a CSV file, or a workbook of an earlier release.
        settings: `decimal` and `date_order`, for what was typed into a plan as text.
    """
    if not isinstance(instance, Instance | None):
        raise InputError("read_result takes a path, and then perhaps the Instance that the plan is for")
    with about(path), in_bulk():
        content = _content(Path(path))
        if not isinstance(content, str):
            return result_of_plan(content + _trips_beside(Path(path), instance), instance, settings or {})
        document = parse_json(content) if _is_json(content, Path(path)) else {}
        if "front" not in document:
            raise InputError(NO_RESULT)
        return result_from_document(document)


def read_schedules(
    path: PathLike, instance: Instance, settings: Settings = None
) -> tuple[list[Schedule], StatedBounds]:
    """The schedules in a result from any solver or in a table, and the bounds that are stated with them."""
    with about(path), in_bulk():
        content = _content(Path(path), expect_table=True)
        if not isinstance(content, str):
            sheets = content + _trips_beside(Path(path), instance)
            return [schedule_of_plan(sheets, instance, settings or {})], StatedBounds()
        document = parse_json(content)
        return schedules_from_document(document, instance), stated_bounds(document)


def _trips_beside(path: Path, instance: Instance | None) -> list[Sheet]:
    """The trips of a fleet are part of the plan, and those of plan.csv are in plan-trips.csv."""
    if not (instance and instance.transport.vehicles and path.suffix.lower() in csv_files.SUFFIXES):
        return []
    trips = path.with_stem(f"{path.stem}-trips")
    return [csv_files.sheet_from_text("trips", decode_text(read_bytes(trips)))] if trips.is_file() else []


def schedule_from_frame(frame: "pd.DataFrame", instance: Instance) -> Schedule:
    return schedule_from_sheets([sheet_from_frame("schedule", frame)], instance, {})
