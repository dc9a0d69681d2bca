"""Gives each entity and door the one object by which scripts hold it.

What those objects can do is in interface/objects.py.
"""

from abc import abstractmethod
from collections.abc import Callable
from typing import Any, Literal, cast
from weakref import WeakValueDictionary

from scripts.mogemoge import HostObject, List, Value
from server.scripting.execution import Execution
from server.world.entities import Entity, Exit, Player, Room, Thing, Zone
from server.world.name_change import NameChange
from server.world.world import World

Kind = Literal["zone", "room", "player", "npc", "item", "door"]

_KINDS: dict[type, Kind] = {Zone: "zone", Room: "room", Player: "player", Exit: "door"}


def kind_of(subject: Entity | Exit) -> Kind:
    if isinstance(subject, Thing):
        return "npc" if subject.definition.is_npc else "item"
    return _KINDS[type(subject)]


class Proxy(HostObject):
    """A part of the world as a script's value."""

    @property
    @abstractmethod
    def subject(self) -> Entity | Exit:
        """The entity, or for a door the exit."""

    @abstractmethod
    def require_access(self, or_visitor: bool = False) -> None:
        """Raise ScriptError if the running code may not use it."""


class EntityProxy(Proxy):
    """The proxy of a zone, a room, a thing or a player. Any other proxy is a door's."""

    owner: Entity


class Proxies:
    def __init__(
        self,
        world: World,
        execution: Execution,
        for_entity: Callable[[Entity], EntityProxy],
        for_door: Callable[[Exit], Proxy],
    ) -> None:
        self._world, self._execution = world, execution
        self._for_entity, self._for_door = for_entity, for_door
        self._by_id: WeakValueDictionary[str, EntityProxy] = WeakValueDictionary()

    def of(self, owner: Entity) -> EntityProxy:
        if owner.proxy is None:
            # Scripts may still hold the proxy of a room or thing that was away, and that is this one.
            proxy = self._by_id.get(owner.id)
            if proxy and self._world.exists(owner):
                self._world.journal.assign(proxy, "owner", owner)
            else:
                proxy = self._by_id.setdefault(owner.id, self._for_entity(owner))
            owner.proxy = proxy
        return cast(EntityProxy, owner.proxy)

    def find(self, id: str) -> EntityProxy | None:
        """Return the proxy of the entity with that id, or None if it no longer exists."""
        owner = self._world.find(id) or self._world.things.stand_in(id)
        return self.of(owner) if owner else None

    def is_held(self, owner: Entity) -> bool:
        """Whether a proxy with this entity's id exists, perhaps from before the entity was made anew."""
        return owner.id in self._by_id

    def follow(self, change: NameChange) -> None:
        """Keep the next player of the old name from being handed this one's proxy."""
        self._by_id.pop(change.old_id, None)

    def value(self, result: Any) -> Value:
        """Make a script's value of an entity, an exit, a Python list of those, or a plain value."""
        if isinstance(result, Entity):
            return self.of(result)
        if isinstance(result, Exit):
            if result.proxy is None:
                result.proxy = self._for_door(result)
            return cast(Proxy, result.proxy)
        if isinstance(result, list):
            self._execution.charge(6 + 2 * len(result))
            return List([self.value(each) for each in result])
        return cast(Value, result)
