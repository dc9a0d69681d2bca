"""Draws maps in ASCII. Each room has a ring of eight characters round it, one for each direction."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping

from server.actions.maps.chart import CLIMBS, Chart
from server.actions.maps.grid import COMPASS, Cell, Grid, Link, cells_between
from server.actions.maps.nearby import Nearby
from server.content.definitions import ExitDefinition, RoomDefinition
from server.text.directions import OPPOSITE
from server.text.english import counted

NEARBY_PITCH = 5  # columns for each room

KEY = """Key: ' open door   + closed door   # locked door   > < ^ v this way only
     [1^] up   [1v] down   [1%] up and down   [1&] an exit with another name
     * an exit that cannot be a line. The list gives each exit that is not one."""

_NEARBY_KEY = {
    "@": "@ you",
    "?": "? unexplored",
    "*": "* not drawn",
    "+": "+ door",
    "^]": "[^] up",
    "v]": "[v] down",
    "%": "[%] up and down",
    "&": "[&] other exit",
}
_LINES = {(0, 1): "|", (1, 0): "-", (1, 1): "\\", (1, -1): "/"}
_DOORS = {"open": "'", "closed": "+", "locked": "#"}


class _Canvas:
    def __init__(self, grid: Grid, width: int) -> None:
        self._grid, self._width = grid, width
        self._rows: dict[int, dict[int, str]] = defaultdict(dict)

    def room(self, address: str, label: str) -> None:
        for column, char in enumerate(f"[{label}]", 1):
            self._put(self._grid.cells[address], column, 1, char)

    def port(self, address: str, direction: str, char: str) -> None:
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


def draw_zone(chart: Chart) -> str:
    digits = len(str(len(chart.rooms)))
    lines = [f"{chart.zone.name} ({chart.zone.id}), {counted(len(chart.rooms), 'room')}"]
    for level, sheet in chart.sheets.items():
        canvas = _linked(
            sheet, digits + 3, chart.rooms, lambda exit: _DOORS[exit.door.latch] if exit.door else ""
        )
        legend = []
        for address in sorted(sheet.cells, key=chart.numbers.__getitem__):
            room, number, undrawn = (
                chart.rooms[address],
                chart.numbers[address],
                chart.undrawn(sheet, address),
            )
            canvas.room(address, f"{number:{digits}}{_mark(room.exits)}")
            for exit in undrawn:
                if exit.name in COMPASS:
                    canvas.port(address, exit.name, "*")
            notes = f": {'; '.join(map(chart.describe, undrawn))}" if undrawn else ""
            legend.append(f"{number:{digits + 2}} {room.name} ({address.partition('/')[2]}){notes}")
        lines += ["", chart.heading(level)] if chart.heading(level) else []
        lines += ["", *canvas.lines(), "", *legend]
    return "\n".join(lines)


def draw_nearby(near: Nearby, rooms: Mapping[str, RoomDefinition]) -> tuple[list[str], list[str]]:
    """The picture, and the entries of a key to what is in it."""
    canvas = _linked(near.grid, NEARBY_PITCH - 2, rooms, lambda exit: "+" if exit.door else "")
    for address, cell in near.grid.cells.items():
        canvas.room(address, "@" if cell == (0, 0) else _mark(rooms[address].exits))
    for stub in near.stubs:
        if stub.exit in COMPASS:
            canvas.port(stub.room, stub.exit, "*" if stub.is_explored else "?")
    picture = canvas.lines()
    key = [entry for sign, entry in _NEARBY_KEY.items() if any(sign in line for line in picture)]
    return picture, key + (["> < ^ v one way"] if any(link.back is None for link in near.grid.links) else [])


def _linked(
    grid: Grid, width: int, rooms: Mapping[str, RoomDefinition], door: Callable[[ExitDefinition], str]
) -> _Canvas:
    canvas = _Canvas(grid, width)
    for link in grid.links:
        canvas.link(link, door(rooms[link.room].exits[link.exit]))
    return canvas


def _mark(exits: Iterable[str]) -> str:
    others = {name for name in exits if name not in COMPASS}
    if others - CLIMBS.keys():
        return "&"
    return " ^v%"[("up" in others) + 2 * ("down" in others)]
