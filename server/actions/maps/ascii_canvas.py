"""Draws rooms and the lines between them in ASCII, for the player's map and for maps of zones."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from server.actions.maps.grid import CLIMBS, COMPASS, Cell, Grid, Link, cells_between
from server.content.definitions import ExitDefinition, RoomDefinition
from server.text.directions import OPPOSITE

_LINES = {(0, 1): "|", (1, 0): "-", (1, 1): "\\", (1, -1): "/"}


class Canvas:
    """A picture of a grid. Each room has a ring of eight characters round it, one for each direction."""

    def __init__(self, grid: Grid, width: int) -> None:
        self._grid, self._width = grid, width
        self._rows: dict[int, dict[int, str]] = defaultdict(dict)

    def room(self, address: str, label: str) -> None:
        for column, char in enumerate(f"[{label}]", 1):
            self._put(self._grid.cells[address], column, 1, char)

    def port(self, address: str, direction: str, char: str) -> None:
        """Puts a character on the side of a room that faces the direction."""
        self._ring(self._grid.cells[address], COMPASS[direction], char)

    def link(self, link: Link, door: str) -> None:
        east, south = step = COMPASS[link.exit]
        line = _LINES.get(step) or _LINES[-east, -south]
        arrow = "<>"[east > 0] if east else "^v"[south > 0]
        for cell in cells_between(self._grid.cells[link.room], self._grid.cells[link.to]):
            for way in (step, (0, 0), (-east, -south)):
                self._ring(cell, way, line)
            for column in range(1, self._width + 1) if south == 0 else ():
                self._rows[3 * cell[1] + 1].setdefault(cell[0] * (self._width + 2) + column, line)
        self.port(link.room, link.exit, door or line)
        self.port(link.to, OPPOSITE[link.exit], (door or line) if link.back else arrow)

    def lines(self) -> list[str]:
        left = min(min(row) for row in self._rows.values())
        lines = []
        for y in range(min(self._rows), max(self._rows) + 1):
            row, pieces, end = self._rows.get(y, {}), [], left
            for x in sorted(row):
                pieces.append(" " * (x - end) + row[x])
                end = x + 1
            lines.append("".join(pieces))
        return lines

    def _ring(self, cell: Cell, way: Cell, char: str) -> None:
        self._put(cell, (0, (self._width + 1) // 2, self._width + 1)[way[0] + 1], way[1] + 1, char)

    def _put(self, cell: Cell, column: int, row: int, char: str) -> None:
        self._rows[3 * cell[1] + row][cell[0] * (self._width + 2) + column] = char


def canvas_with_links(
    grid: Grid, width: int, rooms: Mapping[str, RoomDefinition], door: Callable[[ExitDefinition], str]
) -> Canvas:
    """Makes a canvas with the grid's lines already drawn. `door` gives the sign for an exit's door."""
    canvas = Canvas(grid, width)
    for link in grid.links:
        canvas.link(link, door(rooms[link.room].exits[link.exit]))
    return canvas


def other_exits_sign(exits: Iterable[str]) -> str:
    """Returns the sign for a room's exits that are not compass directions: up, down, both or another."""
    others = {name for name in exits if name not in COMPASS}
    if others - CLIMBS.keys():
        return "&"
    return " ^v%"[("up" in others) + 2 * ("down" in others)]
