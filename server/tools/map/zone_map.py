"""Arranges a whole zone for drawing: a grid for each level, and a number for each room."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from math import isqrt

from server.actions.maps.axis import StepBudget
from server.actions.maps.grid import CLIMBS, COMPASS, Cell, Grid
from server.actions.maps.layout import lay_out
from server.content.definitions import ExitDefinition, RoomDefinition, WorldDefinition, ZoneDefinition

_LAYOUT_STEPS = 4_000_000  # a few seconds, which only a huge, maze-like zone uses up
_NARROWEST_LEVEL = 10  # rooms


@dataclass(frozen=True)
class ZoneMap:
    """A zone whose rooms have been laid out and numbered."""

    zone: ZoneDefinition
    rooms: Mapping[str, RoomDefinition]
    grids: dict[int, Grid]  # by level, from the top. Level 0 is where the zone is entered.
    numbers: dict[str, int]  # in the order of reading
    start: str

    def undrawn(self, grid: Grid, address: str) -> list[ExitDefinition]:
        """Returns the exits of a room that are not drawn as lines."""
        return [exit for exit in self.rooms[address].exits.values() if (address, exit.name) not in grid.drawn]

    def describe(self, exit: ExitDefinition) -> str:
        """Words an exit, such as "up to 12 (trapdoor, locked)" or "east to forest/edge (one way)"."""
        notes = [exit.door_name, exit.door.latch] if exit.door else []
        notes += ["hidden"] if exit.is_hidden else []
        notes += ["one way"] if exit.back is None else []
        return f"{exit.name} to {self.numbers.get(exit.to, exit.to)}" + (
            f" ({', '.join(notes)})" if notes else ""
        )

    def heading(self, level: int) -> str:
        return "" if len(self.grids) == 1 else f"Level {level:+}" if level else "Level 0"


def zone_maps(world: WorldDefinition, zones: Sequence[str]) -> Iterator[ZoneMap]:
    """Lays out each of the named zones that has rooms."""
    rooms: dict[str, dict[str, RoomDefinition]] = defaultdict(dict)
    for address, room in world.rooms.items():
        rooms[room.zone][address] = room
    for zone in zones:
        if own := rooms[zone]:
            yield _zone_map(world, world.zones[zone], own)


def pack_in_rows(sizes: Sequence[Cell], width: int, gap: int) -> list[Cell]:
    """Places boxes from left to right in rows of the given width, and returns their top left corners."""
    corners, x, top, bottom = [], 0, 0, 0
    for across, down in sizes:
        if x and x + across > width:
            x, top = 0, bottom + gap
        corners.append((x, top))
        x, bottom = x + across + gap, max(bottom, top + down)
    return corners


def _zone_map(world: WorldDefinition, zone: ZoneDefinition, rooms: dict[str, RoomDefinition]) -> ZoneMap:
    # Exits laid out first are likeliest to become lines, so the start goes first, then the busiest rooms.
    order = sorted(rooms, key=lambda address: (address != world.start, -_ways_back(rooms[address])))
    pieces = list(lay_out({address: rooms[address] for address in order}, StepBudget(_LAYOUT_STEPS)))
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
    width = max(_NARROWEST_LEVEL, isqrt(2 * len(rooms)), *(piece.size[0] for piece in pieces))
    grids = {level: _level_grid(by_level[level], width) for level in sorted(by_level, reverse=True)}
    reading = (
        room
        for grid in grids.values()
        for room in sorted(grid.cells, key=lambda each: grid.cells[each][::-1])
    )
    return ZoneMap(zone, rooms, grids, {room: number for number, room in enumerate(reading, 1)}, world.start)


def _is_way_in(world: WorldDefinition, room: RoomDefinition, direction: str) -> bool:
    exit = room.exits.get(direction)
    return bool(exit and exit.back and world.rooms[exit.to].zone != room.zone)


def _ways_back(room: RoomDefinition) -> int:
    return sum(exit.back is not None and exit.to != room.address for exit in room.exits.values())


def _levels(pieces: Sequence[Grid], rooms: Mapping[str, RoomDefinition]) -> list[int]:
    """Gives each piece a level, by following up and down exits. Where those disagree, the first decides."""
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


def _level_grid(pieces: Sequence[Grid], width: int) -> Grid:
    corners = pack_in_rows([piece.size for piece in pieces], width, gap=1)
    moved = [piece.moved(*corner) for piece, corner in zip(pieces, corners, strict=True)]
    cells = {room: cell for piece in moved for room, cell in piece.cells.items()}
    return Grid(cells, [link for piece in moved for link in piece.links])
