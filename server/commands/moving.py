"""The commands for getting about, and for doors. The dispatcher walks an exit that is typed by name."""

import re
from typing import cast

from scripts.errors import quote, suggest
from server.actions import latches, perception
from server.commands.context import Context
from server.commands.dispatcher import Dispatcher
from server.commands.finding import (
    carried,
    choose,
    doors,
    inventory_of,
    names,
    one_here,
    openable,
    within_reach,
)
from server.commands.parser.handlers import plain_words
from server.commands.phrases import split_where
from server.commands.table import command
from server.commands.travel import visited_room, walk_to
from server.scripting.ap.scheduler import ApScheduler
from server.text.directions import DIRECTIONS, OPPOSITE, exit_name
from server.text.matching import best_matches, starts_words, words_of
from server.world.entities import Actor, Exit, Player, Room, Thing
from server.world.refusal import Refusal

_OTHER_WORDS = {"inside": "in", "indoors": "in", "outside": "out", "outdoors": "out"}
_OTHER_WORDS |= {"upstairs": "up", "downstairs": "down", "up stairs": "up", "down stairs": "down"}
_TOWARDS = re.compile(r"(?i)^(?:(?:back|over|on|to|towards?|into|in|inside|through|thru|out|up|down|the) +)+")


@command(
    "Moving",
    "go EXIT | PLACE | back",
    "walk enter run head",
    takes="names",
    wordings=[
        "enter -> in",
        "leave -> out",
        "leave * -> out of *",
        "exit * -> out of *",
        "get out of * -> out of *",
        "exit -> out",
        "get out -> out",
        "back -> back",
        "inside -> in",
        "outside -> out",
        "upstairs -> up",
        "downstairs -> down",
        "move *",
        "travel *",
        "climb -> up",
        "climb *",
        "ascend -> up",
        "descend -> down",
    ],
)
def go(ctx: Context[Actor], dispatcher: Dispatcher, programs: ApScheduler) -> None:
    """Walks through an exit or a door, or to a place that is next door or where you have been. Typing an
    exit's name alone does the same, and the usual ones have short forms: n, e, s, w, ne, se, sw, nw, u, d."""
    if not ctx.args:
        raise ctx.ask_again("Go where?")
    phrase = _TOWARDS.sub("", ctx.args)
    if way := _named_exit(ctx, ctx.args) or _implied_exit(ctx, ctx.args) or _named_exit(ctx, phrase):
        dispatcher.perform(ctx.actor, way if way in DIRECTIONS else f"go {way}")
    elif exit := _exit_towards(ctx, phrase):
        dispatcher.perform(ctx.actor, f"go {exit.name}")
    elif ctx.memory and (goal := _far_room(cast(Context[Player], ctx), phrase)):
        walk_to(cast(Context[Player], ctx), programs.of(cast(Player, ctx.actor)), goal)
    elif phrase.lower() == "back":
        raise Refusal("There is nowhere to go back to.")
    else:
        exits = [exit.name for exit in perception.exits(ctx.world, ctx.actor)]
        raise Refusal(f"There is no exit {quote(phrase)} here. {suggest(phrase, exits)}".rstrip())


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


def _named_exit(ctx: Context[Actor], phrase: str) -> str | None:
    """Find a direction, or an exit by the words of its name."""
    words, exits = words_of(phrase), ctx.actor.room.exits
    if (way := exit_name(" ".join(words))) in DIRECTIONS:
        return way
    near = [name for name in exits if words and starts_words(words, words_of(name))]
    listed = [name for name in near if not exits[name].definition.is_hidden]
    near = [name for name in near if words_of(name) == words] or listed
    if len(near) > 1:
        shown = {each.name: each for each in perception.exits(ctx.world, ctx.actor) if each.name in near}
        return choose(ctx, phrase, shown).name if shown else None
    return near[0] if near else None


def _implied_exit(ctx: Context[Actor], phrase: str) -> str | None:
    """Find the way that `upstairs`, `north-east`, `westwards` or `down the ladder` means."""
    words, exits = words_of(phrase), perception.exits(ctx.world, ctx.actor)
    if words[:2] == ("out", "of") and starts_words(
        words[2:], (*ctx.actor.room.keywords, "here", "room", "this")
    ):
        words = ("out",)
    elif words[:2] == ("out", "of"):
        raise Refusal("You are not in any such place. To put something down, type: drop THING")
    way = _OTHER_WORDS.get(" ".join(words)) or re.sub(r"wards?$", "", "".join(words))
    if way in DIRECTIONS or way in ctx.actor.room.exits:
        return way
    if way == "out" and len(exits) == 1:
        return exits[0].name
    if not words or _exit_towards(ctx, _TOWARDS.sub("", phrase)):
        return None
    if words[0] in OPPOSITE and words[0] in ctx.actor.room.exits:
        return words[0]
    stairs = [each.name for each in exits if each.name in ("up", "down")]
    return stairs[0] if len(stairs) == 1 and words[-1] in ("stairs", "steps", "ladder") else None


def _exit_towards(ctx: Context[Actor], phrase: str) -> Exit | None:
    """Find an exit by its door, or by the room to which it leads."""
    world, actor, words = ctx.world, ctx.actor, words_of(phrase)
    exits = perception.exits(world, actor)
    if words == ("back",):
        return next((each for each in exits if ctx.memory and each.to is ctx.memory.previous_room), None)
    if names(ctx, phrase, doors(ctx)):
        return one_here(ctx, phrase, doors(ctx))
    ways = {each.to: each for each in reversed(exits) if perception.sees_through(world, actor, each)}
    near = best_matches(words, reversed(ways)) if words else []
    return (
        ways[choose(ctx, phrase, {f"{room.label} ({ways[room].name})": room for room in near})]
        if near
        else None
    )


def _far_room(ctx: Context[Player], phrase: str) -> Room | None:
    if phrase.lower() == "back":
        room = ctx.memory.previous_room if ctx.memory else None
        return room if room and ctx.world.rooms.get(room.address) is room else None
    return None if phrase.lower() in OPPOSITE else visited_room(ctx, phrase)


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
