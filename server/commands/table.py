"""How a command is declared, and the table in which a game looks its commands up.

A command is one function, and its docstring is its help. The first parameter is its `Context`. Any others
name, by their types, the parts of the game that it needs:

    @command("Talking", "unignore PLAYER", reach="typed")
    def unignore(ctx: Context[Player], ignoring: Ignoring) -> None:
"""

import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from types import ModuleType
from typing import Any, Literal, get_type_hints

from server.accounts.accounts import Role
from server.accounts.roles import Roles
from server.commands.context import Context
from server.commands.parser.wordings import Wording
from server.text.words import first_word
from server.world.entities import Actor, Player

Group = Literal[
    "Looking", "Moving", "Things", "Game", "Talking", "Extras", "Programs", "Account", "Staff", "Socials"
]

# world: rooms may replace it, and programs may do it. typed: rooms may replace it.
# guarded: neither, so no script sees a password, acts with a role, or keeps a player from leaving.
Reach = Literal["world", "typed", "guarded"]

# What follows a command's word. text: free text, passed on just as it was typed, to the end of the line.
# names: words that name things, people or places. nothing: no words at all. After either of these two,
# polite words and end punctuation are dropped, and `;` or `then` starts another command.
Takes = Literal["text", "names", "nothing"]

Function = Callable[..., None]


@dataclass(frozen=True, slots=True)
class Command:
    name: str
    aliases: tuple[str, ...]
    usage: str
    help: str
    group: Group
    reach: Reach
    role: Role
    takes: Takes
    function: Function
    subcommands: dict[str, Function]  # by the word that follows the name
    short: str = ""
    wordings: tuple[Wording, ...] = ()
    at_home: bool = False  # whether a player needs no role for it in their own home

    @property
    def is_kept_from_homes(self) -> bool:
        """Whether a home can neither replace it nor see what is typed after it."""
        return self.name != "talk" and (
            self.reach != "world" or self.group == "Talking" or self.name == "help"
        )

    @property
    def is_unmarked_in_homes(self) -> bool:
        """Whether what it tells never has a home's words in it."""
        if self.group in ("Talking", "Account"):
            return self.reach != "world" and self.name not in ("talk", "again")
        return self.role == "admin" or self.name in ("help", "who", "news")

    def subcommand(self, word: str) -> Callable[[Function], Function]:
        """Declare the function for lines such as `ap stop`. It is written as a command's function is."""

        def declare(function: Function) -> Function:
            self.subcommands[word] = function
            return function

        return declare


def command(
    group: Group,
    usage: str,
    aliases: str = "",
    reach: Reach = "world",
    role: Role = "player",
    *,
    takes: Takes = "text",
    short: str = "",
    wordings: Iterable[str] = (),
    at_home: bool = False,
) -> Callable[[Function], Command]:
    """Declare a command. The first word of `usage` is its name, and `aliases` are its other names.

    Any start of a name that no other command shares stands for it, from three letters on. `short` claims a
    shorter or a shared start, as `wh` does for `who`. `wordings` are phrases that mean the command, such as
    "pick * up": see parser/wordings.py.
    """

    def declare(function: Function) -> Command:
        help = (inspect.getdoc(function) or "").replace("\n", " ")
        name, others, phrases = usage.split()[0], tuple(aliases.split()), tuple(map(Wording, wordings))
        return Command(
            name, others, usage, help, group, reach, role, takes, function, {}, short, phrases, at_home
        )

    return declare


def commands_in(*modules: ModuleType) -> list[Command]:
    """Collect the commands that these modules declare, in the order in which they are written."""
    return [
        each
        for module in modules
        for each in vars(module).values()
        if isinstance(each, Command) and each.function.__module__ == module.__name__
    ]


class CommandTable:
    def __init__(self, commands: Iterable[Command], roles: Roles) -> None:
        self._roles = roles
        self._index(commands)
        self._parts: dict[type, Callable[[Any], object]] = {}  # each is given the actor
        self._arguments: dict[Function, list[Callable[[Any], object]]] = {}
        # Is given a function and its context in place of `call`, where some commands run in other processes.
        self.route: Callable[[Function, Context[Actor]], None] | None = None

    def _index(self, commands: Iterable[Command]) -> None:
        self._commands = list(commands)
        self.by_word = {word: each for each in self._commands for word in (each.name, *each.aliases)}
        self.wordings: dict[str, list[tuple[Wording, Command]]] = {}  # by their first word, longest first
        pairs = [(wording, each) for each in self._commands for wording in each.wordings]
        for wording, each in sorted(pairs, key=lambda pair: -pair[0].length):
            self.wordings.setdefault(wording.first_word, []).append((wording, each))
        # The words that mean their command for any player, if nothing or only free text follows.
        self.usual = {
            word: each
            for word, each in self.by_word.items()
            if (each.reach, each.role) == ("world", "player")
            and not any(
                wording.is_one_word or each.takes == "text" for wording, _ in self.wordings.get(word, ())
            )
        }

    def replace(self, commands: Iterable[Command]) -> None:
        """Take a new list of commands, as when an edit to the world has changed its socials."""
        self._index(commands)
        self.bind()

    def provide(self, *parts: object) -> None:
        """Offer parts of the game to the commands that ask for their types."""
        for part in parts:
            self._parts[type(part)] = partial(_same_for_all, part)

    def provide_for_each(self, kind: type, find: Callable[[Player], object]) -> None:
        """Offer a part of which each player has their own. A command is given that of its actor."""
        self._parts[kind] = find

    def bind(self) -> None:
        """Find the parts that each command asks for, so that a missing one stops the start and not a line."""
        for each in self._commands:
            for function in (each.function, *each.subcommands.values()):
                if function in self._arguments:
                    continue
                wanted = [kind for name, kind in get_type_hints(function).items() if name != "return"][1:]
                if missing := [kind.__name__ for kind in wanted if kind not in self._parts]:
                    raise TypeError(f"the command {each.name} asks for {missing[0]}, which is not provided")
                self._arguments[function] = [self._parts[kind] for kind in wanted]

    def find(self, actor: Actor, word: str) -> Command | None:
        """Return the command with that name or alias, if the actor's role allows it."""
        found = self.by_word.get(word)
        return found if found and (found.role == "player" or self._allows(actor, found)) else None

    def available_to(self, actor: Actor) -> list[Command]:
        return [each for each in self._commands if self._allows(actor, each)]

    def _allows(self, actor: Actor, command: Command) -> bool:
        return self._roles.has(actor, command.role) or (command.at_home and self._roles.is_at_home(actor))

    def run(self, command: Command, ctx: Context[Actor]) -> None:
        function = command.function
        if command.subcommands:
            word, rest = first_word(ctx.args)
            if word.lower() in command.subcommands:
                function, ctx.args = command.subcommands[word.lower()], rest
        if self.route:
            self.route(function, ctx)
        elif self._arguments[function]:
            self.call(function, ctx)
        else:
            function(ctx)

    def call(self, function: Function, ctx: Context[Actor]) -> None:
        function(ctx, *[find(ctx.actor) for find in self._arguments[function]])


def _same_for_all(part: object, actor: Actor) -> object:
    return part
