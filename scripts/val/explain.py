"""Checks whether an agent can take a step now, and says what is in its way if not."""

from dataclasses import dataclass

from scripts.budget import Budget
from scripts.errors import Place
from scripts.val.facts import Facts, Situation
from scripts.val.formatting import brief, show_fact
from scripts.val.join_order import JoinOrder
from scripts.val.pausable import Meter, Pausable, finish
from scripts.val.prover import Prover, fresh
from scripts.val.script import Agent
from scripts.val.statements import Body
from scripts.val.steps import Step, attempts, initial_situation, outcome
from scripts.val.terms import Slot, Term, Var, fill, slots_in


@dataclass(frozen=True, slots=True)
class Blocked:
    """Why a step cannot be taken."""

    text: str  # the statement that fails, with its bindings, or the host's reason
    place: Place | None
    is_refusal: bool = False

    def __str__(self) -> str:
        return f"it is refused: {self.text}" if self.is_refusal else f"{self.text} fails, at {self.place}"


def check_step(agent: Agent, facts: Facts, step: Step, budget: Budget) -> Step | Blocked:
    """Check a planned step against the present facts, before it is taken.

    Returns the step itself if it still works, else the same action with other effects, else why it is
    blocked.
    """
    return finish(_check_step(step, initial_situation(agent, facts), Meter(budget)))


def _check_step(planned: Step, situation: Situation, meter: Meter) -> Pausable[Step | Blocked]:
    ability, best, refusal = planned.ability, None, ""
    for step in attempts([ability], situation, meter, like=planned.action):
        if step and step.action == planned.action:
            if isinstance(after := (yield from outcome(step, situation, meter)), str):
                refusal = refusal or after
            elif step == planned:
                return step
            else:
                best = best or step
    if best or refusal:
        return best or Blocked(refusal, ability.place, is_refusal=True)
    prover, variables = Prover(situation, meter), fresh(ability.variables)
    prover.unify(fill(ability.head, variables), planned.action)
    blocked = yield from first_failure(ability.preconditions + ability.effects, prover, variables)
    return blocked or Blocked(str(planned), ability.place)


def blocked_abilities(agent: Agent, facts: Facts, budget: Budget) -> list[tuple[str, Blocked]]:
    """List the abilities that cannot be used now, each by name with the precondition that fails."""
    blocked, order = [], JoinOrder(initial_situation(agent, facts), Meter(budget))
    for ability in agent.spelt_by(facts.spelling).abilities:
        prover = Prover(initial_situation(agent, facts), Meter(budget))
        body = finish(order.body(ability.preconditions))
        if failure := finish(first_failure(body, prover, fresh(ability.variables))):
            blocked.append((str(ability.head[0]), failure))
    return blocked


def first_failure(body: Body, prover: Prover, variables: list[Var]) -> Pausable[Blocked | None]:
    """Find the first statement that fails for every solution of those before it, if there is one."""
    mark = len(prover.trail)
    for length in range(len(body), -1, -1):
        if (yield from prover.first(body[:length], variables)) is not None:
            if length == len(body):
                break
            failing = body[length]
            values: list[Term] = list(variables)
            for slot in slots_in(failing.term):
                value = prover.freeze(variables[slot.index])
                values[slot.index] = slot if type(value) is Slot else value
            return Blocked(brief(show_fact(fill(failing.term, values))), failing.place)
    prover.undo(mark)
    return None
