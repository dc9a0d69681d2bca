"""Writes the results of several runs in the one way that the language benchmarks share."""

from collections.abc import Sequence
from statistics import median


def spread(values: Sequence[float], form: str) -> str:
    """The median, and then the range that was seen. `form` is a format, such as `.1f`."""
    return f"{median(values):{form}} ({min(values):{form}} to {max(values):{form}})"


def spread_of_ratios(above: Sequence[float], below: Sequence[float]) -> str:
    """The spread of the ratios between runs that were made side by side."""
    return spread([one / other for one, other in zip(above, below, strict=True)], ".1f")
