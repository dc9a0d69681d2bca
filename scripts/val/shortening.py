"""Takes the detours out of a plan for a STRIPS task."""

from scripts.val.pausable import Pausable
from scripts.val.strips_task import GOAL, Task

_LONGEST = 1000  # actions of a plan whose needless ones are looked for; the work grows as the square


def shortened(task: Task, plan: list[int]) -> Pausable[list[int]]:
    """A plan that reaches the goal too, and is no longer than `plan`."""
    if len(plan) <= _LONGEST:
        plan = yield from _without_needless(task, plan)
    return (yield from _with_shortcuts(task, plan))


def _without_needless(task: Task, plan: list[int]) -> Pausable[list[int]]:
    """Drop each action that the goal can do without, together with those that needed it."""
    state, done, masks = task.start, 0, task.masks
    while done < len(plan):
        after, rest = state, []
        for action in plan[done + 1 :]:
            needs, kept, adds = masks[action]
            if after & needs == needs:
                after = after & kept | adds
                rest.append(action)
        if after >> GOAL & 1:
            plan[done:] = rest
        else:
            _, kept, adds = masks[plan[done]]
            state, done = state & kept | adds, done + 1
        if task.meter.spend(2 + (len(plan) - done) // 5):
            yield
    return plan


def _with_shortcuts(task: Task, plan: list[int]) -> Pausable[list[int]]:
    """Jump ahead wherever one action reaches a later state of the plan."""
    state, times = task.start, {}
    for time, action in enumerate(plan):
        _, kept, adds = task.masks[action]
        times[state := state & kept | adds] = time
        if task.meter.spend(1):
            yield
    state, shorter = task.start, []
    while not state >> GOAL & 1:
        successors = yield from task.successors(state)
        action, state = max(successors, key=lambda successor: times.get(successor[1], -1))
        shorter.append(action)
        task.meter.budget.charge(1 + len(successors) // 4)
    return shorter
