"""Getting about, and the doors on the way. The dispatcher walks an exit that is typed by name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scripts.errors import quote, suggest
from server.commands.finding import carried, doors, openable, split_at, within_reach
from server.commands.table import command, usage
from server.world import latches
from server.world.directions import DIRECTIONS, exit_name
from server.world.messages import Refusal
from server.world.model import Player
from server.world.naming import words_of

if TYPE_CHECKING:
    from server.game import Game


@command("Moving", "go EXIT", "walk enter")
def go(game: Game, player: Player, args: str) -> None:
    """Walks through an exit. Typing the exit's name alone does the same, and the usual ones have short
    forms: n, e, s, w, ne, se, sw, nw, u and d."""
    if not args:
        raise usage("go", "Go where?")
    way, exits = exit_name(" ".join(words_of(args))), player.room.exits
    near = [name for name in exits if name == way] or [name for name in exits if way and name.startswith(way)]
    if len(near) != 1 and way not in DIRECTIONS:
        raise Refusal(f"There is no exit {quote(args)} here. {suggest(args, exits)}".rstrip())
    game.dispatcher.perform(player, way if way in DIRECTIONS else near[0])


@command("Moving", "open DOOR | EXIT | CONTAINER")
def open_(game: Game, player: Player, args: str) -> None:
    """Opens a door or a lid that is not locked."""
    _operate(game, player, "open", args)


@command("Moving", "close DOOR | EXIT | CONTAINER", "shut")
def close(game: Game, player: Player, args: str) -> None:
    """Closes a door or a lid."""
    _operate(game, player, "close", args)


@command("Moving", "lock DOOR | EXIT | CONTAINER [with KEY]")
def lock(game: Game, player: Player, args: str) -> None:
    """Locks what is closed, if you carry its key."""
    _operate(game, player, "lock", args)


@command("Moving", "unlock DOOR | EXIT | CONTAINER [with KEY]")
def unlock(game: Game, player: Player, args: str) -> None:
    """Unlocks a door or a lid, if you carry its key."""
    _operate(game, player, "unlock", args)


def _operate(game: Game, player: Player, verb: latches.Verb, args: str) -> None:
    phrase, key_phrase = split_at(args, "with", "using")
    if phrase:
        target = openable(player, phrase)
    elif len(only := doors(player)) == 1 and not any(thing.latch for thing in within_reach(player)):
        target = only[0]
    else:
        raise usage(verb, f"{verb.capitalize()} what?")
    key = carried(player, key_phrase)[0] if key_phrase else None
    latches.operate(game.world, player, verb, target, key)
