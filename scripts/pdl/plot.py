"""Draws the history of a quantity as text."""

from collections.abc import Sequence

_BLOCKS = "▁▂▃▄▅▆▇█"
_LABEL_WIDTH = 10


def sparkline(history: Sequence[float], lower: float, upper: float) -> str:
    """Draw a one-line chart, with a block for each value whose height shows it between the bounds."""
    return "".join(_BLOCKS[_level(value, lower, upper, len(_BLOCKS))] for value in history)


def plot(history: Sequence[float], width: int = 80, height: int = 7) -> list[str]:
    """Draw an ASCII chart of the history, from its least to its greatest value, over an axis of loops.

    When several loops share a column it spans all their values, so no spike is lost.
    """
    least, most, count = min(history), max(history), len(history)
    room = max(width - _LABEL_WIDTH - 3, 10)
    columns = room if count > room else count * (room // count)
    height = height if least < most else 1
    spans = []
    for column in range(columns):
        start = column * count // columns
        part = history[start : max((column + 1) * count // columns, start + 1)]
        spans.append((_level(min(part), least, most, height), _level(max(part), least, most, height)))
    labels = {0: _label(least), height - 1: _label(most)}
    lines = []
    for row in reversed(range(height)):
        marks = "".join("*" if low <= row <= high else " " for low, high in spans)
        lines.append(f"{labels.get(row, ''):>{_LABEL_WIDTH}} |{marks}".rstrip())
    last = f"{count:>{columns - 1}}" if count > 1 else ""
    return [*lines, f"{'':>{_LABEL_WIDTH}} +{'-' * columns}", f"{'loop':>{_LABEL_WIDTH}}  1{last}"]


def _level(value: float, lower: float, upper: float, levels: int) -> int:
    share = (min(max(value, lower), upper) - lower) / (upper - lower) if upper > lower else 0
    return int(share * (levels - 1) + 0.5)


def _label(number: float) -> str:
    labels = (f"{number + 0.0:.{digits}g}" for digits in range(6, 0, -1))
    return next(label for label in labels if len(label) <= _LABEL_WIDTH)
