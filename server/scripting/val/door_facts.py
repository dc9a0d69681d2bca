"""Reads the facts about exits, locks and keys from the world."""

from collections.abc import Collection, Hashable, Iterable, Iterator
from itertools import chain
from weakref import WeakKeyDictionary

from scripts.val.facts import Entry
from scripts.val.pausable import shared
from scripts.val.statements import Call, Rule
from scripts.val.terms import Term
from server.actions import perception
from server.content.definitions import DoorDefinition, WorldDefinition
from server.scripting.val.names import NOWHERE, Names, is_lockable
from server.world.entities import Exit, Thing, Zone
from server.world.world import World


class _DoorIndex:
    """Indexes a world's locks and one-way exits. It is built bit by bit, and anew after each edit."""

    def __init__(self, definition: WorldDefinition) -> None:
        self.definition = definition
        self.locks: dict[str | None, list[DoorDefinition]] = {}  # by key
        self.one_way: dict[str, list[str]] = {}  # to each room, from those that it has no exit to
        self.unread = self._read()

    def _read(self) -> Iterator[None]:
        for number, room in enumerate(self.definition.rooms.values()):
            for exit in room.exits.values():
                if exit.door and is_lockable(exit.door) and exit.door.sides[0] == (room.address, exit.name):
                    self.locks.setdefault(exit.door.key, []).append(exit.door)
                if exit.back is None or self.definition.rooms[exit.to].exits[exit.back].is_hidden:
                    self.one_way.setdefault(exit.to, []).append(room.address)
            if number % 16 == 15:
                yield None


_DOOR_INDEXES: WeakKeyDictionary[World | Zone, _DoorIndex] = WeakKeyDictionary()


class DoorFacts:
    """The doors as one NPC sees them, for WorldFacts. None for an argument stands for any value."""

    def __init__(self, world: World, npc: Thing, reads: set[Hashable], avoided: Collection[Hashable]) -> None:
        self._world, self._npc, self._reads, self._avoided = world, npc, reads, avoided
        self._names = Names(world, npc)
        self._ways: dict[Term, list[tuple[Term, Term | None]]] = {}

    def ways_out(self, name: Term) -> list[tuple[Term, Term | None]]:
        """List each room next door, with the lock in between if there is one."""
        ways = self._ways.get(name)
        if ways is None:
            self._reads.add("exits")
            room, spell = self._names.room(name), self._names.spell
            exits = perception.exits(self._world, self._npc, room) if room else []
            if room and self._avoided:
                exits = [exit for exit in exits if (room.address, exit.name) not in self._avoided]
            ways = [(spell(exit.to.address), exit.door and self.lock_of(exit)) for exit in exits]
            ways = self._ways[name] = list(dict.fromkeys(ways))
        return ways

    def _door_index(self) -> _DoorIndex:
        home = self._npc.home
        scope, definition = self._world.zones.get(home) or self._world, self._world.definition.part(home)
        index = _DOOR_INDEXES.get(scope)
        if index is None or index.definition is not definition:
            index = _DOOR_INDEXES[scope] = _DoorIndex(definition)
        return index

    def lock_of(self, exit: Exit) -> Term | None:
        """Name the lock of an exit, if it has one. A script may have locked a door that has no key."""
        if exit.door is None:
            return None
        self._reads.add(exit.door.definition.sides[0])
        has_lock = is_lockable(exit.door.definition) or exit.door.latch == "locked"
        return self._names.of_door(exit.door.definition) if has_lock else None

    def connects(self, origin: Term | None, beyond: Term | None) -> Iterator[Entry]:
        if origin is not None:
            for room, lock in self.ways_out(origin):
                if beyond is not None and beyond != room:
                    continue
                fact = "connects", origin, room
                yield (
                    fact
                    if lock is None
                    else Rule(fact, (Call(("is_at", lock, NOWHERE), None, ("is_at", 2)),), 0)
                )
            return
        addresses: Iterable[str] = self._world.definition.part(self._npc.home).rooms
        if beyond is not None:
            yield from shared((index := self._door_index()).unread)
            near = [self._names.address(room) for room, _ in self.ways_out(beyond)]
            address, changes = self._names.address(beyond), self._world.exit_changes
            changed = [*changes.rows.groups, *changes.affected_by(self._world.definition.rooms, address)]
            addresses = dict.fromkeys([*near, *index.one_way.get(address, ()), *changed])
        for number, address in enumerate(addresses):
            yield from self.connects(self._names.spell(address), beyond)
            yield from [None] * (number % 4 == 3)

    def _doors(self, lock: Term | None, key: Term | None = None) -> Iterator[DoorDefinition | None]:
        if lock is not None:
            exit = self._names.exit(lock)
            if exit and exit.door and self.lock_of(exit):
                yield exit.door.definition
            return
        yield from shared((index := self._door_index()).unread)
        yield from (
            chain(*index.locks.values())
            if key is None
            else index.locks.get(f"item:{self._names.address(key)}", ())
        )

    def lock(self, lock: Term | None) -> Iterator[Entry]:
        return (("lock", self._names.of_door(door)) if door else None for door in self._doors(lock))

    def locks_key_is(self, lock: Term | None, key: Term | None) -> Iterator[Entry]:
        for door in self._doors(lock, key):
            yield (
                ("locks_key_is", self._names.of_door(door), self._names.of_definition(door.key))
                if door and door.key
                else None
            )

    def key(self, key: Term | None) -> Iterator[Entry]:
        yield from shared((index := self._door_index()).unread)
        for definition in index.locks if key is None else [f"item:{self._names.address(key)}"]:
            if definition and definition in index.locks:
                yield "key", self._names.of_definition(definition)

    def lock_places(self, lock: Term | None) -> Iterator[Entry]:
        for door in self._doors(lock):
            exit = self._names.exit(name := self._names.of_door(door)) if door else None
            if door and exit and exit.door:
                self._reads.add(door.sides[0])
                rooms = dict.fromkeys(self._names.spell(room) for room, _ in door.sides)
                yield from [
                    ("is_at", name, place) for place in (rooms if exit.door.latch == "locked" else [NOWHERE])
                ]
            else:
                yield None
