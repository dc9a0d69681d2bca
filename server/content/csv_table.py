"""Reads a CSV file of inputs for ISL and PDL, with whatever separators and decimals a spreadsheet used."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from scripts.errors import quote
from server.content.faults import failure
from server.content.pasted_text import foreign_line
from server.content.text_files import read_text

Cell = float | str

_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods", ".numbers")
_SEPARATORS = "\t;,"  # the likeliest to be meant comes first: a name may well hold a comma
_TRUTHS = {"true": 1.0, "false": 0.0}
_DECLARED_SEPARATOR = re.compile(r'"?sep=([^\n"])"?[\t;, ]*(?=\n|\Z)', re.IGNORECASE)
# A number, for each mark that may come before its decimals. The other mark may group its thousands.
_NUMERALS = {
    mark: re.compile(
        rf"[-+]?(([0-9]+|[1-9][0-9]{{0,2}}([{group} '’][0-9]{{3}})+)([{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"([eE][-+]?[0-9]+)?"
    )
    for mark, group in (".,", ",.")
}
_TYPOGRAPHY = str.maketrans("\u2212\u00a0\u202f０１２３４５６７８９．－", "-  0123456789.-")


@dataclass(frozen=True, slots=True)
class Row:
    """One row of a CSV file, whose cells are looked up by column name."""

    line: int
    cells: list[Cell]  # without the empty ones at its end
    positions: Mapping[str, int]  # by the column's name, case-folded

    def get(self, name: str) -> Cell | None:
        """Returns the cell in the named column, or None if there is no such column.

        It is a number if it reads as one (TRUE is 1 and FALSE is 0), and otherwise text.
        """
        position = self.positions.get(name.casefold())
        if position is None:
            return None
        return self.cells[position] if position < len(self.cells) else ""


@dataclass(frozen=True, slots=True)
class CsvTable:
    """The column names and rows of a CSV file."""

    columns: tuple[str, ...]
    rows: list[Row]


def read_csv_table(path: Path) -> CsvTable:
    """Reads a CSV file, leaving out empty rows and columns with no name. Raises FileFaults."""
    file = str(path)
    if path.suffix.lower() in _WORKBOOKS:
        raise failure(file, 1, "this is a spreadsheet program's own kind of file. Save the sheet as CSV.")
    text, separator = _find_separator(read_text(path))
    records = list(_records(file, text, separator or ","))
    if not records:
        raise failure(file, 1, "this file is empty. Its first line should name the columns.")
    header_line, header = records.pop(0)
    _check_header(file, header_line, header)
    if separator is None:
        records = [(line, _rejoin_number(cells)) for line, cells in records]
    marks = _decimal_marks({cell for _, cells in records for cell in cells}, separator)
    positions = {name.casefold(): position for position, name in enumerate(header) if name}
    rows: list[Row] = []
    for line, cells in records:
        if len(cells) > len(header):
            message = f"this row has {len(cells)} cells, but the header on line {header_line} names only"
            fix = "If that line is a title, delete it." if not rows else "Is a separator left unquoted?"
            raise failure(file, line, f"{message} {len(header)}. {fix}")
        rows.append(Row(line, [_value(file, line, cell, marks) for cell in cells], positions))
    return CsvTable(tuple(filter(None, header)), rows)


def _find_separator(text: str) -> tuple[str, str | None]:
    """Returns the text with any `sep=` line blanked, and its separator, which is None for one column."""
    if declared := _DECLARED_SEPARATOR.match(text):
        return text[declared.end() :], declared[1]
    outside_quotes = "x".join(text.split('"')[::2])
    header = next((line for line in outside_quotes.split("\n") if line.strip(_SEPARATORS + " ")), "")
    found = (mark for part in (header.strip(), header) for mark in _SEPARATORS if mark in part)
    return text, next(found, None)


def _records(file: str, text: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Yields each non-empty row with the line that it starts on. Empty cells at its end are dropped."""
    # An unclosed quote silently swallows the rest of the file. A sentinel last row shows when it has.
    reader = csv.reader(io.StringIO(text + "\n\0"), delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for record in reader:
            if record == ["\0"]:
                return
            if record and record[-1].endswith("\0"):
                break
            cells = [cell.strip() for cell in record]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield line, cells
            line = reader.line_num + 1
    except csv.Error:
        raise failure(file, line, "a cell in this row is too long. Is a quote never closed?") from None
    raise failure(file, line, "a quote in this row is never closed")


def _check_header(file: str, line: int, header: list[str]) -> None:
    names = list(filter(None, header))
    if message := foreign_line(names[0]):
        raise failure(file, line, message)
    if all(any(_number(name, mark) is not None for mark in _NUMERALS) for name in names):
        raise failure(file, line, "this line should name the columns, but it holds only numbers")
    seen = set()
    for name in names:
        if name.casefold() in seen:
            raise failure(file, line, f"two columns are named {quote(name)}")
        seen.add(name.casefold())


def _rejoin_number(cells: list[str]) -> list[str]:
    """Rejoins a number such as 1,5 in a one-column file, which has no separator and so does not quote it."""
    whole = ",".join(cells)
    return [whole] if any(_number(whole, mark) is not None for mark in _NUMERALS) else cells


def _decimal_marks(cells: set[str], separator: str | None) -> str:
    """Works out which marks this file uses before decimals. They decide what 1,500 and 1.500 mean."""
    points, commas = ({cell for cell in cells if _number(cell, mark) is not None} for mark in ".,")
    if commas - points and not points - commas:
        return ","
    if points - commas and not commas - points:
        return "."
    # With nothing to go by, a point is a decimal one, and so is a comma between semicolons.
    return "," if separator == ";" and not any("." in cell for cell in points) else ".,"


def _value(file: str, line: int, cell: str, marks: str) -> Cell:
    readings = {number for mark in marks if (number := _number(cell, mark)) is not None}
    if len(readings) < 2:
        return readings.pop() if readings else _TRUTHS.get(cell.lower(), cell)
    if "." in cell:
        return min(readings, key=abs)
    ways = f"{cell.replace(',', '')} or {cell.replace(',', '.')}"
    raise failure(file, line, f"{quote(cell)} could be {ways}. Write it in one of those ways.")


def _number(cell: str, mark: str) -> float | None:
    cell = cell.translate(_TYPOGRAPHY)
    if not _NUMERALS[mark].fullmatch(cell):
        return None
    number = float(
        "".join("." if char == mark else char for char in cell if char == mark or char not in ".,'’ ")
    )
    return number if math.isfinite(number) else None
