"""What a kit declares. The methods of `Kit` are part of the interface, and its attributes are not."""

import inspect
import re
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, Literal, TypeVar

from server.content.kit_catalog import ItemKind
from server.kits.keys import Keys
from server.kits.kit_world import KitWorld, State, TimerName
from server.kits.line import Line
from server.world.entities import Actor, Entity, Player, Room, Thing
from server.world.events import Event
from server.world.hooks import Figure

Value = TypeVar("Value")
CommandFunction = TypeVar("CommandFunction", bound=Callable[[KitWorld, Line], object])
Handler = TypeVar("Handler", bound=Callable[[KitWorld, Event], None])
Reader = TypeVar("Reader", bound=Callable[[KitWorld, Entity], Figure | None])
Function = TypeVar("Function", bound=Callable[..., Any])


@dataclass(frozen=True, slots=True)
class KitCommand:
    usage: str
    help: str
    aliases: str
    wordings: tuple[str, ...]
    function: Callable[[KitWorld, Line], object]


@dataclass(frozen=True, slots=True)
class KitFigure:
    read: Callable[[KitWorld, Entity], Figure | None]
    write: Callable[[KitWorld, Entity, Any], None] | None
    shown: str


class Kit:
    def __init__(
        self,
        name: str,
        *,
        world: type[Keys] | None = None,
        zone: type[Keys] | None = None,
        room: type[Keys] | None = None,
        item: type[Keys] | None = None,
        npc: type[Keys] | None = None,
        events: Iterable[str] = (),
        works_in_homes: bool = False,
    ) -> None:
        """Declare a kit, its table in each kind of file, and the events that it raises with `act`."""
        if not re.fullmatch(r"[a-z][a-z0-9_]*", name):
            raise ValueError(f"a kit's name is one word in lower case, and {name!r} is not")
        self.name, self.actions, self.works_in_homes = name, list(events), works_in_homes
        tables = {"world": world, "zone": zone, "room": room, "item": item, "npc": npc}
        self.tables: dict[str, Any] = {kind: keys for kind, keys in tables.items() if keys}
        for keys in self.tables.values():
            if required := [key for key, field in keys.model_fields.items() if field.is_required()]:
                raise TypeError(f"the key {required[0]} of {keys.__name__} needs a default")
        self.items: list[ItemKind] = []
        self.states: list[State[Any]] = []
        self.timers: dict[str, Callable[[KitWorld, Any], None]] = {}
        self.commands: list[KitCommand] = []
        self.extensions: list[tuple[str, Callable[[KitWorld, Line], object]]] = []
        self.menus: list[Callable[[KitWorld, Player, Thing], list[str]]] = []
        self.objections: list[tuple[str, Callable[[KitWorld, Event], None]]] = []
        self.reactions: list[tuple[str, Callable[[KitWorld, Event], None]]] = []
        self.arrivals: list[Callable[[KitWorld, Actor], None]] = []
        self.figures: dict[str, KitFigure] = {}
        self.methods: dict[str, Callable[..., object]] = {}
        self.sight_rules: list[Callable[[KitWorld, Actor, Room | Actor], bool]] = []
        self.describers: list[Callable[[KitWorld, Actor, Room | Actor], str]] = []

    @property
    def members(self) -> Collection[str]:
        return [*self.figures, *self.methods]

    # What it stores and makes

    def state(
        self, name: str, default: Value, *, resets: bool = False, until_moved: bool = False
    ) -> State[Value]:
        """Declare a stored value. It can be made to last only until a reset, or until its thing moves."""
        self.states.append(state := State(f"{self.name}.{name}", default, resets, until_moved))
        return state

    def timer(self, ring: Callable[[KitWorld, Any], None]) -> TimerName:
        """Declare a stored timer, which has its function's name and calls it with the timer's owner."""
        self.timers[name := f"{self.name}.{ring.__name__}"] = ring
        return TimerName(name)

    def item(self, name: str, *, portable: bool = True, container: bool = False) -> ItemKind:
        """Declare a kind of item that has no file. Players can call each copy by `name`, beside its own."""
        self.items.append(kind := ItemKind(f"item:@{self.name}/{name}", (name,), portable, container))
        return kind

    # Commands

    def command(
        self, usage: str, aliases: str = "", wordings: Iterable[str] = ()
    ) -> Callable[[CommandFunction], CommandFunction]:
        """Declare a command. The first word of `usage` is its name, and its docstring is its help."""

        def declare(function: CommandFunction) -> CommandFunction:
            help = inspect.getdoc(function) or ""
            self.commands.append(KitCommand(usage, help, aliases, tuple(wordings), function))
            return function

        return declare

    def extend(self, command: str) -> Callable[[CommandFunction], CommandFunction]:
        """Declare a function that sees a standard command's lines first, and returns True if it did one."""
        return _adding(self.extensions, command)

    def menu(self, function: Function) -> Function:
        """Declare a function that lists the kit's verbs which suit a thing, for when a player clicks it."""
        self.menus.append(function)
        return function

    # Events

    def before(self, *events: str) -> Callable[[Handler], Handler]:
        """Declare a function that is asked about each of these actions, and raises Refusal to stop it."""
        return _adding(self.objections, *events)

    def after(self, *events: str) -> Callable[[Handler], Handler]:
        """Declare a function that hears of these events, just after the world's scripts have."""
        return _adding(self.reactions, *events)

    def on_placed(self, function: Function) -> Function:
        """Declare a function that is given each player or thing that may have come into play or a room."""
        self.arrivals.append(function)
        return function

    # Scripts and `score`

    def figure(
        self,
        shown: Literal["", "score", "prompt"] = "",
        assign: Callable[[KitWorld, Entity, Any], None] | None = None,
    ) -> Callable[[Reader], Reader]:
        """Declare a property with its function's name, which gives None for an owner that has no such figure.

        What the prompt shows, `score` shows too.
        """

        def declare(read: Reader) -> Reader:
            self.figures[read.__name__] = KitFigure(read, assign, shown)
            return read

        return declare

    def method(self, function: Function) -> Function:
        """Declare a method of players and things, which is given the world, its subject and its arguments."""
        self.methods[function.__name__] = function
        return function

    # Perception

    def hides(self, rule: Function) -> Function:
        """Declare a rule that says whether a viewer fails to see a room, a thing or a player."""
        self.sight_rules.append(rule)
        return rule

    def describes(self, function: Function) -> Function:
        """Declare a function that gives one more line, or "", when a viewer looks at something."""
        self.describers.append(function)
        return function


def _adding(pairs: list[tuple[str, Any]], *names: str) -> Callable[[Function], Function]:
    def declare(function: Function) -> Function:
        pairs.extend((name, function) for name in names)
        return function

    return declare
