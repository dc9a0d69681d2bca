"""Parses a TOML file and keeps track of where each value is, so that faults can name their line."""

import re
import tomllib
from functools import cached_property
from pathlib import Path
from typing import Any

import rtoml

from scripts.errors import Source, line_around
from server.content.faults import Fault, failure
from server.content.text_files import read_text
from server.content.tokens import KeyPath
from server.content.toml_errors import explain
from server.content.toml_tokens import DEEPEST_NESTING, value_offsets

# tomllib takes quadratic time over a key of thousands of parts.
_KEY_PART = r"""(?:[\w-]++|"[^"\n]*+"|'[^'\n]*+')[ \t]*+\.[ \t]*+"""
_ENDLESS_KEY = re.compile(rf"(?m)(?:^|[{{,])[ \t\[]*+(?:{_KEY_PART}){{{4 * DEEPEST_NESTING}}}")
_TOO_DEEP = f"tables and lists can nest {DEEPEST_NESTING} deep, and these go deeper"


class Document:
    """A parsed TOML file."""

    def __init__(self, path: Path, text: str | None = None) -> None:
        """Parses the text, by default that of the file. Raises FileFaults if it is not valid TOML."""
        self.name = str(path)
        self.text = read_text(path) if text is None else text
        self.data = parse_toml(self.name, self.text)

    @cached_property
    def data(self) -> dict[str, Any]:
        """The file's keys. They can be deleted to save memory, and are then parsed again on demand."""
        return _parsed(self.text)

    def is_inherited(self, path: KeyPath) -> bool:
        """Whether the value at `path` comes from another file, through `like`."""
        return False

    def fault(self, path: KeyPath, message: str) -> Fault:
        """Makes a fault at the line of the value at `path`, or else of the nearest table around it."""
        at = self._offset(path)
        return Fault(self.name, Source(self.name, self.text).locate(at)[0], message, offset=at or None)

    def source(self, path: KeyPath, code: str) -> Source:
        """Wraps the code at `path` as a script's source, so that its errors point into this file."""
        start = self._offset(path)
        block = self.text.startswith(('"""', "'''"), start)
        start += 1 if not block else 4 if self.text.startswith("\n", start + 3) else 3
        line, column = Source(self.name, self.text).locate(start)
        return Source(self.name, code, line, column, one_line=not block)

    def line_of(self, path: KeyPath) -> str:
        """Returns the line on which the value at `path` starts, as it is written."""
        return line_around(self.text, self._offset(path))

    def has_header(self, path: KeyPath) -> bool:
        """Whether the table at `path` starts with a line such as [exits], and so takes every key below."""
        return path in self._offsets and self.line_of(path).lstrip().startswith("[")

    @cached_property
    def _offsets(self) -> dict[KeyPath, int]:
        return value_offsets(self.text)

    def _offset(self, path: KeyPath) -> int:
        while path and path not in self._offsets:
            path = path[:-1]
        return self._offsets[path] if path else 0


def parse_toml(name: str, text: str) -> dict[str, Any]:
    """Returns the keys in the text of the file called `name`. Raises FileFaults."""
    if text.count(".") > 4 * DEEPEST_NESTING and (endless := _ENDLESS_KEY.search(text)):
        raise failure(name, text.count("\n", 0, endless.start()) + 1, _TOO_DEEP)
    try:
        data = _parsed(text)
    except RecursionError:
        raise failure(name, 1, _TOO_DEEP) from None
    except ValueError as error:
        raise failure(name, *explain(text, str(error))) from None
    if _nests_deeper(data, DEEPEST_NESTING):
        raise failure(name, 1, _TOO_DEEP)
    return data


def _parsed(text: str) -> dict[str, Any]:
    """Parses with rtoml, which is five times as fast, and on failure with tomllib, for its better errors."""
    try:
        return rtoml.loads(text)
    except ValueError:
        return tomllib.loads(text)


def _nests_deeper(value: object, allowed: int) -> bool:
    if not isinstance(value, dict | list):
        return False
    inner = value.values() if isinstance(value, dict) else value
    return allowed == 0 or any(_nests_deeper(each, allowed - 1) for each in inner if type(each) is not str)
