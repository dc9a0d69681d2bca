"""The commands for getting about, and for doors. The dispatcher walks an exit that is typed by name."""

from scripts.errors import quote, suggest
from server.actions import latches
from server.commands.context import Context
from server.commands.dispatcher import Dispatcher
from server.commands.finding import carried, doors, openable, within_reach
from server.commands.phrases import split_at
from server.commands.table import command
from server.text.directions import DIRECTIONS, exit_name
from server.text.matching import starts_words, words_of
from server.world.entities import Actor
from server.world.refusal import Refusal


@command("Moving", "go EXIT", "walk enter")
def go(ctx: Context[Actor], dispatcher: Dispatcher) -> None:
    """Walks through an exit. Typing the exit's name alone does the same, and the usual ones have short
    forms: n, e, s, w, ne, se, sw, nw, u and d."""
    if not ctx.args:
        raise ctx.ask_again("Go where?")
    words, exits = words_of(ctx.args), ctx.actor.room.exits
    way = exit_name(" ".join(words))
    near = [name for name in exits if words and starts_words(words, words_of(name))]
    near = [name for name in near if words_of(name) == words] or near
    if way in DIRECTIONS:
        dispatcher.perform(ctx.actor, way)
    elif len(near) == 1:
        dispatcher.perform(ctx.actor, f"go {near[0]}")
    else:
        raise Refusal(f"There is no exit {quote(ctx.args)} here. {suggest(ctx.args, exits)}".rstrip())


@command("Moving", "open DOOR | EXIT | CONTAINER")
def open_(ctx: Context[Actor]) -> None:
    """Opens a door or a lid that is not locked."""
    _operate(ctx, "open")


@command("Moving", "close DOOR | EXIT | CONTAINER", "shut")
def close(ctx: Context[Actor]) -> None:
    """Closes a door or a lid."""
    _operate(ctx, "close")


@command("Moving", "lock DOOR | EXIT | CONTAINER [with KEY]")
def lock(ctx: Context[Actor]) -> None:
    """Locks what is closed, if you carry its key."""
    _operate(ctx, "lock")


@command("Moving", "unlock DOOR | EXIT | CONTAINER [with KEY]")
def unlock(ctx: Context[Actor]) -> None:
    """Unlocks a door or a lid, if you carry its key."""
    _operate(ctx, "unlock")


def _operate(ctx: Context[Actor], verb: latches.Verb) -> None:
    phrase, key_phrase = split_at(ctx.args, "with", "using")
    if phrase:
        target = openable(ctx, phrase)
    elif len(only := doors(ctx)) == 1 and not any(thing.latch for thing in within_reach(ctx)):
        target = only[0]
    else:
        raise ctx.ask_again(f"{verb.capitalize()} what?")
    key = carried(ctx, key_phrase)[0] if key_phrase else None
    latches.operate(ctx.world, ctx.actor, verb, target, key)
