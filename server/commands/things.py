"""Taking, dropping, packing, giving and using."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scripts.errors import quote
from server.actions import inventory, latches
from server.commands.finding import (
    carried,
    doors,
    one_here,
    openable,
    person_here,
    split_at,
    within_reach,
    without,
)
from server.commands.table import command, first_word, usage
from server.content.definitions import Detail
from server.text import english
from server.text.matching import Named, find, means_all
from server.world.entities import Actor, Thing
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


@command("Things", "take THING [from CONTAINER]", "get pick")
def take(game: Game, actor: Actor, args: str) -> None:
    """Picks something up. Name a thing by any of its words, or the start of one. '2.lamp' is the second
    lamp, 'all.lamp' is every lamp, and 'all' is everything."""
    phrase, source = split_at(without(args, "up"), "from")
    if not phrase:
        raise usage("take", "Take what?")
    room = actor.room
    if source:
        container = one_here(source, within_reach(actor))
        inventory.require_open(container)
        things = find(phrase, container.things)
        if not things and not means_all(phrase):
            raise Refusal(f"There is no {quote(phrase)} in {container.name}.")
    else:
        things = find(phrase, sorted(room.things, key=lambda thing: not thing.definition.portable))
    if means_all(phrase):
        things = [thing for thing in things if thing.definition.portable]
        if not things:
            game.world.tell(actor, "There is nothing to take.")
    elif not things:
        things = [_in_an_open_container(actor, phrase)]
    _each(game, actor, things, lambda thing: inventory.take(game.world, actor, thing))


@command("Things", "drop THING")
def drop(game: Game, actor: Actor, args: str) -> None:
    """Puts something down. 'drop all' puts down everything."""
    if not args:
        raise usage("drop", "Drop what?")
    _each(game, actor, carried(actor, args), lambda thing: inventory.drop(game.world, actor, thing))


@command("Things", "put THING in CONTAINER")
def put(game: Game, actor: Actor, args: str) -> None:
    """Puts something that you carry into an open container."""
    phrase, where = _two_phrases(args, "in", "into", "inside", "on")
    if not (phrase and where):
        raise usage("put", "Put what in what?")
    things = carried(actor, phrase)
    others = [each for each in within_reach(actor) if each.definition.container and [each] != things]
    container = one_here(where, others if find(where, others) else within_reach(actor))
    things = [thing for thing in things if thing is not container] or things
    _each(game, actor, things, lambda thing: inventory.put(game.world, actor, thing, container), container)


@command("Things", "give THING to PERSON")
def give(game: Game, actor: Actor, args: str) -> None:
    """Hands something to someone here."""
    phrase, whom = _two_phrases(args, "to")
    if not (phrase and whom):
        raise usage("give", "Give what to whom?")
    if not find(phrase, actor.things) and find(first_word(args)[1], actor.things):
        whom, phrase = first_word(args)  # give ann the lamp
    things = carried(actor, phrase)
    receiver = person_here(actor, whom)
    _each(game, actor, things, lambda thing: inventory.give(game.world, actor, thing, receiver), receiver)


@command("Things", "use THING [on DOOR | CONTAINER]")
def use(game: Game, actor: Actor, args: str) -> None:
    """Uses something that you carry or that is here. A key turns in the lock that it fits."""
    phrase, where = split_at(args, "on", "in", "with")
    if not phrase:
        raise usage("use", "Use what?")
    usable: list[Thing | Detail] = [*within_reach(actor), *actor.room.definition.details]
    thing = one_here(phrase, usable)
    if isinstance(thing, Detail):
        raise Refusal("You can't see how to use that.")
    locks: list[latches.Latched] = (
        [openable(actor, where)] if where else [*doors(actor), *within_reach(actor)]
    )
    locks = [lock for lock in locks if where or latches.key_of(lock) == thing.definition.id]
    if locks and thing.holder is actor:
        lock = min(locks, key=lambda lock: latches.latch_of(lock) != "locked")
        locked = latches.latch_of(lock) == "locked"
        latches.operate(game.world, actor, "unlock" if locked else "lock", lock, thing)
    else:
        game.world.tell(actor, thing.definition.use or f"You use {thing.name}.")
        game.world.tell_of(actor, f"uses {english.a(thing.definition.name)}.")
    game.world.observer.happened("use", actor, actor.room, thing)


def _in_an_open_container(actor: Actor, phrase: str) -> Thing:
    containers = [each for each in within_reach(actor) if each.definition.container and not each.is_shut]
    inside = [thing for container in containers for thing in container.things]
    if not find(phrase, inside):
        if find(phrase, actor.things):
            raise Refusal("You have that already.")
        fixed: list[Named] = [*actor.room.definition.details, *actor.room.players, *doors(actor)]
        if find(phrase, fixed):
            raise Refusal("You can't take that.")
    return one_here(phrase, inside)


def _two_phrases(args: str, *joining_words: str) -> tuple[str, str]:
    """With no joining word, the second phrase is the last word."""
    first, second = split_at(args, *joining_words)
    if first == args:
        first, _, second = args.rpartition(" ")
    return first.strip(), second


def _each(
    game: Game, actor: Actor, things: list[Thing], deed: Callable[[Thing], None], target: Actor | None = None
) -> None:
    """One by one, each with its handlers. Stops at the first refusal, and keeps what was done before it."""
    room, holders = actor.room, [thing.holder for thing in things]
    for done, (thing, holder) in enumerate(zip(things, holders, strict=True)):
        try:
            if done and not game.rules.catch_up():
                raise Refusal("That is as much as you can manage in one go.")
            if any(game.world.room_of(each) is not room for each in (actor, target or actor)):
                return
            if thing.holder is holder:  # or a handler has moved it
                game.world.journal.attempt(deed, thing)
        except Refusal as refusal:
            if not done:
                raise
            game.world.tell(actor, str(refusal), "problem")
            return
