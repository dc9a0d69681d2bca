"""Reports a fault in a script of any language: what went wrong, where, and what to try."""

import difflib
from collections.abc import Iterable
from dataclasses import dataclass

from wcwidth import wcwidth

_SHOWN_CALLS = 8


@dataclass(frozen=True, slots=True)
class Source:
    """A script's text, with the name of its file and the position at which it starts there.

    The position is not always line 1, because code can be embedded in a TOML string.
    """

    name: str
    text: str
    line: int = 1
    column: int = 1
    one_line: bool = False  # written on one line of the file, with its line breaks as escapes

    def locate(self, offset: int) -> tuple[int, int]:
        """The line and column in the file for an offset in the text. Both count from 1."""
        breaks = 0 if self.one_line else self.text.count("\n", 0, offset)
        if not breaks:
            return self.line, self.column + offset
        return self.line + breaks, offset - self.text.rfind("\n", 0, offset)


@dataclass(frozen=True, slots=True)
class Place:
    """A position in a script. It prints as `FILE:LINE:COL`."""

    source: Source
    offset: int

    @property
    def line(self) -> int:
        return self.source.locate(self.offset)[0]

    def __str__(self) -> str:
        line, column = self.source.locate(self.offset)
        return f"{self.source.name}:{line}:{column}"

    def excerpt(self, width: int = 76) -> str:
        """Two lines for an error report: the source near this place, cut to `width`, and a caret."""
        text = self.source.text
        start = text.rfind("\n", 0, self.offset) + 1
        before = text[start : self.offset].replace("\t", " ").lstrip()
        after = text[self.offset : self.offset + width + 1].partition("\n")[0].replace("\t", " ")
        before = _clip(before[::-1], width * 2 // 3)[::-1]
        after = _clip(after, width - _cells(before))
        return f"{before}{after}\n{' ' * _cells(before)}^"


class ScriptError(Exception):
    """A fault in a script, with its place and a hint for the author.

    Code that does not know the place leaves it out, and a caller that knows adds it with `placed`.
    """

    def __init__(self, message: str, place: Place | None = None, hint: str = "") -> None:
        super().__init__(message)
        self.message = message
        self.place = place
        self.hint = hint
        self.calls: list[tuple[str, Place]] = []  # what was called and from where, innermost first

    def summary(self) -> str:
        """The message and its hint, with no place."""
        return f"{self.message}. {self.hint}" if self.hint else self.message

    def headline(self) -> str:
        """One line: `FILE:LINE:COL: message`."""
        return f"{self.place}: {self.summary()}" if self.place else self.summary()

    def report(self, width: int = 76) -> str:
        """The full report: `FILE:LINE:COL: message`, the excerpt and the chain of calls."""
        if self.place is None:
            return self.summary()
        lines = [self.headline()]
        lines += [f"  {line}" for line in self.place.excerpt(width).split("\n")]
        lines += [f"  in {name}, called at {place}" for name, place in self.calls[:_SHOWN_CALLS]]
        if len(self.calls) > _SHOWN_CALLS:
            lines.append(f"  and {len(self.calls) - _SHOWN_CALLS} more calls")
        return "\n".join(lines)


def line_around(text: str, offset: int) -> str:
    """The line of a text that an offset is on, without its line end."""
    end = text.find("\n", offset)
    return text[text.rfind("\n", 0, offset) + 1 : end if end >= 0 else None]


def suggest(word: str, known: Iterable[str]) -> str:
    """A hint that names the known word nearest to `word`, or nothing if none is near."""
    by_folded = {name.casefold(): name for name in known}
    near = difflib.get_close_matches(word[:64].casefold(), by_folded, n=1)
    return f"Did you mean '{by_folded[near[0]]}'?" if near else ""


def quote(text: str, limit: int = 40) -> str:
    """Quote a user's text for a message, and cut it short if it is long."""
    return f"'{text}'" if len(text) <= limit else f"'{text[:limit]}...'"


def _cells(text: str) -> int:
    """The number of terminal columns that `text` takes."""
    return sum(max(wcwidth(char), 0) for char in text)


def _clip(text: str, width: int) -> str:
    """Cut `text` to `width` columns, ending it with "..." if anything was removed."""
    if _cells(text[: width + 1]) <= width:
        return text[: width + 1]
    text = text[:width]
    while text and _cells(text) > width - 3:
        text = text[:-1]
    return text + "..."


def placed(error: ScriptError, place: Place | None) -> ScriptError:
    """Give `error` this place unless it already has one, and return it."""
    if error.place is None:
        error.place = place
    return error
