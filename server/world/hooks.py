"""The places where the parts above the world plug into it, so that the world need not know them."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from server.content.definitions import Detail
from server.world.entities import Actor, Entity, Exit, Player, Room, Thing, Zone
from server.world.events import Event, Move
from server.world.name_change import NameChange

Visible = Entity | Exit | Detail
Figure = int | float | str
FIGURES = "figures"  # the topic of any change to any `Property`


class Property(NamedTuple):
    """A figure that all the languages read and assign as if it were a var. A var of its name hides it."""

    read: Callable[[Entity], Figure | None]  # None if that owner has no such figure
    write: Callable[[Entity, object], None] | None  # raises Refusal. Without it, assigning makes a var


class KitMethod(NamedTuple):
    """A method that scripts can call on players and things."""

    call: Callable[..., object]  # is given the subject and then the arguments, and may raise Refusal
    arity: int


class Settled(NamedTuple):
    """What it took to answer the events of one transaction."""

    steps: int = 0
    is_complete: bool = True  # False if the handlers ran out of budget


NOTHING_TO_SETTLE = Settled()


class Observer:
    """Hears of what has happened, so that scripts can answer. This one, the default, does nothing."""

    def happened(self, event: Event) -> None:
        """Queue an event, to be answered at the next `settle`."""

    def placed(self, entity: Entity) -> None:
        """Note that an entity, with all that it holds, may have entered or left the world or a room."""

    def destroyed(self, thing: Thing) -> None:
        """Drop all that is kept for a thing that is about to go for good."""

    def settle(self) -> Settled:
        """Answer the queued events, and the events that those cause."""
        return NOTHING_TO_SETTLE


@dataclass(slots=True)
class Hooks:
    observer: Observer = field(default_factory=Observer)

    # Each is asked before an action, and raises Refusal to stop it.
    before_action: list[Callable[[Event], None]] = field(default_factory=list)
    # Each is given a player's step, walk or jump, once it has been made.
    after_move: list[Callable[[Move], None]] = field(default_factory=list)
    # Each is given a player or an NPC who has changed rooms, the room that they left, and the exit if any.
    after_travel: list[Callable[[Actor, Room, Exit | None], None]] = field(default_factory=list)
    # Each is given an actor, their room and their goal, before a move into or out of a home. It may refuse.
    at_border: list[Callable[[Actor, Room, Room], None]] = field(default_factory=list)
    # Whether some process is running a remote zone, so that a player can go there.
    is_reachable: Callable[[Zone], bool] = lambda zone: False
    # Each is given a test of ids, and deletes all that it stores for the owners that pass it.
    on_forget: list[Callable[[Callable[[str], bool]], None]] = field(default_factory=list)
    # The figures that actions/figures.py adds to its own, by names such as "max_health".
    figures: dict[str, Callable[[Player], Figure]] = field(default_factory=dict)
    # Those of the figures that clients are sent, and whether the prompt shows each.
    vitals: dict[str, bool] = field(default_factory=dict)
    # What kits add to the builder's interface.
    properties: dict[str, Property] = field(default_factory=dict)
    methods: dict[str, KitMethod] = field(default_factory=dict)
    # Each is given a player and a thing within reach, and returns further verbs for a client's menu.
    menu_verbs: list[Callable[[Player, Thing], list[str]]] = field(default_factory=list)
    # Each is given a thing that is about to go for good.
    on_destroy: list[Callable[[Thing], None]] = field(default_factory=list)
    # Each is given every zone, room and thing that a reset puts back.
    on_reset: list[Callable[[Entity], None]] = field(default_factory=list)
    # Each is given a holder and the id of a missing thing that it lists, and says whether a reset skips it.
    reset_skips: list[Callable[[Entity, str], bool]] = field(default_factory=list)
    # Each part that stores anything about players follows a renaming or a deletion here.
    on_name_change: list[Callable[[NameChange], None]] = field(default_factory=list)

    # The rules that actions/perception.py adds to its own.
    # Each is given a viewer and a target, and says whether the viewer fails to see it.
    hides: list[Callable[[Actor, Visible], bool]] = field(default_factory=list)
    # Those of `hides`, such as darkness, that leave a room on the map.
    hides_for_now: list[Callable[[Actor, Visible], bool]] = field(default_factory=list)
    # Each is given a viewer and what they look at, and returns a further line about it, or "".
    describers: list[Callable[[Actor, Room | Actor], str]] = field(default_factory=list)
    # Each is given a speaker and their audience, and returns those who hear.
    hearing: list[Callable[[Actor, list[Player]], list[Player]]] = field(default_factory=list)
    # Each is given an actor and those who see them, and returns those who are told of what the actor does.
    noticing: list[Callable[[Actor, list[Player]], list[Player]]] = field(default_factory=list)
    # By an event's name, the players whose programs listen for it. Perception calls those who perceive it.
    listeners: dict[str, dict[Player, Callable[[Event], None]]] = field(default_factory=dict)
    # Whether a player wants no description of the rooms that they walk into.
    wants_brief: Callable[[Player], bool] = lambda player: False
