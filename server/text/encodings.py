"""The character encodings that a telnet client may use, and how text is fitted to one that lacks letters."""

import re
import unicodedata
from functools import lru_cache

# Python's name for each encoding, and then its other names. The first of those is what CHARSET offers.
# Where Windows extends a standard, its code page is used, because that is what such clients really send.
_NAMES = {
    "utf-8": "UTF-8 unicode",
    "latin-1": "ISO-8859-1",
    "latin2": "ISO-8859-2",
    "latin9": "ISO-8859-15",
    "iso-8859-5": "ISO-8859-5",
    "iso-8859-7": "ISO-8859-7",
    "iso-8859-9": "ISO-8859-9 latin5",
    **{f"cp{page}": f"WINDOWS-{page} win{page} {page}" for page in (1250, 1251, 1252, 1253, 1254, 1257)},
    **{f"cp{page}": f"IBM{page} {page}" for page in (437, 850, 852, 866)},
    "koi8-r": "KOI8-R koi8",
    "koi8-u": "KOI8-U",
    "gbk": "GBK gb2312 cp936 euc-cn",
    "gb18030": "GB18030",
    "cp950": "BIG5",
    "big5-hkscs": "BIG5-HKSCS",
    "cp932": "SHIFT_JIS sjis windows-31j",
    "euc-jp": "EUC-JP",
    "cp949": "EUC-KR uhc",
    "ascii": "US-ASCII",  # last, because a client takes the first offer that it can use
}
STANDARD_NAMES = {encoding: names.split()[0] for encoding, names in _NAMES.items()}
DOUBLE_BYTE = frozenset({"gbk", "gb18030", "cp950", "big5-hkscs", "cp932", "euc-jp", "cp949"})
CHOICES = "auto, utf-8, ascii, latin-1, cp1251, koi8-r, gbk, big5, shift_jis, euc-kr or the like"

_PLAIN_PUNCTUATION = {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--", "•": "*", "€": "EUR"}
_PLAIN_PUNCTUATION |= dict(zip("▁▂▃▄▅▆▇█", "_.-:=+*#", strict=True))  # of sparklines


def _bare(name: str) -> str:
    return re.sub(r"[-_ ]", "", name.lower())


_BY_NAME = {_bare(name): each for each, names in _NAMES.items() for name in (each, *names.split())}


@lru_cache(maxsize=64)
def encoding_named(name: str) -> str | None:
    """Python's name for an encoding, however it is spelt. None if it is not one that clients may use."""
    return _BY_NAME.get(_bare(name)) if len(name) <= 40 else None


def fit_to_encoding(text: str, encoding: str) -> str:
    """Replace each character that `encoding` lacks with the nearest that it has."""
    if encoding == "utf-8" or text.isascii():
        return text
    # In pieces, because composing one long run of accents takes quadratic time.
    pieces = (unicodedata.normalize("NFC", text[at : at + 256]) for at in range(0, len(text), 256))
    return "".join(_nearest(char, encoding) for piece in pieces for char in piece)


@lru_cache(maxsize=4096)
def _nearest(char: str, encoding: str) -> str:
    if char.encode(encoding, "ignore"):
        return char
    if unicodedata.category(char) in ("Mn", "Me", "Cf"):  # accents and joiners
        return ""
    plain = _PLAIN_PUNCTUATION.get(char) or unicodedata.normalize("NFKD", char)
    return plain.encode("ascii", "ignore").decode() or "?"
