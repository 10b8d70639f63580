"""JSON Schemas of the two formats, generated from the shapes that the readers enforce."""

from hybridfjsp.io.json.documents import InstanceDocument, ResultDocument
from hybridfjsp.io.json.text import Document, adapter

SHAPES: dict[str, type] = {"instance": InstanceDocument, "result": ResultDocument}


def json_schema(name: str) -> Document:
    schema = adapter(SHAPES[name]).json_schema()
    return {"$schema": "https://json-schema.org/draft/2020-12/schema", **schema, "title": f"hybridfjsp {name}"}
