"""Draws a zone as SVG.

Names stay text, and a room's tooltip lists its exits. An exit that cannot be a line gets a small tag, which
links to the room that it leads to.
"""

import textwrap
from collections.abc import Iterator
from math import atan2, degrees
from urllib.parse import quote

from wcwidth import wcswidth

from server.actions.maps.grid import CLIMBS, COMPASS, Cell, Grid, Link, cells_between
from server.content.definitions import ExitDefinition
from server.text.english import counted
from server.tools.map.svg_shapes import STYLE, Point, arrow, box, door, escaped, line, text_at, titled
from server.tools.map.zone_map import ZoneMap, pack_in_rows

_PITCH = (176, 112)
_HALF = (54, 28)  # of a room's box
_MARGIN, _HEADER, _HEADING, _NOTE = 24, 112, 30, 17
_PADDING = (20, 24)  # inside a level's frame, for the tags at its edge
_NARROWEST = 1000
_LETTERS_ACROSS = 16
_NOTE_LETTER = 6.6  # the width of one, at most


def draw_zone(zone_map: ZoneMap) -> str:
    """Returns the SVG document for a zone: a title, a key, a panel for each level, and notes."""
    panels = [_Panel(zone_map, level, grid) for level, grid in zone_map.grids.items()]
    sizes = [panel.size for panel in panels]
    width = max(_NARROWEST, *(across for across, _ in sizes))
    corners = pack_in_rows(sizes, width, _MARGIN)
    bottom = _HEADER + max(y + down for (_, y), (_, down) in zip(corners, sizes, strict=True))
    body = [
        f'<g transform="translate({_MARGIN + x} {_HEADER + y})">\n' + "\n".join(panel.shapes()) + "\n</g>"
        for panel, (x, y) in zip(panels, corners, strict=True)
    ]
    notes = [
        row for panel in panels for note in panel.notes for row in _wrapped(note, int(width / _NOTE_LETTER))
    ]
    if notes:
        bottom += _MARGIN + _HEADING
        body.append(text_at((_MARGIN, bottom), "More about exits that are not lines", "heading"))
        body += [
            text_at((_MARGIN, bottom + 6 + _NOTE * row), note, "note") for row, note in enumerate(notes, 1)
        ]
        bottom += 6 + _NOTE * len(notes)
    width, height = width + 2 * _MARGIN, bottom + _MARGIN
    title = f"{zone_map.zone.name} ({zone_map.zone.id}), {counted(len(zone_map.rooms), 'room')}"
    return "\n".join(
        [
            f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}"'
            f' viewBox="0 0 {width} {height}">',
            f"<title>{escaped(title)}</title>\n<style>{STYLE}</style>",
            f'<rect width="{width}" height="{height}" fill="#fff"/>',
            text_at((_MARGIN, 42), title, "title"),
            *_key(),
            *body,
            "</svg>\n",
        ]
    )


