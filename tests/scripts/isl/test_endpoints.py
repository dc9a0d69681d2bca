"""Wishes do not make two ends coincide that a relation keeps apart."""

from itertools import permutations

import pytest

from scripts.isl.interval_algebra import PRIMITIVES, primitive_between
from tests.scripts.isl.helpers import RunningScript


def spans(text, names="ab"):
    history = RunningScript(text).wait(25).history
    return [
        tuple(next(n for n, cycle in enumerate(history) if name in getattr(cycle, kind)) for kind in ("started", "stopped"))
        for name in names
    ]  # fmt: skip


def timers(**seconds):
    return "".join(f'"{name}" = timer({each}, {each}). ' for name, each in seconds.items())


@pytest.mark.parametrize("wished", ['"a", "b"', '"b", "a"'])
@pytest.mark.parametrize(
    ("relation", "a", "b"),
    [("before", 0.3, 0.3), ("i-before", 0.3, 0.3), ("meet", 0.3, 0.3), ("during", 0.2, 0.6), ("i-during", 0.6, 0.2),
     ("overlap", 0.4, 0.4), ("i-overlap", 0.4, 0.4), ("overlap", 0.5, 0.4), ("finish", 0.4, 0.5), ("i-finish", 0.5, 0.4),
     ("start", 0.2, 0.4), ("equal", 0.3, 0.3)],
)  # fmt: skip
def test_the_relation_holds_in_either_order_of_wishes(relation, a, b, wished):
    text = f'{timers(a=a, b=b)} better-if "a" {relation} "b". when TRUE tryto start {wished}.'
    assert PRIMITIVES[primitive_between(*spans(text))] == relation


@pytest.mark.parametrize(
    ("relation", "start"),
    [("precede", 3), ("not-during", 3), ("before or after", 4), ("only-during", 0), ("different", 1)],
)
def test_a_wish_waits_no_longer_than_it_must(relation, start):
    text = f'{timers(a=0.3, b=0.3)} better-if "a" {relation} "b". when TRUE tryto start "a", "b".'
    assert spans(text) == [(0, 3), (start, start + 3)]


def test_a_wish_that_is_made_once_starts_what_it_needs_and_then_itself():
    for order in permutations(['better-if "a" during "b".', 'better-if "b" during "c".']):
        text = f'{timers(a=0.1, b=0.5, c=1)} {" ".join(order)} when "c" is FUTURE tryto start "a".'
        assert spans(text, "abc") == [(2, 3), (1, 6), (0, 10)]


def test_a_stop_keeps_clear_of_a_start_that_is_granted():
    text = '"a" = { }. "b" = timer(1, 1). better-if "a" overlap "b". when TRUE tryto start "a".'
    assert spans(f'{text} when "a" tryto start "b"; stop "a".') == [(0, 2), (1, 11)]


def test_why_tells_of_the_wait():
    running = RunningScript(f'{timers(a=1, b=3)} better-if "a" during "b". when TRUE tryto start "a".').wait(
        1
    )
    assert "waits a cycle" in " ".join(running.machine.why("a"))
