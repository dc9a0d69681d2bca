"""Lets long computations pause, so that planning never holds up the server.

A pausable computation is a generator that yields None wherever it can be paused, and returns its result.
"""

from collections.abc import Generator, Iterator
from typing import TypeVar

from scripts.budget import Budget
from scripts.val.limits import PAUSE_STEPS
from scripts.val.search_memory import Memory, OutOfMemory

Result = TypeVar("Result")
Pausable = Generator[None, None, Result]


class GiveUp(Exception):
    """Raised when a method of planning does not suit the task, so that another can be tried."""


class Meter:
    """Charges a budget, and says when a computation should pause.

    Pauses fall at fixed counts of steps, so the length of a slice never changes a result.
    """

    __slots__ = ("_pause_at", "budget", "memory")

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
        self.memory = Memory()
        self._pause_at = budget.left - PAUSE_STEPS

    def spend(self, steps: int) -> bool:
        """Charge `steps`, and return True if it is time to yield."""
        budget = self.budget
        budget.charge(steps)
        if budget.left > self._pause_at:
            return False
        self._pause_at = budget.left - PAUSE_STEPS
        return True


def finish(work: Pausable[Result]) -> Result:
    """Run `work` to its end without pausing, and return its result."""
    try:
        while True:
            next(work)
    except StopIteration as stop:
        result: Result = stop.value
        return result


def shared(work: Iterator[None]) -> Iterator[None]:
    """Go on with work that several searches share. `yield from` would close it when one is dropped."""
    return (None for _ in work)


def within(steps: int, work: Pausable[Result]) -> Pausable[Result]:
    """Run `work`, but raise GiveUp after about `steps` steps."""
    try:
        for _ in range(steps // PAUSE_STEPS):
            yield next(work)
    except StopIteration as stop:
        result: Result = stop.value
        return result
    raise GiveUp


def race(*turns: Pausable[Result], head_start: int = 0) -> Pausable[Result]:
    """Run computations in turn, and return the result of the first to finish.

    One that is listed twice has twice the share, and the first has `head_start` more turns to begin with. One
    that gives up or runs out of memory leaves the others to go on.
    """
    left = list(turns)
    this_round = [turns[0]] * head_start + left
    while left:
        for work in this_round:
            try:
                yield next(work)
            except StopIteration as stop:
                result: Result = stop.value
                return result
            except (GiveUp, OutOfMemory):
                left = [each for each in left if each is not work]
                break
        this_round = left
    raise OutOfMemory
