"""Sheets from a workbook of any kind that is read."""

from hybridfjsp.io.tables.containers.archive import Archive
from hybridfjsp.io.tables.containers.ods import sheets_in_ods
from hybridfjsp.io.tables.containers.xls import sheets_in_xls
from hybridfjsp.io.tables.containers.xlsx import sheets_in_xlsx
from hybridfjsp.io.tables.sheets.sheet import Sheet
from hybridfjsp.models.basics.errors import InputError

ZIP_MARK = b"PK\x03\x04"
OLD_OFFICE_MARK = b"\xd0\xcf\x11\xe0"


def sheets_in_workbook(data: bytes, *, of_shop: bool) -> list[Sheet]:
    try:
        if data.startswith(OLD_OFFICE_MARK):
            return sheets_in_xls(data)
        archive = Archive(data)
        if "xl/workbook.bin" in archive:
            raise InputError("this is a binary .xlsb workbook; save it as .xlsx")
        return (sheets_in_ods if "content.xml" in archive else sheets_in_xlsx)(archive, of_shop)
    except (InputError, MemoryError, ImportError):
        raise
    except Exception as error:  # damage shows as whatever the parsers of zip, XML and numbers raise
        raise InputError(f"this is not a whole workbook ({type(error).__name__}); save it as .xlsx again") from None
