"""Colour inside a text: the markup that builders write, and the marks that stand for it in the game.

Markup such as `[red]hot[/]` is read once, when a file is loaded, and becomes *marks*: characters that Unicode
keeps for a program's own use. No line from a player can hold one, because controls.py counts them as control
characters. So a player's text never becomes colour, whatever repeats it, and whatever removes control
characters removes colour too.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import TypeVar

COLOURS = ("red", "orange", "yellow", "green", "cyan", "blue", "magenta", "white", "grey")
EMPHASES = ("bold", "italic", "underline")

Look = tuple[str, ...]  # at most one colour, and any emphases

AnyLook = TypeVar("AnyLook")

# Marks are stored in vars, so a new name must get the next free character.
_END = "\ufdd0"
_MARKS = {name: chr(code) for code, name in enumerate((*COLOURS, *EMPHASES), ord(_END) + 1)}
_NAMES = {mark: name for name, mark in _MARKS.items()}
_MARKS["gray"] = _MARKS["grey"]

MARK = re.compile("([\ufdd0-\ufdef])")
_NAME = f"(?:{'|'.join(_MARKS)})"
TAG = re.compile(rf"(\[?)\[(?:({_NAME}(?: {_NAME}){{0,3}})|/(?:{_NAME}(?: {_NAME}){{0,3}})?)\]")


def from_markup(text: str) -> str:
    """Turns tags into marks. Other brackets are text, and so is a tag with its first bracket doubled."""
    depths: list[int] = []  # how many marks each open tag has

    def marks(tag: re.Match[str]) -> str:
        if tag[1]:
            return tag[0][1:]
        if tag[2]:
            depths.append(len(names := tag[2].split()))
            return "".join(map(_MARKS.__getitem__, names))
        return _END * depths.pop() if depths else tag[0]

    return TAG.sub(marks, text) + _END * sum(depths) if "[" in text else text


def is_known(name: str) -> bool:
    return name in _MARKS


def coloured(text: str, look: Look) -> str:
    return "".join(map(_MARKS.__getitem__, look)) + text + _END * len(look)


def has_colour(text: str) -> bool:
    return not text.isascii() and MARK.search(text) is not None


def without_colour(text: str) -> str:
    return text if text.isascii() else MARK.sub("", text)


def spans(text: str) -> Iterator[tuple[str, Look]]:
    """Yields the pieces of a text between its marks, each with how it looks. An inner colour wins."""
    looks: list[Look] = [()]
    for piece in MARK.split(text):
        if name := _NAMES.get(piece):
            kept = (each for each in looks[-1] if each != name and not (each in COLOURS and name in COLOURS))
            looks.append((*kept, name))
        elif piece == _END and len(looks) > 1:
            looks.pop()
        elif piece and not MARK.match(piece):
            yield piece, looks[-1]


def recoloured(rows: Iterable[str], text: str) -> list[str]:
    """Gives the colours of `text` to rows that were cut from it without them, and differ only in spacing.

    Each row opens and closes its own colours, so it can be shown alone.
    """
    looks = (look for piece, look in spans(text) for char in piece if not char.isspace())
    result = []
    for row in rows:
        each = [None if char.isspace() else next(looks, ()) for char in row]
        result.append("".join(coloured(piece, look) for piece, look in pieces_by_look(row, each, ())))
    return result


def pieces_by_look(
    text: str, looks: Sequence[AnyLook | None], plain: AnyLook
) -> Iterator[tuple[str, AnyLook]]:
    """Cuts a text wherever its look changes. `looks` has that of each character, and None for a blank.

    Blanks are plain, unless they are between two words of the same look.
    """
    runs = [(look, len(list(run))) for look, run in groupby(looks)]
    settled: list[tuple[AnyLook, int]] = []
    for at, (look, length) in enumerate(runs):
        if look is None and 0 < at < len(runs) - 1 and runs[at - 1][0] == runs[at + 1][0]:
            look = runs[at - 1][0]
        settled.append((look or plain, length))
    end = 0
    for look, alike in groupby(settled, lambda run: run[0]):
        start, end = end, end + sum(length for _, length in alike)
        yield text[start:end], look
