"""Runs one agent's search for a plan, a slice at a time."""

from scripts.budget import Budget, OutOfBudget
from scripts.val.facts import Facts
from scripts.val.limits import PATIENCE
from scripts.val.pausable import Meter
from scripts.val.planner import NoPlan, Plan, Planner
from scripts.val.script import Agent
from scripts.val.statements import Goal

_FREED_IN_A_STEP = 3  # items


class Machine:
    """Searches for a plan that takes `agent` from `facts` to `goal`. Call `advance` until it has a result.

    The plan is a shortest one. With `fast`, it settles for a good one if the shortest takes more than
    `patience` steps to find.
    """

    def __init__(
        self,
        agent: Agent,
        facts: Facts,
        goal: Goal,
        budget: Budget,
        fast: bool = False,
        patience: int = PATIENCE,
    ) -> None:
        self._meter, self._goal = Meter(budget), goal
        self._work = Planner(agent, facts, goal, self._meter, fast, patience).plan()

    def advance(self, steps: int) -> Plan | NoPlan | None:
        """Search for about `steps` steps, and return the result, or None if more are needed.

        After a result or a ScriptError, the search is over.
        """
        budget = self._meter.budget
        end = budget.left - steps
        try:
            next(self._work)
            while budget.left > end:
                next(self._work)
        except StopIteration as stop:
            result: Plan | NoPlan = stop.value
            return result
        except OutOfBudget as error:
            if budget.left < 0:
                error.hint = "There may be a plan that needs more, or a rule that never ends."
            error.place = error.place or self._goal.place
            raise
        return None

    def free(self, steps: int) -> bool:
        """End the search, and free its memory for about `steps` steps. Returns True once all of it is free.

        A host that can afford to free it all at once need only drop the machine.
        """
        self._work.close()
        return self._meter.memory.free(steps * _FREED_IN_A_STEP)
