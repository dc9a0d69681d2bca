"""Runs one agent's search for a plan, a slice at a time."""

from scripts.budget import Budget, OutOfBudget
from scripts.val.facts import Facts
from scripts.val.limits import PATIENCE
from scripts.val.planner import NoPlan, Plan, Planner
from scripts.val.script import Agent
from scripts.val.statements import Goal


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
        self._budget, self._goal = budget, goal
        self._work = Planner(agent, facts, goal, budget, fast, patience).plan()

    def advance(self, steps: int) -> Plan | NoPlan | None:
        """Search for about `steps` steps, and return the result, or None if more are needed.

        After a result or a ScriptError, the search is over.
        """
        budget = self._budget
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
