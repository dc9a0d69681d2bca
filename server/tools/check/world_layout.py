"""Warns of unreachable rooms, exits with no way back, keys behind their own locks, and unused files."""

from collections import deque
from collections.abc import Iterable, Iterator
from typing import Any

from scripts.errors import quote
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.kit_linking import items_named_for_kits
from server.scripting.script_index import ScriptIndex
from server.text.directions import exit_name
from server.tools.check.misread_files import warning_at


def layout_warnings(index: FileIndex, world: WorldDefinition) -> dict[str, list[Fault]]:
    """Returns the warnings about a world's layout, by kind. The world must have linked without a fault."""
    layout = _Layout(index, world)
    return {
        "unused files": list(layout.unused_files()),
        "one-way exits": list(dict.fromkeys(layout.one_way_exits())),
        "unreachable rooms": list(layout.unreachable_rooms()),
        "locked-in keys": list(layout.locked_in_keys()),
    }


def _texts_in(var: object) -> Iterator[str]:
    if isinstance(var, list | dict):
        for part in var.values() if isinstance(var, dict) else var:
            yield from _texts_in(part)
    else:
        yield str(var)


class _Layout:
    def __init__(self, index: FileIndex, world: WorldDefinition) -> None:
        self._index, self._world = index, world
        scripts = ScriptIndex(world)
        # A script may move someone to any room that it names, or make any thing.
        texts = set(scripts.texts)
        for entity in scripts.entities:
            for value in entity.behaviour.vars.values():
                texts.update(_texts_in(value))
        calls = (
            call
            for entity in scripts.entities
            for each in (*entity.mogemoge, *entity.isl)
            for call in each.calls
        )
        self._links = any(call.name == "link" for call in calls)  # so a way back may be made in play
        self._named = {text.lower() for text in texts}
        self._entrances = [
            world.start,
            *(a for a, room in world.rooms.items() if room.landmark or self._is_named(a)),
        ]
        rooms, self._things_if_unlocked = self._explore(respect_locks=False)
        self._unreached = world.rooms.keys() - rooms
        # The rooms that are there only for others to be like
        self._patterns = self._unreached & {
            each for room in world.rooms.values() for each in room.behaviour.like
        }

    def _is_named(self, address: str) -> bool:
        return address in self._named or address.partition("/")[2] in self._named

    def unused_files(self) -> Iterator[Fault]:
        index, world = self._index, self._world
        listed = {each for room in world.rooms.values() for each in room.contents}
        listed.update(each for thing in world.things.values() for each in thing.contents)
        listed.update(
            f"{id.partition(':')[0]}:{parent}"
            for id, thing in world.things.items()
            for parent in thing.behaviour.like
        )
        listed.update(each for behaviour in world.behaviours() for each in items_named_for_kits(behaviour))
        for kind, entries in ("item", index.items), ("npc", index.npcs):
            for address, entry in entries.items():
                if f"{kind}:{address}" not in listed and not self._is_named(address):
                    yield warning_at(
                        entry, (), f"this {kind} is unused: nothing lists it, and no script names it"
                    )
        used = {name for entry in index.entries.values() for name in entry.scripts}
        for name, file in index.scripts.items():
            if name not in used:
                yield Fault(file.path, 1, "this script is unused: no file names it", is_warning=True)

    def one_way_exits(self) -> Iterator[Fault]:
        for address, room in self._world.rooms.items():
            for exit in room.exits.values() if address not in self._patterns else ():
                if exit.back is None:
                    entry, (written, table) = self._index.rooms[address], self._written(address, exit.name)
                    if not (table.one_way or (self._links and self._is_named(address))):
                        message = f"{quote(exit.name)} is a one-way exit: nothing leads back from {exit.to}"
                        yield warning_at(
                            entry, ("exits", written), f"{message}. If you mean that, add one_way = true."
                        )

    def unreachable_rooms(self) -> Iterator[Fault]:
        for address in self._unreached - self._patterns:
            yield warning_at(
                self._index.rooms[address], (), "this room is unreachable: no way leads here from the start"
            )

    def locked_in_keys(self) -> Iterator[Fault]:
        """Warns of keys that a player could reach only after opening a lock that needs them."""
        reached, found = self._explore(respect_locks=True)
        lost = self._things_if_unlocked - found
        for address in sorted(reached):
            for exit in self._world.rooms[address].exits.values():
                if (
                    exit.door
                    and exit.door.latch == "locked"
                    and exit.door.key in lost
                    and exit.to not in reached
                ):
                    key = quote(str(exit.door.key).partition(":")[2])
                    message = f"the key {key} is locked behind this door, or behind another that stays shut"
                    yield warning_at(
                        self._index.rooms[address], ("exits", self._written(address, exit.name)[0]), message
                    )
        for id in sorted(found):
            thing = self._world.things[id]
            if thing.latch == "locked" and thing.key in lost:
                message = f"its key {quote(str(thing.key).partition(':')[2])} is locked away for good"
                yield warning_at(self._index.items[id.partition(":")[2]], ("key",), message)

    def _written(self, address: str, name: str) -> tuple[str, Any]:
        entry = self._index.rooms[address]
        assert entry is not None
        return next(each for each in entry.table.exits.items() if exit_name(each[0]) == name)

    def _explore(self, respect_locks: bool) -> tuple[set[str], set[str]]:
        """Returns the rooms and the things that a player can reach.

        A lock with no key is passed, on the assumption that a script opens it.
        """
        world = self._world
        reached: set[str] = set()  # addresses and definitions
        barred: dict[str, list[str]] = {}  # by the key that they wait for
        spawned = (each for each in world.things if self._is_named(each.partition(":")[2]))
        waiting = deque([*self._entrances, *spawned])

        def behind(key: str | None, is_locked: bool, ones: Iterable[str]) -> None:
            is_barred = respect_locks and is_locked and key and key not in reached
            (barred.setdefault(str(key), []) if is_barred else waiting).extend(ones)

        while waiting:
            if (name := waiting.popleft()) not in reached:
                reached.add(name)
                waiting += barred.pop(name, ())
                if thing := world.things.get(name):
                    waiting += items_named_for_kits(thing.behaviour)
                    behind(thing.key, thing.latch == "locked", thing.contents)
                else:
                    waiting += world.rooms[name].contents
                    for exit in world.rooms[name].exits.values():
                        door = exit.door
                        behind(door.key if door else None, bool(door and door.latch == "locked"), [exit.to])
        return reached & world.rooms.keys(), reached & world.things.keys()
