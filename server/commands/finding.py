"""Finds what the words of a command mean, or refuses in words that say where it looked."""

import re

from scripts.errors import quote
from server.actions.latches import Latched
from server.commands.table import first_word
from server.text.directions import exit_name
from server.text.matching import AnyNamed, find, means_all
from server.world.entities import Actor, Exit, Player, Thing
from server.world.messages import Refusal
from server.world.world import World


def split_at(args: str, *words: str) -> tuple[str, str]:
    """What comes before the last of `words`, and what comes after."""
    pieces = args.split()
    for index in reversed(range(len(pieces))):
        if pieces[index].lower() in words:
            return " ".join(pieces[:index]), " ".join(pieces[index + 1 :])
    return args, ""


def without(args: str, *words: str) -> str:
    """`args`, less its first word if that is one of `words` and more follows."""
    first, rest = first_word(args)
    return rest if rest and first.lower() in words else args


def within_reach(actor: Actor) -> list[Thing]:
    return actor.things + actor.room.things


def doors(actor: Actor) -> list[Exit]:
    return [exit for exit in actor.room.exits.values() if exit.door]


def one_here(phrase: str, candidates: list[AnyNamed]) -> AnyNamed:
    if means_all(phrase):
        raise Refusal("One at a time, please.")
    if found := find(phrase, candidates):
        return found[0]
    raise Refusal(f"You don't see {quote(phrase)} here.")


def carried(actor: Actor, phrase: str) -> list[Thing]:
    if found := find(phrase, actor.things):
        return found
    raise Refusal(
        f"You aren't carrying {quote(phrase)}." if actor.things else "You aren't carrying anything."
    )


def person_here(actor: Actor, phrase: str) -> Player | Thing:
    if is_oneself(phrase):
        return actor
    people: list[Player | Thing] = [other for other in actor.room.players if other is not actor]
    people += [thing for thing in actor.room.things if thing.definition.is_npc]
    return one_here(phrase, [*people, actor])


def player_online(world: World, name: str) -> Player:
    """By whole name, or by a prefix that only one name has, because private words must not go astray."""
    key = name.casefold().rstrip(",:")
    if key in world.online:
        return world.online[key]
    if key in world.players:
        raise Refusal(f"{world.players[key].name} is not playing right now.")
    near = [player for other, player in world.online.items() if key and other.startswith(key)]
    if len(near) > 1:
        raise Refusal(f"More than one name starts with {quote(name)}. 'who' lists them.")
    if not near:
        raise Refusal(f"Nobody called {quote(name)} is playing. 'who' lists those who are.")
    return near[0]


def any_player(world: World, name: str) -> Player:
    """By whole name, playing or not."""
    if player := world.players.get(name.lower()):
        return player
    raise Refusal(f"Nobody is called {quote(name)}.")


def openable(actor: Actor, phrase: str) -> Latched:
    if exit := actor.room.exits.get(exit_name(phrase)):
        if exit.door is None:
            raise Refusal("There is no door that way.")
        return exit
    things = within_reach(actor)
    candidates: list[Latched] = [*doors(actor), *(thing for thing in things if thing.latch)]
    if not find(phrase, candidates):
        if find(phrase, actor.room.definition.details):
            raise Refusal("That does not open or close.")
        candidates += things
    return one_here(phrase, candidates)


def is_oneself(phrase: str) -> bool:
    return re.fullmatch(r"(?i)me|self|myself", phrase) is not None
