"""Writes the GMCP messages for clients' mappers, which know each room by a number that never changes."""

from collections.abc import Iterable

from db.node_store import LOBBY
from db.rows import RoomNumberRow
from server.actions import perception
from server.actions.maps.nearby import nearby
from server.content.definitions import Latch, RoomDefinition, ZoneDefinition
from server.limits import Bucket
from server.sessions.gmcp.packages import MAP, ROOM_INFO, message
from server.text.controls import without_controls
from server.text.directions import SHORT_FORMS
from server.text.home_ids import is_home
from server.world.entities import Exit, Player, Room
from server.world.home_marks import MARK
from server.world.stored import StoredMap
from server.world.world import World

_NO_NUMBER = -1  # which mappers take for a room that cannot be mapped
_MAP_REACH = 2  # rooms to each side
# For all players together, which keeps the laying out to about a tenth of the processor.
_MAPPED_ROOMS_A_SECOND, _MAPPED_ROOMS_AT_ONCE = 2500, 300

_ABBREVIATIONS = {name: short for short, name in SHORT_FORMS.items()}


class RoomMessages:
    def __init__(self, world: World, saved: Iterable[RoomNumberRow]) -> None:
        self._world = world
        self.numbers: StoredMap[str, int] = StoredMap(world.journal, RoomNumberRow, saved)
        self._last_number = max(self.numbers.values(), default=0)
        self._fully_numbered: dict[str, RoomDefinition] = {}  # rooms whose neighbours all have numbers
        self._map_rate = Bucket(1 / _MAPPED_ROOMS_A_SECOND, _MAPPED_ROOMS_AT_ONCE)
        # The latest Room.Info of each room, after everything that it was made from.
        self._infos: dict[str, tuple[RoomDefinition, ZoneDefinition, list[Exit], dict[str, Latch], str]] = {}

    def assign_numbers(self, viewer: Player, room: Room) -> None:
        """Number the rooms that `room_info` will name. A room gets its number when it is first shown."""
        if self._fully_numbered.get(room.address) is room.definition:
            return
        exits = perception.exits(self._world, viewer, room)
        self.number((room, *(exit.to for exit in exits)))
        if len(exits) == len(room.exits):
            self._fully_numbered[room.address] = room.definition

    def number(self, rooms: Iterable[Room]) -> None:
        if self._world.share.is_remote(LOBBY):  # which alone gives numbers, or two rooms could get the same
            return
        for room in rooms:
            if room.address not in self.numbers:
                self.numbers[room.address] = self._last_number = self._last_number + 1

    def load(self, row: RoomNumberRow) -> None:
        """Take in a number that another process has given."""
        self.numbers.load(row)
        self._last_number = max(self._last_number, row.number)
        self._infos.clear()

    def room_info(self, viewer: Player, room: Room) -> str:
        """Describe a room, after `assign_numbers`. While nothing changes, it returns the very same string."""
        exits = perception.exits(self._world, viewer, room)
        doors = {_short(exit.name): exit.door.latch for exit in exits if exit.door}
        if known := self._infos.get(room.address):
            definition, zone, known_exits, known_doors, info = known
            if (
                definition is room.definition
                and zone is room.zone.definition
                and known_exits == exits
                and known_doors == doors
            ):
                return info
        body = {
            "num": self.numbers.get(room.address, _NO_NUMBER),
            "name": _shown(room.definition.name, room.address),
            "area": _shown(room.zone.definition.name, room.address),
            "address": room.address,
            "exits": {
                _short(exit.name): self.numbers[exit.to.address]
                for exit in exits
                if exit.to.address in self.numbers
            },
            "doors": doors,
        }
        info = message(ROOM_INFO, body)
        self._infos[room.address] = room.definition, room.zone.definition, exits, doors, info
        return info

    def map(self, player: Player) -> str | None:
        """The visited rooms round the player, or None if too many maps have been drawn just now."""
        now, definitions = self._world.clock.now(), perception.RoomsAsSeen(self._world, player)
        if self._map_rate.wait(now):
            return None
        known = perception.known_rooms(self._world, player)
        grid, stubs = nearby(definitions, player.room.address, known, _MAP_REACH, _MAP_REACH)
        self._map_rate.spend(now, len(grid.cells))
        body = {
            "rooms": [
                {"address": address, "name": _shown(definitions[address].name, address), "x": x, "y": y}
                for address, (x, y) in grid.cells.items()
            ],
            "links": [
                {"room": room, "exit": exit, "to": to, "back": back} for room, exit, to, back in grid.links
            ],
            "stubs": [
                {"room": room, "exit": without_controls(exit), "explored": seen} for room, exit, seen in stubs
            ],
        }
        return message(MAP, body)


def _shown(name: str, address: str) -> str:
    """Return the name of a room or its zone, marked if a home's owner wrote it."""
    return (MARK if is_home(address.partition("/")[0]) else "") + without_controls(name)


def _short(exit: str) -> str:
    return _ABBREVIATIONS.get(exit) or without_controls(exit)
