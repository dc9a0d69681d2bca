"""Which names a new character may have. An account that already has a name keeps it, and still logs in."""

import re

from server.text.directions import DIRECTIONS, SHORT_FORMS
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.world import World

NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{1,19}")
LOGIN_WORDS = frozenset({"connect", "create", "quit", "help", "who", "look", "yes", "no"})

_IN_COMMANDS = """
    all everything me my myself self you here the an to it him her them his its their this that these those
    and but except then again please at in into on from with of out off room zone clear read
    someone somebody something anyone anybody anything everyone everybody nobody nothing none
"""
# A line of speech or an emote starts with a name, so these would make it read as the staff's or the game's.
_OF_AUTHORITY = """
    admin admins administrator builder builders staff moderator mod operator sysop sysadmin immortal
    system server game interspace console
    your yours yourself there exits welcome goodbye program unknown type name password new warning error
"""
_MEANINGFUL = frozenset({*LOGIN_WORDS, *DIRECTIONS, *SHORT_FORMS, *_IN_COMMANDS.split()})
_OFFICIAL = frozenset(_OF_AUTHORITY.split())


def check_new_name(world: World, name: str, renamed: Player | None = None) -> str:
    """Return the name as it will be shown, or raise Refusal if a new or `renamed` character can't have it."""
    key = name.lower()
    if not NAME.fullmatch(name):
        raise Refusal("A name is 2 to 20 letters (A to Z) and digits, and starts with a letter.")
    if world.players.get(key, renamed) is not renamed:
        hint = "" if renamed else " If it is yours, type: connect NAME PASSWORD"
        raise Refusal(f"That name is taken.{hint}")
    if key in _MEANINGFUL:
        raise Refusal("That word has a meaning in commands, so it can't be a name.")
    if key in _OFFICIAL:
        raise Refusal("That word could pass for the staff or the game itself, so it can't be a name.")
    if any(thing.is_npc and key in thing.keywords for thing in world.definition.part().things.values()):
        raise Refusal("Someone who lives in this world answers to that word, so it can't be a name.")
    return name[0].upper() + name[1:]
