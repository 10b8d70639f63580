"""Which Windows code page a legacy text is in.

A shop has a few names among many numbers. On so little, detectors that go by statistics garble most Western files. So a
text is Western unless one of its words cannot be, and another page spells all of them in one language.
"""

import re
from collections.abc import Callable
from typing import NamedTuple


class CodePage(NamedTuple):
    codec: str
    name: str
    alphabets: tuple[str, ...] = ()  # of each language, the letters beyond ASCII
    is_wide: bool = False


WESTERN = CodePage(
    "cp1252",
    "Windows-1252",
    ("äöüßéè", "àâæçéèêëîïôœùûüÿ", "áéíñóúüàèòçï", "áàâãçéêíóôõú", "àèéìòù", "åäöæøéü", "áðéíóúýþæö", "äöõüšž"),
)
_CHINESE = CodePage("gb18030", "GBK", is_wide=True)
_JAPANESE = CodePage("cp932", "Shift JIS", is_wide=True)
_CYRILLIC = CodePage("cp1251", "Windows-1251", ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяєіїґ",))
_OTHERS = (
    CodePage("cp1250", "Windows-1250", ("ąćęłńóśźż", "áäčďéěíĺľňóôřšťúůýž", "áéíóöőúüű", "čćđšž", "ăâîşţ")),
    CodePage("cp1254", "Windows-1254", ("âçğıİîöşûü",)),
    _CYRILLIC,
    _JAPANESE,
)
_MOST_WORDS = 2000
_WORD_BYTES = re.compile(rb"[@-~]{0,30}+[\x80-\xff][@-~\x80-\xff]{0,200}+")
_HIGH_BYTE = re.compile(rb"[\x80-\xff]")
_LETTERS = re.compile(r"[^\W\d_ªºµ²³¹¼½¾]+")
_INSIDE_LATIN_WORD = re.compile(r"(?<=[a-z])[^\x00-\x7f]|[^\x00-\x7f](?=[a-z])|(?<=[A-Z])[^\x00-\x7f](?=[A-Z])")
_NOT_WESTERN = re.compile(
    r"[a-ln-z]³|[a-z][¿£¥¯]|[a-z][¹¾][a-z]|[£¯¥][a-z]{2}|[ìù][a-z]|[a-z]þ|œ(?![uil])|Œ(?![uUiIlL])|[à-öø-ÿ]{4}|[\ufffdƒ]"
)


def likeliest_code_page(data: bytes) -> CodePage:
    sample = _words_beyond_ascii(data)
    fitting = [page for page in _OTHERS if _fits(sample, page)]
    is_russian = _CYRILLIC in fitting and re.search(rb"[\xe0-\xff]{3}", sample)
    if _is_chinese(sample) and not is_russian:
        return _CHINESE
    if not fitting or _is_western(sample.decode(WESTERN.codec, "replace")):
        return WESTERN
    return fitting[0]


def _words_beyond_ascii(data: bytes) -> bytes:
    words: list[bytes] = []
    end = 0
    while len(words) < _MOST_WORDS and (high := _HIGH_BYTE.search(data, end)):
        word = _WORD_BYTES.search(data, max(end, high.start() - 30))
        assert word
        words.append(word[0])
        end = word.end()
    return b" ".join(dict.fromkeys(words))


def _is_western(text: str) -> bool:
    """Word by word, since one shop may have names from several languages."""
    return not _NOT_WESTERN.search(text) and all(_in_one_language(word, WESTERN) for word in _LETTERS.findall(text))


def _in_one_language(letters: str, page: CodePage) -> bool:
    used = {letter for letter in letters if not letter.isascii()}
    return any(used <= {*alphabet, *alphabet.upper()} for alphabet in page.alphabets)


def _fits(sample: bytes, page: CodePage) -> bool:
    try:
        text = sample.decode(page.codec)
    except UnicodeDecodeError:
        return False
    if page is _JAPANESE:
        return _is_common(text, lambda letter: letter.encode(page.codec) < b"\x99" or "ｦ" <= letter <= "ﾟ")
    words = _LETTERS.findall(text)
    if page is _CYRILLIC and (re.search("[a-z][а-я]|[а-я][a-z]", text, re.I) or not re.search("[а-я]{3}", text, re.I)):
        return False
    return _in_one_language("".join(words), page) and not re.search(r"[^\w\x00-\x7f°–—„“”‘’«»€№§×±\xa0]", text)


def _is_chinese(sample: bytes) -> bool:
    try:
        return _is_common(sample.decode(_CHINESE.codec), lambda letter: bool(letter.encode("gb2312", "ignore")))
    except UnicodeDecodeError:
        return False


def _is_common(text: str, is_in_daily_use: Callable[[str], bool]) -> bool:
    """Western text is often valid in a wide code page too, but then gives rare characters, inside Latin words."""
    wide = re.sub(r"[\x00-\x7f]+", "", text)
    inside = len(_INSIDE_LATIN_WORD.findall(text))
    return sum(map(is_in_daily_use, wide)) >= 0.6 * len(wide) and inside <= 0.5 * len(wide)
