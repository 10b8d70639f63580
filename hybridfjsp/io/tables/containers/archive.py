"""The zip archive of a workbook, which may not swell past the limits."""

import io
import zipfile
from collections.abc import Iterator
from xml.etree.ElementTree import Element, XMLParser

from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_FILE_BYTES

_MOST_PARTS = 10_000
_FEW_TAGS = 500_000
_MOST_TAGS_PER_BYTE = 5  # of the packed file; cells with their addresses give about one
_ENTITIES = [b"<!ENTITY", "<!ENTITY".encode("utf-16-le")[:-1]]


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._parts = {part.filename.replace("\\", "/").lower(): part for part in self._zip.infolist()}
        self._tags_left = max(_FEW_TAGS, _MOST_TAGS_PER_BYTE * len(data))
        self._bytes_left = MAX_FILE_BYTES
        if sum(part.file_size for part in self._parts.values()) > MAX_FILE_BYTES or len(self._parts) > _MOST_PARTS:
            raise _too_large()

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._parts

    def chunks(self, name: str) -> Iterator[bytes]:
        """No part is inflated past the size that it states."""
        part, tail = self._parts[name.lower()], b""
        if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise zipfile.BadZipFile
        with self._zip.open(part) as source:
            while chunk := source.read(2**20):
                self._require_ordinary(chunk, tail)
                tail = chunk[-16:]
                yield chunk

    def tree(self, name: str) -> Element:
        parser = XMLParser()
        for chunk in self.chunks(name):
            parser.feed(chunk)
        root: Element = parser.close()
        return root

    def _require_ordinary(self, chunk: bytes, tail: bytes) -> None:
        self._tags_left -= chunk.count(b"<")
        self._bytes_left -= len(chunk)
        if any(mark in tail + chunk for mark in _ENTITIES):
            raise InputError("the workbook defines XML entities, which no spreadsheet does; save it as .xlsx again")
        if self._bytes_left < 0:
            raise _too_large()
        if self._tags_left < 0:
            limit = f"the limit of {_MOST_TAGS_PER_BYTE} tags for each byte of the file"
            raise InputError(f"the workbook swells like a zip bomb, past {limit}; copy its cells to a new .xlsx file")


def _too_large() -> InputError:
    return InputError(f"unpacked, the file is past the limit of {MAX_FILE_BYTES // 10**6} MB; split the shop")
