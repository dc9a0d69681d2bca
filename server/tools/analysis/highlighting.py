"""Says which stretches of a file are keywords, names, strings and so on, for an editor to colour."""

import re
from collections.abc import Iterator

from server.content.tokens import Token
from server.tools.analysis.outline import outline_of

_LINE = re.compile(r"[^\n]+")
_STEP = re.compile(r"(?m)^[ \t]*(?:(?P<comment>#.*)|(?P<keyword>\w*[><!]|\w+))")


def highlights(name: str, text: str) -> list[Token]:
    """Returns a file's tokens in order. None overlaps another or crosses the end of a line."""
    outline = outline_of(name, text)
    tokens = [*outline.toml, *(token for piece in outline.pieces for token in piece.tokens)]
    if name.lower().endswith(".play"):
        tokens = list(_of_transcript(text))
    # Of a string that holds code, only the quotes keep its colour.
    inner = sorted(((piece.start, piece.end) for piece in outline.pieces), reverse=True)
    found: list[Token] = []
    for token in sorted(tokens, key=lambda each: each.start):
        while inner and inner[-1][0] <= token.start:
            inner.pop()
        spans = [(token.start, token.end)]
        if inner and inner[-1][0] < token.end:
            spans = [(token.start, inner[-1][0]), (inner[-1][1], token.end)]
        found += (
            Token(token.kind, *line.span(), line[0]) for span in spans for line in _LINE.finditer(text, *span)
        )
    return sorted(found, key=lambda each: each.start)


def _of_transcript(text: str) -> Iterator[Token]:
    for step in _STEP.finditer(text):
        start = step.start("comment" if step["comment"] else "keyword")
        yield Token("comment" if step["comment"] else "keyword", start, step.end(), text[start : step.end()])
