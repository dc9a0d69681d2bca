"""Places rooms along one axis, under rules of the form "b is at least this far past a"."""

from collections import defaultdict
from dataclasses import dataclass
from heapq import heappop, heappush


@dataclass
class StepBudget:
    """Limits the steps spent on improving a layout. When they run out, the map is less tidy but correct."""

    left: int


class Axis:
    """The positions of rooms in one dimension, and the rules that they must keep to."""

    def __init__(self, budget: StepBudget) -> None:
        self.at: dict[str, int] = {}
        self._budget = budget
        # By way (1 is forward, -1 backward) and room: the rooms that it pushes that way, and from how far.
        self._pushes: dict[int, dict[str, list[tuple[str, int]]]] = {
            1: defaultdict(list),
            -1: defaultdict(list),
        }
        self._rules: list[tuple[str, str]] = []
        self._links: list[tuple[str, str]] = []  # the links that run along this axis
        self._pull: dict[str, int] = defaultdict(int)  # a room's links forward, less those backward

    def require(self, a: str, b: str, step: int) -> bool:
        """Adds the rule that b is after a (step 1), before it (-1) or level with it (0), and moves rooms.

        Returns False, with nothing changed, if the rule cannot be met.
        """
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
        """Returns a point in the list of rules, to which `retract` can go back."""
        return len(self._rules)

    def retract(self, mark: int) -> None:
        """Removes the rules that were added since the mark. Rooms stay where they are."""
        while len(self._rules) > mark:
            first, second = self._rules.pop()
            self._pushes[1][first].pop()
            self._pushes[-1][second].pop()

    def add_link(self, a: str, b: str, step: int) -> None:
        """Records a line between two rooms, which `tighten` will try to keep short."""
        if step:
            self._links.append((a, b) if step > 0 else (b, a))
            self._pull[a] += step
            self._pull[b] -= step

    def tighten(self) -> int:
        """Slides groups of rooms for as long as that shortens the links, and returns their total length."""
        at, has_moved = self.at, True
        while has_moved and self._budget.left > 0:
            self._budget.left -= len(self._links) // 4
            slack = [(a, b) for a, b in self._links if at[b] - at[a] > 1]
            has_moved = sum(self._slide(a, b, 1) or self._slide(b, a, -1) for a, b in slack) > 0
        return sum(at[b] - at[a] for a, b in self._links)

    def _moves(self, fixed: str, pushed: str, distance: int) -> dict[str, int] | None:
        """Works out how far each room must move if `pushed` moves by `distance`.

        Returns None if `fixed` would have to move too, or if the budget runs out.
        """
        moves: dict[str, int] = {}
        waiting = [(-distance, pushed)] if distance > 0 else []
        while waiting:
            backward, room = heappop(waiting)
            self._budget.left -= 1
            if room == fixed or self._budget.left < 0:
                return None
            if room not in moves:
                moves[room] = -backward
                for other, gap in self._pushes[1][room]:
                    if other not in moves and (short := self.at[room] - backward + gap - self.at[other]) > 0:
                        heappush(waiting, (-short, other))
        return moves

    def _slide(self, room: str, toward: str, way: int) -> bool:
        at, pushes = self.at, self._pushes[way]
        if self._budget.left <= 0 or abs(at[toward] - at[room]) <= 1:
            return False
        group, members = [room], {room}
        slacks = []
        for member in group:
            self._budget.left -= 1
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
