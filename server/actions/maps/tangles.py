"""Finds what overlaps on a grid."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from server.actions.maps.grid import COMPASS, Cell, Link, cells_between

Shape = tuple[str, ...]  # a room, or the two ends of a link


class Tangles(NamedTuple):
    clashes: list[tuple[Shape, Shape]]  # a room on a room or on a link, which would be false
    crossings: list[tuple[Shape, Shape]]  # which are only hard to read
    untrue: set[Link]  # those that pass through a room, and diagonals that are off their line

    @property
    def ugliness(self) -> int:
        """In cells of length. A clash is cheap because it will be mended, and a crossing may stay."""
        return 3 * len(self.clashes) + 25 * len(self.crossings) + 3 * len(self.untrue)


def find_tangles(cells: Mapping[str, Cell], links: Iterable[Link]) -> Tangles:
    tangles = Tangles([], [], set())
    rooms: dict[Cell, str] = {}
    for room, cell in cells.items():
        if (first := rooms.setdefault(cell, room)) != room:
            tangles.clashes.append(((first,), (room,)))
    lines: dict[Cell, Shape] = {}
    for link in links:
        start, end, shape = cells[link.room], cells[link.to], (link.room, link.to)
        across, down = abs(end[0] - start[0]), abs(end[1] - start[1])
        if across != down and all(COMPASS[link.exit]):
            tangles.untrue.add(link)
        elif across > 1 or down > 1:
            for cell in cells_between(start, end):
                if cell in rooms:
                    tangles.clashes.append((shape, (rooms[cell],)))
                    tangles.untrue.add(link)
                    break
                if lines.setdefault(cell, shape) is not shape:
                    tangles.crossings.append((lines[cell], shape))
    return tangles
