"""Puts rooms on a grid, so that their exits can be drawn as straight lines.

Each exit is a rule for each axis: "east" is further along x, and level in y. Exits are taken in turn, the
two-way ones first, and one that contradicts those before it is left undrawn. Rooms that then overlap are
separated by one more rule, the best of the four that would do it.
"""

from collections import defaultdict, deque
from collections.abc import Iterator, Mapping, Sequence

from server.actions.maps.axis import Axis, StepBudget
from server.actions.maps.grid import COMPASS, Cell, Grid, Link
from server.actions.maps.overlaps import Overlaps, Shape, find_overlaps
from server.content.definitions import RoomDefinition
from server.text.directions import OPPOSITE

REACH = 120  # cells from a piece's first room. Beyond it a new piece starts, or no page could hold them.


def lay_out(rooms: Mapping[str, RoomDefinition], budget: StepBudget) -> Iterator[Grid]:
    """Lays out every room once, in pieces that no line joins. The first room is in the first piece."""
    links: dict[str, list[Link]] = defaultdict(list)
    for link in _links(rooms):
        links[link.room].append(link)
        links[link.to].append(link)
    left = dict.fromkeys(rooms)
    waiting = list(reversed(left))
    while waiting:
        if (first := waiting.pop()) in left:
            piece = _Piece(budget)
            piece.grow(first, links, left)
            piece.remove_overlaps()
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
    """A group of rooms joined by lines, while it is being laid out."""

    def __init__(self, budget: StepBudget) -> None:
        self._budget = budget
        self._axes = Axis(budget), Axis(budget)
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
            new_room = next((room for room in (link.room, link.to) if room not in self.rooms), None)
            if self._join(link) and new_room:
                reach(new_room)

    def remove_overlaps(self) -> None:
        penalty, overlaps = self._settle()
        tried: set[tuple[Shape, Shape]] = set()
        while self._budget.left > 0:
            pair = next((pair for pair in overlaps.clashes + overlaps.crossings if pair not in tried), None)
            if pair is None:
                return
            tried.add(pair)
            options = [
                (score, index, way)
                for index in (0, 1)
                for way in (1, -1)
                if (score := self._try_separating(pair, self._axes[index], way)) is not None
            ]
            if options and (pair in overlaps.clashes or min(options)[0] < penalty):
                _, index, way = min(options)
                _separate(pair, self._axes[index], way)
                penalty, overlaps = self._settle()

    def grid(self) -> Grid:
        """Returns the finished layout, without rooms that are still on top of others or misleading lines."""
        cells = self._cells()
        owners = {cell: room for room, cell in reversed(cells.items())}
        cells = {room: cell for room, cell in cells.items() if owners[cell] == room}
        links = [link for link in self._links if link.room in cells and link.to in cells]
        misleading = find_overlaps(cells, links).misleading
        grid = Grid(cells, [link for link in links if link not in misleading])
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
            axis.add_link(link.room, link.to, step)
        self._ports |= ports
        self._links.append(link)
        return True

    def _place(self, room: str, cell: Sequence[int]) -> bool:
        """Puts a new room in a cell, or returns False if the cell is too far away.

        A used cell is refused too once the budget has run out, since the two rooms could not be separated.
        """
        if max(map(abs, cell)) > REACH or (self._budget.left <= 0 and tuple(cell) in self._used):
            return False
        self._used.add(tuple(cell))
        for axis, place in zip(self._axes, cell, strict=True):
            axis.at[room] = place
        return True

    def _cells(self) -> dict[str, Cell]:
        ys = self._axes[1].at
        return {room: (x, ys[room]) for room, x in self.rooms.items()}

    def _settle(self) -> tuple[int, Overlaps]:
        length = sum(axis.tighten() for axis in self._axes)
        self._budget.left -= (len(self.rooms) + length) // 2
        overlaps = find_overlaps(self._cells(), self._links)
        return length + overlaps.penalty, overlaps

    def _try_separating(self, pair: tuple[Shape, Shape], axis: Axis, way: int) -> int | None:
        places, mark = [dict(each.at) for each in self._axes], axis.mark()
        penalty = self._settle()[0] if _separate(pair, axis, way) else None
        axis.retract(mark)
        for each, at in zip(self._axes, places, strict=True):
            each.at = at
        return penalty


def _separate(pair: tuple[Shape, Shape], axis: Axis, way: int) -> bool:
    before, after = pair[::way]
    return axis.require(max(before, key=axis.at.__getitem__), min(after, key=axis.at.__getitem__), 1)
