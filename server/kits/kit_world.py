"""The world as a kit's functions see and change it. Every public name here is part of the interface."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from random import Random
from typing import Any, Generic, TypeVar, cast

from scripts.errors import ScriptError
from server.actions import inventory, movement, perception
from server.actions.action import perform
from server.actions.alterations import rename
from server.content.definitions import Behaviour, ThingDefinition
from server.content.kit_catalog import ItemKind
from server.kits.keys import Keys
from server.kits.later_work import LaterWork
from server.kits.storage import RETURN, KitStorage
from server.scripting.interface.formulas import call_formula
from server.scripting.runtime import Runtime
from server.text import english
from server.text.matching import words_of
from server.world.entities import Actor, Entity, Holder, Player, Room, Thing
from server.world.events import Argument, Event
from server.world.hooks import Figure
from server.world.refusal import Refusal

Value = TypeVar("Value")
AnyKeys = TypeVar("AnyKeys", bound=Keys)

LONGEST_STATE = 4096


@dataclass(frozen=True, slots=True)
class State(Generic[Value]):
    """Names one stored value that any zone, room, thing or player can have. `Kit.state` makes it."""

    name: str
    default: Value
    resets: bool
    until_moved: bool


@dataclass(frozen=True, slots=True)
class TimerName:
    """Names one timer that any zone, room, thing or player can have. `Kit.timer` makes it."""

    name: str


class ItemFile:
    """What an item's file says, whether or not any copy of it exists. Players can name it."""

    def __init__(self, definition: ThingDefinition) -> None:
        self.id = definition.id.partition(":")[2]
        self.label, self.description = definition.name, definition.description
        self.name = english.the(definition.name)
        self.keywords, self.name_words = definition.keywords, words_of(definition.name)
        self.behaviour: Behaviour = definition.behaviour


