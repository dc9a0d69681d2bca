"""Answers what a client asks about its player's game: a menu of verbs, or the ways to finish a word."""

from server.game import Game
from server.sessions.gmcp.completion import completions
from server.sessions.gmcp.menus import menu
from server.sessions.gmcp.packages import message
from server.world.entities import Player

_LONGEST_QUESTION = 500


def answer(game: Game, player: Player, name: str, body: object) -> str | None:
    """Return the answer to a message whose name is in lower case, or None if it asks nothing that we know."""
    match name, body:
        case "interspace.menu", str(id) if len(id) <= _LONGEST_QUESTION:
            return message("Interspace.Menu", menu(game.world, player, id))
        case "interspace.complete", str(line) if len(line) <= _LONGEST_QUESTION:
            return message("Interspace.Complete", {"line": line, "words": completions(game, player, line)})
    return None
