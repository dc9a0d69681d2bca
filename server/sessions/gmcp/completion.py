"""Finds the words that could finish the one that a player is typing."""

from collections.abc import Iterable

from server.actions import perception
from server.commands.help import TOPICS
from server.game import Game
from server.text.controls import without_controls
from server.text.matching import split_words
from server.world.entities import Player

MOST_COMPLETIONS = 40


def completions(game: Game, player: Player, line: str) -> list[str]:
    """Return the words that the last word of `line` could be. Names here come before names of the absent."""
    *before, start = line.casefold().lstrip().split(" ")
    before = [word for word in before if word]
    found: dict[str, str] = {}
    for group in _candidates(game, player, before):
        for word in sorted(group, key=str.casefold):
            if word.casefold().startswith(start):
                found.setdefault(word.casefold(), without_controls(word))
    return list(found.values())[:MOST_COMPLETIONS]


def _candidates(game: Game, player: Player, before: list[str]) -> list[Iterable[str]]:
    world = game.world
    exits = [exit.name for exit in perception.exits(world, player)]
    commands = [each.name for each in game.commands.available_to(player)]
    if not before or before[-1] in ("do", "then") or before[-1].endswith((";", ",", ":")):
        return [exits, game.scripts.verbs.near(player), commands, game.preferences.of(player, "alias")]
    command = game.commands.find(player, before[0])
    if command and command.name == "help":
        topics = [*TOPICS, *world.definition.help_pages]
        return [commands, [word for topic in topics for word in topic.split()]]
    if command and command.name in ("ap", "do") and before[-1] in ("run", "edit", "list", "delete", "share"):
        return [[each.name for each in game.programs.macros.runnable(player)]]
    if command and command.subcommands and len(before) == 1:
        return [command.subcommands]
    # A detail that the description leaves out is a secret, as are a thing's other keywords.
    described = set(perception.description(world, player, player.room).casefold().split())
    described = {word for each in described for word in split_words(each)}
    details = [word for each in perception.details(world, player) for word in each.keywords]
    here = [word for each in perception.in_sight(world, player) for word in each.name_words]
    here += [other.name for other in perception.players_here(world, player) if other is not player]
    online = [other.name for other in perception.seen(world, player, world.online.values())]
    return [[*here, *described.intersection(details)], exits, online]
