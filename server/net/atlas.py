"""Rooms as clients' mappers know them: each by a number that lasts as long as the database."""

from collections.abc import Iterable

from db.rows import RoomNumberRow
from server.actions.maps.nearby import nearby
from server.content.definitions import Latch, RoomDefinition, ZoneDefinition
from server.limits import Bucket
from server.net import gmcp
from server.text.directions import SHORT_FORMS
from server.world.entities import Player, Room
from server.world.world import World

_MAP_REACH = 2  # rooms to each side
# For all players together, which keeps the laying out to about a tenth of the processor.
_MAPPED_ROOMS_A_SECOND, _MAPPED_ROOMS_AT_ONCE = 2500, 300

_ABBREVIATIONS = {name: short for short, name in SHORT_FORMS.items()}


class Atlas:
    def __init__(self, world: World, saved: Iterable[RoomNumberRow]) -> None:
        self._world = world
        self._numbers = dict(saved)
        self._last_number = max(self._numbers.values(), default=0)
        self._mapping = Bucket(1 / _MAPPED_ROOMS_A_SECOND, _MAPPED_ROOMS_AT_ONCE)
        self._infos: dict[str, tuple[RoomDefinition, ZoneDefinition, dict[str, Latch], str]] = {}

    def number(self, address: str) -> int:
        """A room gets its number when a client first hears of it."""
        if address not in self._numbers:
            self._numbers[address] = self._last_number = self._last_number + 1
            self._world.journal.write(RoomNumberRow(address, self._last_number))
        return self._numbers[address]

    def room_info(self, room: Room) -> str:
        doors = {_short(name): exit.door.latch for name, exit in room.exits.items() if exit.door}
        known = self._infos.get(room.address)
        if known and known[0] is room.definition and known[1] is room.zone.definition and known[2] == doors:
            return known[3]
        body = {
            "num": self.number(room.address),
            "name": gmcp.clean(room.definition.name),
            "area": gmcp.clean(room.zone.definition.name),
            "address": room.address,
            "exits": {_short(name): self.number(exit.to.address) for name, exit in room.exits.items()},
            "doors": doors,
        }
        info = gmcp.message(gmcp.ROOM_INFO, body)
        self._infos[room.address] = room.definition, room.zone.definition, doors, info
        return info

    def map(self, player: Player) -> str | None:
        """None if too many have been drawn just now."""
        now, plans = self._world.clock.now(), self._world.definition.rooms
        if self._mapping.wait(now):
            return None
        grid, stubs = nearby(plans, player.room.address, player.visited, _MAP_REACH, _MAP_REACH)
        self._mapping.spend(now, len(grid.cells))
        body = {
            "rooms": [
                {"address": address, "name": gmcp.clean(plans[address].name), "x": x, "y": y}
                for address, (x, y) in grid.cells.items()
            ],
            "links": [
                {"room": room, "exit": exit, "to": to, "back": back} for room, exit, to, back in grid.links
            ],
            "stubs": [
                {"room": room, "exit": gmcp.clean(exit), "explored": seen} for room, exit, seen in stubs
            ],
        }
        return gmcp.message(gmcp.MAP, body)


def _short(exit: str) -> str:
    return _ABBREVIATIONS.get(exit) or gmcp.clean(exit)
