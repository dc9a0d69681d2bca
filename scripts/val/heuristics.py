"""Estimates how far a STRIPS state is from the goal, to guide a search.

Both estimates solve the *relaxed* task, in which no fact is ever retracted. `relaxed_plan` is Hoffmann and
Nebel's FF heuristic, and `next_landmark` is Helmert and Domshlak's landmark cut.
"""

from scripts.val.pausable import Pausable
from scripts.val.strips_task import GOAL, Numbers, Task

_TOUCHES_PER_STEP = 10
_BATCH = 2000  # touches between two payments


def relaxed_plan(task: Task, state: int) -> Pausable[dict[int, int] | None]:
    """The facts that a relaxed plan from `state` adds, earliest first, each with the action that adds it.

    Returns None if even the relaxed task has no plan.
    """
    users, adds, missing, meter = task.users, task.adds, task.counts.copy(), task.meter
    reached = task.facts_in(state)
    makers: list[int | None] = [None] * len(users)
    for fact in reached:
        makers[fact] = -1
    touches = len(missing) // 16
    for fact in reached:
        for action in users[fact]:
            if left := missing[action] - 1:
                missing[action] = left
            else:
                for added in adds[action]:
                    if makers[added] is None:
                        makers[added] = action
                        reached.append(added)
        if makers[GOAL] is not None:
            break
        if (touches := touches + 2 + len(users[fact])) > _BATCH:
            if meter.spend(touches // _TOUCHES_PER_STEP):
                yield
            touches = 0
    if meter.spend(5 + (touches + 2 * len(reached)) // _TOUCHES_PER_STEP):
        yield
    if makers[GOAL] is None:
        return None
    wanted, plan = {GOAL}, []
    for fact in reversed(reached):
        if fact in wanted and (maker := makers[fact]) is not None and maker >= 0:
            plan.append((fact, maker))
            wanted.update(task.needs[maker])
    return dict(reversed(plan))


def next_landmark(task: Task, state: int, known: tuple[Numbers, ...]) -> Pausable[Numbers | None]:
    """Find a *landmark*: some actions of which every plan has one. It shares none with those in `known`.

    It is empty if there is no other to find, and None if the goal is out of reach.
    """
    free, makers = set[int]().union(*known), task.makers
    if not (hardest := (yield from _hardest_needs(task, task.facts_in(state), free))):
        return None if hardest is None else ()
    near, zone, cut = [GOAL], {GOAL}, []
    for fact in near:
        for action in makers[fact]:
            if (need := hardest.get(action)) is not None and need not in zone:
                if action in free:
                    zone.add(need)
                    near.append(need)
                else:
                    cut.append(action)
        if task.meter.spend(1 + len(makers[fact]) // 6):
            yield
    return tuple([action for action in dict.fromkeys(cut) if hardest[action] not in zone])


def _hardest_needs(task: Task, facts: list[int], free: set[int]) -> Pausable[dict[int, int] | None]:
    """For each action, the need that is met last. Empty if `free` actions alone reach the goal."""
    users, adds, missing, meter = task.users, task.adds, task.counts.copy(), task.meter
    hardest: dict[int, int] = {}
    reached = [False] * len(users)
    layer, touches, is_first = facts, len(missing) // 16 + len(free) // 4, True
    while layer and not (is_first and reached[GOAL]):
        later: list[int] = []
        for fact in layer:
            if reached[fact]:
                continue
            reached[fact] = True
            for action in users[fact]:
                if left := missing[action] - 1:
                    missing[action] = left
                else:
                    hardest[action] = fact
                    if action in free:
                        layer += adds[action]
                    else:
                        later += adds[action]
            if (touches := touches + 3 + len(users[fact]) * 3 // 2) > _BATCH:
                if meter.spend(touches // _TOUCHES_PER_STEP):
                    yield
                touches = 0
        is_first = is_first and reached[GOAL]
        layer = later
    if meter.spend(3 + touches // _TOUCHES_PER_STEP):
        yield
    return None if not reached[GOAL] else {} if is_first else hardest
