"""Which names a new character may have."""

import re

from server.world.refusal import Refusal
from server.world.world import World

NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{1,19}")
LOGIN_WORDS = frozenset({"connect", "create", "quit", "help", "who", "look", "yes", "no"})
_RESERVED = LOGIN_WORDS | {
    "all",
    "everything",
    "me",
    "my",
    "myself",
    "self",
    "you",
    "here",
    "the",
    "an",
    "to",
}


def check_new_name(world: World, name: str) -> str:
    """Return the name as it will be shown, or raise Refusal if a new character cannot have it."""
    if not NAME.fullmatch(name):
        raise Refusal("A name is 2 to 20 letters (A to Z) and digits, and starts with a letter.")
    if name.lower() in _RESERVED:
        raise Refusal("That word has a meaning in commands, so it can't be a name.")
    if name.lower() in world.players:
        raise Refusal("That name is taken. If it is yours, type: connect NAME PASSWORD")
    return name[0].upper() + name[1:]
