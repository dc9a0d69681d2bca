"""Cuts a line of words into its steps, headers, `otherwise` and `end`.

A game command is free text, so this comes before the grammar. Quotes are respected, and nothing is refused
here: the compiler judges each piece.
"""

import re
from collections.abc import Iterator
from typing import Literal, NamedTuple

from scripts.ap.words.wording import REMARK, STRING

BLOCK_WORDS = ("repeat", "while", "until", "for", "if", "ask", "try", "to", "when", "whenever", "every")

Kind = Literal["step", "header", "otherwise", "end", "filler", "comment"]


class Piece(NamedTuple):
    """A part of a line. A header's span leaves its colon out."""

    kind: Kind
    start: int
    end: int


def _pattern(text: str) -> re.Pattern[str]:
    return re.compile(text, re.IGNORECASE)


_GAP = _pattern(r"[\s,]*")
_FILLER = _pattern(r"(?:and|then)(?![^\s,])")
_END = _pattern(r"end(?![^\s,])")
_OTHERWISE = _pattern(r"otherwise(?:\s*:|\s+(?=if\s))")
_HEADER = _pattern(rf"(?:{'|'.join(BLOCK_WORDS)})(?![\w-])|together\s*:")
_REMARK = _pattern(rf"\s+{re.escape(REMARK).replace(re.escape('{}'), '.')}$")
_KEPT_COMMAS = (
    r",\s+(?:and if the answer is yes|and put the recording in reg|whatever that may be)\b"
    r"|(?<=[0-9]),(?=[0-9]{3}(?![0-9]))"
)
_MARKS = _pattern(
    rf"(?P<kept>{STRING}|\\.|{_KEPT_COMMAS})|(?P<open>[\"“].*)|(?P<colon>:)|(?P<comment>(?<=\s)#)"
    r"|(?P<end>(?<=\s)(?:end(?![^\s,])|(?:else|(?!otherwise)oth[erwiszc]{4,7}):))|,|(?<=\s)otherwise(?:\s*:|\s+if\s[^,:]{0,300}:)"
)


def pieces(text: str, start: int, end: int, is_in_block: bool) -> Iterator[Piece]:
    """Yield the pieces of the line from `start` to `end`.

    Outside any block, `end` after other words is only a word. `#` starts a comment only in a text with
    line ends, so a line typed in chat can say it.
    """
    has_comments = "\n" in text
    while (start := _match_end(_GAP, text, start, end)) < end:
        if has_comments and text[start] == "#":
            yield Piece("comment", start, end)
            return
        keyword = _keyword(text, start, end)
        if keyword:
            yield keyword
            start = keyword.end
            continue
        may_be_header = bool(_HEADER.match(text, start, end))
        stops = {"colon": may_be_header, "comment": has_comments, "end": is_in_block, None: True}
        marks = (each for each in _MARKS.finditer(text, start, end) if each.start() > start)
        mark = next((each for each in marks if stops.get(each.lastgroup)), None)
        stop = mark.start() if mark else end
        words = text[start:stop].rstrip()
        if mark and mark.lastgroup == "colon":
            is_in_block, stop = True, mark.end()
            yield Piece("header", start, start + len(words))
        else:
            remark = _REMARK.search(words, max(len(words) - len(REMARK) - 4, 0))
            yield Piece("step", start, start + (remark.start() if remark else len(words)))
        start = stop


def _keyword(text: str, start: int, end: int) -> Piece | None:
    keywords: dict[Kind, re.Pattern[str]] = {"filler": _FILLER, "end": _END, "otherwise": _OTHERWISE}
    for kind, pattern in keywords.items():
        if match := pattern.match(text, start, end):
            return Piece(kind, start, match.end())
    return None


def _match_end(pattern: re.Pattern[str], text: str, start: int, end: int) -> int:
    match = pattern.match(text, start, end)
    return match.end() if match else start
