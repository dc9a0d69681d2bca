"""Lists every step that an agent could ever take, which turns its task into a STRIPS task.

This is called grounding. Each ability is matched against all the facts that could ever hold, in rounds, until
no new fact appears. It gives up where the result would not mean exactly the same, or would be too large.
"""

from collections.abc import Callable, Iterable
from functools import partial
from itertools import chain, count, repeat

from scripts.errors import ScriptError
from scripts.val.fact_tables import Getter, Row, Tables
from scripts.val.facts import Situation
from scripts.val.flat_abilities import FlatAbility, is_flat
from scripts.val.limits import MAX_GROUND_ACTIONS, MAX_GROUND_FACTS
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.proved_abilities import ProvedAbilities
from scripts.val.prover import Notes
from scripts.val.relevance import GroundSteps, relevant_task
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Goal
from scripts.val.steps import Step
from scripts.val.strips_task import Numbers, Task
from scripts.val.terms import Fact, Key, Open, key_of

_PROVED_STEP = 3  # it takes the memory of this many steps of a flat ability


def ground(agent: Agent, start: Situation, goal: Goal, meter: Meter) -> Pausable[Task]:
    """Turn a goal and an agent's abilities into a STRIPS task, or raise GiveUp."""
    try:
        return (yield from _Grounder(agent, start, meter).task(goal))
    except ScriptError:
        # The facts that caused the error may never hold together, so leave it to the other method.
        # If the budget is spent, that method will raise the error again.
        raise GiveUp from None


class _Grounder:
    """Grounds one task. The goal is treated as one more ability."""

    def __init__(self, agent: Agent, start: Situation, meter: Meter) -> None:
        self._agent, self._start, self._meter = agent, start, meter
        self._stores = {key: effects[0][1].store for key, effects in agent.effects.items()}
        for key, effects in agent.effects.items():
            if key in start.facts.owned or any(effect.store != self._stores[key] for _, effect in effects):
                raise GiveUp
        self._tables = Tables(start, self._stores, meter)
        self._proved = ProvedAbilities(start, self._stores, meter)
        self._steps = GroundSteps(meter)
        self._proofs: set[tuple[Step, Notes]] = meter.memory.hold(set())
        self._denials: list[tuple[int, Fact]] = meter.memory.hold([])  # with variables, each with its step
        self._results: dict[int, None] = {}  # the conditions that this round's steps bring about
        self._reached: set[int] = set()
        self._newest: dict[Key, list[Fact]] = {}  # the facts that the last round found

    def task(self, goal: Goal) -> Pausable[Task]:
        ending = Ability(("goal",), goal.body, (), goal.variables, goal.place)
        yield from self._proved.repeats(ending)  # which gives up if the goal cannot be grounded
        first: list[Pausable[None]] = []
        # What to solve again when a round has found new facts of a predicate, or with None of any
        again: dict[Key | None, list[tuple[int, Callable[[], Pausable[None]]]]] = {}
        order = count()
        for ability in self._agent.abilities:
            if is_flat(ability, self._tables):
                flat = FlatAbility(ability, self._tables)
                yield from flat.prepare()
                first.append(self._join(flat, None, None))
                for key, number in flat.triggers:
                    again.setdefault(key, []).append((next(order), partial(self._join, flat, number, key)))
            else:
                first.append(self._prove(ability, ability.preconditions))
                for trigger, body in (yield from self._proved.repeats(ability)):
                    again.setdefault(trigger, []).append((next(order), partial(self._prove, ability, body)))
        for work in first:
            yield from work
        while (yield from self._take_in()):
            for _, solve in sorted([each for key in (None, *self._newest) for each in again.get(key, ())]):
                yield from solve()
                if self._meter.spend(1):
                    yield
        first_ending = len(self._steps.needs)
        yield from self._prove(ending, goal.body)
        yield from self._spell_out_denials()
        return (yield from relevant_task(self._steps, first_ending, self._start, self._stores, self._meter))

    def _join(self, flat: FlatAbility, trigger: int | None, key: Key | None) -> Pausable[None]:
        """Record the steps of a flat ability, or those in which precondition `trigger` is a newest fact."""
        for rows in flat.rows(trigger, self._newest[key] if key else []):
            if rows is None:
                yield
                continue
            self._steps.sources += zip(repeat(flat.step), rows)
            self._steps.needs += self._conditions(flat.conditions, rows)
            self._add_results(list(self._conditions(flat.results, rows)))
            if self._meter.spend(4 + len(rows) * (2 + len(flat.conditions) + len(flat.results)) // 4):
                yield

    def _conditions(self, facts: list[tuple[Getter, bool]], rows: list[Row]) -> Iterable[Numbers]:
        """For each row, the numbers of its conditions."""
        number, columns = self._steps.numbers.__getitem__, []
        for get, holds in facts:
            numbers = map(number, map(get, rows))
            columns.append(numbers if holds else map((1).__or__, numbers))
        return zip(*columns, strict=True) if columns else [()] * len(rows)

    def _prove(self, ability: Ability, body: Body) -> Pausable[None]:
        """Record a step for every solution of `body`."""
        steps, numbers = self._steps, self._steps.numbers
        for found in self._proved.steps(ability, body):
            if found is None:
                yield
            elif found not in self._proofs:
                self._proofs.add(found)
                step, notes = found
                self._denials += [(len(steps.needs), fact) for fact, _, _ in notes if type(fact) is Open]
                steps.sources.append((None, step))
                steps.needs.append(
                    tuple([numbers[fact] + (not holds) for fact, _, holds in notes if type(fact) is not Open])
                )
                self._add_results([tuple([numbers[fact] + (not holds) for fact, _, holds in step.changes])])

    def _add_results(self, results: list[Numbers]) -> None:
        self._steps.results += results
        self._results.update(dict.fromkeys(chain.from_iterable(results)))
        if len(self._steps.results) + (_PROVED_STEP - 1) * len(self._proofs) > MAX_GROUND_ACTIONS:
            raise GiveUp

    def _take_in(self) -> Pausable[bool]:
        """End a round, by adding the facts that its steps assert. True if any was new."""
        self._newest = {}
        self._proved.begin_round()
        for number in self._results:
            if number % 2 == 0 and number not in self._reached:
                fact = self._steps.numbers.facts[number // 2]
                if not self._start.first_stores_of(fact):
                    self._reached.add(number)
                    if len(self._reached) > MAX_GROUND_FACTS:
                        raise GiveUp
                    self._newest.setdefault(key := key_of(fact), []).append(fact)
                    self._proved.add(fact)
                    if key in self._tables.by_key:
                        self._tables.by_key[key].add(fact)
                    self._meter.budget.charge(6)
            if self._meter.spend(1):
                yield
        self._results = {}
        return bool(self._newest)

    def _spell_out_denials(self) -> Pausable[None]:
        """Have each step that denies a pattern need the absence of every fact that matches it."""
        absences: dict[Fact, Numbers] = {}
        for step, denied in self._denials:
            if denied not in absences:
                facts = yield from self._proved.instances(denied)
                absences[denied] = tuple([self._steps.numbers[fact] + 1 for fact in facts])
            self._steps.needs[step] += absences[denied]
            if self._meter.spend(2 + len(absences[denied])):
                yield
