"""Reads the syntax that all the formats share: strings that end with a tilde, numbers, and flags."""

import re
from bisect import bisect_left
from pathlib import Path
from string import ascii_letters

from scripts.errors import quote
from server.content.faults import Fault
from server.content.pasted_text import foreign_line
from server.tools.importer.area_files import read_area
from server.tools.importer.colour_codes import Coloured, colour_remover
from server.tools.importer.dialects import dialect_of, unreadable_format
from server.tools.importer.limits import LONGEST_STRING, MOST_DAMAGE
from server.tools.importer.records import Area
from server.tools.importer.report import Changed, ImportReport, Lost

_BLANKS = re.compile(r"(?:\s+|(?<![^\n])\*[^\n]*)*+")  # with comments
_REST_OF_LINE = re.compile(r"[^\n]*")
_WORD = re.compile(r"'[^'\n]*'|[^\s|]*(?:\| *[^\s|]*)*+")
_NUMBER = re.compile(r"[-+]?[0-9]{1,10}(?!\S)")
_LANGUAGE = re.compile(r"(?s)@(eng|rus)\s?(.*?)(?=@eng|@rus|\Z)")

# ROM reads a section's name in any case. Only these count in lower case, since prose may have a # too.
SECTION_NAMES = (
    "(?i:area|areadata|author|helps|mobiles|mobold|objects|objold|rooms|resets|shops|specials|socials"
    "|mobprogs|objprogs|roomprogs|roomdata)"
)

# A string that meets the start of another entry or section has lost its tilde.
_OVERRUN = r"\n#(?:\d+[ \t]*\n[^\n~]+~|0\s+#[A-Za-z$])"
_LAST_TILDE = re.compile(rf"(~)[ \t]*(?![^\n])|{_OVERRUN}")
_ANY_TILDE = re.compile(rf"(~)|{_OVERRUN}")


class Damage(Exception):
    """Raised where a file does not follow its format. `at` is the offset in its text."""

    def __init__(self, at: int, message: str) -> None:
        super().__init__(message)
        self.at = at


class Scanner:
    """A position in the text of one file, with methods that read what comes next."""

    def __init__(self, file: Path, area: Area, report: ImportReport) -> None:
        self.file, self.area, self.report = file, area, report
        self.text = read_area(file, report)
        self.at = 0
        self.dialect = dialect_of(area.source.family, self.text)
        if name := unreadable_format(self.text):
            report.damage.append(Fault(str(file), 1, f"this is in {name}'s format, which cannot be read"))
            self.text = ""
        # ROM ends a string at any tilde, and tbaMUD only at one that ends a line.
        self.any_tilde = False
        self.unknown_fields: set[str] = set()  # each gets one warning
        self._uncoloured = colour_remover(area.source.family, self.text)
        self._coloured: set[int] = set()
        self._newlines = [match.start() for match in re.finditer("\n", self.text)]
        self._faults = 0

    def line_at(self, at: int) -> int:
        return bisect_left(self._newlines, min(at, len(self.text) - 1)) + 1

    def peek(self) -> str:
        """Skips white space and comments, and returns the next character, or "" at the end."""
        self.take(_BLANKS)
        return self.text[self.at : self.at + 1]

    def take(self, pattern: re.Pattern[str]) -> re.Match[str] | None:
        if match := pattern.match(self.text, self.at):
            self.at = match.end()
        return match

    def skip_to(self, pattern: re.Pattern[str]) -> str:
        """Moves to the pattern's next match, or to the end, and returns the text that was skipped."""
        match = pattern.search(self.text, self.at)
        start, self.at = self.at, match.start() if match else len(self.text)
        return self.text[start : self.at]

    def line(self) -> str:
        self.peek()
        return self._token(_REST_OF_LINE)

    def next_line(self) -> str:
        """Returns the next line, without moving past it."""
        line = self.line()
        self.at -= len(line)
        return line

    def rest_of_line(self) -> str:
        """Returns what is left of this line, without moving past it."""
        end = self.text.find("\n", self.at)
        return self.text[self.at : end if end >= 0 else None]

    def flags(self, word: str) -> int:
        """Converts flags to a number: `17`, `1|16`, ROM's `AE`, CircleMUD's `ae` or 1stMud's `+YnnnY`."""
        if re.fullmatch(r"\+[Yn]+", word):
            return int(word[:0:-1].replace("Y", "1").replace("n", "0"), 2)
        if self.area.source.family == "circle":
            return circle_bits(word)
        total = 0
        for part in re.findall(r"[A-Za-z]|-?[0-9]{1,20}", word.partition("&")[0]):  # SMAUG has more after &
            total |= 1 << ascii_letters.index(part.swapcase()) if part.isalpha() else int(part)
        return total

    def word(self, what: str) -> str:
        if self.peek() in ("", "#"):
            raise self.expected(what)
        return self._token(_WORD)

    def number(self, what: str) -> int:
        self.peek()
        if number := self._token(_NUMBER):
            return int(number)
        raise self.expected(what)

    def raw_string(self, what: str) -> str:
        start = self.at
        end = (_ANY_TILDE if self.any_tilde else _LAST_TILDE).search(self.text, start, start + LONGEST_STRING)
        if not end or not end[1]:
            raise Damage(start + self.text.startswith("\n", start), f"{what} has no ~ to end it")
        self.at = end.end()
        return self.text[start : end.start()]

    def string(self, what: str) -> str:
        start, written = self.at, self.raw_string(what)
        text = self.cleaned(written)
        if isinstance(text, Coloured) and start not in self._coloured:
            self._coloured.add(start)  # an entry may be read twice
            self.report.add(Changed.COLOUR)
        return text

    def cleaned(self, written: str) -> str:
        if written.strip() == "(null)":  # what C prints for a text that is not there
            return ""
        if self.dialect.is_bilingual:
            parts = dict(_LANGUAGE.findall(written))
            written = parts.get("eng", next(iter(parts.values()), written)).replace("~~", "")
        return self._uncoloured(written)

    def expected(self, what: str) -> Damage:
        found = self.next_line().strip()
        if message := foreign_line(found):
            return Damage(self.at, message.removesuffix("."))
        return Damage(
            self.at, f"expected {what}, but " + (f"found {quote(found)}" if found else "the file ends")
        )

    def report_damage(self, damage: Damage, subject: str = "", outcome: str = "") -> None:
        message = f"{subject}: {damage}" if subject else str(damage)
        self._faults += 1
        if self._faults == MOST_DAMAGE:
            outcome = f"That makes {MOST_DAMAGE:,} faults, so the rest of this file was not read."
        if self._faults >= MOST_DAMAGE:
            self.at = len(self.text)
        if self._faults <= MOST_DAMAGE:
            self.report.damage.append(
                Fault(str(self.file), self.line_at(damage.at), f"{message}. {outcome}".strip())
            )
            self.report.add(Lost.DAMAGED)

    def _token(self, pattern: re.Pattern[str]) -> str:
        match = self.take(pattern)
        return match[0] if match else ""


def circle_bits(flags: str) -> int:
    """Converts CircleMUD's flags, in which `a` to `z` come before `A`, to a number."""
    if flags.isdecimal():
        return int(flags[:20])
    return sum(1 << ascii_letters.index(letter) for letter in set(flags) if letter in ascii_letters)


def leading_numbers(line: str) -> list[int]:
    """Returns the numbers at the start of a line, before its comment."""
    match = re.match(r"(?:\s*[-+]?[0-9]{1,10}(?![0-9]))*", line)
    return [int(number) for number in re.findall(r"[-+]?[0-9]+", match[0])] if match else []
