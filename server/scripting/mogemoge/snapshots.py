"""Stores the values that a timer or a wait hands on to later code.

A snapshot holds what a var can, and doors too. Values that were one list or map are one again afterwards.
"""

from collections.abc import Iterable

from scripts.budget import Budget
from scripts.errors import ScriptError
from scripts.mogemoge import List, Map, Value, describe
from scripts.mogemoge.limits import MAX_LIST_DEPTH
from server.scripting.mogemoge.proxies import Proxies, Proxy
from server.scripting.mogemoge.stored_values import stored_size
from server.world.entities import Entity
from server.world.variables import Data
from server.world.world import World


class Snapshot:
    """Makes plain data of several values, which together may have `size` characters."""

    def __init__(self, world: World, budget: Budget, size: int) -> None:
        self._world, self._budget = world, budget
        self._size = self._room = size
        self._numbers: dict[int, int] = {}  # of the lists and maps so far, by their identity

    def add(self, value: Value, depth: int = 0) -> Data:
        """Return the data for one more value. Raises ScriptError if it cannot be stored."""
        self._room -= stored_size(self._budget, value)
        if self._room < 0:
            raise ScriptError(f"more than {self._size:,} characters would have to be stored")
        if value is None or isinstance(value, bool | int | float | str):
            return value
        if isinstance(value, Proxy):
            return self._reference(value)
        if not isinstance(value, List | Map):
            kind = "a method" if describe(value) == "a method" else "an object that a script made"
            raise ScriptError(f"{kind} cannot be stored")
        if id(value) in self._numbers:
            return {"same": self._numbers[id(value)]}
        if depth == MAX_LIST_DEPTH:
            raise ScriptError(f"lists and maps more than {MAX_LIST_DEPTH} deep cannot be stored")
        self._numbers[id(value)] = len(self._numbers)
        if isinstance(value, List):
            return [self.add(item, depth + 1) for item in value.items]
        return {"map": [[self.add(key), self.add(item, depth + 1)] for key, item in value.items()]}

    def _reference(self, proxy: Proxy) -> Data:
        subject, rooms = proxy.subject, self._world.rooms
        if isinstance(subject, Entity):
            return {"id": subject.id}
        for address, way in subject.door.definition.sides if subject.door else ():
            if address in rooms and rooms[address].exits.get(way) is subject:
                return {"door": [address, way]}
        return None


def restore(world: World, proxies: Proxies, snapshot: Iterable[Data]) -> list[Value]:
    """Make values of all that one Snapshot gave, in the same order. What no longer exists is nil."""
    made: list[Value] = []

    def convert(data: Data) -> Value:
        match data:
            case list():
                made.append(items := List([]))
                items.items += map(convert, data)
                return items
            case {"map": entries}:
                made.append(whole := Map())
                whole.fill((convert(key), convert(item)) for key, item in entries)
                return whole
            case {"same": int(number)}:
                return made[number]
            case {"door": [address, way]}:
                exit = world.rooms[address].exits.get(way) if address in world.rooms else None
                return proxies.value(exit if exit and exit.door else None)
            case {"id": id}:
                return proxies.find(id)
        value: Value = data
        return value

    return list(map(convert, snapshot))
