"""Reads and writes instances, results and schedules."""

import os
from pathlib import Path

from hybridfjsp.instances import BUNDLED
from hybridfjsp.io.files import about, decode_text, read_bytes, require_writable, write_text
from hybridfjsp.io.schedule_table import schedule_from_csv
from hybridfjsp.models.errors import InputError, suggestion
from hybridfjsp.models.formats.classic import parse_classic
from hybridfjsp.models.formats.documents import RESULT_FORMAT
from hybridfjsp.models.formats.instance_json import instance_from_document, instance_to_document
from hybridfjsp.models.formats.json_text import dump_json, parse_json
from hybridfjsp.models.formats.result_json import result_from_document, result_to_document, schedules_from_document
from hybridfjsp.models.instance import Instance
from hybridfjsp.models.result import Result
from hybridfjsp.models.schedule import Schedule

PathLike = str | os.PathLike[str]


def read(source: PathLike) -> Instance:
    """Reads a shop from a file, told apart by content, or takes a bundled one such as "demo"."""
    path = Path(source)
    with about(source):
        if str(source) in BUNDLED and not path.is_file():
            return BUNDLED[str(source)]()
        if not path.exists():
            raise InputError(f"there is no such file or bundled shop; {suggestion(path.name, _choices(path))}")
        text = decode_text(read_bytes(path))
        if not text.lstrip().startswith(("{", "[")) and path.suffix.lower() != ".json":
            return parse_classic(text, path.stem)
        document = parse_json(text)
        if document.get("format") == RESULT_FORMAT:
            return result_from_document(document).instance
        return instance_from_document(document, path.stem)


def _choices(path: Path) -> list[str]:
    return [*BUNDLED, *(sorted(entry.name for entry in path.parent.iterdir()) if path.parent.is_dir() else ())]


def read_result(path: PathLike) -> Result:
    """Reads a result that `write` or `hybridfjsp solve --output` saved as JSON."""
    with about(path):
        document = parse_json(decode_text(read_bytes(Path(path))))
        if "front" not in document:
            raise InputError("this is not a result; make one with: hybridfjsp solve SHOP --output result.json")
        return result_from_document(document)


def read_schedules(path: PathLike, instance: Instance) -> tuple[list[Schedule], dict[str, float]]:
    """The schedules in a result from any solver or in a CSV table, and the bounds that are stated with them."""
    with about(path):
        text = decode_text(read_bytes(Path(path)))
        if not text.lstrip().startswith(("{", "[")) and Path(path).suffix.lower() != ".json":
            return [schedule_from_csv(text, instance)], {}
        document = parse_json(text)
        return schedules_from_document(document, instance), _stated_bounds(document.get("bounds"))


def _stated_bounds(bounds: object) -> dict[str, float]:
    stated = bounds if isinstance(bounds, dict) else {}
    return {name: value for name, value in stated.items() if isinstance(value, int | float)}


def check_output(path: PathLike) -> None:
    """Refuses a path that `write` would refuse."""
    if Path(path).suffix.lower() != ".json":
        raise InputError("the suffix decides the format; end the name in .json", str(path))
    require_writable(Path(path))


def write(content: Instance | Result, path: PathLike) -> None:
    """Saves a shop or a result as JSON. An existing file is replaced whole or not at all."""
    check_output(path)
    document = instance_to_document(content) if isinstance(content, Instance) else result_to_document(content)
    write_text(Path(path), dump_json(document))
