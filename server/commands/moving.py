"""The command `go`. The dispatcher walks an exit that is typed by name."""

import re
from typing import cast

from scripts.errors import quote, suggest
from server.actions import perception
from server.commands.context import Context
from server.commands.dispatcher import Dispatcher
from server.commands.finding import (
    choose,
    doors,
    names,
    one_here,
)
from server.commands.table import command
from server.commands.travel import visited_room, walk_to
from server.scripting.ap.scheduler import ApScheduler
from server.text.directions import DIRECTIONS, OPPOSITE, exit_name
from server.text.matching import best_matches, starts_words, words_of
from server.world.entities import Actor, Exit, Player, Room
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
    ctx.require_args("Go where?")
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
