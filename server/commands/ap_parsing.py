"""Parses AP that a player has typed, a slice at a time, and shows them where it is wrong."""

from typing import cast

from scripts.ap.parser import parse_in_slices
from scripts.ap.syntax import Events, Program
from scripts.errors import ScriptError, Source
from server.scripting.ap.runner import ApRunner
from server.world.refusal import Refusal


class StillParsing(Exception):
    """Undoes a command that has parsed one slice of a long program. The next try goes on from there."""


def typed_program(runner: ApRunner, text: str, hint: str = "") -> Program:
    """Parse a program, or raise Refusal or StillParsing. `hint` replaces the parser's own hint."""
    return cast(Program, _parsed(runner, "program", text, hint))


def typed_events(runner: ApRunner, text: str) -> Events:
    return cast(Events, _parsed(runner, "events", text, ""))


def _parsed(runner: ApRunner, start: str, text: str, hint: str) -> object:
    slices = runner.half_parsed.get((start, text)) or parse_in_slices(Source("typed", text), start)
    runner.half_parsed = {}
    try:
        if (result := next(slices)) is not None:
            return result
    except ScriptError as error:
        assert error.place is not None
        summary = f"Syntax error: {error.message}. {hint or error.hint}".rstrip()
        raise Refusal(f"{summary}\n{error.place.excerpt(runner.screen_width - 1)}") from None
    runner.half_parsed = {(start, text): slices}
    raise StillParsing