class _Panel:
    """Draws one level of a zone, in a frame of its own."""

    def __init__(self, zone_map: ZoneMap, level: int, grid: Grid) -> None:
        self._zone_map, self._grid, self._heading = zone_map, grid, zone_map.heading(level)
        self._top = _HEADING if self._heading else 0
        # Tags that name another zone's room need a column of their own.
        self._left, right = (_PITCH[0] // 2 * self._leaves_zone(way) for way in (-1, 1))
        self.size = (
            grid.size[0] * _PITCH[0] + 2 * _PADDING[0] + self._left + right,
            grid.size[1] * _PITCH[1] + self._top + 2 * _PADDING[1],
        )
        self.notes: list[str] = []  # filled by `shapes`
        self._taken = set(grid.cells.values())
        for link in grid.links:
            self._taken.update(cells_between(grid.cells[link.room], grid.cells[link.to]))

    def shapes(self) -> Iterator[str]:
        yield f'<rect class="sheet" width="{self.size[0]}" height="{self.size[1]}" rx="8"/>'
        if self._heading:
            yield text_at((14, 24), self._heading, "heading")
        for link in self._grid.links:
            yield from self._link(link)
        for address in sorted(self._grid.cells, key=self._zone_map.numbers.__getitem__):
            yield from self._room(address)

    def _leaves_zone(self, east: int) -> bool:
        """Whether an exit to another zone sticks out of the east side (1) or the west side (-1)."""
        return any(
            COMPASS.get(exit.name, (0, 0))[0] == east and exit.to not in self._zone_map.rooms
            for address, (x, _) in self._grid.cells.items()
            if not 0 <= x + east < self._grid.size[0]
            for exit in self._zone_map.rooms[address].exits.values()
        )

    def _centre(self, cell: Cell) -> Point:
        left, top = _PADDING[0] + self._left, _PADDING[1] + self._top
        return (cell[0] + 0.5) * _PITCH[0] + left, (cell[1] + 0.5) * _PITCH[1] + top

    def _edge(self, address: str, way: Cell, beyond: Point = (0, 0)) -> Point:
        x, y = self._centre(self._grid.cells[address])
        inset = 2 if all(way) else 0  # corners are round
        return x + way[0] * (_HALF[0] - inset + beyond[0]), y + way[1] * (_HALF[1] - inset + beyond[1])

    def _link(self, link: Link) -> Iterator[str]:
        way, exit = COMPASS[link.exit], self._zone_map.rooms[link.room].exits[link.exit]
        start, end = self._edge(link.room, way), self._edge(link.to, (-way[0], -way[1]))
        if all(way) or abs(end[0] - start[0]) > _PITCH[0] or abs(end[1] - start[1]) > _PITCH[1]:
            yield line(start, end, "halo")  # so that a crossing is no junction
        yield line(start, end, "link")
        angle = degrees(atan2(end[1] - start[1], end[0] - start[0]))
        if link.back is None:
            yield arrow(end, angle)
        if exit.door:
            # Beside its room, where no other line can cross. A diagonal's middle is such a crossing.
            spot = self._edge(link.room, way, (20, 17) if all(way) else (_PITCH[0] / 2 - _HALF[0], 28))
            key = f", key {exit.door.key.partition(':')[2]}" if exit.door.key else ""
            yield titled(f"{exit.door_name}, {exit.door.latch}{key}", door(spot, angle, exit.door.latch))

    def _room(self, address: str) -> Iterator[str]:
        zone_map = self._zone_map
        room, number = zone_map.rooms[address], zone_map.numbers[address]
        undrawn = zone_map.undrawn(self._grid, address)
        x, y = self._centre(self._grid.cells[address])
        left, top = x - _HALF[0], y - _HALF[1]
        rows = _wrapped(room.name, _LETTERS_ACROSS)
        rows = rows if len(rows) <= 3 else [*rows[:2], f"{rows[2][: _LETTERS_ACROSS - 1]}…"]
        tooltip = "\n".join([f"{room.name} ({address})", *map(zone_map.describe, room.exits.values())])
        yield f'<g id="{escaped(address.partition("/")[2])}"><title>{escaped(tooltip)}</title>'
        yield box((x, y), _HALF, "room start" if address == zone_map.start else "room", 6)
        yield text_at((left + 5, top + 11), str(number), "number")
        for index, row in enumerate(rows):
            yield text_at((x, y + 9 + 12.5 * (index - (len(rows) - 1) / 2)), row, "middle")
        others = [exit for exit in undrawn if exit.name not in COMPASS]
        marks = [f"{_sign(exit)}{zone_map.numbers.get(exit.to, '…')}" for exit in others]
        if marks:
            yield text_at(
                (x + _HALF[0] - 5, top + 11), " ".join(marks[:3]) + "…" * (len(marks) > 3), "stairs"
            )
        yield "</g>"
        for_notes = [
            exit for exit in others if exit.name not in CLIMBS or not self._is_plain(exit) or len(marks) > 3
        ]
        for exit in undrawn:
            if exit.name in COMPASS:
                label = self._label(address, exit)
                yield self._tag(address, exit, label)
                for_notes += (
                    [exit] if exit.door or (exit.to not in zone_map.numbers and label != exit.to) else []
                )
        if for_notes:
            self.notes.append(f"{number} {room.name}: {'; '.join(map(zone_map.describe, for_notes))}")

    def _is_plain(self, exit: ExitDefinition) -> bool:
        return exit.to in self._zone_map.numbers and not exit.door

    def _label(self, address: str, exit: ExitDefinition) -> str:
        """Chooses the text of an exit's tag: the number of its room, or the address of another zone's room.

        An address needs the next cell to be free. Otherwise it is left to the notes.
        """
        if exit.to in self._zone_map.numbers:
            return str(self._zone_map.numbers[exit.to])
        (x, y), (east, south) = self._grid.cells[address], COMPASS[exit.name]
        cell = x + east, y + south
        if cell in self._taken:
            return "…"
        self._taken.add(cell)
        return exit.to

    def _tag(self, address: str, exit: ExitDefinition, label: str) -> str:
        way = COMPASS[exit.name]
        zone, _, id = exit.to.partition("/")
        is_same_zone = zone == self._zone_map.zone.id
        rows = [_shortened(zone + "/"), _shortened(id)] if label == exit.to else [label]
        half = max(7, 2.7 * max(map(wcswidth, rows)) + 4), 6 * len(rows) + 1
        stub = 16 if len(rows) > 1 else 7
        spot = self._edge(address, way, (stub + half[0] * (not all(way)), stub + half[1]))
        parts = [
            line(self._edge(address, way), spot, "stub"),
            box(spot, half, "tag" if is_same_zone else "abroad", 6),
            *(
                text_at((spot[0], spot[1] + 3.4 + 11 * (index - (len(rows) - 1) / 2)), row, "small middle")
                for index, row in enumerate(rows)
            ),
        ]
        if exit.door:
            parts.append(door(self._edge(address, way), degrees(atan2(way[1], way[0])), exit.door.latch))
        href = ("" if is_same_zone else f"{quote(zone)}.svg") + f"#{quote(id)}"
        return f'<a href="{href}">{titled(self._zone_map.describe(exit), "".join(parts))}</a>'


def _key() -> Iterator[str]:
    def sample(x: float) -> str:
        return line((x, 68), (x + 30, 68), "link")

    for index, latch in enumerate(("open", "closed", "locked")):
        x = _MARGIN + 120 * index
        yield sample(x) + door((x + 15, 68), 0, latch) + text_at((x + 36, 72), f"{latch} door", "note")
    x = _MARGIN + 360
    yield sample(x) + arrow((x + 31, 68), 0) + text_at((x + 36, 72), "this way only", "note")
    yield box((x + 145, 68), (15, 8), "room start", 4) + text_at((x + 166, 72), "start", "note")
    yield box((_MARGIN + 10, 92), (10, 7), "tag", 6) + text_at((_MARGIN + 10, 95.4), "7", "small middle")
    yield text_at((_MARGIN + 26, 96), "to room 7, where no straight line can go", "note")
    yield box((x - 70, 92), (10, 7), "abroad", 6) + text_at((x - 54, 96), "to another zone", "note")
    yield text_at((x + 125, 95), "▲7 ▼7 ◆7", "stairs")
    yield text_at(
        (x + 132, 96), "up, down, or by an exit with another name, to room 7; hollow if it is one way", "note"
    )


def _sign(exit: ExitDefinition) -> str:
    return {"up": "▲△", "down": "▼▽"}.get(exit.name, "◆◇")[exit.back is None]


def _wrapped(text: str, cells: int) -> list[str]:
    """Wraps text to a width, allowing more room for wide letters and capitals."""
    need = max(wcswidth(text), len(text)) * (1.25 if text.isupper() else 1)
    return [text] if need <= cells else textwrap.wrap(text, max(1, int(cells * len(text) / need)))


def _shortened(text: str) -> str:
    return text if len(text) <= 20 else f"{text[:12]}…{text[-7:]}"
