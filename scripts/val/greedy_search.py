"""Finds a good plan for a STRIPS task quickly, with no promise that it is a shortest one."""

from heapq import heappop, heappush
from itertools import count
from typing import Any

from scripts.val.heuristics import relaxed_plan
from scripts.val.limits import PAUSE_STEPS
from scripts.val.pausable import Pausable, race
from scripts.val.search_memory import check_search_size, unwind
from scripts.val.shortening import shortened
from scripts.val.steps import Step
from scripts.val.strips_task import GOAL, Task

_UNHURRIED = 5000  # steps before the quicker methods join in, which tend to find longer plans
_BOOST = 1000  # turns that the preferred queue gains whenever the estimate improves


def good_plan(task: Task) -> Pausable[list[Step] | None]:
    """A plan, or None if there is none.

    Two searches take turns, because each gets lost on tasks that the other finds easy.
    """
    actions = yield from race(
        _by_relaxed_plans(task), _by_novelty(task), head_start=_UNHURRIED // PAUSE_STEPS
    )
    return None if actions is None else task.plan((yield from shortened(task, actions)))


def _by_relaxed_plans(task: Task) -> Pausable[list[int] | None]:
    """Greedy search on the length of the relaxed plan, as in Richter and Westphal's LAMA.

    Evaluation is deferred: a state waits under its parent's estimate. The actions of the relaxed plan are
    *preferred*, and the states that they reach wait in a second queue, which gets most of the turns.
    """
    meter, order, words = task.meter, count(), 0
    seen: set[int] = meter.memory.hold(set())
    everything: list[Any] = meter.memory.hold([(0, 0, task.start, None)])
    preferred: list[Any] = meter.memory.hold([])
    nearest, credit, hurry_at = len(task.needs) + 1, 0, meter.budget.left - _UNHURRIED
    while everything:
        is_preferred = bool(preferred) and credit >= 0
        credit = credit - 1 if is_preferred else max(credit, 0)
        _, _, state, path = heappop(preferred if is_preferred else everything)
        if meter.spend(2):
            yield
        if state in seen:
            continue
        seen.add(state)
        if (relaxed := (yield from relaxed_plan(task, state))) is None:
            continue
        actions = set(relaxed.values())
        if (estimate := len(actions)) < nearest:
            nearest, credit = estimate, credit + _BOOST
        if meter.budget.left < hurry_at:
            ahead, onward, length = yield from _look_ahead(task, state, path, relaxed)
            if ahead >> GOAL & 1:
                return unwind(onward)
            if length > 1 and ahead not in seen:
                heappush(preferred, (estimate - 1, next(order), ahead, onward))
                words += 30 + task.width + 8 * length
        for action, after in (yield from task.successors(state)):
            if after >> GOAL & 1:
                return unwind((action, path))
            if after not in seen:
                entry = estimate, next(order), after, (action, path)
                heappush(everything, entry)
                if action in actions:
                    heappush(preferred, entry)
                words += 30 + task.width
                if meter.spend(1):
                    yield
        check_search_size(words)
    return None


def _look_ahead(task: Task, state: int, path: Any, relaxed: dict[int, int]) -> Pausable[tuple[int, Any, int]]:
    """Take as much of a relaxed plan as really works, as in Vidal's YAHSP.

    Returns the state that it gets to, the path there, and the number of actions taken.
    """
    masks, bits, left, length = task.masks, task.bits, dict(relaxed), 0
    while left:
        before = length
        for fact, action in list(left.items()):
            needs, kept, adds = masks[action]
            if state & bits[fact]:
                del left[fact]
            elif state & needs == needs:
                state, path, length = state & kept | adds, (action, path), length + 1
                del left[fact]
        if task.meter.spend(2 + len(left) // 3 + length - before):
            yield
        if length > before:
            continue
        # None of its actions can be taken, so find another that adds one of the same facts.
        has_all = set(task.facts_in(state)).issuperset
        for fact in left:
            others = [action for action in task.makers[fact] if has_all(task.needs[action])]
            if task.meter.spend(1 + len(task.makers[fact]) // 8):
                yield
            if others:
                left[fact] = others[0]
                break
        else:
            break
    return state, path, length


def _by_novelty(task: Task) -> Pausable[list[int] | None]:
    """Best-first width search, after Lipovetzky and Geffner, which crosses the plateaus of an estimate.

    States are grouped by how many of the goal's facts they lack, and by how many facts of a relaxed plan
    their paths have added. A state goes first if it has a fact, or else a pair of facts, that is new to its
    group. A relaxed plan is made only when one more of the goal's facts is met, so a state costs little.
    """
    meter, order, words, adds_of = task.meter, count(), 0, task.adds
    goal = task.mask({fact for action in task.makers[GOAL][:100] for fact in task.needs[action]})
    seen = meter.memory.hold({task.start})
    # By group and fact, the facts that have held together with it. With GOAL, all that have held.
    together: dict[int, int] = meter.memory.hold({})
    waiting: list[Any] = meter.memory.hold([(0, 0, 0, task.start, None, None, 0)])
    facts = len(task.bits)
    while waiting:
        *_, state, path, wanted, gained = heappop(waiting)
        if wanted is None:
            if (relaxed := (yield from relaxed_plan(task, state))) is None:
                continue
            wanted, gained = task.mask(relaxed), 0
        lacked = (goal & ~state).bit_count()
        for action, after in (yield from task.successors(state)):
            if after in seen:
                continue
            if after >> GOAL & 1:
                return unwind((action, path))
            seen.add(after)
            lacks, gains = (goal & ~after).bit_count(), gained | after & wanted
            group = (lacks * facts + (gains.bit_count() if lacks >= lacked else 0)) * facts
            novelty = 3
            for fact in adds_of[action]:
                if (known := together.get(group + fact, 0)) | after != known:
                    together[group + fact], novelty = known | after, 2
            if (known := together.get(group, 0)) | after != known:
                together[group], novelty = known | after, 1
            onward = wanted if lacks >= lacked else None
            heappush(waiting, (novelty, lacks, next(order), after, (action, path), onward, gains))
            words += 40 + 2 * task.width
            if meter.spend(3):
                yield
        check_search_size(2 * (words + len(together) * (12 + task.width)))  # it may have half of the memory
    return None
