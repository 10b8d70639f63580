"""The value of one cell of an .xlsx workbook, and the escapes with which it holds what XML cannot."""

import datetime
import re
from functools import lru_cache
from xml.etree.ElementTree import Element, fromstring

from hybridfjsp.io.tables.containers.grid import NO_VALUE, error_cell
from hybridfjsp.io.tables.containers.number_formats import BUILT_IN, meaning_of
from hybridfjsp.io.tables.sheets.sheet import Cell, trimmed

_ATTRIBUTE = re.compile(r"""\s([\w:]++)\s*+=\s*+["']([^"']*+)""")
_SIMPLE = re.compile(r"(<f\b[^<>]*+>(?:[^<]*+</f>)?)?<v>([^<&]*+)</v>")
_INLINE = re.compile(r"<is><t>([^<&\r]*+)</t></is>")
_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_TO_ESCAPE = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _unescaped(text: str) -> str | None:
    if "_x" in text:
        halves = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
        text = halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return trimmed(text)


@lru_cache(1024)
def attributes(tag: str) -> dict[str, str]:
    return dict(_ATTRIBUTE.findall(tag))


def _text(string: Element) -> str | None:
    """Without its phonetic reading."""
    parts = (part for child in string for part in (child if child.tag.rpartition("}")[2] == "r" else [child]))
    return _unescaped("".join(part.text or "" for part in parts if part.tag.rpartition("}")[2] == "t"))


class Values:
    def __init__(self, strings: Element | None, styles: Element | None, *, from_1904: bool) -> None:
        self._strings = [] if strings is None else [_text(string) for string in strings]
        styles = Element("styleSheet") if styles is None else styles
        own = styles.findall("{*}numFmts/{*}numFmt")
        codes = BUILT_IN | {int(entry.get("numFmtId", 0)): entry.get("formatCode", "") for entry in own}
        self._meanings = {
            str(index): meaning_of(codes.get(int(style.get("numFmtId", 0)), ""), from_1904)
            for index, style in enumerate(styles.findall("{*}cellXfs/{*}xf"))
        }

    def read(self, cell: str) -> tuple[Cell, bool]:
        """Takes what stands between "<c" and "</c>". Also tells whether it is a formula."""
        tag, _, body = cell.partition(">")
        if tag.endswith("/") or not body:
            return None, False
        stated = attributes(tag)
        kind = stated.get("t", "n")
        if simple := _SIMPLE.fullmatch(body):
            text, is_formula = simple[2], bool(simple[1])
        elif plain := _INLINE.fullmatch(body):
            return _unescaped(plain[1]), False
        else:
            element = fromstring(f"<c>{body}</c>")
            text, is_formula = element.findtext("{*}v"), element.find("{*}f") is not None
            if (inline := element.find("{*}is")) is not None:
                return _text(inline), is_formula
        if not text:
            return NO_VALUE if is_formula and (kind != "str" or text is None) else None, is_formula
        return self._value(kind, text, stated.get("s", "0")), is_formula

    def _value(self, kind: str, text: str, style: str) -> Cell:
        meaning = self._meanings.get(style)
        if kind == "s":
            return self._strings[int(text)]
        if kind == "n":
            number = int(text) if text.isdecimal() and len(text) < 100 else float(text)
            return meaning(number) if meaning else number
        if kind == "e":
            return error_cell(text)
        if kind == "d":
            return _written_out(text, shows_time=not meaning or type(meaning(40_000)) is not datetime.date)
        return ("FALSE" if text in ("0", "false") else "TRUE") if kind == "b" else _unescaped(text)

    @staticmethod
    def is_placeholder(cell: Cell) -> bool:
        """Programs that cannot calculate store 0 for every formula."""
        return cell in (0, NO_VALUE, datetime.timedelta())


def _written_out(text: str, *, shows_time: bool) -> Cell:
    """A date or a time as Strict Open XML stores it."""
    if "-" not in text:
        return datetime.time.fromisoformat(text.removesuffix("Z"))
    moment = datetime.datetime.fromisoformat(text.removesuffix("Z")) + datetime.timedelta(microseconds=500)
    moment -= datetime.timedelta(microseconds=moment.microsecond % 1000)
    if moment.year <= 1900:
        return moment - datetime.datetime(1899, 12, 30 if moment.month > 2 and moment.day != 31 else 31)
    return moment.date() if moment.time() == datetime.time() and not ("T" in text and shows_time) else moment
