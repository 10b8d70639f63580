"""Sheets from an .xlsx workbook. openpyxl reads its structure, strings and styles, and `worksheet` its cells."""

import io
import warnings
import zipfile

from hybridfjsp.io.tables.sheets.kinds import kind_named
from hybridfjsp.io.tables.sheets.operation_count import OperationCount
from hybridfjsp.io.tables.sheets.sheet import Sheet
from hybridfjsp.models.basics.errors import InputError
from hybridfjsp.models.basics.limits import MAX_FILE_BYTES

ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"

_MOST_PARTS = 10_000
_FEW_TAGS = 500_000
_MOST_TAGS_PER_BYTE = 5  # of the packed file; cells with their addresses give about one


def sheets_in_workbook(data: bytes, *, of_shop: bool) -> list[Sheet]:
    if data.startswith(OLD_OFFICE_MARK):
        raise InputError("this is an old .xls workbook, or one with a password; save it as a plain .xlsx")
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="openpyxl")  # about styles and extensions, never about values
            return _sheets(_unpacked(data), of_shop)
    except (InputError, MemoryError):
        raise
    except Exception as error:  # openpyxl passes on whatever its parsers raise
        message = f"this is not a whole .xlsx workbook ({type(error).__name__}); save it as .xlsx again"
        raise InputError(message) from None


def _unpacked(data: bytes) -> io.BytesIO:
    """The archive without compression. No part is inflated past the size that it states."""
    unpacked, tags = io.BytesIO(), 0
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(unpacked, "w") as copy:
        parts = [archive.getinfo(name) for name in dict.fromkeys(archive.namelist())]
        if sum(part.file_size for part in parts) > MAX_FILE_BYTES or len(parts) > _MOST_PARTS:
            raise InputError(f"unpacked, the file is past the limit of {MAX_FILE_BYTES // 10**6} MB; split the shop")
        if "content.xml" in archive.namelist():
            raise InputError("this is an OpenDocument file; save it as .xlsx")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile
            with archive.open(part) as source, copy.open(part.filename, "w") as target:
                while chunk := source.read(2**20):
                    tags += chunk.count(b"<") if part.filename.endswith(".xml") else 0
                    _require_ordinary(chunk, tags, len(data))
                    target.write(chunk)
    return unpacked


def _require_ordinary(chunk: bytes, tags: int, packed_size: int) -> None:
    if b"<!ENTITY" in chunk:
        raise InputError("the workbook defines XML entities, which no spreadsheet does; save it as .xlsx again")
    if tags > max(_FEW_TAGS, _MOST_TAGS_PER_BYTE * packed_size):
        limit = f"{_MOST_TAGS_PER_BYTE} tags for each byte of the file"
        raise InputError(f"the workbook swells like a zip bomb, past the limit of {limit}; copy its cells to a new one")


def _sheets(unpacked: io.BytesIO, of_shop: bool) -> list[Sheet]:
    from openpyxl.reader.excel import ExcelReader
    from openpyxl.styles.stylesheet import apply_stylesheet

    from hybridfjsp.io.tables.containers.worksheet import WorksheetReader

    book = ExcelReader(unpacked, keep_links=False)
    book.read_manifest()
    book.read_strings()
    book.read_workbook()
    apply_stylesheet(book.archive, book.wb)
    reader = WorksheetReader(book.wb, book.shared_strings)
    parts = [(sheet.name, part.target) for sheet, part in book.parser.find_sheets() if part.Type.endswith("/worksheet")]
    sheets = []
    for name, target in parts:
        is_counted = of_shop and (len(parts) == 1 or kind_named(name) == "operations")
        sheets.append(Sheet(name, reader.rows(book.archive.open(target), OperationCount(name) if is_counted else None)))
    return sheets
