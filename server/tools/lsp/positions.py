"""Converts between offsets in a text and the protocol's positions, whose columns count code units."""

import re
from bisect import bisect_right
from collections.abc import Iterable

from lsprotocol import types as lsp

from server.tools.analysis import KINDS, Location, Problem, Token

_CODECS = {"utf-8": ("utf-8", 1), "utf-16": ("utf-16-le", 2), "utf-32": ("utf-32-le", 4)}


def with_lf(text: str) -> str:
    """Gives a text the line ends that the analysis takes. No position changes by it."""
    return re.sub(r"\r\n?", "\n", text)


class Positions:
    """Counts columns in the encoding that the editor and the server agreed on."""

    def __init__(self, encoding: str) -> None:
        self._codec, self._width = _CODECS[encoding]

    def offset(self, text: str, position: lsp.Position) -> int:
        """Returns the offset of a position. One past the end of its line, or of the text, means that end."""
        lines = text.split("\n")
        if position.line >= len(lines):
            return len(text)
        line = lines[position.line]
        column = bisect_right(range(len(line) + 1), position.character, key=lambda at: self._units(line[:at]))
        return sum(len(each) + 1 for each in lines[: position.line]) + column - 1

    def range(self, place: Location) -> lsp.Range:
        start, end = (
            lsp.Position(place.line, self._units(place.text[:at])) for at in (place.start, place.end)
        )
        return lsp.Range(start, end)

    def diagnostics(self, problems: Iterable[Problem]) -> list[lsp.Diagnostic]:
        severities = (lsp.DiagnosticSeverity.Error, lsp.DiagnosticSeverity.Warning)
        return [
            lsp.Diagnostic(self.range(place), message, severities[is_warning], source="interspace")
            for place, message, is_warning in problems
        ]

    def semantic_tokens(self, text: str, tokens: Iterable[Token]) -> list[int]:
        """Encodes tokens as five numbers each, of which the first two count from the token before."""
        data: list[int] = []
        last = 0
        for token in tokens:
            between = text[last : token.start]
            gap = self._units(between.rpartition("\n")[2])
            data += (between.count("\n"), gap, self._units(token.text), KINDS.index(token.kind), 0)
            last = token.start
        return data

    def _units(self, text: str) -> int:
        return len(text.encode(self._codec, "surrogatepass")) // self._width
