"""`goto` and speedwalks, which write an AP program that walks somewhere, and run it."""

import re

from scripts.errors import quote
from server.actions import perception
from server.actions.routes import find_route
from server.commands.ap_parsing import typed_program
from server.commands.context import Context
from server.commands.table import command
from server.scripting.ap.route_programs import hop_through, program_for
from server.scripting.ap.runner import ApRunner
from server.text import english
from server.text.directions import SHORT_FORMS
from server.text.matching import address_in, matching, words_of
from server.world.entities import Player, Room
from server.world.refusal import Refusal


@command("Programs", "goto ROOM", reach="typed")
def goto(ctx: Context[Player], runner: ApRunner) -> None:
    """Writes the AP program that walks to a room where you have been, shows it and runs it. Name the
    room by words of its name, or by its address."""
    if not ctx.args:
        raise ctx.ask_again("Go to which room?")
    goal = _visited_room(ctx, ctx.args)
    route = find_route(ctx.world, ctx.actor, goal)
    if route is None:
        raise Refusal(f"There is no way to walk to {goal.definition.name} from here.")
    if not route:
        raise Refusal("You are there already.")
    text = program_for(route)
    runner.start(typed_program(runner, text))
    runner.tell(f"Walking to {goal.definition.name} with: ap {text}")


def is_speedwalk(word: str) -> bool:
    """Whether a word is a speedwalk such as 3n2e. It needs a digit, or words such as `news` would walk."""
    return not word.isalpha() and re.fullmatch(r"(?:(?:[1-9][0-9]{0,2})?[nsewud]){1,200}", word) is not None


def speedwalk(runner: ApRunner, word: str) -> None:
    legs = re.findall(r"([0-9]*)(.)", word)
    text = "".join(f"{times}{hop_through(runner.player.room, SHORT_FORMS[way])}" for times, way in legs)
    runner.start(typed_program(runner, text))
    runner.tell(f"Walking with: ap {text}")


def _visited_room(ctx: Context[Player], phrase: str) -> Room:
    rooms, known = ctx.world.rooms, perception.known_rooms(ctx.world, ctx.actor)
    address = address_in(ctx.actor.room.definition.zone, phrase)
    if address in known and address in rooms:
        return rooms[address]
    words = words_of(phrase)
    visited = [rooms[address] for address in sorted(known) if address in rooms]
    near = matching(words, visited) if words else []
    near = [room for room in near if room.keywords == words] or near
    if not near:
        raise Refusal(f"You have not been to a room called {quote(phrase)}.")
    if len(near) > 1:
        choices = english.listed((f"{room.definition.name} ({room.address})" for room in near[:8]), "or")
        raise Refusal(f"Which one: {choices}?")
    return near[0]
