"""Parses code that a player has typed, and shows them where it is wrong."""

from collections.abc import Callable
from typing import TypeVar

from scripts.errors import ScriptError, Source
from server.world.messages import Refusal
from server.world.model import Player

Parsed = TypeVar("Parsed")


def parsed(player: Player, parse: Callable[[Source], Parsed], text: str, hint: str = "") -> Parsed:
    """`hint` replaces the parser's own."""
    try:
        return parse(Source("typed", text))
    except ScriptError as error:
        assert error.place is not None and player.link is not None
        summary = f"Syntax error: {error.message}. {hint or error.hint}".rstrip()
        raise Refusal(f"{summary}\n{error.place.excerpt(player.link.width - 1)}") from None