class KitWorld:
    def __init__(self, runtime: Runtime, storage: KitStorage, later: LaterWork, random: Random) -> None:
        self._runtime, self._world, self._storage = runtime, runtime.world, storage
        self._states, self._timers = storage.states.groups, storage.timers
        self._is_split = runtime.world.is_split
        self._later = later
        self._defaults: dict[type, Keys] = {}
        self._cache: dict[tuple[object, ...], Any] = {}
        self._cached_at = (0, 0)
        self.random = random

    # The files

    def settings(self, keys: type[AnyKeys]) -> AnyKeys:
        """Return the kit's table in world.toml, or its defaults."""
        found = self._world.definition.kit_tables.get(keys) or self._defaults.get(keys)
        return cast(AnyKeys, found or self._defaults.setdefault(keys, keys()))

    def find_room(self, id: str = "") -> Room:
        """Return the room that a `RoomId` names, or with none the start."""
        return self._world.rooms.get(id, self._world.start)

    def item_file(self, id: str) -> ItemFile:
        return ItemFile(self._world.things.definitions[f"item:{id}"])

    # State and timers

    def get(self, owner: Entity, state: State[Value]) -> Value:
        own = self._states.get(owner.id)
        if own is None and self._is_split:
            self._world.require_local(owner)
        data = own.get(state.name) if own else None
        if data is not None and state.until_moved:
            data = data[1] if data[0] == cast(Thing, owner).arrival else None
        if type(data) is dict:
            data = self._world.find(data["id"]) or self._world.things.stand_in(data["id"])
        return state.default if data is None else cast(Value, data)

    def set(self, owner: Entity, state: State[Value], value: Value) -> None:
        self._world.require_local(owner)
        data: object = None if value == state.default else value
        if isinstance(data, Entity):
            data = {"id": data.id}
        elif not isinstance(data, bool | int | float | str | None):
            raise TypeError(f"the state {state.name} cannot hold a {type(data).__name__}")
        elif data != data or (isinstance(data, str) and len(data) > LONGEST_STATE):
            raise ValueError(f"a state holds a number, or a text of up to {LONGEST_STATE:,} characters")
        if data is not None and state.until_moved:
            data = [cast(Thing, owner).arrival, data]
        self._storage.set_state(owner, state.name, data)

    def set_timer(self, owner: Entity, timer: TimerName, seconds: float | None) -> None:
        """Set a timer, in place of the owner's earlier one of that name. None cancels it."""
        self._world.require_local(owner)
        if seconds is None:
            self._timers.remove(owner.id, timer.name)
        else:
            self._storage.set_timer(owner, timer.name, seconds)

    def time_left(self, owner: Entity, timer: TimerName) -> float | None:
        self._world.require_local(owner)
        due = self._timers.of(owner.id).get(timer.name)
        return None if due is None else max(due - self._world.clock.now(), 0.0)

    def get_figure(self, owner: Entity, name: str) -> Figure | None:
        """Read a figure of any kit. None if that kit is off, or the owner has no such figure."""
        found = self._world.hooks.properties.get(name)
        return found.read(owner) if found else None

    def set_figure(self, owner: Entity, name: str, value: Figure) -> None:
        """Assign a figure that `get_figure` has shown the owner to have. Raises Refusal."""
        if (write := self._world.hooks.properties[name].write) is None:
            raise Refusal(f"The figure {name} can only be read.")
        write(owner, value)

    def cached(self, compute: Callable[["KitWorld", Entity], Value], subject: Entity) -> Value:
        """Return `compute(world, subject)`, which is not called again until the world changes."""
        now = self._world.subscriptions.count, self._world.journal.rollbacks
        if now != self._cached_at:
            self._cached_at, self._cache = now, {}
        if (compute, subject) not in self._cache:
            self._cache[compute, subject] = compute(self, subject)
        return cast(Value, self._cache[compute, subject])

    # Seeing and telling

    def room_of(self, entity: Entity) -> Room | None:
        """Return the room in which something is in play. None if it is destroyed, logged out or remote."""
        return self._world.room_of(entity)

    def has_left(self, actor: Actor, room: Room) -> bool:
        """Whether someone has left a room. `room_of` shows a move to another node only once it is made."""
        return self._world.has_left(actor, room)

    def sees(self, viewer: Actor, target: Room | Actor) -> bool:
        return perception.sees(self._world, viewer, target)

    def notify_hurt(self, victim: Actor, attacker: Actor | None) -> None:
        """Run a player's `when I am hurt`."""
        if isinstance(victim, Player):
            perception.notify_hurt(self._world, victim, attacker)

    def things_in(self, viewer: Actor, holder: Room | Actor) -> list[Thing]:
        """Return what the viewer sees in a room or an open container, or on a person."""
        self._world.require_local(holder)
        return perception.things_in(self._world, viewer, holder)

    def exits(self, actor: Actor, hidden: bool = False) -> dict[str, Room]:
        """Return the open exits that the actor sees and may take, or hidden ones too, with their rooms."""
        exits = actor.room.exits.values() if hidden else perception.exits(self._world, actor)
        zones, here = actor.behaviour.confined_to, actor.room.zone
        return {
            exit.name: exit.to
            for exit in exits
            if exit.passable and (zones is None or exit.to.zone is here or exit.to.definition.zone in zones)
        }

    def tell(self, actor: Actor, text: str) -> None:
        self._world.tell(actor, english.sentence(text))

    def show(self, subject: Actor, text: str, but: Actor | None = None, to: Actor | None = None) -> None:
        """Tell the others in the room, or only `to`, if they see the subject and do not ignore them."""
        if to:
            perception.show(self._world, subject, (to,), english.sentence(text))
        else:
            perception.show_others(self._world, subject, english.sentence(text), but)

    # Acting

    def act(
        self,
        actor: Actor,
        event: str,
        *args: Argument,
        change: Callable[[], object] | None = None,
        to_actor: str = "",
        to_others: str = "",
    ) -> None:
        """Ask kits and scripts whether they object, make the change, tell of it, and raise the event.

        If it raises Refusal, nothing of it has happened.
        """
        happening = Event(event, actor, actor.room, args)
        told = english.sentence(to_actor), english.sentence(to_others)
        self._world.journal.attempt(perform, self._world, happening, change, *told)

    def do(self, actor: Actor, line: str) -> None:
        """Have an actor do a command, as a script's `do` does. If it raises Refusal, nothing has happened."""
        self._world.journal.attempt(self._runtime.perform, actor, line)

    def attempt(self, work: Callable[[], object]) -> Refusal | None:
        """Call `work`. If it is refused, undo all that it did and return the refusal."""
        try:
            self._world.journal.attempt(work)
        except Refusal as refusal:
            return refusal
        return None

    def later(self, work: Callable[..., object], *args: object) -> None:
        """Call `work(*args)` in this transaction, once scripts and kits have heard the events so far."""
        self._later.add(partial(work, *args))

    def call_formula(self, actor: Actor, name: str, *args: Argument) -> float | None:
        """Call the method of that name in the script of the actor's zone, and return its number.

        None if there is no such method, or it gives nil or fails. A failure is reported to builders.
        """
        try:
            return call_formula(self._runtime, actor.room.zone, name, args)
        except ScriptError as error:
            self._runtime.reports.failed(actor.room.zone, error)
            return None

    # Making, moving and removing

    def make(
        self, kind: ItemFile | ItemKind, holder: Room | Actor, name: str = "", description: str = ""
    ) -> Thing:
        """Make an item. One of a kit's own kinds needs a name and a description. Raises Refusal."""
        self._world.require_local(holder)
        if isinstance(kind, ItemFile):
            return inventory.spawn(self._world, f"item:{kind.id}", holder)
        thing = inventory.spawn(self._world, kind.id, holder)
        rename(self._world, thing, name or None)
        self._world.variables.set(thing, "description", description or None)
        return thing

    def move(self, moved: Actor, to: Room | Actor) -> None:
        """Move an item to any holder, or a player or an NPC to a room. Nobody is asked. Raises Refusal."""
        self._world.require_local(moved)
        if isinstance(moved, Thing) and not moved.is_npc:
            self._world.require_local(to)
            inventory.transfer(self._world, moved, to)
        else:
            movement.jump(self._world, moved, cast(Room, to), is_forced=True)

    def remove(
        self, thing: Thing, leaving_things_in: Thing | None = None, back_in: float | None = None
    ) -> None:
        """Destroy a thing with what it holds, unless that is to be left in a container.

        A thing that the files list comes back at a reset, or else after `back_in` seconds and no sooner. It
        comes back with all that it starts with, so the container gets copies of those things.
        """
        world = self._world
        world.require_local(thing)
        if thing.holder is None:  # a script has destroyed it already
            return
        for held in thing.things.copy() if leaving_things_in else ():
            if self.attempt(partial(self._leave, held, thing, cast(Holder, leaving_things_in))):
                self.attempt(partial(self._leave, held, thing, thing.room))
        home = world.find(thing.id.rpartition(">")[0])
        inventory.destroy(world, thing)
        if home and back_in is not None:
            self._storage.set_timer(home, RETURN + thing.id, back_in)

    def _leave(self, held: Thing, owner: Thing, container: Holder) -> None:
        world = self._world
        if held.id.startswith(f"{owner.id}>") and not any(inner.arrival for inner in held.all_things()):
            copy = inventory.spawn(world, held.definition.id, container)
            for name, value in world.variables.all(held).items():
                if value != held.behaviour.vars.get(name):
                    world.variables.set(copy, name, value)
        else:
            inventory.transfer(world, held, container)
