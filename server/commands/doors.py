"""The commands for opening, closing, locking and unlocking doors and lids."""

from server.actions import latches
from server.commands.context import Context
from server.commands.dispatcher import Dispatcher
from server.commands.finding import (
    carried,
    doors,
    inventory_of,
    names,
    openable,
    within_reach,
)
from server.commands.parser.handlers import plain_words
from server.commands.phrases import split_where
from server.commands.table import command
from server.world.entities import Actor, Exit, Thing


@command(
    "Moving",
    "open DOOR | EXIT | CONTAINER [with KEY]",
    takes="names",
    short="op",
    wordings=["open up *", "open * up"],
)
def open_(ctx: Context[Actor], dispatcher: Dispatcher) -> None:
    """Opens a door or a lid that is not locked. If you name its key, it is unlocked first."""
    target, key = _target_and_key(ctx, "open")
    if key and latches.latch_of(target) == "locked":
        # As a command, so that the world's own code for `unlock` has its say.
        lock_words = target.name if isinstance(target, Exit) else plain_words(target)
        dispatcher.perform(ctx.actor, f"unlock {lock_words} with {plain_words(key)}")
    latches.operate(ctx.world, ctx.actor, "open", target, key)


@command("Moving", "close DOOR | EXIT | CONTAINER", "shut", takes="names", short="cl")
def close(ctx: Context[Actor]) -> None:
    """Closes a door or a lid."""
    _operate(ctx, "close")


@command("Moving", "lock DOOR | EXIT | CONTAINER [with KEY]", takes="names")
def lock(ctx: Context[Actor]) -> None:
    """Locks what is closed, if you carry its key."""
    _operate(ctx, "lock")


@command("Moving", "unlock DOOR | EXIT | CONTAINER [with KEY]", takes="names")
def unlock(ctx: Context[Actor]) -> None:
    """Unlocks a door or a lid, if you carry its key."""
    _operate(ctx, "unlock")


def _operate(ctx: Context[Actor], verb: latches.Verb) -> None:
    latches.operate(ctx.world, ctx.actor, verb, *_target_and_key(ctx, verb))


def _target_and_key(ctx: Context[Actor], verb: latches.Verb) -> tuple[latches.Latched, Thing | None]:
    held = inventory_of(ctx)
    near: list[latches.Latched] = [*doors(ctx), *within_reach(ctx)]
    phrase, key_phrase = split_where(
        ctx.args,
        "with using",
        lambda what, key: names(ctx, what, near) and (not key or names(ctx, key, held)),
    )
    if phrase:
        target = openable(ctx, phrase)
    elif len(only := doors(ctx)) == 1 and not any(thing.latch for thing in within_reach(ctx)):
        target = only[0]
    else:
        raise ctx.ask_again(f"{verb.capitalize()} what?")
    key = None
    if key_phrase:  # of several that the words fit, the one that fits the lock is meant
        fitting = [each for each in held if each.definition.id == latches.key_of(target)]
        key = fitting[0] if names(ctx, key_phrase, fitting) else carried(ctx, key_phrase)[0]
        if ctx.memory:
            ctx.memory.mention([target])
    return target, key
