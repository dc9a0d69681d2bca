"""Writes moves as the AP that makes them."""

from itertools import groupby

from scripts.ap import compass
from scripts.ap.host import Hop
from scripts.ap.syntax import Basic, Program, Repeat, command
from server.actions.routes import Route
from server.world.entities import Room
from server.world.events import Move

LETTERS = {name: letter for letter, name in compass.NAMES.items()}


def hop_of(move: Move, arrived: Room) -> Hop:
    """Describe a move between rooms to the AP machine, with the commands for it and for the way back."""
    origin, exit = move.origin, move.exit
    if exit:
        there, way_back = _through(exit.name), exit.definition.back
    else:
        there = command("j", arrived.address)
        way_back = next((name for name, each in arrived.exits.items() if each.to is origin), None)
    back = _through(way_back) if way_back else None
    if not exit and origin.definition.landmark:
        back = command("j", origin.address)
    return Hop(there, back, arrived.zone is not origin.zone, arrived.definition.guide)


def program_for(route: Route) -> Program:
    """Write the program that walks a route. It opens and unlocks the doors that are shut now."""
    commands = []
    for room, exit in route:
        if exit.door and exit.door.latch == "locked":
            commands.append(Basic("M", (f"unlock {exit.name}",)))
        if not exit.passable or (exit.door and room.zone.is_remote):  # how that stands is not known here
            commands.append(Basic("M", (f"open {exit.name}",)))
        commands.append(hop_through(room, exit.name))
    runs = ((each, len(list(run))) for each, run in groupby(commands))
    return tuple(each if times == 1 else Repeat(times, each) for each, times in runs)


def hop_through(room: Room, exit_name: str) -> Basic:
    """Write the command for an exit, avoiding a letter to which the room gives another meaning."""
    letter = LETTERS.get(exit_name)
    return Basic(letter) if letter and letter not in room.definition.letters else Basic("M", (exit_name,))


def _through(exit_name: str) -> str:
    return LETTERS.get(exit_name) or command("M", exit_name)
