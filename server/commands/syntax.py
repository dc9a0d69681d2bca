"""Parses AP that a player has typed, a slice at a time, and shows them where it is wrong."""

from typing import cast

from scripts.ap.parser import parse_in_slices
from scripts.ap.syntax import Events, Program
from scripts.errors import ScriptError, Source
from server.world.entities import Player
from server.world.messages import Refusal


class StillParsing(Exception):
    """The command is undone. When it is tried again, the parse goes on from where it was."""


def typed_program(player: Player, text: str, hint: str = "") -> Program:
    """`hint` replaces the parser's own."""
    return cast(Program, _parsed(player, "program", text, hint))


def typed_events(player: Player, text: str) -> Events:
    return cast(Events, _parsed(player, "events", text, ""))


def _parsed(player: Player, start: str, text: str, hint: str) -> object:
    slices = player.half_parsed.get((start, text)) or parse_in_slices(Source("typed", text), start)
    player.half_parsed = {}
    try:
        if (result := next(slices)) is not None:
            return result
    except ScriptError as error:
        assert error.place is not None and player.link is not None
        summary = f"Syntax error: {error.message}. {hint or error.hint}".rstrip()
        raise Refusal(f"{summary}\n{error.place.excerpt(player.link.width - 1)}") from None
    player.half_parsed = {(start, text): slices}
    raise StillParsing
