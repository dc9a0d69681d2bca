"""Tells a builder why a goal has no plan, where the world can say that better than the planner."""

import re
from collections.abc import Iterator

from scripts.errors import suggest
from scripts.val import Goal
from scripts.val.formatting import show
from scripts.val.statements import Call
from scripts.val.terms import Slot
from server.actions.latches import key_of, latch_of, name_of
from server.actions.routes import route_through_locks
from server.scripting.val.names import Names
from server.world.entities import Thing
from server.world.world import World

_PLAIN_WORDS = {
    r"needs at\(0\), because is_at\((.*), 0\)": r"needs \1, of which no copy exists",
    r"needs at\((player\(\w+\))\), because is_at\((.*), \1\)": r"needs \2, which \1 has",
    r"needs '?\W?portable'?\((.*?)\)": r"needs \1 to be something that can be picked up",
    r"needs '?\W?takes_things'?\((.*?)\)": r"needs \1 to be a place where things can be put",
}


def in_plain_words(reason: str) -> str:
    for pattern, words in _PLAIN_WORDS.items():
        reason = re.sub(pattern, words, reason)
    return reason


def obstacles(world: World, npc: Thing, goal: Goal) -> Iterator[str]:
    """Yield what is in the way, for each room in which the goal wants the NPC to be."""
    names = Names(world, npc)
    for part in goal.body:
        if isinstance(part, Call) and part.key == ("at", 1) and type(place := part.term[1]) is not Slot:
            room, shown = names.room(names.respell(place)), show(place, " ")
            if names.remote_place(names.respell(place)):
                yield f"{shown} is on another node, and NPCs stay on their own"
            elif room is None:
                hint = suggest(shown, (str(names.of(each)) for each in npc.room.zone.rooms.values()))
                yield f"there is no room {shown}. {hint or 'An address with a / goes in single quotes.'}"
            elif (route := route_through_locks(npc, room)) is None:
                yield f"no exits lead from here to {shown}"
            for here, exit in route or () if room else ():
                if latch_of(exit) == "locked":
                    key = key_of(exit)
                    needs = f"its key is {show(names.of_definition(key), ' ')}" if key else "it has no key"
                    yield f"on the way, {name_of(exit)} of {here.address} is locked, and {needs}"
                    break
