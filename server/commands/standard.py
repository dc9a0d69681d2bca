"""The standard commands, in the order in which `help` lists them."""

from server.commands import (
    account,
    aliases,
    ap,
    ap_macros,
    ap_questions,
    building,
    channels,
    do,
    editing,
    feedback,
    following,
    gestures,
    help,
    ignoring,
    looking,
    mail,
    map,
    moderating,
    moving,
    news,
    paging,
    profile,
    recall,
    settings,
    shouting,
    shutdown,
    socials,
    status,
    talking,
    things,
    travel,
)
from server.commands.table import Command, commands_in
from server.content.definitions import WorldDefinition

STANDARD_COMMANDS = commands_in(
    moderating,
    account,
    building,
    editing,
    channels,
    help,
    looking,
    mail,
    map,
    moving,
    shutdown,
    paging,
    do,
    ap,
    travel,
    ap_questions,
    ap_macros,
    settings,
    aliases,
    profile,
    ignoring,
    talking,
    things,
    shouting,
    socials,
    following,
    gestures,
    recall,
    status,
    news,
    feedback,
)
STANDARD_WORDS = frozenset(word for each in STANDARD_COMMANDS for word in (each.name, *each.aliases))


def commands_of(definition: WorldDefinition) -> list[Command]:
    """Return the standard commands that a world has, and then its socials, which cannot replace them."""
    commands = [each for each in STANDARD_COMMANDS if each is not recall.recall or definition.recall]
    return commands + [
        each for each in socials.social_commands(definition) if each.name not in STANDARD_WORDS
    ]
