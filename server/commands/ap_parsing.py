"""Parses a program that a player has typed, a slice at a time, and shows them where it is wrong."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import cast

from scripts.ap.parser import parse_in_slices
from scripts.ap.syntax import Events, Program
from scripts.ap.words.compiler import Script, compile_in_slices
from scripts.errors import ScriptError, Source
from server.scripting.ap.runner import ApRunner
from server.world.refusal import Refusal


class StillParsing(Exception):
    """Undoes a command that has parsed one slice of a long program. The next try goes on from there."""


def typed_program(runner: ApRunner, text: str, hint: Callable[[], str] = str) -> Program:
    """Parse letters, or raise Refusal or StillParsing. `hint` may give one in place of the parser's own."""
    parse = partial(parse_in_slices, start="program")
    return cast(Program, _parsed(runner, "program", parse, Source("typed", text), hint))


def typed_events(runner: ApRunner, text: str) -> Events:
    parse = partial(parse_in_slices, start="events")
    return cast(Events, _parsed(runner, "events", parse, Source("typed", text), str))


def typed_words(runner: ApRunner, text: str, first_line: int = 1) -> Script:
    return cast(Script, _parsed(runner, "words", compile_in_slices, Source("typed", text, first_line), str))


def _parsed(
    runner: ApRunner,
    kind: str,
    parse: Callable[[Source], Iterator[object]],
    source: Source,
    hint: Callable[[], str],
) -> object:
    slices = runner.half_parsed.get((kind, source.text)) or parse(source)
    runner.half_parsed = {}
    try:
        if (result := next(slices)) is not None:
            return result
    except ScriptError as error:
        assert error.place is not None
        line = f" on line {error.place.line}" if "\n" in source.text else ""
        summary = f"Syntax error{line}: {error.message}. {hint() or error.hint}".rstrip()
        raise Refusal(f"{summary}\n{error.place.excerpt(runner.screen_width - 1)}") from None
    runner.half_parsed = {(kind, source.text): slices}
    raise StillParsing
