"""Keeps a script that repeats a player's words from carrying them past a mute or an ignore list."""

from collections.abc import Iterator
from contextlib import contextmanager

from server.actions import perception
from server.scripting.runtime import Runtime
from server.text.matching import find
from server.world.entities import Actor, Player

_FEWEST_LETTERS = 3  # fewer are in most lines by chance


def hearers_of(runtime: Runtime, line: str, audience: list[Player]) -> list[Player]:
    """Return those of the audience whom a script's line may reach, given whose words are in it."""
    for author, words in runtime.execution.given_words.items():
        hearers = perception.hearers(runtime.world, author, audience)
        if len(hearers) < len(audience) and _repeats(runtime, line, author, words):
            audience = hearers
    return audience


@contextmanager
def repeating(runtime: Runtime, line: str) -> Iterator[None]:
    """Hold to `hearers_of` the speech in this block, in which a script has someone say or do `line`."""

    def rule(speaker: Actor, audience: list[Player]) -> list[Player]:
        return audience if speaker in runtime.execution.given_words else hearers_of(runtime, line, audience)

    runtime.world.hooks.hearing.append(rule)
    try:
        yield
    finally:
        runtime.world.hooks.hearing.remove(rule)


def _repeats(runtime: Runtime, line: str, author: Player, words: str) -> bool:
    """Whether a line has a player's words in it, and they are neither a name nor the running code's own."""
    words, runner = words.strip().casefold(), runtime.execution.runner
    if runner is None or words not in line.casefold() or sum(map(str.isalpha, words)) < _FEWEST_LETTERS:
        return False
    behaviour = runner.owner.behaviour
    routines = (
        *(script.top_level for script in behaviour.scripts),
        *(code.routine for code in behaviour.commands.values()),
    )
    if any(words in routine.place.source.text.casefold() for routine in routines):
        return False
    return not find(words, perception.in_sight(runtime.world, author))
