"""Turns messages into the bytes for one kind of terminal: wrapped, coloured and encoded."""

import re
from collections.abc import Sequence

from server.protocol import HANGING_STYLES, Colours, Message, Terminal
from server.text.colours import Look, has_colour, spans, without_colour
from server.text.wrapping import printable_lines, start_of_cell, wrap

_MOST_REMEMBERED = 1_000_000  # bytes, for one kind of terminal
_MOST_TERMINALS = 32

# The 256 and 24-bit colours are of middling brightness, so they read on dark and on light alike.
_STYLE_COLOURS: dict[str, tuple[str, int, str]] = {
    "title": ("1;34", 31, "1b8ca8"),
    "exits": ("32", 28, "3b9147"),
    "things": ("33", 130, "ad7712"),
    "people": ("35", 134, "a566c6"),
    "private": ("1;35", 168, "ce5598"),
    "program": ("36", 32, "4783d9"),
    "problem": ("31", 167, "de5048"),
}
# The colours that builders name are true to their names, even where that suits only a dark screen.
_PALETTE = _STYLE_COLOURS | {
    "red": ("31", 160, "de4040"),
    "orange": ("33", 166, "d9731a"),
    "yellow": ("93", 178, "c2a000"),
    "green": ("32", 34, "35a047"),
    "cyan": ("36", 37, "14a0ad"),
    "blue": ("94", 33, "4580ed"),
    "magenta": ("35", 164, "c84fcc"),
    "white": ("97", 231, "ffffff"),
    "grey": ("90", 244, "858585"),
}
_EMPHASES = {"speech": "1", "bold": "1", "italic": "3", "underline": "4"}
_CARET = re.compile(r"(?m)^(.*)\n( *)\^$")


class _Rendered:
    """A cache of the messages that one kind of terminal has been sent lately."""

    def __init__(self, terminal: Terminal) -> None:
        self.known: dict[Message, bytes] = {}
        self._terminal = terminal
        self._size = 0

    def add(self, message: Message) -> bytes:
        if self._size > _MOST_REMEMBERED:
            self._size = 0
            self.known.clear()
        data = self.known[message] = _render(message, self._terminal)
        self._size += len(data) + len(message[0]) + 200
        return data


_RENDERED: dict[Terminal, _Rendered] = {}  # oldest first


def render(messages: Sequence[Message], terminal: Terminal) -> bytes:
    """Render `messages`, each once for all who have that kind of terminal. Every line ends in CR LF."""
    rendered, pieces = _RENDERED.get(terminal) or _start_cache(terminal), []
    for message in messages:
        data = rendered.known.get(message)
        pieces.append(rendered.add(message) if data is None else data)
    return b"".join(pieces)


def encode(text: str, encoding: str) -> bytes:
    """Encode `text` for telnet, which doubles the byte 255. That byte is a letter in Latin-1 and CP1251."""
    return text.encode(encoding, "replace").replace(b"\xff", b"\xff\xff")


def _start_cache(terminal: Terminal) -> _Rendered:
    if len(_RENDERED) >= _MOST_TERMINALS:
        del _RENDERED[next(iter(_RENDERED))]
    return _RENDERED.setdefault(terminal, _Rendered(terminal))


def _render(message: Message, terminal: Terminal) -> bytes:
    text, style = message
    width, colours, encoding, screen_reader = terminal
    if style == ("art" if screen_reader else "alt"):
        return b""
    if screen_reader or not colours:
        text = without_colour(text)
    if screen_reader:
        text = _CARET.sub(_caret_in_words, text)
    hanging = style in HANGING_STYLES
    if text.isascii() and len(text) <= width and text.isprintable() and not (hanging and "  " in text):
        rows = [text]
    else:
        rows = printable_lines(text, encoding, hanging)
        if not screen_reader:  # which pauses at the end of every line
            rows = [row for line in rows for row in wrap(line, width, encoding, hanging)]
    if has_colour(text):
        rows = [
            "".join(_painted(piece, (style, *look), colours) for piece, look in spans(row)) for row in rows
        ]
    elif colours and (code := _code(style, colours)):
        rows = [f"\x1b[{code}m{row}\x1b[0m" for row in rows]
    return encode("\r\n".join(rows) + "\r\n", encoding)


def _painted(text: str, look: Look, colours: Colours) -> str:
    codes = ";".join(filter(None, (_code(name, colours) for name in look)))
    return f"\x1b[{codes}m{text}\x1b[0m" if codes else text


def _code(name: str, colours: Colours) -> str:
    if name not in _PALETTE:
        return _EMPHASES.get(name, "")
    basic, indexed, rgb = _PALETTE[name]
    if colours == 16:
        return basic
    bold = "1;" if basic.startswith("1;") else ""
    red, green, blue = bytes.fromhex(rgb)
    return f"{bold}38;5;{indexed}" if colours == 256 else f"{bold}38;2;{red};{green};{blue}"


def _caret_in_words(found: re.Match[str]) -> str:
    line, cell = found[1], len(found[2])
    rest = line[start_of_cell(line, cell) :]
    return f"{line}\n{f'The place is where it says: {rest[:20]}' if rest else 'The place is at the end.'}"
