"""Draws a history of cycles as a text chart, with a row for each interval."""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from textwrap import wrap

from wcwidth import wcswidth

from scripts.isl.constraint_network import state_in
from scripts.isl.limits import CYCLE_SECONDS
from scripts.isl.machine import Cycle
from scripts.isl.past_now_future import FUTURE, NOW, PAST

KEY = ". future   > started   # now   | stopped   _ past   ? not sure"

_MARKS = {FUTURE: ".", NOW: "#", PAST: "_"}
_PRECEDENCE = ">|#?_."  # which mark shows, where several cycles share a column
_LONGEST_QUIET = 12  # columns, where a run has to be shortened
_TICK = 10  # columns between the times on the ruler

Column = tuple[int, str]  # its first cycle, and a mark for each interval
_GAP = "~"


def draw_timeline(
    history: Iterable[tuple[int, Cycle]], names: Sequence[str], width: int = 80, most_bands: int = 1
) -> list[str]:
    """Draw the intervals in `names`, in rows of at most `width` cells.

    `history` has cycles with their numbers, which rise by one for every 0.1 s. A missing number stands for a
    cycle at rest, like the one before it. The chart wraps into at most `most_bands` bands. If it does not
    fit, long quiet stretches are cut short, and then columns are merged.
    """
    stretches = _stretches(history, names)
    if not stretches or not names:
        return []
    labels = _labels(names, max(width // 3, 4))
    margin = wcswidth(labels[0]) + 1
    room = max(width - margin, 1)
    notes = []
    fits = sum(length for _, length, _ in stretches) <= room * most_bands
    columns = _columns(stretches, None if fits else _LONGEST_QUIET)
    if len(columns) > room * most_bands:
        columns = _columns(stretches, 3)
    if len(columns) > room * most_bands:
        columns = _merged(columns, -(-len(columns) // (room * most_bands)))
        notes.append("A column stands for several cycles.")
    elif not fits:
        notes.append(f"{_GAP} time left out, in which nothing changed")
    rows = []
    for start in range(0, len(columns), room):
        band = columns[start : start + room]
        rows.append(("seconds"[: margin - 1].ljust(margin) + _ruler(band, room)).rstrip())
        rows += [f"{label} {''.join(marks[row] for _, marks in band)}" for row, label in enumerate(labels)]
        rows.append("")
    return rows + [line for text in (KEY, *notes) for line in wrap(text, width)]


def _stretches(history: Iterable[tuple[int, Cycle]], names: Sequence[str]) -> list[tuple[int, int, str]]:
    """The first cycle, the length and the marks of each stretch in which the marks stay the same."""
    starts: list[Column] = []
    end, seen = 0, None
    for number, cycle in history:
        end, look = number + 1, (cycle.state_vector, cycle.started, cycle.stopped)
        if look != seen:
            seen, marks = look, "".join(mark(cycle, name) for name in names)
            if not starts or marks != starts[-1][1]:
                starts.append((number, marks))
    return [(first, after - first, marks) for (first, marks), (after, _) in pairwise([*starts, (end, "")])]


def mark(cycle: Cycle, name: str) -> str:
    """The character that shows an interval in one cycle. KEY explains them."""
    if name in cycle.started:
        return ">"
    if name in cycle.stopped:
        return "|"
    number = cycle.script.numbers.get(name)
    return " " if number is None else _MARKS.get(state_in(cycle.state_vector, number), "?")


def _columns(stretches: list[tuple[int, int, str]], longest: int | None) -> list[Column]:
    """A column for each cycle, except that a stretch of more than `longest` has its middle cut out."""
    columns: list[Column] = []
    for first, length, marks in stretches:
        if longest is None or length <= longest:
            columns += [(first + offset, marks) for offset in range(length)]
        else:
            side = (longest - 1) // 2
            columns += [(first + offset, marks) for offset in range(side)]
            columns.append((first + side, _GAP * len(marks)))
            columns += [(first + offset, marks) for offset in range(length - side, length)]
    return columns


def _merged(columns: list[Column], share: int) -> list[Column]:
    """Merge every `share` columns into one, keeping the most important mark in each row."""
    merged = []
    for start in range(0, len(columns), share):
        rows = zip(*(marks for _, marks in columns[start : start + share]), strict=True)
        marks = "".join(next((mark for mark in _PRECEDENCE if mark in row), row[0]) for row in rows)
        merged.append((columns[start][0], marks))
    return merged


def _labels(names: Sequence[str], most: int) -> list[str]:
    labels = []
    for name in names:
        if wcswidth(name) > most:
            while wcswidth(name) > most - 2:
                name = name[:-1]
            name += ".."
        labels.append(name)
    cells = max(min(len("seconds"), most), *map(wcswidth, labels))
    return [label + " " * (cells - wcswidth(label)) for label in labels]


def _ruler(band: list[Column], room: int) -> str:
    ruler = ""
    for start in range(0, len(band), _TICK):
        time = f"{band[start][0] * CYCLE_SECONDS:.1f}".removesuffix(".0")
        if len(ruler) <= start and start + len(time) <= room:
            ruler = f"{ruler.ljust(start)}{time} "
    return ruler
