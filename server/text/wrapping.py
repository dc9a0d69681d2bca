"""Wraps text to a terminal's width, counting cells and never parting a grapheme (what reads as one sign).

textwrap counts characters and not cells, and wcwidth's own wrap takes tens of milliseconds over one long
line, which any player can type.
"""

import unicodedata
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import accumulate

from wcwidth import iter_graphemes, wcswidth, wcwidth

from server.text.colours import coloured, has_colour, recoloured, spans, without_colour
from server.text.controls import CONTROLS, without_padding
from server.text.encodings import DOUBLE_BYTE, fit_to_encoding

_HANGING_INDENT = 2
_LONGEST_GRAPHEME = 10  # characters, as in the longest emoji. No terminal draws a longer chain as one sign.
_FILLERS = {"\u3164": 2, "\uffa0": 1}  # invisible by Unicode's rules, but terminals leave a gap
_FIRST_EMOJI = "\u2600"


def printable_lines(text: str, encoding: str, hanging: bool) -> list[str]:
    """The lines of a message, with only what a terminal can show. `hanging` is as for `wrap`."""
    if has_colour(text):
        # Each piece is fitted by itself, because fitting can make several characters of one.
        text = "".join(
            coloured("\n".join(printable_lines(piece, encoding, False)), look) for piece, look in spans(text)
        )
        return recoloured(printable_lines(without_colour(text), encoding, hanging), text)
    text = fit_to_encoding(CONTROLS.sub("", text.replace("\t", " ")), encoding)
    if not hanging:
        return text.split("\n")
    first, *rest = without_padding(text).split("\n")
    indent = " " * _HANGING_INDENT
    return [first, *(line if not line or line.startswith(indent) else indent + line for line in rest)]


def wrap(line: str, width: int, encoding: str = "utf-8", hanging: bool = False) -> list[str]:
    """Breaks a line into rows of at most `width` cells, at spaces if it can.

    Later rows keep the line's indent. With `hanging` they go further in, so that none can pass for the start
    of another line. Colour takes no cells, and each row opens and closes its own.
    """
    if has_colour(line):
        return recoloured(wrap(without_colour(line), width, encoding, hanging), line)
    signs: Sequence[str] = line
    initials = line  # the first character of each sign, in which to search for spaces
    edges: Sequence[int] = range(len(line) + 1)  # edges[i] is the cell at which signs[i] starts
    edges_apart = None  # the same, on a terminal that does not join emoji
    if not line.isascii():
        signs = list(_graphemes(line))
        initials = "".join([sign[0] for sign in signs])
        ambiguous = 2 if encoding in DOUBLE_BYTE else 1
        edges = list(accumulate((_cells(sign, ambiguous) for sign in signs), initial=0))
        if hanging and len(signs) < len(line):
            edges_apart = list(accumulate((_cells_apart(sign, ambiguous) for sign in signs), initial=0))
    margin = len(line) - len(line.lstrip(" "))
    later_indent = " " * min(margin + _HANGING_INDENT * hanging, width // 2)
    rows: list[str] = []
    start, indent = 0, ""
    while start < len(signs) or not rows:
        room = width - len(indent)
        end = _end_of_row(edges, start, room)
        if edges_apart:  # emoji may overflow on such a terminal, but they must not push words to its margin
            overflow = range(_end_of_row(edges_apart, start, room), end)
            end = next((at for at in overflow if signs[at] != " " and not _is_emoji(signs[at])), end)
        space = initials.rfind(" ", max(start, margin), end + 1)
        if start < space < end < len(signs) and (signs is line or not _breaks_anywhere(signs[end])):
            end = space
        row = indent + (line[start:end] if signs is line else "".join(signs[start:end]))
        rows.append(row.rstrip(" ") if end < len(signs) else row)
        start, indent = end, later_indent
        while start < len(signs) and signs[start] == " ":
            start += 1
    return rows


def start_of_cell(line: str, cell: int) -> int:
    """Returns the index of the character that is shown in the given cell of the line."""
    signs = list(_graphemes(line))
    before = bisect_right(list(accumulate(map(_cells, signs))), cell)
    return sum(map(len, signs[:before]))


def _graphemes(line: str) -> Iterator[str]:
    for grapheme in iter_graphemes(line):
        if len(grapheme) > _LONGEST_GRAPHEME:
            yield from grapheme
        else:
            yield grapheme


def _end_of_row(edges: Sequence[int], start: int, room: int) -> int:
    """The index after the last sign that fits. A row has at least one."""
    return max(bisect_right(edges, edges[start] + room) - 1, start + 1)


def _is_emoji(sign: str) -> bool:
    return sign[0] >= _FIRST_EMOJI and unicodedata.category(sign[0]) in ("So", "Cn") and wcswidth(sign) == 2


def _breaks_anywhere(sign: str) -> bool:
    """Whether a row may end before this sign with no space there, as in Chinese and between emoji."""
    return unicodedata.east_asian_width(sign[0]) in "WF" or _is_emoji(sign)


@lru_cache(maxsize=16384)
def _cells(sign: str, ambiguous: int = 1) -> int:
    """The cells of a grapheme. `ambiguous` is the width of the signs that East Asian terminals draw wide."""
    return 2 if _is_emoji(sign) else _cells_apart(sign, ambiguous)


@lru_cache(maxsize=16384)
def _cells_apart(sign: str, ambiguous: int) -> int:
    """The most cells that a grapheme can take. Some terminals join the parts of one, and some do not."""
    cells = 0
    for char in sign:
        is_spacing_mark = unicodedata.category(char) == "Mc"
        cells += _FILLERS.get(char) or max(wcwidth(char, ambiguous_width=ambiguous), is_spacing_mark)
    return max(cells, wcswidth(sign, ambiguous_width=ambiguous))
