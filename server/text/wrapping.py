"""Wraps text to a terminal's width, counting the cells that each character takes.

textwrap counts characters and not cells, and wcwidth's own wrap takes tens of milliseconds over one long
line, which any player can type.
"""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from itertools import accumulate

from wcwidth import wcwidth

_EMOJI_STYLE = "\ufe0f"  # makes the narrow sign before it wide


def wrap(line: str, width: int) -> list[str]:
    """Breaks a line into rows of at most `width` cells, at spaces if it can. Later rows keep its indent."""
    # edges[i] is the cell at which character i starts.
    edges: Sequence[int] = range(len(line) + 1)
    if not line.isascii():
        edges = list(accumulate(map(_cells, line), initial=0))
    margin = len(line) - len(line.lstrip(" "))
    hanging = " " * min(margin, width // 2)
    rows, start, indent = [], 0, ""
    while edges[-1] - edges[start] > width - len(indent):
        end = bisect_right(edges, edges[start] + width - len(indent)) - 1
        space = line.rfind(" ", max(start, margin), end + 1)
        if space > start and (line[end].isascii() or _cells(line[end]) < 2):
            end = space
        elif line[end] == _EMOJI_STYLE and end > start + 1:
            end -= 1
        rows.append(indent + line[start:end].rstrip(" "))
        start, indent = end, hanging
        while line.startswith(" ", start):
            start += 1
    if start < len(line) or not rows:
        rows.append(indent + line[start:])
    return rows


def start_of_cell(line: str, cell: int) -> int:
    """Returns the index of the character that is shown in the given cell of the line."""
    return bisect_right(list(accumulate(map(_cells, line))), cell)


@lru_cache(maxsize=16384)
def _cells(char: str) -> int:
    return 1 if char == _EMOJI_STYLE else max(wcwidth(char), 0)
