"""Lists what a player can do with an exit, a thing or a person, as commands that they could have typed."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import NamedTuple

from server.actions import perception
from server.content.definitions import Latch
from server.scripting.mogemoge.verb_objects import RestOfLine
from server.text import english
from server.text.controls import without_controls
from server.text.directions import DIRECTIONS
from server.text.matching import Named, matching, words_of
from server.world.entities import Exit, Player, Thing
from server.world.world import World

MOST_CHOICES = 10

_LATCH_VERBS: dict[Latch | None, str] = {"open": "close", "closed": "open", "locked": "unlock"}


class Choice(NamedTuple):
    label: str
    command: str  # if it ends in a space, the player is to type the rest


def menu(world: World, viewer: Player, id: str) -> dict[str, object]:
    """Return the body of Interspace.Menu. It has no choices if `id` is nothing that the player perceives."""
    choices = islice(dict.fromkeys(_choices(world, viewer, id)), MOST_CHOICES)
    return {
        "id": id,
        "choices": [
            {"label": without_controls(label), "command": without_controls(command)}
            for label, command in choices
        ],
    }


def _choices(world: World, viewer: Player, id: str) -> Iterator[Choice]:
    for exit in perception.exits(world, viewer):
        if id == f"exit:{exit.name}":
            yield from _for_exit(exit)
    for thing in perception.within_reach(world, viewer):
        if id == thing.id:
            yield from _for_thing(world, viewer, thing)
    for other in world.online.values():
        if id == other.id and other is not viewer and perception.sees(world, viewer, other):
            yield from _for_player(viewer, other)


def _for_exit(exit: Exit) -> Iterator[Choice]:
    if exit.passable:
        yield Choice("Go", exit.name if exit.name in DIRECTIONS else f"go {exit.name}")
    if exit.door:
        verb = _LATCH_VERBS[exit.door.latch]
        yield Choice(verb.capitalize(), f"{verb} {exit.name}")
    yield Choice("Look", f"look {exit.name}")


def _for_player(viewer: Player, other: Player) -> Iterator[Choice]:
    if other.room is viewer.room:
        yield Choice("Look", f"look {other.name}")
        yield Choice("Whisper…", f"whisper {other.name} ")
        yield Choice("Follow", f"follow {other.name}")
    yield Choice("Tell…", f"tell {other.name} ")
    yield Choice("Profile", f"finger {other.name}")


def _for_thing(world: World, viewer: Player, thing: Thing) -> Iterator[Choice]:
    definition, near = thing.definition, perception.within_reach(world, viewer)
    beside = [each for each in near if each.holder is thing.holder]
    name = _phrase(thing, near)
    yield Choice("Look", f"look {name}")
    if thing.holder is viewer:
        yield Choice("Drop", f"drop {_phrase(thing, beside)}")
        yield Choice("Give to…", f"give {_phrase(thing, beside)} to ")
    elif definition.portable:
        yield Choice("Take", f"take {_phrase(thing, [each for each in beside if each.definition.portable])}")
    if definition.is_npc:
        if any("talk" in each.behaviour.verbs for each in (viewer.room, viewer.room.zone)):
            yield Choice("Talk", f"talk {name}")
        yield Choice("Whisper…", f"whisper {name} ")
    if definition.use:
        yield Choice("Use", f"use {name}")
    if verb := _LATCH_VERBS.get(thing.latch):
        yield Choice(verb.capitalize(), f"{verb} {_phrase(thing, [each for each in near if each.latch])}")
    for verbs in world.hooks.menu_verbs:
        yield from (Choice(verb.capitalize(), f"{verb} {name}") for verb in verbs(viewer, thing))
    rest = RestOfLine(world, viewer, name, ())
    for verb, handlers in thing.behaviour.verbs.items():
        # A verb that wants other words than the thing's name may be the answer to a puzzle.
        is_plain = any(not each.object or rest.names(each.object, thing) for each in handlers)
        if is_plain and " " not in verb and verb not in ("take", "drop", "give"):
            yield Choice(verb.capitalize(), f"{verb} {name}")
    if definition.container:
        source = _phrase(thing, [each for each in near if each.definition.container])
        for inner in perception.things_in(world, viewer, thing):
            if inner.definition.portable:
                label = f"Take {english.the(inner.definition.name)}"
                yield Choice(label, f"take {_phrase(inner, ())} from {source}")


def _phrase(thing: Thing, rivals: Sequence[Named]) -> str:
    """The words that pick one thing from those among which a command looks, such as `2.tin lamp`."""
    words = words_of(thing.definition.name) or thing.keywords
    matches = matching(words, rivals)
    place = matches.index(thing) + 1 if thing in matches else 1
    return f"{place}.{' '.join(words)}" if place > 1 else " ".join(words)
