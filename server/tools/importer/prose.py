"""Undoes the old games' 80-column line breaks, but keeps signs, maps and verse line for line.

Our loader joins the lines that start at the margin, so what must be kept is indented.
"""

import re
import textwrap
from itertools import groupby, pairwise

WIDTH = 100

_FULL = 64  # authors broke their lines anywhere from here to 80
_NEARLY_FULL = 45
_CENTRED = 9

_DRAWN = re.compile(r"[^\s.!?\"')] {3,}\S|\S {6,}\S|[-=_*#~+/\\^<>|]{4}|\||^\W*$|^\s*[*#].*[*#]$")
_BULLET = re.compile(r"\s*(?:[-*+o]|\(?\w[.)]|\d\d[.)])\s")
_SENTENCE = re.compile(r"\s*[\"'(]?[A-Z].*[.!?][\"')]*")


def tidy(written: str) -> str:
    """Reformats an old description for a room file."""
    # In Merc, a first dot protects the spaces after it.
    text = re.sub(r"\A\s*\.(?=\s)", " ", written).expandtabs(8)
    lines = [line.rstrip() for line in text.split("\n")]
    blocks = [_block(list(block)) for has_text, block in groupby(lines, bool) if has_text]
    tidied = "\n\n".join(blocks)
    if tidied and all(line[:1] in ("", " ") for line in tidied.split("\n")):
        # The loader removes a margin that every line has, and then joins them. A no-break space stops it.
        return f"\xa0{tidied[1:]}"
    return tidied


def _block(lines: list[str]) -> str:
    """Reformats a group of lines that has no blank line in it."""
    margin = min(map(_indent, lines))
    is_verse = len(lines) >= 4 and all(line.lstrip(" \"'")[:1].isupper() for line in lines)
    runs = [[lines[0]]]
    for line in lines[1:]:
        if not is_verse and _runs_on(runs[-1], line, margin):
            runs[-1].append(line)
        else:
            runs.append([line])
    pieces: list[str] = []
    for is_wrapped, group in groupby(runs, lambda run: len(run) > 1):
        alike = list(group)
        pieces += map(_paragraph, alike) if is_wrapped else _short_lines([line for (line,) in alike])
    text = pieces[0]
    for before, piece in pairwise(pieces):
        text += ("\n" if " " in (before[0], piece[0]) else "\n\n") + piece
    return text


def _runs_on(run: list[str], line: str, margin: int) -> bool:
    """Whether the break before `line` is only where the author ran out of room."""
    last, start = run[-1], line.lstrip()
    if _is_drawn(last) or _is_drawn(line) or _BULLET.match(line):
        return False
    reach = len(last) + 1 + len(start.partition(" ")[0])
    if start[0].islower():
        is_mid_sentence = len(run) > 1 and last[-1] not in ".!?:"
        return reach >= _FULL or (_indent(line) == margin and (reach >= _NEARLY_FULL or is_mid_sentence))
    is_mid_sentence = last[-1].isalpha() and (len(run) > 1 or reach >= _FULL - 8)
    return _indent(line) <= margin + 1 and last[-1] != ":" and (reach >= _FULL or is_mid_sentence)


def _short_lines(lines: list[str]) -> list[str]:
    """Formats lines that were not wrapped, as paragraphs or else line for line.

    Up to three whole sentences count as prose, and so does a line that introduces the rest.
    """
    plain = [not _is_drawn(line) for line in lines]
    if all(plain) and (len(lines) == 1 or (len(lines) <= 3 and all(map(_SENTENCE.fullmatch, lines)))):
        return [_paragraph([line]) for line in lines]
    if plain[0] and lines[0].endswith(":"):
        return [_paragraph(lines[:1]), _as_written(lines[1:])]
    return [_as_written(lines)]


def _paragraph(lines: list[str]) -> str:
    text = " ".join(" ".join(lines).split())
    if len(text) <= WIDTH:
        return text
    return textwrap.fill(text, WIDTH, break_long_words=False, break_on_hyphens=False)


def _as_written(lines: list[str]) -> str:
    if min(map(_indent, lines)):
        return "\n".join(lines)
    margin = "  " if max(map(len, lines)) <= 77 else " "
    return "\n".join(margin + line for line in lines)


def _is_drawn(line: str) -> bool:
    return _indent(line) >= _CENTRED or _DRAWN.search(line) is not None


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
