"""The standard commands, in the order in which `help` lists them."""

from dataclasses import replace

from server.commands import (
    account,
    aliases,
    ap,
    ap_macros,
    ap_questions,
    building,
    channels,
    do,
    doors,
    editing,
    feedback,
    following,
    gestures,
    help,
    homes,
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
    shutdown,
    socials,
    status,
    talking,
    things,
    travel,
)
from server.commands.parser.vocabulary import FIRST_WORDS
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
    doors,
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
    socials,
    following,
    gestures,
    recall,
    homes,
    status,
    news,
    feedback,
)
STANDARD_WORDS = frozenset(word for each in STANDARD_COMMANDS for word in (each.name, *each.aliases))
# The words that a world's social cannot take.
KEPT_WORDS = FIRST_WORDS.union(
    *(
        (each.name, *each.aliases)
        for each in STANDARD_COMMANDS
        if each.reach == "guarded" or each.group == "Programs"
    )
)


def commands_of(definition: WorldDefinition) -> list[Command]:
    """Return a world's standard commands, less the words that its socials take, and then the socials."""
    off = [
        *([] if definition.recall else [recall.recall]),
        *([] if definition.has_homes else [homes.home, homes.visit]),
    ]
    taken = definition.socials.keys() - KEPT_WORDS
    if definition.has_homes:
        taken.discard("home")  # or nobody could type `home leave`
    commands = [
        replace(each, aliases=tuple(word for word in each.aliases if word not in taken))
        for each in STANDARD_COMMANDS
        if each.name not in taken and each not in off
    ]
    added = socials.social_commands(definition)
    return commands + [each for each in added if each.name in taken or each.name not in STANDARD_WORDS]
