"""Bytes to text, in the encodings that spreadsheets and editors save."""

import codecs
import re

from hybridfjsp.models.basics.errors import InputError, Problem, quoted, warn

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 200_000  # bytes
_WORD_WITH_ACCENT = re.compile(r"\w{0,20}[^\x00-\x7f]+\w{0,20}")
_INSIDE_LATIN_WORD = re.compile(r"(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])")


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
    chinese = _as_chinese(data) if encoding == "utf-8-sig" else None
    _refuse_damaged_unicode(error, encoding, 4 if chinese else 1)
    text = chinese or data.decode("cp1252", errors="replace")
    example = _WORD_WITH_ACCENT.search(text)
    warn(
        f"the file is not UTF-8, so it is read as {'GBK' if chinese else 'Windows-1252'}; "
        f"if {quoted(example[0] if example else '')} looks wrong, save the file as UTF-8"
    )
    return text


def _as_chinese(data: bytes) -> str | None:
    """Western text is often valid GBK too, but then gives rare characters, in the middle of Latin words."""
    try:
        text = data.decode("gb18030")
    except UnicodeDecodeError:
        return None
    wide = re.sub(r"[\x00-\x7f]+", "", text[:_SAMPLE]) or re.sub(r"[\x00-\x7f]+", "", text)[:_SAMPLE]
    common = len(wide.encode("gb2312", errors="ignore")) // 2
    inside = len(_INSIDE_LATIN_WORD.findall(text[:_SAMPLE]))
    return text if common >= 0.6 * len(wide) and inside <= 0.5 * len(wide) else None


def _refuse_damaged_unicode(error: UnicodeDecodeError, encoding: str, odds: int) -> None:
    """Text that is Unicode apart from a few bytes: a legacy code page would garble all its accents."""
    readable, lost = error.object.decode(error.encoding, "ignore"), error.object.decode(error.encoding, "replace")
    accents = len(readable) - len(readable.encode("ascii", "ignore"))
    if encoding != "utf-8-sig" or accents >= odds * (len(lost) - len(readable)):
        line = error.object[: error.start].decode(error.encoding, "ignore").count("\n") + 1
        message = f"a character is not valid {error.encoding.upper()}; type it again, and save the file as UTF-8"
        raise InputError([Problem(f"line {line}", message)]) from None
