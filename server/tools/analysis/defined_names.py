"""Finds the names that a file defines, from its tokens alone, so that it works on unfinished code."""

from collections.abc import Iterator
from typing import NamedTuple

from scripts.pdl.quantity_functions import DECLARES
from server.content.tokens import NAMES, Token
from server.tools.analysis.ap_words import WORDS
from server.tools.analysis.locations import Location, locate
from server.tools.analysis.outline import Outline, Piece

DECLARING = ("my", "var", "let", "const", "function", "agent")


class Defined(NamedTuple):
    """A name, at a place that gives it a meaning."""

    token: Token
    file: str
    text: str  # of the file
    is_method: bool = False

    def location(self) -> Location:
        return locate(self.file, self.text, self.token.start, self.token.end)


def defined_in(name: str, text: str, outline: Outline, language: str) -> Iterator[Defined]:
    for token in outline.toml if language == "mogemoge" else ():
        if token.kind == "property" and len(token.path) == 2 and token.path[0] == "vars":
            yield Defined(token._replace(text=str(token.path[1])), name, text)
    for piece in outline.pieces:
        if piece.language == language:
            yield from (Defined(token, name, text, is_method) for token, is_method in _definitions(piece))


def _definitions(piece: Piece) -> Iterator[tuple[Token, bool]]:
    """Yields the tokens that look like definitions, and whether each is of something that can be called."""
    tokens = [token for token in piece.tokens if token.kind != "comment"]
    words = ["", "", *(token.text for token in tokens), "", ""]
    for at, token in enumerate(tokens):
        earlier, before, _, after, later = words[at : at + 5]
        if token.kind == "string":
            if (piece.language == "isl" and after == "=") or (
                piece.language == "pdl" and earlier in DECLARES
            ):
                yield token, False
        elif token.kind not in NAMES:
            continue
        elif piece.language == WORDS:
            if token.kind == "function" or before.lower() in ("set", "for each"):
                yield token, token.kind == "function"
        elif piece.language == "val":
            if before in ("{", "}", ".") and earlier not in ("preconditions", "effects", "goals"):
                yield token, True
        elif after == "=" or before in (*DECLARING, "throw"):
            yield token, later == "method" or before == "function"
