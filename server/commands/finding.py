"""Finds what the words of a command mean, or refuses in words that say where it looked."""

import re

from scripts.errors import quote
from server.world.directions import exit_name
from server.world.latches import Latched
from server.world.messages import Refusal
from server.world.model import Exit, Player, Thing
from server.world.naming import AnyNamed, find, means_all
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
    first, _, rest = args.partition(" ")
    return rest.lstrip() if rest and first.lower() in words else args


def within_reach(player: Player) -> list[Thing]:
    return player.things + player.room.things


def doors(player: Player) -> list[Exit]:
    return [exit for exit in player.room.exits.values() if exit.door]


def one_here(phrase: str, candidates: list[AnyNamed]) -> AnyNamed:
    if means_all(phrase):
        raise Refusal("One at a time, please.")
    if found := find(phrase, candidates):
        return found[0]
    raise Refusal(f"You don't see {quote(phrase)} here.")


def carried(player: Player, phrase: str) -> list[Thing]:
    if found := find(phrase, player.things):
        return found
    raise Refusal(
        f"You aren't carrying {quote(phrase)}." if player.things else "You aren't carrying anything."
    )


def person_here(player: Player, phrase: str) -> Player | Thing:
    if is_oneself(phrase):
        return player
    people: list[Player | Thing] = [other for other in player.room.players if other is not player]
    people += [thing for thing in player.room.things if thing.plan.is_npc]
    return one_here(phrase, [*people, player])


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


def openable(player: Player, phrase: str) -> Latched:
    if exit := player.room.exits.get(exit_name(phrase)):
        if exit.door is None:
            raise Refusal("There is no door that way.")
        return exit
    things = within_reach(player)
    candidates: list[Latched] = [*doors(player), *(thing for thing in things if thing.latch)]
    if not find(phrase, candidates):
        if find(phrase, player.room.plan.details):
            raise Refusal("That does not open or close.")
        candidates += things
    return one_here(phrase, candidates)


def is_oneself(phrase: str) -> bool:
    return re.fullmatch(r"(?i)me|self|myself", phrase) is not None
