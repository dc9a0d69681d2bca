"""Writes the GMCP messages about a player: their name, status, things, program, and the speech they hear.

Clients print what GMCP brings, so its text has control characters removed, as the game's own text has.
"""

from collections.abc import Sequence
from functools import lru_cache
from itertools import islice

from scripts.ap import values
from scripts.ap.machine import Machine
from scripts.ap.program_queue import ProgramQueue, nodes
from scripts.ap.syntax import spell, spell_events
from scripts.ap.words.debugger import current_step
from server.sessions.gmcp.packages import (
    CHANNEL_TEXT,
    CHAR_ITEMS,
    CHAR_NAME,
    CHAR_PROGRAM,
    CHAR_STATUS,
    as_json,
    message,
)
from server.text import english
from server.text.controls import CONTROLS, without_controls
from server.world.entities import Thing

_LONGEST_PROGRAM = 500  # characters that are shown of it
_LONGEST_VALUE = 200
_MOST_VARIABLES = 20


def name(player: str) -> str:
    return message(CHAR_NAME, {"name": player, "fullname": player})


@lru_cache(maxsize=4096)
def status(player: str, role: str, facing: str, x: int, y: int) -> str:
    return message(CHAR_STATUS, {"name": player, "role": role, "facing": facing, "x": x, "y": y})


@lru_cache(maxsize=64)  # made once for all who hear it
def speech(channel: str, talker: str, text: str) -> str:
    # Quoting three texts is quicker than encoding an object.
    channel, talker, text = (
        as_json(channel),
        as_json(without_controls(talker)),
        as_json(without_controls(text)),
    )
    return f'{CHANNEL_TEXT} {{"channel":{channel},"talker":{talker},"text":{text}}}'


def ticket(text: str) -> str:
    return message("Interspace.Ticket", text)


def goodbye(farewell: str) -> str:
    return message("Core.Goodbye", without_controls(farewell))


def inventory(things: Sequence[Thing]) -> str:
    return message(f"{CHAR_ITEMS}.List", {"location": "inv", "items": [_item(thing) for thing in things]})


def inventory_changes(before: Sequence[Thing], after: Sequence[Thing]) -> list[str]:
    had, has = set(before), set(after)
    changes = [("Remove", thing) for thing in before if thing not in has]
    changes += [("Add", thing) for thing in after if thing not in had]
    return [
        message(f"{CHAR_ITEMS}.{how}", {"location": "inv", "item": _item(thing)}) for how, thing in changes
    ]


def program(machine: Machine) -> str:
    state = machine.state
    if state.question is not None:
        condition = "asking"
    else:
        condition = "running" if machine.running else "paused" if state.held else "idle"
    remaining = state.held if condition == "paused" else state.active
    variables = islice(state.variables.items(), _MOST_VARIABLES)
    body: dict[str, object] = {
        "state": condition,
        "program": _spelled(remaining),
        "next": _clip(next((node.text for node in nodes(remaining) if node.text), ""), _LONGEST_PROGRAM),
        "held": "" if condition == "paused" else _spelled(state.held),
        "question": _clip(state.question or "", _LONGEST_VALUE),
        "events": _clip(spell_events(state.events), _LONGEST_PROGRAM),
        "reg": _value(state.reg),
        "cnt": _value(values.from_number(state.cnt)),
        "variables": {name: _value(value) for name, value in variables},
    }
    if step := current_step(state):
        # Each character is replaced by one, so that the span still fits.
        source = CONTROLS.sub(" ", step.source.text)
        body |= {"source": source, "source_name": step.source.name, "span": [step.start, step.end]}
    return message(CHAR_PROGRAM, body)


def _item(thing: Thing) -> dict[str, str]:
    attributes = "c" if thing.definition.container else ""
    return {"id": thing.id, "name": without_controls(english.a(thing.definition.name)), "attrib": attributes}


def _spelled(remaining: ProgramQueue) -> str:
    return _clip(spell(islice(nodes(remaining), _LONGEST_PROGRAM + 1)), _LONGEST_PROGRAM)


def _value(value: values.Value) -> str:
    return _clip(values.shown(value), _LONGEST_VALUE)


def _clip(text: str, longest: int) -> str:
    return without_controls(text if len(text) <= longest else f"{text[:longest]}…")
