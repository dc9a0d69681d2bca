"""Lets long computations pause, so that planning never holds up the server.

A pausable computation is a generator that yields None wherever it can be paused, and returns its result.
"""

from collections.abc import Generator
from itertools import count
from typing import TypeVar

from scripts.budget import Budget
from scripts.val.limits import PAUSE_STEPS
from scripts.val.search_memory import OutOfMemory

Result = TypeVar("Result")
Pausable = Generator[None, None, Result]


class GiveUp(Exception):
    """Raised when a method of planning does not suit the task, so that another can be tried."""


class Meter:
    """Charges a budget, and says when a computation should pause.

    Pauses fall at fixed counts of steps, so the length of a slice never changes a result.
    """

    __slots__ = ("_pause_at", "budget")

    def __init__(self, budget: Budget) -> None:
        self.budget = budget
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


def within(steps: int, work: Pausable[Result]) -> Pausable[Result]:
    """Run `work`, but raise GiveUp after about `steps` steps."""
    try:
        for _ in range(steps // PAUSE_STEPS):
            yield next(work)
    except StopIteration as stop:
        result: Result = stop.value
        return result
    raise GiveUp


def slowing_after(steps: int, work: Pausable[Result]) -> Pausable[Result]:
    """Run `work`, but after about `steps` steps use only one turn in four."""
    try:
        for turn in count():
            yield next(work)
            if turn > steps // PAUSE_STEPS:
                yield from (None, None, None)
    except StopIteration as stop:
        result: Result = stop.value
    return result


def race(favourite: Pausable[Result], other: Pausable[Result]) -> Pausable[Result]:
    """Run two computations in turn, and return the result of the first to finish.

    The favourite has four turns in five. One that gives up or runs out of memory leaves the other to go on.
    """
    turns = [favourite] * 4 + [other]
    while turns:
        for work in turns:
            try:
                yield next(work)
            except StopIteration as stop:
                result: Result = stop.value
                return result
            except (GiveUp, OutOfMemory):
                turns = [each for each in turns if each is not work]
                break
    raise OutOfMemory
