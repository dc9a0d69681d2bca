"""The states of an interval: past, now, future, or any mixture of them when it is not known which.

A state is a set of the three, held as bits. PNF is short for past, now, future.
"""

from functools import cache
from itertools import combinations, product

from scripts.isl.interval_algebra import Span, primitive_between

PAST, NOW, FUTURE = 1, 2, 4
UNDETERMINED = PAST | NOW | FUTURE

WORDS = {
    "past": PAST,
    "now": NOW,
    "future": FUTURE,
    "past-or-now": PAST | NOW,
    "past-or-future": PAST | FUTURE,
    "now-or-future": NOW | FUTURE,
    "undetermined": UNDETERMINED,
}
WORD_OF = {state: word for word, state in WORDS.items()}
LETTERS = ("", "P", "N", "PN", "F", "PF", "NF", "PNF")  # by state

# In Mogemoge each of these names is its own text, so it can be compared, printed and stored.
CONSTANTS = {"P__": 1, "_N_": 2, "PN_": 3, "__F": 4, "P_F": 5, "_NF": 6, "PNF": 7}
PAST_VALUE, NOW_VALUE, FUTURE_VALUE = "P__", "_N_", "__F"

# For code that names a state as ISL does, or as `--json` does
STATE_HINTS = {
    written: f"In code it is {name}."
    for name, state in CONSTANTS.items()
    for word in [WORD_OF[state].replace("-", "_")]
    for written in {word, word.upper(), word.title(), LETTERS[state]} - {name, "now"}
}


def expand(state: int) -> int:
    """The states that an interval can have a moment after it has `state`."""
    return state | state >> 1


def _state_at(span: Span, moment: float) -> int:
    return FUTURE if moment < span[0] else NOW if moment < span[1] else PAST


@cache
def _coincidences() -> frozenset[tuple[int, int, int]]:
    """Each primitive, with the states that its two intervals can have at one moment."""
    spans = list(combinations(range(4), 2))
    return frozenset(
        (primitive_between(a, b), _state_at(a, moment - 0.5), _state_at(b, moment - 0.5))
        for a, b, moment in product(spans, spans, range(5))
    )


@cache
def admitted(relation: int, state: int) -> int:
    """The states that b can have, if a has `state` and lies to b by `relation`."""
    return sum({b for primitive, a, b in _coincidences() if relation >> primitive & 1 and a & state})


def relation_admitting(first: int, second: int) -> int:
    """The primitives under which two intervals can have these states."""
    return sum({1 << primitive for primitive, a, b in _coincidences() if a & first and b & second})


TAGS = WORDS | {name.lower(): state for name, state in CONSTANTS.items()}
