"""Finds the rooms and lines that overlap in a layout, so that the layout can be scored and improved."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from server.actions.maps.grid import COMPASS, Cell, Link, cells_between

Shape = tuple[str, ...]  # a room, or the two ends of a link


class Overlaps(NamedTuple):
    """Everything that overlaps in one layout."""

    clashes: list[tuple[Shape, Shape]]  # a room on a room or on a link, which would mislead
    crossings: list[tuple[Shape, Shape]]  # which are only hard to read
    misleading: set[Link]  # those that pass through a room, and diagonals that are off their line

    @property
    def penalty(self) -> int:
        """How bad the overlaps are, measured in cells of line length.

        A clash costs little because it will be mended, and a crossing costs much because it may stay.
        """
        return 3 * len(self.clashes) + 25 * len(self.crossings) + 3 * len(self.misleading)


def find_overlaps(cells: Mapping[str, Cell], links: Iterable[Link]) -> Overlaps:
    overlaps = Overlaps([], [], set())
    rooms: dict[Cell, str] = {}
    for room, cell in cells.items():
        if (first := rooms.setdefault(cell, room)) != room:
            overlaps.clashes.append(((first,), (room,)))
    lines: dict[Cell, Shape] = {}
    for link in links:
        start, end, shape = cells[link.room], cells[link.to], (link.room, link.to)
        across, down = abs(end[0] - start[0]), abs(end[1] - start[1])
        if across != down and all(COMPASS[link.exit]):
            overlaps.misleading.add(link)
        elif across > 1 or down > 1:
            for cell in cells_between(start, end):
                if cell in rooms:
                    overlaps.clashes.append((shape, (rooms[cell],)))
                    overlaps.misleading.add(link)
                    break
                if lines.setdefault(cell, shape) is not shape:
                    overlaps.crossings.append((lines[cell], shape))
    return overlaps
