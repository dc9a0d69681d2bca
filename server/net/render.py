"""Turns a message into the bytes for one kind of terminal."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

from server.net.lines import CONTROLS
from server.net.wrap import wrap
from server.world.messages import Message, Style

DEFAULT_WIDTH = 80
NARROWEST = 20

_LONGEST_REMEMBERED = 2000

_COLOURS: dict[Style, str] = {
    "title": "1;36",
    "exits": "32",
    "things": "33",
    "people": "35",
    "speech": "1",
    "private": "1;35",
    "program": "36",
    "problem": "31",
}
_PLAIN_PUNCTUATION = {"‘": "'", "’": "'", "“": '"', "”": '"', "–": "-", "—": "--", "•": "*", "€": "EUR"}


class Terminal(NamedTuple):
    width: int = DEFAULT_WIDTH
    colour: bool = False
    encoding: str = "utf-8"


def render(message: Message, terminal: Terminal) -> bytes:
    """Made once for all who have the same kind of terminal. Every line ends in CR LF."""
    if len(message[0]) > _LONGEST_REMEMBERED:
        return _render(message, terminal)
    return _remembered(message, terminal)


def _render(message: Message, terminal: Terminal) -> bytes:
    text, style = message
    width, colour, encoding = terminal
    if text.isascii() and len(text) <= width and text.isprintable():
        rows = [text]
    else:
        text = CONTROLS.sub("", text.replace("\t", " "))
        if encoding != "utf-8" and not text.isascii():
            # In pieces, because composing one long run of accents takes quadratic time.
            pieces = (unicodedata.normalize("NFC", text[at : at + 256]) for at in range(0, len(text), 256))
            text = "".join(_nearest(char, encoding) for piece in pieces for char in piece)
        rows = [row for line in text.split("\n") for row in wrap(line, width)]
    if colour and style in _COLOURS:
        rows = [f"\x1b[{_COLOURS[style]}m{row}\x1b[0m" for row in rows]
    # Telnet doubles the byte 255, which is a letter in Latin-1.
    return ("\r\n".join(rows) + "\r\n").encode(encoding, "replace").replace(b"\xff", b"\xff\xff")


_remembered = lru_cache(maxsize=4096)(_render)


@lru_cache(maxsize=4096)
def _nearest(char: str, encoding: str) -> str:
    if char.encode(encoding, "ignore"):
        return char
    if unicodedata.combining(char):
        return ""
    plain = _PLAIN_PUNCTUATION.get(char) or unicodedata.normalize("NFKD", char)
    return plain.encode("ascii", "ignore").decode() or "?"
