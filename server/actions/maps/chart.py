"""A whole zone, ready to draw: a sheet for each level, and a number for each room."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isqrt

from server.actions.maps.axis import Effort
from server.actions.maps.grid import COMPASS, Cell, Grid
from server.actions.maps.layout import lay_out
from server.content.definitions import ExitDefinition, RoomDefinition, WorldDefinition, ZoneDefinition

CLIMBS = {"up": 1, "down": -1}

_EFFORT = 4_000_000  # a few seconds, which only a vast and tangled zone uses up
_NARROWEST_SHEET = 10  # rooms


@dataclass(frozen=True)
class Chart:
    zone: ZoneDefinition
    rooms: Mapping[str, RoomDefinition]
    sheets: dict[int, Grid]  # by level, from the top. Level 0 is where the zone is entered.
    numbers: dict[str, int]  # in the order of reading
    start: str

    def undrawn(self, sheet: Grid, address: str) -> list[ExitDefinition]:
        return [
            exit for exit in self.rooms[address].exits.values() if (address, exit.name) not in sheet.drawn
        ]

    def describe(self, exit: ExitDefinition) -> str:
        """Such as "up to 12 (trapdoor, locked)", or "east to forest/edge (one way)"."""
        notes = [exit.door_name, exit.door.latch] if exit.door else []
        notes += ["one way"] if exit.back is None else []
        return f"{exit.name} to {self.numbers.get(exit.to, exit.to)}" + (
            f" ({', '.join(notes)})" if notes else ""
        )

    def heading(self, level: int) -> str:
        return "" if len(self.sheets) == 1 else f"Level {level:+}" if level else "Level 0"


def charts(world: WorldDefinition, zones: Sequence[str]) -> Iterator[Chart]:
    """Of those that have rooms."""
    rooms: dict[str, dict[str, RoomDefinition]] = defaultdict(dict)
    for address, room in world.rooms.items():
        rooms[room.zone][address] = room
    for zone in zones:
        if own := rooms[zone]:
            yield _chart(world, world.zones[zone], own)


def shelve(sizes: Sequence[Cell], width: int, gap: int) -> list[Cell]:
    """Where each box goes, left to right and then on the next shelf."""
    corners, x, top, bottom = [], 0, 0, 0
    for across, down in sizes:
        if x and x + across > width:
            x, top = 0, bottom + gap
        corners.append((x, top))
        x, bottom = x + across + gap, max(bottom, top + down)
    return corners


def _chart(world: WorldDefinition, zone: ZoneDefinition, rooms: dict[str, RoomDefinition]) -> Chart:
    # What is laid out first is drawn most truly, so that is the start, and then the busiest rooms.
    order = sorted(rooms, key=lambda address: (address != world.start, -_ways_back(rooms[address])))
    pieces = list(lay_out({address: rooms[address] for address in order}, Effort(_EFFORT)))
    entrances = {
        address for address, room in rooms.items() if any(_is_way_in(world, room, name) for name in COMPASS)
    }
    pieces.sort(
        key=lambda piece: (
            world.start not in piece.cells,
            entrances.isdisjoint(piece.cells),
            -len(piece.cells),
        )
    )
    by_level: dict[int, list[Grid]] = defaultdict(list)
    for piece, level in zip(pieces, _levels(pieces, rooms), strict=True):
        by_level[level].append(piece)
    width = max(_NARROWEST_SHEET, isqrt(2 * len(rooms)), *(piece.size[0] for piece in pieces))
    sheets = {level: _sheet(by_level[level], width) for level in sorted(by_level, reverse=True)}
    reading = (
        room
        for sheet in sheets.values()
        for room in sorted(sheet.cells, key=lambda each: sheet.cells[each][::-1])
    )
    return Chart(zone, rooms, sheets, {room: number for number, room in enumerate(reading, 1)}, world.start)


def _is_way_in(world: WorldDefinition, room: RoomDefinition, direction: str) -> bool:
    exit = room.exits.get(direction)
    return bool(exit and exit.back and world.rooms[exit.to].zone != room.zone)


def _ways_back(room: RoomDefinition) -> int:
    return sum(exit.back is not None and exit.to != room.address for exit in room.exits.values())


def _levels(pieces: Sequence[Grid], rooms: Mapping[str, RoomDefinition]) -> list[int]:
    """Where stairs disagree, the first to be found decides."""
    piece_of = {room: index for index, piece in enumerate(pieces) for room in piece.cells}
    climbs: dict[int, list[tuple[int, int]]] = defaultdict(list)
    for address, room in rooms.items():
        for exit in room.exits.values():
            if exit.to in rooms:
                climbs[piece_of[address]].append((piece_of[exit.to], CLIMBS.get(exit.name, 0)))
                climbs[piece_of[exit.to]].append((piece_of[address], -CLIMBS.get(exit.name, 0)))
    levels: dict[int, int] = {}
    for first in range(len(pieces)):
        queue = [] if first in levels else [first]
        levels.setdefault(first, 0)
        for piece in queue:
            for other, climb in sorted(climbs[piece], key=lambda way: way[1] == 0):
                if other not in levels:
                    levels[other] = levels[piece] + climb
                    queue.append(other)
    return [levels[index] for index in range(len(pieces))]


def _sheet(pieces: Sequence[Grid], width: int) -> Grid:
    corners = shelve([piece.size for piece in pieces], width, gap=1)
    moved = [piece.moved(*corner) for piece, corner in zip(pieces, corners, strict=True)]
    cells = {room: cell for piece in moved for room, cell in piece.cells.items()}
    return Grid(cells, [link for piece in moved for link in piece.links])
