"""Rooms on a grid, as plain data. x grows eastward and y southward, as on a page."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

Cell = tuple[int, int]

COMPASS: dict[str, Cell] = {
    "north": (0, -1),
    "east": (1, 0),
    "south": (0, 1),
    "west": (-1, 0),
    "northeast": (1, -1),
    "southeast": (1, 1),
    "southwest": (-1, 1),
    "northwest": (-1, -1),
}
CLIMBS = {"up": 1, "down": -1}  # how many levels each of these exits rises


class Link(NamedTuple):
    """An exit that is a straight line in its own direction, with no room in the way."""

    room: str
    exit: str
    to: str
    back: str | None  # the opposite exit, if that leads back


@dataclass(frozen=True)
class Grid:
    """The cell of each room on a map, and the lines between the rooms."""

    cells: dict[str, Cell]  # by the room's address
    links: list[Link]

    @cached_property
    def drawn(self) -> set[tuple[str, str | None]]:
        """The exits that are drawn as lines, as pairs of a room's address and an exit's name."""
        return {side for link in self.links for side in ((link.room, link.exit), (link.to, link.back))}

    @cached_property
    def size(self) -> Cell:
        return 1 + max(x for x, _ in self.cells.values()), 1 + max(y for _, y in self.cells.values())

    def moved(self, east: int, south: int) -> "Grid":
        return Grid({room: (x + east, y + south) for room, (x, y) in self.cells.items()}, self.links)


def cells_between(start: Cell, end: Cell) -> Iterator[Cell]:
    """Yields the cells between two that share a row, a column or a diagonal, without those two."""
    across, down = end[0] - start[0], end[1] - start[1]
    length = max(abs(across), abs(down))
    for step in range(1, length):
        yield start[0] + step * across // length, start[1] + step * down // length
