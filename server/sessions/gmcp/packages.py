"""The names of GMCP's packages, and the format of a message: a name, a space and then JSON."""

import json
from typing import Any

CHAR_NAME = "Char.Name"
CHAR_STATUS = "Char.Status"
CHAR_VITALS = "Char.Vitals"
CHAR_ITEMS = "Char.Items"
CHAR_PROGRAM = "Char.Program"
ROOM_INFO = "Room.Info"
CHANNEL_TEXT = "Comm.Channel.Text"
MAP = "Interspace.Map"
LINKS = "Interspace.Links"

# For a client that names no packages.
USUAL_PACKAGES = frozenset(
    {CHAR_NAME, CHAR_STATUS, CHAR_VITALS, CHAR_ITEMS, CHAR_PROGRAM, ROOM_INFO, CHANNEL_TEXT}
)
ALL_PACKAGES = USUAL_PACKAGES | {MAP, LINKS}

as_json = json.JSONEncoder(ensure_ascii=False, separators=(",", ":")).encode


def message(name: str, body: object) -> str:
    return f"{name} {as_json(body)}"


def parse(text: str) -> tuple[str, Any]:
    """Returns a message's name in lower case, and its body. A body that is missing or not JSON is None."""
    name, _, body = text.strip().partition(" ")
    try:
        return name.lower(), json.loads(body)
    except (ValueError, RecursionError):
        return name.lower(), None


def packages_in(body: object) -> frozenset[str]:
    """The packages that a list such as ["Char 1", "Room.Info 1"] asks for. Version 0 asks for nothing."""
    entries = body if isinstance(body, list) else []
    named = (entry.lower().partition(" ") for entry in entries if isinstance(entry, str))
    starts = tuple(f"{name}." for name, _, version in named if version != "0")
    return frozenset(package for package in ALL_PACKAGES if f"{package.lower()}.".startswith(starts))
