"""Taking, dropping, packing, giving and using."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING

from scripts.errors import quote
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
from server.world import english, handling, latches
from server.world.messages import Refusal
from server.world.model import Player, Thing
from server.world.naming import Named, find, means_all
from server.world.plans import Detail

if TYPE_CHECKING:
    from server.game import Game


@command("Things", "take THING [from CONTAINER]", "get pick")
def take(game: Game, player: Player, args: str) -> None:
    """Picks something up. Name a thing by any of its words, or the start of one. '2.lamp' is the second
    lamp, 'all.lamp' is every lamp, and 'all' is everything."""
    phrase, source = split_at(without(args, "up"), "from")
    if not phrase:
        raise usage("take", "Take what?")
    room = player.room
    if source:
        container = one_here(source, within_reach(player))
        handling.require_open(container)
        things = find(phrase, container.things)
        if not things and not means_all(phrase):
            raise Refusal(f"There is no {quote(phrase)} in {container.name}.")
    else:
        things = find(phrase, sorted(room.things, key=lambda thing: not thing.plan.portable))
    if means_all(phrase):
        things = [thing for thing in things if thing.plan.portable]
        if not things:
            game.world.tell(player, "There is nothing to take.")
    elif not things:
        things = [_in_an_open_container(player, phrase)]
    _each(game, player, things, lambda thing: handling.take(game.world, player, thing))


@command("Things", "drop THING")
def drop(game: Game, player: Player, args: str) -> None:
    """Puts something down. 'drop all' puts down everything."""
    if not args:
        raise usage("drop", "Drop what?")
    _each(game, player, carried(player, args), lambda thing: handling.drop(game.world, player, thing))


@command("Things", "put THING in CONTAINER")
def put(game: Game, player: Player, args: str) -> None:
    """Puts something that you carry into an open container."""
    phrase, where = _two_phrases(args, "in", "into", "inside", "on")
    if not (phrase and where):
        raise usage("put", "Put what in what?")
    things = carried(player, phrase)
    others = [each for each in within_reach(player) if each.plan.container and [each] != things]
    container = one_here(where, others if find(where, others) else within_reach(player))
    things = [thing for thing in things if thing is not container] or things
    _each(game, player, things, lambda thing: handling.put(game.world, player, thing, container))


@command("Things", "give THING to PERSON")
def give(game: Game, player: Player, args: str) -> None:
    """Hands something to someone here."""
    phrase, whom = _two_phrases(args, "to")
    if not (phrase and whom):
        raise usage("give", "Give what to whom?")
    if not find(phrase, player.things) and find(first_word(args)[1], player.things):
        whom, phrase = first_word(args)  # give ann the lamp
    things = carried(player, phrase)
    receiver = person_here(player, whom)
    _each(game, player, things, lambda thing: handling.give(game.world, player, thing, receiver))


@command("Things", "use THING [on DOOR | CONTAINER]")
def use(game: Game, player: Player, args: str) -> None:
    """Uses something that you carry or that is here. A key turns in the lock that it fits."""
    phrase, where = split_at(args, "on", "in", "with")
    if not phrase:
        raise usage("use", "Use what?")
    usable: list[Thing | Detail] = [*within_reach(player), *player.room.plan.details]
    thing = one_here(phrase, usable)
    if isinstance(thing, Detail):
        raise Refusal("You can't see how to use that.")
    locks: list[latches.Latched] = (
        [openable(player, where)] if where else [*doors(player), *within_reach(player)]
    )
    locks = [lock for lock in locks if where or latches.key_of(lock) == thing.plan.definition]
    if locks and thing.holder is player:
        lock = min(locks, key=lambda lock: latches.latch_of(lock) != "locked")
        locked = latches.latch_of(lock) == "locked"
        latches.operate(game.world, player, "unlock" if locked else "lock", lock, thing)
    else:
        game.world.tell(player, thing.plan.use or f"You try {thing.name}, but nothing happens.")
        game.world.tell_room(player.room, f"{player.name} uses {english.a(thing.plan.name)}.", player)


def _in_an_open_container(player: Player, phrase: str) -> Thing:
    containers = [
        each for each in within_reach(player) if each.plan.container and each.latch in (None, "open")
    ]
    inside = [thing for container in containers for thing in container.things]
    if not find(phrase, inside):
        if find(phrase, player.things):
            raise Refusal("You have that already.")
        fixed: list[Named] = [*player.room.plan.details, *player.room.players, *doors(player)]
        if find(phrase, fixed):
            raise Refusal("You can't take that.")
    return one_here(phrase, inside)


def _two_phrases(args: str, *joining_words: str) -> tuple[str, str]:
    """With no joining word, the second phrase is the last word."""
    first, second = split_at(args, *joining_words)
    if first == args:
        first, _, second = args.rpartition(" ")
    return first.strip(), second


def _each(game: Game, player: Player, things: list[Thing], deed: Callable[[Thing], None]) -> None:
    """Stops at the first refusal, and keeps what was done before it."""
    for done, thing in enumerate(things):
        try:
            game.world.journal.attempt(deed, thing)
        except Refusal as refusal:
            if not done:
                raise
            game.world.tell(player, str(refusal), "problem")
            return
