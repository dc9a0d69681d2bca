"""Finds the mistakes with which an ISL script still loads, but does not do what it says."""

from collections.abc import Iterator
from itertools import pairwise

from scripts.errors import Place, ScriptError, Source
from scripts.isl import syntax as s
from scripts.isl.durations import impossible_durations
from scripts.isl.past_now_future import NOW, WORD_OF
from scripts.isl.script import Script


def mistakes_in(script: Script) -> list[ScriptError]:
    """Every such mistake in a compiled script."""
    return [*script.mistakes, *impossible_durations(script)]


def bare_states(either: s.AnyOf, source: Source) -> Iterator[ScriptError]:
    """An error for each state that follows `is STATE or`, where it is a condition of its own."""
    for before, node in pairwise(either.operands):
        while isinstance(before, s.Not):
            before = before.operand
        if isinstance(before, s.Is) and isinstance(node, s.Is) and isinstance(node.subject, s.Tag):
            if isinstance(before.subject, s.Tag):
                continue
            state, first = node.subject.state, max(before.states)
            word, both = WORD_OF[state].upper(), WORD_OF[state | first].upper()
            often = "always" if state == NOW else "never"
            yield ScriptError(
                f"after 'or', {word} is a condition of its own, and is {often} true",
                Place(source, node.at),
                f'Name the interval again, as in: or "name" is {word}. Or write: is-contained "name" {both}',
            )
