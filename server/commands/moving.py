"""Getting about, and the doors on the way. The dispatcher walks an exit that is typed by name."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scripts.errors import quote, suggest
from server.actions import latches
from server.commands.finding import carried, doors, openable, split_at, within_reach
from server.commands.table import command, usage
from server.text.directions import DIRECTIONS, exit_name
from server.text.matching import starts_words, words_of
from server.world.entities import Actor
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


@command("Moving", "go EXIT", "walk enter")
def go(game: Game, actor: Actor, args: str) -> None:
    """Walks through an exit. Typing the exit's name alone does the same, and the usual ones have short
    forms: n, e, s, w, ne, se, sw, nw, u and d."""
    if not args:
        raise usage("go", "Go where?")
    words, exits = words_of(args), actor.room.exits
    way = exit_name(" ".join(words))
    near = [name for name in exits if words and starts_words(words, words_of(name))]
    near = [name for name in near if words_of(name) == words] or near
    if way in DIRECTIONS:
        game.dispatcher.perform(actor, way)
    elif len(near) == 1:
        game.dispatcher.perform(actor, f"go {near[0]}")
    else:
        raise Refusal(f"There is no exit {quote(args)} here. {suggest(args, exits)}".rstrip())


@command("Moving", "open DOOR | EXIT | CONTAINER")
def open_(game: Game, actor: Actor, args: str) -> None:
    """Opens a door or a lid that is not locked."""
    _operate(game, actor, "open", args)


@command("Moving", "close DOOR | EXIT | CONTAINER", "shut")
def close(game: Game, actor: Actor, args: str) -> None:
    """Closes a door or a lid."""
    _operate(game, actor, "close", args)


@command("Moving", "lock DOOR | EXIT | CONTAINER [with KEY]")
def lock(game: Game, actor: Actor, args: str) -> None:
    """Locks what is closed, if you carry its key."""
    _operate(game, actor, "lock", args)


@command("Moving", "unlock DOOR | EXIT | CONTAINER [with KEY]")
def unlock(game: Game, actor: Actor, args: str) -> None:
    """Unlocks a door or a lid, if you carry its key."""
    _operate(game, actor, "unlock", args)


def _operate(game: Game, actor: Actor, verb: latches.Verb, args: str) -> None:
    phrase, key_phrase = split_at(args, "with", "using")
    if phrase:
        target = openable(actor, phrase)
    elif len(only := doors(actor)) == 1 and not any(thing.latch for thing in within_reach(actor)):
        target = only[0]
    else:
        raise usage(verb, f"{verb.capitalize()} what?")
    key = carried(actor, key_phrase)[0] if key_phrase else None
    latches.operate(game.world, actor, verb, target, key)
