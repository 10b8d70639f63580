"""Writes shops and results. The path's suffix decides the format."""

import os
import warnings
from collections.abc import Callable, Collection
from functools import partial
from pathlib import Path

from hybridfjsp.io.classic.reading import parse_classic
from hybridfjsp.io.classic.writing import to_fjsplib
from hybridfjsp.io.disk.files import about, require_writable, write_text
from hybridfjsp.io.json.instance import instance_to_document
from hybridfjsp.io.json.result import result_to_document
from hybridfjsp.io.json.text import dump_json
from hybridfjsp.io.losses import losses
from hybridfjsp.io.saved_plan import saved_sheet
from hybridfjsp.io.tables.containers import csv_files
from hybridfjsp.io.tables.containers.workbook_writing import write_workbook
from hybridfjsp.io.tables.plans.printouts import plan_printouts
from hybridfjsp.io.tables.plans.writing import plan_tables
from hybridfjsp.io.tables.sheets import guide
from hybridfjsp.io.tables.sheets.kinds import kind_named
from hybridfjsp.io.tables.sheets.sheet import Rows
from hybridfjsp.io.tables.shop.reading import instance_from_sheets
from hybridfjsp.io.tables.shop.writing import shop_tables, single_table
from hybridfjsp.models.basics.collector import in_bulk
from hybridfjsp.models.basics.errors import InputError, InputWarning, warn
from hybridfjsp.models.shop.instance import Instance
from hybridfjsp.models.shop.parts import Operation
from hybridfjsp.models.shop.result import Result
from hybridfjsp.models.shop.routings import with_needs

PathLike = str | os.PathLike[str]

RESULT_SUFFIXES = (".json", ".xlsx", ".csv")
_CLASSIC_SUFFIXES = (".fjs", ".txt", ".dat")


def check_output(path: PathLike, kind: type[Instance | Result] = Result) -> None:
    """Refuses a path that `write` would refuse."""
    target = Path(path)
    if kind is Instance and _is_folder(target):
        if target.exists() and not target.is_dir():
            raise InputError("this is a file, but a name without a suffix stands for a folder; name another", str(path))
        require_writable(target / "operations.csv" if target.is_dir() else target)
        return
    suffixes = RESULT_SUFFIXES if kind is Result else (".json", ".xlsx", ".csv", *_CLASSIC_SUFFIXES)
    if target.suffix.lower() not in suffixes:
        folder = ", or in no suffix for a folder of CSV files" if kind is Instance else ""
        raise InputError(f"the suffix decides the format; end the name in {', '.join(suffixes)}{folder}", str(path))
    require_writable(target)


def _is_folder(path: Path) -> bool:
    return not path.suffix or path.is_dir()


def write(content: Instance | Result, path: PathLike, *, allow_loss: bool = False) -> list[Path]:
    """Saves a shop or a result, and returns the files written. Each is replaced whole or not at all.

    A shop goes to .json, .xlsx, .csv, FJSPLIB (.fjs, .txt, .dat) or, without a suffix, a folder of CSV files. A format
    that cannot hold all of it is refused unless `allow_loss` is set. A result goes whole to .json, and as its
    recommended plan with the front's figures to .xlsx or .csv.
    """
    if not isinstance(content, Instance | Result):
        raise InputError(f"a {type(content).__name__} cannot be written; give an Instance or a Result")
    check_output(path, Instance if isinstance(content, Instance) else Result)
    with about(path), in_bulk():
        if isinstance(content, Result):
            return _write_result(content, Path(path))
        return _write_instance(content, Path(path), allow_loss)


def _write_result(result: Result, path: Path) -> list[Path]:
    if path.suffix.lower() == ".json":
        write_text(path, dump_json(result_to_document(result)))
        return [path]
    tables = plan_tables(result, for_programs=path.suffix.lower() == ".csv")
    if path.suffix.lower() == ".xlsx":
        saved = saved_sheet(result, tables)
        write_workbook(path, tables | saved, plan_printouts(result, tables), hidden=saved)
        return [path]
    return _write_csv(
        {path if name == "dispatch" else path.with_stem(f"{path.stem}-{name}"): rows for name, rows in tables.items()}
    )


def _write_csv(tables: dict[Path, Rows]) -> list[Path]:
    for path in tables:
        require_writable(path)
    for path, rows in tables.items():
        write_text(path, csv_files.to_text(rows))
    return list(tables)


def _write_instance(instance: Instance, path: Path, allow_loss: bool) -> list[Path]:
    suffix = "" if _is_folder(path) else path.suffix.lower()
    if suffix == ".json":
        write_text(path, dump_json(instance_to_document(instance)))
        return [path]
    if suffix in _CLASSIC_SUFFIXES:
        text = to_fjsplib(instance)
        _check_loss(instance, _read_back(partial(parse_classic, text)), allow_loss)
        write_text(path, text)
        return [path]
    tables, copy = _faithful_tables(instance, is_single=suffix == ".csv")
    _check_loss(instance, copy, allow_loss)
    if suffix == ".xlsx":
        write_workbook(path, tables | {guide.NAME: guide.guide_to(tables)})
        return [path]
    if not suffix:
        path.mkdir(exist_ok=True)
        _refuse_other_sheets(path, tables)
    return _write_csv({path if suffix else path / f"{name}.csv": rows for name, rows in tables.items()})


def _faithful_tables(instance: Instance, *, is_single: bool) -> tuple[dict[str, Rows], Instance]:
    """With the shop that they are read as. A job that is not what its routing makes of it gets rows of its own."""

    def attempt(spelt_out: Collection[str]) -> tuple[dict[str, Rows], Instance]:
        tables = single_table(instance, spelt_out) if is_single else shop_tables(instance, spelt_out)
        sheets = [csv_files.sheet_from_text(name, csv_files.to_text(rows)) for name, rows in tables.items()]
        return tables, _read_back(partial(instance_from_sheets, sheets, instance.name, {}))

    routed = {job.name: job for job in instance.jobs if job.routing or job.part in instance.routings}
    try:
        tables, copy = attempt(())
    except InputError:
        if not routed:
            raise
        return attempt(routed)
    steps = {job.name: job.operations for job in copy.jobs}
    differing = {name for name, job in routed.items() if steps.get(name) != tuple(map(_as_read, job.operations))}
    return attempt(differing) if differing else (tables, copy)


def _as_read(step: Operation) -> Operation:
    """Rows say what each mode needs, but not whether the mode or the operation said it."""
    return with_needs(step, [step.needs_in(mode) for mode in step.modes])


def _refuse_other_sheets(folder: Path, tables: dict[str, Rows]) -> None:
    """They would be read as part of the shop that is written."""
    for file in sorted(folder.iterdir()):
        is_replaced = file.suffix == ".csv" and file.stem in tables
        if file.suffix.lower() in csv_files.SUFFIXES and kind_named(file.stem) and not is_replaced:
            raise InputError(f"{file.name} in this folder would become part of the shop; move it, or name a new folder")


def _read_back(read: Callable[[], Instance]) -> Instance:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", InputWarning)
        try:
            return read()
        except InputError as error:
            raise InputError(
                f"this format cannot hold the shop ({error.problems[0].message}); save it as .json"
            ) from None


def _check_loss(instance: Instance, read_back: Instance, allow_loss: bool) -> None:
    lost = losses(instance, read_back)
    if lost and not allow_loss:
        raise InputError(f"this format would lose {', '.join(lost)}; save as .json, or accept that with --allow-loss")
    if lost:
        warn(f"the saved file lacks {', '.join(lost)}")
