"""JSON text in and out, with faults told by place and mend."""

import json
import re
from collections import Counter
from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import ErrorDetails

from hybridfjsp.io.json.documents import NEWEST_VERSION
from hybridfjsp.io.json.mending import as_number, mend
from hybridfjsp.models.basics.errors import MOST_PROBLEMS, InputError, KeyPath, Problem, quoted, suggestion
from hybridfjsp.models.basics.places import describe_place

Document = dict[str, Any]

_EXPECTED = {
    "float_type": "a number, such as 1200.5",
    "finite_number": "a finite number",
    "int_type": "a whole number",
    "string_type": "text in quotes",
    "bool_type": "true or false",
    "list_type": "a list in [ ]",
    "dict_type": "an object in { }",
}


def parse_json(text: str) -> Document:
    try:
        document = json.loads(text, object_pairs_hook=_object_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {error.lineno}, column {error.colno}"
        raise InputError([Problem(place, f"{error.msg}; {_syntax_mend(error)}")]) from None
    except RecursionError:
        raise InputError("the JSON is nested past the limit on depth; a shop needs fewer than ten levels") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("the JSON holds a number with thousands of digits; shorten it") from None
    if not isinstance(document, dict):
        raise InputError("the JSON must be one object in { }")
    return document


def _syntax_mend(error: json.JSONDecodeError) -> str:
    before, after = error.doc[: error.pos].rstrip(), error.doc[error.pos :].strip()
    if after.startswith(("//", "/*", "#")):
        return "JSON has no comments, so remove this one"
    if not before or error.msg == "Extra data":
        return "the file must hold one object in { }, so remove the text around it"
    if "trailing comma" in error.msg or (before.endswith(",") and after.startswith(("}", "]"))):
        return "remove the comma before the closing bracket"
    if error.msg.startswith("Unterminated") or not after.endswith("}"):
        return "the file seems cut off, so save or copy it again"
    return "mend the JSON here"


def _object_without_repeats(pairs: list[tuple[str, object]]) -> Document:
    document = dict(pairs)
    if len(document) < len(pairs):
        repeated = Counter(key for key, _ in pairs).most_common(1)[0][0]
        place = f"the object that begins {json.dumps(dict(pairs[:1]), ensure_ascii=False)[:60]}"
        raise InputError([Problem(place, f"the key {quoted(repeated)} is given twice; keep one")])
    return document


@cache
def adapter(shape: type) -> TypeAdapter[Any]:
    return TypeAdapter(shape)


def conform(document: Document, shape: type) -> Document:
    """The document with the keys and types of `shape`. What can be mended is, in place."""
    version = as_number(str(document.get("version")))
    if version is not None and version > NEWEST_VERSION:
        message = f"the file has format version {version}, and this release reads up to {NEWEST_VERSION}"
        raise InputError([Problem("version", f"{message}; upgrade hybridfjsp")])
    checked: Callable[[Document], Document] = adapter(shape).validate_python
    try:
        return checked(document)
    except ValidationError as error:
        mend(document, error.errors(include_url=False, include_context=False))
    try:
        return checked(document)
    except ValidationError as error:
        faults = error.errors(include_url=False)[:MOST_PROBLEMS]
        raise InputError(_problem(document, shape, fault) for fault in faults) from None


def _problem(document: Document, shape: type, fault: ErrorDetails) -> Problem:
    path, kind = fault["loc"], fault["type"]
    if kind == "extra_forbidden":
        nearest = suggestion(path[-1], _keys_at(shape, path[:-1]))
        return Problem(describe_place(document, path[:-1]), f"the key {quoted(path[-1])} is not known; {nearest}", path)
    if kind == "missing":
        return Problem(
            describe_place(document, path[:-1]), f"the key {quoted(path[-1])} is missing; add it, with a value", path
        )
    found = fault["input"]
    shown = "this" if isinstance(found, dict | list) else json.dumps(found, ensure_ascii=False)[:60]
    expected = (
        _EXPECTED.get(kind)
        or re.sub("^(Input should be|List should have) ", "", fault["msg"]).partition(" after validation")[0]
    )
    return Problem(describe_place(document, path), f"{shown} cannot be used here; give {expected}", path)


@cache
def _schema(shape: type) -> Document:
    return adapter(shape).json_schema()


def _keys_at(shape: type, path: KeyPath) -> list[str]:
    node = root = _schema(shape)
    for key in path:
        node = node["items"] if isinstance(key, int) else node.get("additionalProperties") or node["properties"][key]
        node = node.get("anyOf", [node])[0]  # the other is null
        if "$ref" in node:
            node = root["$defs"][node["$ref"].rpartition("/")[2]]
    return list(node["properties"])


def dump_json(document: Mapping[str, Any]) -> str:
    """A line for each key and for each entry of a long list: easy to compare, and far quicker than full indentation."""
    compact = json.JSONEncoder(ensure_ascii=False, check_circular=False, allow_nan=False, separators=(",", ":")).encode

    def spread(value: object) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n" + ",\n".join(f"    {compact(entry)}" for entry in value) + "\n  ]"
        return compact(value)

    return "{\n" + ",\n".join(f"  {compact(key)}: {spread(value)}" for key, value in document.items()) + "\n}\n"


def without_none(document: Document) -> Document:
    return {key: value for key, value in document.items() if value is not None}
