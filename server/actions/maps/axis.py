"""Places rooms along one axis, under rules of the form "b is at least this far past a"."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush


@dataclass
class Effort:
    """Steps left for making a map handsome. When they run out it is still made, and still true."""

    left: int


class Axis:
    def __init__(self, effort: Effort) -> None:
        self.at: dict[str, int] = {}
        self._effort = effort
        # By way (1 is forward, -1 backward) and room: the rooms that it pushes that way, and from how far.
        self._pushes: dict[int, dict[str, list[tuple[str, int]]]] = {
            1: defaultdict(list),
            -1: defaultdict(list),
        }
        self._rules: list[tuple[str, str]] = []
        self._springs: list[tuple[str, str]] = []  # the links that run along this axis
        self._pull: dict[str, int] = defaultdict(int)  # its springs forward, less those backward

    def require(self, a: str, b: str, step: int) -> bool:
        """That b is after a, before it or level with it. False, with nothing changed, if it cannot be."""
        if step < 0 or (step == 0 and self.at[a] < self.at[b]):
            a, b = b, a
        moves = self._moves(a, b, self.at[a] + abs(step) - self.at[b])
        if moves is None:
            return False
        for room, distance in moves.items():
            self.at[room] += distance
        for first, second in [(a, b)] if step else [(a, b), (b, a)]:
            self._pushes[1][first].append((second, abs(step)))
            self._pushes[-1][second].append((first, abs(step)))
            self._rules.append((first, second))
        return True

    def mark(self) -> int:
        return len(self._rules)

    def retract(self, mark: int) -> None:
        """Forgets the rules since then. Rooms stay where they are."""
        while len(self._rules) > mark:
            first, second = self._rules.pop()
            self._pushes[1][first].pop()
            self._pushes[-1][second].pop()

    def add_spring(self, a: str, b: str, step: int) -> None:
        if step:
            self._springs.append((a, b) if step > 0 else (b, a))
            self._pull[a] += step
            self._pull[b] -= step

    def tighten(self) -> int:
        """Slides groups of rooms for as long as that shortens the links. Gives their length."""
        at, has_moved = self.at, True
        while has_moved and self._effort.left > 0:
            self._effort.left -= len(self._springs) // 4
            slack = [(a, b) for a, b in self._springs if at[b] - at[a] > 1]
            has_moved = sum(self._slide(a, b, 1) or self._slide(b, a, -1) for a, b in slack) > 0
        return sum(at[b] - at[a] for a, b in self._springs)

    def _moves(self, fixed: str, pushed: str, distance: int) -> dict[str, int] | None:
        """How far each room must go if one does. None if that comes round to `fixed`, or takes too long."""
        moves: dict[str, int] = {}
        waiting = [(-distance, pushed)] if distance > 0 else []
        while waiting:
            backward, room = heappop(waiting)
            self._effort.left -= 1
            if room == fixed or self._effort.left < 0:
                return None
            if room not in moves:
                moves[room] = -backward
                for other, gap in self._pushes[1][room]:
                    if other not in moves and (short := self.at[room] - backward + gap - self.at[other]) > 0:
                        heappush(waiting, (-short, other))
        return moves

    def _slide(self, room: str, toward: str, way: int) -> bool:
        at, pushes = self.at, self._pushes[way]
        if self._effort.left <= 0 or abs(at[toward] - at[room]) <= 1:
            return False
        group, members = [room], {room}
        slacks = []
        for member in group:
            self._effort.left -= 1
            for other, gap in pushes[member]:
                if slack := (at[other] - at[member]) * way - gap:
                    slacks.append((slack, other))
                elif other == toward:
                    return False
                elif other not in members:
                    members.add(other)
                    group.append(other)
        if sum(self._pull[member] for member in group) * way <= 0:
            return False
        distance = way * min(slack for slack, other in slacks if other not in members)
        for member in group:
            at[member] += distance
        return True
