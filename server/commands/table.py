"""The table of standard commands. A command is one function, and its docstring is its help."""

import inspect
from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from server.world.entities import Actor, Player, Role
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game

Action = Callable[["Game", Player, str], None]
Group = Literal["Looking", "Moving", "Things", "Talking", "Programs", "Account", "Staff"]

# world: rooms may replace it, and programs may do it. typed: rooms may replace it.
# guarded: neither, so no script sees a password, acts with a role, or keeps a player from leaving.
Reach = Literal["world", "typed", "guarded"]


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    aliases: tuple[str, ...]
    usage: str
    help: str
    group: Group
    reach: Reach
    role: Role
    action: Action


COMMANDS: dict[str, Command] = {}  # by name and by alias


def command(
    group: Group, usage: str, aliases: str = "", reach: Reach = "world", role: Role = "player"
) -> Callable[[Action], Action]:
    """The first word of `usage` is the command's name."""

    def enter(action: Action) -> Action:
        name, others = usage.split()[0], tuple(aliases.split())
        help = (inspect.getdoc(action) or "").replace("\n", " ")
        entry = Command(name, others, usage, help, group, reach, role, action)
        COMMANDS.update(dict.fromkeys((name, *others), entry))
        return action

    return enter


def commands_for(actor: Actor) -> list[Command]:
    return [
        each
        for word, each in COMMANDS.items()
        if word == each.name
        and (each.role == "player" or (isinstance(actor, Player) and actor.account.has_role(each.role)))
    ]


def usage(name: str, question: str) -> Refusal:
    return Refusal(f"{question} Type: {COMMANDS[name].usage}")


def first_word(text: str) -> tuple[str, str]:
    """The first word, and the rest."""
    word, _, rest = text.partition(" ")
    return word, rest.lstrip()
