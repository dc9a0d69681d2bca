"""Finds a shortest plan for a STRIPS task."""

from collections import deque
from heapq import heappop, heappush
from itertools import count
from typing import Any

from scripts.val.heuristics import next_landmark
from scripts.val.pausable import Pausable, race
from scripts.val.search_memory import check_search_size, unwind
from scripts.val.steps import Step
from scripts.val.strips_task import GOAL, Numbers, Task


def shortest_plan(task: Task) -> Pausable[list[Step] | None]:
    """A shortest plan, or None if there is none.

    Landmarks spare most of the states, but each state then takes a hundred times as long. Where they say
    little, as in puzzles and mazes, a blind search is the quicker, so the two take turns.
    """
    guided = _a_star(task)
    actions = yield from race(guided, guided, guided, _breadth_first(task), head_start=50)
    return None if actions is None else task.plan(actions)


def _a_star(task: Task) -> Pausable[list[int] | None]:
    """A* on the number of landmarks. A state is queued with those that it inherits.

    When it is taken out, one more is looked for. If there is one it goes back, and often need not return.
    """
    meter, order, words = task.meter, count(), 0
    best = meter.memory.hold({task.start: 0})
    waiting: list[tuple[int, int, int, int, Any, tuple[Numbers, ...], bool]] = meter.memory.hold([])
    waiting.append((0, 0, 0, task.start, None, (), False))
    while waiting:
        total, left, turn, state, path, landmarks, has_returned = heappop(waiting)
        cost = total - left
        if meter.spend(3):
            yield
        if cost > best[state]:
            continue
        if state >> GOAL & 1:
            return unwind(path)
        if (found := (yield from next_landmark(task, state, landmarks))) is None:
            continue
        if found:
            turn = turn if has_returned else -next(order)
            heappush(waiting, (total + 1, left + 1, turn, state, path, (*landmarks, found), True))
            words += 6 + len(found)
            continue
        for action, after in (yield from task.successors(state)):
            if cost + 1 < best.get(after, cost + 2):
                best[after] = cost + 1
                kept = tuple([each for each in landmarks if action not in each])
                entry = cost + 1 + len(kept), len(kept), -next(order), after, (action, path), kept, False
                heappush(waiting, entry)
                words += 45 + task.width + len(kept)
                if meter.spend(2 + len(landmarks) // 8):
                    yield
        check_search_size(words)
    return None


def _breadth_first(task: Task) -> Pausable[list[int] | None]:
    hold = task.meter.memory.hold
    paths: dict[int, Any] = hold({task.start: None})
    waiting = hold(deque([task.start]))
    while waiting:
        path = paths[state := waiting.popleft()]
        successors = yield from task.successors(state)
        for action, after in successors:
            if after not in paths:
                if after >> GOAL & 1:
                    return unwind((action, path))
                paths[after] = action, path
                waiting.append(after)
        task.meter.budget.charge(1 + len(successors) // 3)
        check_search_size(2 * len(paths) * (20 + task.width))  # it may have half of the memory
    return None
