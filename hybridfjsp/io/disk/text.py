"""Bytes to text, in the encodings that spreadsheets and editors save."""

import codecs
import re

from hybridfjsp.io.disk.code_pages import WESTERN, likeliest_code_page
from hybridfjsp.models.basics.errors import InputError, Problem, quoted, warn

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}


def decode_text(data: bytes, *, may_be_empty: bool = False) -> str:
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        text = _decode_legacy(data, error, encoding)
    if "\0" in text:
        raise InputError("this is not a text file; save it as UTF-8 text")
    if not text.strip() and not may_be_empty:
        raise InputError("the file is empty; save or copy it again")
    return text


def _unmarked(data: bytes) -> str:
    """UTF-16 without a mark shows in its zero bytes, which all fall on one side."""
    even, odd = data[:1000:2].count(0), data[1:1000:2].count(0)
    if max(even, odd) > min(len(data), 1000) / 4 and min(even, odd) * 10 < max(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def _decode_legacy(data: bytes, error: UnicodeDecodeError, encoding: str) -> str:
    if b"\0" in data and encoding == "utf-8-sig":
        return "\0"
    page = likeliest_code_page(data) if encoding == "utf-8-sig" else WESTERN
    _refuse_damaged_unicode(error, encoding, 4 if page.is_wide else 1)
    text = data.decode(page.codec, errors="replace")
    warn(
        f"the file is not UTF-8, so it is read as {page.name}; "
        f"if {quoted(_example(text))} looks wrong, save the file as UTF-8"
    )
    return text


def _example(text: str) -> str:
    """A word that would show a wrong guess: at best one with a letter that the Western code page lacks."""
    letter = re.search(r"[^\x00-\xff]", text) or re.search(r"[^\x00-\x7f]", text)
    if letter is None:
        return ""
    before, after = text[max(0, letter.start() - 20) : letter.start()], text[letter.end() : letter.end() + 20]
    return re.split(r"\W", before)[-1] + letter[0] + re.split(r"\W", after)[0]


def _refuse_damaged_unicode(error: UnicodeDecodeError, encoding: str, odds: int) -> None:
    """Text that is Unicode apart from a few bytes: a legacy code page would garble all its accents."""
    readable, lost = error.object.decode(error.encoding, "ignore"), error.object.decode(error.encoding, "replace")
    accents = len(readable) - len(readable.encode("ascii", "ignore"))
    if encoding != "utf-8-sig" or accents >= odds * (len(lost) - len(readable)):
        line = error.object[: error.start].decode(error.encoding, "ignore").count("\n") + 1
        message = f"a character is not valid {error.encoding.upper()}; type it again, and save the file as UTF-8"
        raise InputError([Problem(f"line {line}", message)]) from None
