"""Seeing the place, what is in it, and who is about."""

from __future__ import annotations

from typing import TYPE_CHECKING

from scripts.errors import quote
from server.actions import descriptions
from server.actions.inventory import require_open
from server.commands.finding import doors, is_oneself, one_here, within_reach, without
from server.commands.table import command
from server.content.definitions import Detail
from server.text import english
from server.text.directions import DIRECTIONS, exit_name
from server.text.matching import find, starts_words, words_of
from server.world.entities import Exit, Player, Thing
from server.world.messages import Refusal
from server.world.world import World

if TYPE_CHECKING:
    from server.game import Game


@command("Looking", "look [THING | PERSON | EXIT | in CONTAINER]", "l examine x read")
def look(game: Game, player: Player, args: str) -> None:
    """Shows the room, or something in it. Most of what a description mentions can be looked at."""
    if not args or args.lower() in ("here", "around"):
        descriptions.show_room(game.world, player)
    elif (inside := without(args, "in", "inside", "into")) != args:
        game.world.tell(player, _inside(game.world, player, inside))
    else:
        game.world.tell(player, _appearance(game.world, player, without(args, "at")))


@command("Looking", "exits")
def exits(game: Game, player: Player, args: str) -> None:
    """Lists the ways out, and where they lead."""
    lines = [f"  {name}: {descriptions.describe_exit(exit)}" for name, exit in player.room.exits.items()]
    game.world.tell(player, "\n".join(["Exits:", *lines]) if lines else "There is no way out.", "exits")


@command("Looking", "inventory", "i inv")
def inventory(game: Game, player: Player, args: str) -> None:
    """Lists what you carry."""
    game.world.tell(player, f"You are carrying {descriptions.contents(player)}.")


@command("Looking", "who")
def who(game: Game, player: Player, args: str) -> None:
    """Lists everyone who is playing."""
    names = [
        other.name if other.account.role == "player" else f"{other.name} ({other.account.role})"
        for _, other in sorted(game.world.online.items())
    ]
    game.world.tell(player, f"{english.counted(len(names), 'player')} online: {', '.join(names)}.")


@command("Looking", "credits")
def credits(game: Game, player: Player, args: str) -> None:
    """Says who made this part of the world."""
    zone = player.room.zone.definition
    game.world.tell(player, f"{zone.name}\n{zone.credits or 'Its builders have left no credits.'}")


@command("Looking", "source [FILE]")
def source(game: Game, player: Player, args: str) -> None:
    """Lists the scripts that are at work here and that their builder has opened to players, or shows one."""
    owners = (player.room, *within_reach(player), player.room.zone)
    texts = {name: text for owner in owners for name, text in owner.behaviour.open_source}
    if not texts:
        raise Refusal("No script here is open to players.")
    things = find(args, within_reach(player))
    names = [name for name in texts if args.lower() in (name, name.rpartition("/")[2])]
    names = names or [name for name in texts if args.lower() in name]
    names = names or [name for thing in things for name, _ in thing.behaviour.open_source]
    if not names:
        raise Refusal(f"No open script here is called {quote(args)}. 'source' lists them.")
    if len(names) == 1:
        game.world.tell(player, names[0], "title")
        game.world.tell(player, texts[names[0]].rstrip())
    else:
        lines = [f"  {name} ({english.counted(len(texts[name].splitlines()), 'line')})" for name in names]
        hint = f"'source {names[0].rpartition('/')[2]}' shows one."
        game.world.tell(player, "\n".join(["Scripts that you can read here:", *lines, hint]))


def _inside(world: World, player: Player, phrase: str) -> str:
    if not find(phrase, within_reach(player)):
        return _appearance(world, player, phrase)
    container = one_here(phrase, within_reach(player))
    require_open(container)
    return descriptions.describe_inside(container)


def _appearance(world: World, player: Player, phrase: str) -> str:
    room, way = player.room, exit_name(phrase)
    if is_oneself(phrase):
        return descriptions.describe_player(world, player)
    seen: list[Thing | Detail | Player | Exit] = [*within_reach(player), *room.definition.details]
    seen += [*room.players, *doors(player)]
    seen += (inner for thing in within_reach(player) if not thing.is_shut for inner in thing.things)
    found = find(phrase, seen)
    if way in room.exits and (way in DIRECTIONS or not found):
        view = [detail.description for detail in room.definition.details if detail.keywords == words_of(way)]
        return "\n".join(
            [english.sentence(f"{way}: {descriptions.describe_exit(room.exits[way])}."), *view[:1]]
        )
    if way in DIRECTIONS and not found:
        raise Refusal(f"There is no way {way} from here.")
    if not found and (words := words_of(phrase)):  # a description often names the rooms next door
        for exit in room.exits.values():
            if (
                exit.passable
                and starts_words(words, exit.to.keywords)
                and not starts_words(words, room.keywords)
            ):
                return english.sentence(f"{exit.name}: {descriptions.describe_exit(exit)}.")
        if starts_words(words, room.keywords):
            return world.variables.description(room, room.definition.description)
    match one_here(phrase, seen):
        case Thing() as thing:
            return descriptions.describe_thing(world, thing)
        case Player() as other:
            return descriptions.describe_player(world, other)
        case Exit() as exit:
            return english.sentence(f"{descriptions.describe_exit(exit)}.")
        case detail:
            return detail.description
