"""Finds where each value of a TOML file is written, which TOML parsers do not report."""

import re

import rtoml

KeyPath = tuple[str | int, ...]

_TOKEN = re.compile(
    r'''"""(?:\\[\s\S]|[^\\])*?"{3,5}|"(?:\\.|[^"\\])*"'''
    r"""|'''[\s\S]*?'{3,5}|'[^']*'"""
    r"""|\#[^\n]*|[][{}=,.\n]|[^][{}=,.\s\#"']+"""
)


def value_offsets(text: str) -> dict[KeyPath, int]:
    """Returns the offset of every value, table and array element. `text` must be valid TOML."""
    return _Scanner(text).document()


class _Scanner:
    def __init__(self, text: str) -> None:
        tokens = [(token[0], token.start()) for token in _TOKEN.finditer(text) if token[0][0] != "#"]
        self._tokens = [("", len(text)), *reversed(tokens)]
        self._offsets: dict[KeyPath, int] = {}

    def document(self) -> dict[KeyPath, int]:
        table: KeyPath = ()
        while self._skip("\n"):
            if self._next == "[":
                self._skip("[")
                table = self._key(())
                self._skip("]")
            else:
                self._pair(table)
        return self._offsets

    @property
    def _next(self) -> str:
        return self._tokens[-1][0]

    def _skip(self, *unwanted: str) -> str:
        while self._next in unwanted:
            self._tokens.pop()
        return self._next

    def _key(self, path: KeyPath) -> KeyPath:
        while self._skip(".") not in ("=", "]"):
            word, offset = self._tokens.pop()
            path += (rtoml.loads(f"key = {word}")["key"] if word[0] in "\"'" else word,)
            self._offsets.setdefault(path, offset)
        return path

    def _pair(self, table: KeyPath) -> None:
        path = self._key(table)
        self._skip("=")
        self._value(path)

    def _value(self, path: KeyPath) -> None:
        opening, self._offsets[path] = self._tokens.pop()
        if opening == "[":
            index = 0
            while self._skip(",", "\n") != "]":
                self._value((*path, index))
                index += 1
            self._tokens.pop()
        elif opening == "{":
            while self._skip(",", "\n") != "}":
                self._pair(path)
            self._tokens.pop()
        else:
            while self._next not in ("", ",", "]", "}", "\n"):  # the rest of a float or a date
                self._tokens.pop()
