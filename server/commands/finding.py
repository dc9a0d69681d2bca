"""Finds what the words of a command mean, or refuses in words that say where it looked."""

from scripts.errors import quote
from server.actions import perception
from server.actions.latches import Latched
from server.commands.context import Context
from server.commands.phrases import is_oneself
from server.text.directions import exit_name
from server.text.matching import AnyNamed, find, means_all
from server.world.entities import Actor, Exit, Player, Thing
from server.world.refusal import Refusal
from server.world.world import World


def within_reach(ctx: Context[Actor]) -> list[Thing]:
    return perception.within_reach(ctx.world, ctx.actor)


def doors(ctx: Context[Actor]) -> list[Exit]:
    return perception.doors(ctx.world, ctx.actor)


def one_here(phrase: str, candidates: list[AnyNamed]) -> AnyNamed:
    if means_all(phrase):
        raise Refusal("One at a time, please.")
    if found := find(phrase, candidates):
        return found[0]
    raise Refusal(f"You don't see {quote(phrase)} here.")


def carried(ctx: Context[Actor], phrase: str) -> list[Thing]:
    world, actor = ctx.world, ctx.actor
    if found := find(phrase, perception.things_in(world, actor, actor)):
        return found
    raise Refusal(
        f"You aren't carrying {quote(phrase)}." if actor.things else "You aren't carrying anything."
    )


def person_here(ctx: Context[Actor], phrase: str) -> Player | Thing:
    world, actor = ctx.world, ctx.actor
    if is_oneself(phrase):
        return actor
    people: list[Player | Thing] = [
        other for other in perception.players_here(world, actor) if other is not actor
    ]
    people += [thing for thing in perception.things_in(world, actor, actor.room) if thing.definition.is_npc]
    return one_here(phrase, [*people, actor])


def player_online(world: World, name: str) -> Player:
    """Find a player by their whole name, or by a start that only one name has.

    Anything less sure is refused, because private words must not go astray.
    """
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
    """Find a player by their whole name, whether or not they are logged in."""
    if player := world.players.get(name.lower()):
        return player
    raise Refusal(f"Nobody is called {quote(name)}.")


def openable(ctx: Context[Actor], phrase: str) -> Latched:
    world, actor = ctx.world, ctx.actor
    if exit := actor.room.exits.get(exit_name(phrase)):
        if exit.door is None:
            raise Refusal("There is no door that way.")
        return exit
    things = within_reach(ctx)
    candidates: list[Latched] = [*doors(ctx), *(thing for thing in things if thing.latch)]
    if not find(phrase, candidates):
        if find(phrase, perception.details(world, actor)):
            raise Refusal("That does not open or close.")
        candidates += things
    return one_here(phrase, candidates)
