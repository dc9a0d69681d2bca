"""Finds the steps that an agent can take in a situation, and the situations that they lead to."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from scripts.budget import Budget
from scripts.errors import ScriptError
from scripts.val.facts import Change, Facts, Situation
from scripts.val.formatting import brief, show_fact
from scripts.val.pausable import Meter, Pausable, finish
from scripts.val.prover import Prover, fresh
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Branch, Goal
from scripts.val.terms import Fact, Open, Term, Var, compound, fill


class Step(NamedTuple):
    """One use of an ability. `action` is its head with the variables filled in, such as `go(dairy)`."""

    ability: Ability
    action: Fact
    changes: tuple[Change, ...]  # as its effects state them

    def __str__(self) -> str:
        return show_fact(self.action, "")


def take_effect(ability: Ability, prover: Prover, variables: list[Var]) -> Pausable[Step | None]:
    """Make the step for the present solution of the preconditions, or None if its effects fail."""
    mark = len(prover.trail)
    changes = yield from prover.first(ability.effects, variables)
    if changes is None:
        return None
    action = prover.freeze(fill(ability.head, variables))
    prover.undo(mark)
    if type(action) is Open:
        raise ScriptError(f"the step {brief(show_fact(action))} has a variable with no value", ability.place)
    return Step(ability, action, changes)


def attempts(
    abilities: Iterable[Ability], situation: Situation, meter: Meter, like: Fact | None = None
) -> Iterator[Step | None]:
    """Yield each step whose preconditions hold, even if the host would refuse it, and None to pause.

    With `like`, it may skip the steps whose action is a different one.
    """
    prover = Prover(situation, meter)
    for ability in abilities:
        variables = fresh(ability.variables)
        prover.owed += 3 + ability.variables // 4
        for solution in prover.solve(ability.preconditions, variables):
            if solution is None:
                yield None
            elif like and prover.differ(fill(ability.head, variables), like):
                continue
            elif step := (yield from take_effect(ability, prover, variables)):
                yield step


def outcome(step: Step, situation: Situation, meter: Meter) -> Pausable[Situation | str]:
    """The situation after `step`, or the host's reason for refusing it."""
    if meter.spend(3 + 2 * len(step.changes) + len(situation.differences) // 2):
        yield
    return (yield from situation.facts.settle(situation, step.changes, meter))


def successors(
    abilities: Iterable[Ability], situation: Situation, meter: Meter
) -> Iterator[tuple[Step, Situation] | None]:
    """Yield each step that the host allows, with the situation after it, and None to pause."""
    for step in attempts(abilities, situation, meter):
        if step is None:
            yield None
        elif isinstance(after := (yield from outcome(step, situation, meter)), Situation):
            yield step, after


def is_true(body: Body, variables: int, situation: Situation, meter: Meter) -> Pausable[bool]:
    """Whether `body`, which has this many variables, has a solution in `situation`."""
    return (yield from Prover(situation, meter).first(body, fresh(variables))) is not None


def respelt(goal: Goal, facts: Facts) -> Goal:
    """The goal, with its terms spelt as the host's facts spell them."""

    def spell(term: Term) -> Term:
        return facts.respell(compound([term[0], *map(spell, term[1:])]) if isinstance(term, tuple) else term)

    def respell(body: Body) -> Body:
        return tuple(
            replace(
                each,
                test=each.test and respell(each.test),
                then=respell(each.then),
                otherwise=respell(each.otherwise),
            )
            if isinstance(each, Branch)
            else replace(each, term=spell(each.term))
            for each in body
        )

    return replace(goal, body=respell(goal.body))


def initial_situation(agent: Agent, facts: Facts) -> Situation:
    """The situation before any step: the host's facts and the agent's knowledge."""
    return Situation(facts, agent.spelt_by(facts.spelling).knowledge)


def holds(agent: Agent, facts: Facts, goal: Goal, budget: Budget) -> bool:
    """Whether the goal is true now."""
    situation = initial_situation(agent, facts)
    return finish(is_true(respelt(goal, facts).body, goal.variables, situation, Meter(budget)))
