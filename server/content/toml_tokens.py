"""Finds where each key and value of a TOML text is written, which TOML parsers do not report.

Unlike a parser, it takes any text, as typing leaves it.
"""

import re
import sys
from collections.abc import Iterator

from server.content.tokens import KeyPath, Token

DEEPEST_NESTING = 16

_PART = re.compile(
    r'''"""(?:\\[\s\S]|[^\\])*?(?:"{3,5}|\\?\Z)|"(?:\\.|[^"\\\n])*+"?'''
    r"""|'''[\s\S]*?(?:'{3,5}|\Z)|'[^'\n]*+'?"""
    r"""|\#[^\n]*|[][{}=,.\n]|[^][{}=,.\s\#"']+"""
)
_ESCAPE = re.compile(r"\\(?:[ \t]*\n\s*|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|x[0-9a-fA-F]{2}|.)|[\s\S]")
_ESCAPED = dict(zip("btnfre", "\b\t\n\f\r\x1b", strict=True))


def toml_tokens(text: str) -> Iterator[Token]:
    """Yields the keys, values and comments.

    A key's kind is "property". A list or an inline table is its opening bracket, whose kind is "operator".
    """
    table: KeyPath = ()
    path: KeyPath = ()
    brackets: list[tuple[str, KeyPath]] = []  # those that are open, with the path of each one's value
    reading = "key"
    for part in _PART.finditer(text):
        word, (start, end) = part[0], part.span()
        if word[0] == "#":
            yield Token("comment", start, end, word)
        elif word == "\n":
            if not brackets:
                path, reading = table, "key"
        elif word == "=":
            reading = "value"
        elif word == "[" and reading != "value":
            table, path, reading = (), (), "header"
        elif word in "[{":
            brackets.append((word, path := path[: DEEPEST_NESTING + 1]))
            yield Token("operator", start, end, word, path)
            path, reading = ((*path, 0), "value") if word == "[" else (path, "key")
        elif word in "]}":
            if brackets:
                path, reading = brackets.pop()[1], "value"
        elif word == ",":
            if brackets and brackets[-1][0] == "{":
                path, reading = brackets[-1][1], "key"
            elif path and isinstance(path[-1], int):
                path = (*path[:-1], path[-1] + 1)
        elif word == ".":
            continue
        elif reading != "value":
            key = Token("property", start, end, word)
            path = (*path[:DEEPEST_NESTING], content_of(key)[0] if word[0] in "\"'" else word)
            table = path if reading == "header" else table
            yield key._replace(path=path)
        elif word[0] in "\"'":
            yield Token("string", start, end, word, path)
        else:
            yield Token("keyword" if word[0].isalpha() else "number", start, end, word, path)


def value_offsets(text: str) -> dict[KeyPath, int]:
    """Returns the offset of every value and list entry, and of the first key that names each other table."""
    keys: dict[KeyPath, int] = {}
    values: dict[KeyPath, int] = {}
    for token in toml_tokens(text):
        if token.kind != "comment":
            (keys if token.kind == "property" else values).setdefault(token.path, token.start)
    return keys | values


def content_of(string: Token) -> tuple[str, list[int]]:
    """Returns a string's value, with the offset in the file of each of its characters and of its end."""
    quotes = string.text[0] * (3 if string.text.startswith(string.text[0] * 3) else 1)
    skipped = len(quotes) + string.text.startswith("\n", len(quotes))
    inside, start = string.text[skipped:].removesuffix(quotes), string.start + skipped
    if quotes[0] == "'" or "\\" not in inside:
        return inside, list(range(start, start + len(inside) + 1))
    parts = [(_unescaped(part[0]), start + part.start()) for part in _ESCAPE.finditer(inside)]
    return "".join(char for char, _ in parts), [*(at for char, at in parts if char), start + len(inside)]


def _unescaped(written: str) -> str:
    if len(written) == 1:
        return written
    if "\n" in written:
        return ""
    if len(written) > 2:
        return chr(min(int(written[2:], 16), sys.maxunicode))
    return _ESCAPED.get(written[1], written[1])
