"""Turns a path of JSON keys into the words that a person would use for that place."""

from collections.abc import Mapping, Sequence

from hybridfjsp.models.basics.errors import KeyPath, quoted

_SINGULAR = {
    "machines": "machine",
    "jobs": "job",
    "operations": "operation",
    "modes": "mode",
    "setups": "setup",
    "calendar": "calendar entry",
    "resources": "resource",
    "after": "after entry",
    "ways": "way",
    "front": "schedule",
    "trips": "trip",
}


def describe_place(root: object, path: KeyPath) -> str:
    """`("jobs", 0, "operations", 1)` reads `job "Shaft", operation 2`. `root` is a JSON document or an instance."""
    words: list[str] = []
    node = root
    for key in path:
        node = _child(node, key)
        if isinstance(key, int) and words:
            kind = _SINGULAR.get(words[-1], words[-1])
            name = _child(node, "name") if kind in ("job", "machine", "maintenance", "resource") else None
            typed = _child(node, "id") if kind == "operation" else None
            number = str(typed)[:60] if typed and isinstance(typed, str | int) else key + 1
            words[-1] = f"{kind} {quoted(name) if isinstance(name, str) and name else number}"
        else:
            words.append(str(key)[:60])
    return ", ".join(words)


def _child(node: object, key: str | int) -> object:
    if isinstance(key, int):
        return node[key] if isinstance(node, Sequence) and key < len(node) else None
    return node.get(key) if isinstance(node, Mapping) else getattr(node, key, None)
