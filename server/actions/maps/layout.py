"""Puts rooms on a grid.

Each exit is a rule for each axis: "east" is further along x, and level in y. Exits are taken in turn, the
two-way ones first, and one that contradicts those before it is left undrawn. Rooms that then overlap are
parted by one more rule, the best of the four that would do it.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence

from server.actions.maps.axis import Axis, Effort
from server.actions.maps.grid import COMPASS, Cell, Grid, Link
from server.actions.maps.tangles import Shape, Tangles, find_tangles
from server.content.definitions import RoomDefinition
from server.text.directions import OPPOSITE

REACH = 120  # cells from a piece's first room. Beyond it a new piece starts, or no page could hold them.


def lay_out(rooms: Mapping[str, RoomDefinition], effort: Effort) -> Iterator[Grid]:
    """Every room once, in pieces that no line joins. The first room is in the first piece."""
    links: dict[str, list[Link]] = defaultdict(list)
    for link in _links(rooms):
        links[link.room].append(link)
        links[link.to].append(link)
    left = dict.fromkeys(rooms)
    waiting = list(reversed(left))
    while waiting:
        if (first := waiting.pop()) in left:
            piece = _Piece(effort)
            piece.grow(first, links, left)
            piece.untangle()
            grid = piece.grid()
            for room in grid.cells:
                del left[room]
            waiting += [room for room in piece.rooms if room in left]
            yield grid


def _links(rooms: Mapping[str, RoomDefinition]) -> Iterator[Link]:
    for address, room in rooms.items():
        for name, exit in room.exits.items():
            if name in COMPASS and exit.to in rooms and exit.to != address:
                back = rooms[exit.to].exits.get(OPPOSITE[name])
                if back is None:
                    yield Link(address, name, exit.to, None)
                elif back.to == address and address < exit.to:
                    yield Link(address, name, exit.to, back.name)
                # Otherwise the line would arrive where another exit leaves, and seem to be that one.


class _Piece:
    def __init__(self, effort: Effort) -> None:
        self._effort = effort
        self._axes = Axis(effort), Axis(effort)
        self._links: list[Link] = []
        self._ports: set[tuple[str, str]] = set()  # each side of a room takes one line
        self._used: set[tuple[int, ...]] = set()  # the cells in which rooms were first put

    @property
    def rooms(self) -> Mapping[str, int]:
        return self._axes[0].at

    def grow(self, first: str, links: Mapping[str, Sequence[Link]], free: Mapping[str, None]) -> None:
        self._place(first, (0, 0))
        seen: set[Link] = set()
        two_way: deque[Link] = deque()
        one_way: deque[Link] = deque()

        def reach(room: str) -> None:
            for link in links[room]:
                if link not in seen and link.room in free and link.to in free:
                    seen.add(link)
                    (two_way if link.back else one_way).append(link)

        reach(first)
        while two_way or one_way:
            link = (two_way or one_way).popleft()
            newcomer = next((room for room in (link.room, link.to) if room not in self.rooms), None)
            if self._join(link) and newcomer:
                reach(newcomer)

    def untangle(self) -> None:
        ugliness, tangles = self._settle()
        tried: set[tuple[Shape, Shape]] = set()
        while self._effort.left > 0:
            pair = next((pair for pair in tangles.clashes + tangles.crossings if pair not in tried), None)
            if pair is None:
                return
            tried.add(pair)
            options = [
                (score, index, way)
                for index in (0, 1)
                for way in (1, -1)
                if (score := self._try_parting(pair, self._axes[index], way)) is not None
            ]
            if options and (pair in tangles.clashes or min(options)[0] < ugliness):
                _, index, way = min(options)
                _part(pair, self._axes[index], way)
                ugliness, tangles = self._settle()

    def grid(self) -> Grid:
        """Without the rooms that are still on top of others, and the lines that would be false."""
        cells = self._cells()
        owners = {cell: room for room, cell in reversed(cells.items())}
        cells = {room: cell for room, cell in cells.items() if owners[cell] == room}
        links = [link for link in self._links if link.room in cells and link.to in cells]
        untrue = find_tangles(cells, links).untrue
        grid = Grid(cells, [link for link in links if link not in untrue])
        return grid.moved(-min(x for x, _ in owners), -min(y for _, y in owners))

    def _join(self, link: Link) -> bool:
        ports = {(link.room, link.exit), (link.to, OPPOSITE[link.exit])}
        if ports & self._ports:
            return False
        steps = list(zip(self._axes, COMPASS[link.exit], strict=True))
        for old, new, sign in ((link.room, link.to, 1), (link.to, link.room, -1)):
            if new not in self.rooms and not self._place(
                new, [axis.at[old] + sign * step for axis, step in steps]
            ):
                return False
        marks = [axis.mark() for axis in self._axes]
        if not all(axis.require(link.room, link.to, step) for axis, step in steps):
            for axis, mark in zip(self._axes, marks, strict=True):
                axis.retract(mark)
            return False
        for axis, step in steps:
            axis.add_spring(link.room, link.to, step)
        self._ports |= ports
        self._links.append(link)
        return True

    def _place(self, room: str, cell: Sequence[int]) -> bool:
        """With no effort left to part two rooms, none is put on another."""
        if max(map(abs, cell)) > REACH or (self._effort.left <= 0 and tuple(cell) in self._used):
            return False
        self._used.add(tuple(cell))
        for axis, place in zip(self._axes, cell, strict=True):
            axis.at[room] = place
        return True

    def _cells(self) -> dict[str, Cell]:
        ys = self._axes[1].at
        return {room: (x, ys[room]) for room, x in self.rooms.items()}

    def _settle(self) -> tuple[int, Tangles]:
        length = sum(axis.tighten() for axis in self._axes)
        self._effort.left -= (len(self.rooms) + length) // 2
        tangles = find_tangles(self._cells(), self._links)
        return length + tangles.ugliness, tangles

    def _try_parting(self, pair: tuple[Shape, Shape], axis: Axis, way: int) -> int | None:
        places, mark = [dict(each.at) for each in self._axes], axis.mark()
        ugliness = self._settle()[0] if _part(pair, axis, way) else None
        axis.retract(mark)
        for each, at in zip(self._axes, places, strict=True):
            each.at = at
        return ugliness


def _part(pair: tuple[Shape, Shape], axis: Axis, way: int) -> bool:
    before, after = pair[::way]
    return axis.require(max(before, key=axis.at.__getitem__), min(after, key=axis.at.__getitem__), 1)
