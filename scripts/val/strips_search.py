"""Searches for a plan in a STRIPS task, where every step is listed and a state is a set of bits."""

from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from scripts.val.heuristics import Landmarks, Relaxation
from scripts.val.pausable import Meter, Pausable
from scripts.val.search_memory import check_search_size, unwind
from scripts.val.steps import Step

_Path = tuple[int, "_Path"] | None  # the last action, and those before it
_LONGEST_SHORTENED = 1000  # actions; the work grows as the square


class Action(NamedTuple):
    """A step, with the numbers of the facts that it needs, adds and deletes."""

    step: Step
    needs: list[int]
    adds: list[int]
    deletes: list[int]


def _bits(facts: list[int]) -> int:
    return sum([1 << fact for fact in facts])


def _facts_in(state: int) -> list[int]:
    return [fact for fact, bit in enumerate(bin(state)[:1:-1]) if bit == "1"]


class Task:
    """A STRIPS task, and two ways to solve it. Each way to meet the goal is an action that adds GOAL."""

    GOAL, TRUE = Relaxation.GOAL, 1

    def __init__(self, facts: int) -> None:
        self.start = 1 << self.TRUE
        self._relaxed = Relaxation(facts)
        self._steps: list[Step] = []
        self._masks: list[tuple[int, int, int]] = []
        self._watching: list[list[tuple[int, int, int, int]]] = [[] for _ in range(facts)]
        self._width = 1 + facts // 60  # words in a state

    def add(self, action: Action) -> None:
        rarest = min(action.needs, key=lambda fact: len(self._relaxed.users[fact]))
        masks = _bits(action.needs), ~_bits(action.deletes), _bits(action.adds)
        self._watching[rarest].append((len(self._steps), *masks))
        self._relaxed.add(action.needs, action.adds)
        self._steps.append(action.step)
        self._masks.append(masks)

    def shortest(self, meter: Meter) -> Pausable[list[Step] | None]:
        """Find a shortest plan by A*, or None if there is no plan.

        A state is queued with the landmarks that it inherits, and more are computed only when it is taken
        out.
        """
        order, words = count(), 0
        best = {self.start: 0}
        waiting: list[tuple[int, int, int, int, _Path, Landmarks, bool]] = [
            (0, 0, 0, self.start, None, (), False)
        ]
        while waiting:
            total, left, _, state, path, landmarks, is_complete = heappop(waiting)
            cost = total - left
            if meter.spend(3):
                yield
            if cost > best[state]:
                continue
            if state >> self.GOAL & 1:
                return self._plan(unwind(path))
            facts = _facts_in(state)
            meter.budget.charge(3 * self._width)
            if not is_complete:
                found = yield from self._relaxed.more_landmarks(facts, landmarks, meter)
                if found is None:
                    continue
                words += sum([6 + len(each) for each in found])
                landmarks += found
                if found:
                    left = len(landmarks)
                    heappush(waiting, (cost + left, left, -next(order), state, path, landmarks, True))
                    continue
            for action, after in (yield from self._successors(state, facts, meter)):
                if cost + 1 < best.get(after, cost + 2):
                    best[after] = cost + 1
                    kept = tuple([each for each in landmarks if action not in each])
                    entry = cost + 1 + len(kept), len(kept), -next(order), after, (action, path), kept, False
                    heappush(waiting, entry)
                    words += 45 + self._width + len(kept)
                    if meter.spend(2 + len(landmarks) // 16):
                        yield
            check_search_size(words)
        return None

    def good(self, meter: Meter) -> Pausable[list[Step] | None]:
        """Find a plan quickly by greedy search, or None if there is no plan.

        A state is queued under its parent's estimate, and those reached by an action of the relaxed plan get
        most of the turns.
        """
        order, seen, words = count(), set(), 0
        everything: list[Any] = [(0, 0, self.start, None)]
        helpful: list[Any] = []
        nearest, credit = len(self._steps) + 1, 0
        while everything:
            is_helpful = bool(helpful) and credit >= 0
            credit = credit - 1 if is_helpful else max(credit, 0)
            _, _, state, path = heappop(helpful if is_helpful else everything)
            if meter.spend(2):
                yield
            if state in seen:
                continue
            seen.add(state)
            facts = _facts_in(state)
            meter.budget.charge(3 * self._width)
            relaxed = yield from self._relaxed.plan(facts, meter)
            if relaxed is None:
                continue
            if len(relaxed) < nearest:
                nearest, credit = len(relaxed), credit + 1000
            for action, after in (yield from self._successors(state, facts, meter)):
                if after >> self.GOAL & 1:
                    return self._plan((yield from self._shortened(unwind((action, path)), meter)))
                if after not in seen:
                    entry = len(relaxed), next(order), after, (action, path)
                    heappush(everything, entry)
                    if action in relaxed:
                        heappush(helpful, entry)
                    words += 30 + self._width
                    if meter.spend(1):
                        yield
            check_search_size(words)
        return None

    def _successors(self, state: int, facts: list[int], meter: Meter) -> Pausable[list[tuple[int, int]]]:
        found = []
        for fact in facts:
            if watching := self._watching[fact]:
                found += [
                    (action, state & kept | adds)
                    for action, needs, kept, adds in watching
                    if state & needs == needs
                ]
                if meter.spend(1 + len(watching) // 8):
                    yield
        return sorted(found)

    def _shortened(self, plan: list[int], meter: Meter) -> Pausable[list[int]]:
        """Shorten a plan in two passes.

        The first drops each action that the goal can do without, with those that needed it. The second jumps
        ahead wherever one action reaches a later state of the plan.
        """
        state, done = self.start, 0
        while done < len(plan) <= _LONGEST_SHORTENED:
            after, rest = state, []
            for action in plan[done + 1 :]:
                needs, kept, adds = self._masks[action]
                if after & needs == needs:
                    after = after & kept | adds
                    rest.append(action)
            if after >> self.GOAL & 1:
                plan[done:] = rest
            else:
                _, kept, adds = self._masks[plan[done]]
                state, done = state & kept | adds, done + 1
            if meter.spend(2 + (len(plan) - done) // 4):
                yield
        state, times = self.start, {}
        for time, action in enumerate(plan):
            _, kept, adds = self._masks[action]
            times[state := state & kept | adds] = time
            if meter.spend(self._width):
                yield
        state, shorter = self.start, []
        while not state >> self.GOAL & 1:
            successors = yield from self._successors(state, _facts_in(state), meter)
            action, state = max(successors, key=lambda successor: times.get(successor[1], -1))
            shorter.append(action)
            if meter.spend(3 * self._width + len(successors) // 4):
                yield
        return shorter

    def _plan(self, actions: list[int]) -> list[Step]:
        """The steps for these actions, without the last, which only marks the goal as met."""
        return [self._steps[action] for action in actions[:-1]]
