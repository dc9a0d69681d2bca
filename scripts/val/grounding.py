"""Lists every step that an agent could ever take, which turns its task into one for strips_search.py.

This is called grounding. Each ability is proved against all the facts that could ever hold, in rounds, until
no new fact appears. It gives up where the result would not mean exactly the same, or would be too large.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain

from scripts.errors import ScriptError
from scripts.val.clauses import Clauses
from scripts.val.facts import Entry, Facts, Situation, find
from scripts.val.limits import MAX_GROUND_ACTIONS, MAX_GROUND_FACTS
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.prover import Notes, Prover, fresh
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Branch, Call, Effect, Goal, Statement, walk
from scripts.val.steps import Step, take_effect
from scripts.val.strips_search import Action, Task
from scripts.val.terms import Fact, Key, Open, Pattern, Slot, fill, key_of, slots_in

_NEW = "\0new "  # before a predicate's name, asks only for the facts that the last round found

_Condition = tuple[Fact, bool]


class _Reached(Facts):
    """The facts at the start, together with all that any step found so far asserts."""

    def __init__(self, start: Situation) -> None:
        self._start = start
        self.added = Clauses()
        self.newest = Clauses()

    def lookup(self, key: Key, pattern: Pattern) -> Iterable[Entry]:
        if key[0].startswith(_NEW):
            return self.newest.lookup((key[0].removeprefix(_NEW), key[1]), pattern)
        return chain(self._start.lookup(key, pattern), self.added.lookup(key, pattern))


def ground(agent: Agent, start: Situation, goal: Goal, meter: Meter) -> Pausable[Task]:
    """Turn a goal and an agent's abilities into a STRIPS task, or raise GiveUp."""
    try:
        return (yield from _Grounder(agent, start, goal, meter).task())
    except ScriptError:
        # The facts that caused the error may never hold together, so leave it to the other method.
        # If the budget is spent, that method will raise the error again.
        raise GiveUp from None


def _with_newest(call: Call, body: Body) -> Body:
    """A copy of `body` in which `call` matches only the facts that the last round found."""
    newest = replace(call, key=(_NEW + call.key[0], call.key[1]))
    return tuple(newest if each is call else each for each in body)


class _Grounder:
    """Grounds one task. The goal is treated as one more ability."""

    def __init__(self, agent: Agent, start: Situation, goal: Goal, meter: Meter) -> None:
        self._start, self._meter = start, meter
        self._stores = {key: effects[0][1].store for key, effects in agent.effects.items()}
        for key, effects in agent.effects.items():
            if key in start.facts.owned or any(effect.store != self._stores[key] for _, effect in effects):
                raise GiveUp
        self._ending = Ability(("goal",), goal.body, (), goal.variables, goal.place)
        self._abilities = (*agent.abilities, self._ending)
        self._reached = _Reached(start)
        self._everything = Situation(self._reached, Clauses())
        self._prover = Prover(
            self._everything, meter, {*self._stores, *[(_NEW + name, count) for name, count in self._stores]}
        )
        self._found: dict[tuple[Step, Notes], None] = {}
        self._asserted: list[Fact] = []

    def task(self) -> Pausable[Task]:
        again = []
        for ability in self._abilities:
            again.append((yield from self._repeats(ability)))
        for ability in self._abilities:
            yield from self._prove(ability, ability.preconditions)
        while (yield from self._take_in()):
            newest = self._reached.newest.keys
            for ability, bodies in zip(self._abilities, again, strict=True):
                for key, body in bodies:
                    if key is None or key in newest:
                        yield from self._prove(ability, body)
                if self._meter.spend(1 + len(bodies) // 4):
                    yield
        return (yield from self._build())

    def _repeats(self, ability: Ability) -> Pausable[list[tuple[Key | None, Body]]]:
        """List the bodies to prove again in later rounds, each with the predicate that triggers it.

        A predicate of None means any new fact. Raises GiveUp if the ability cannot be grounded.
        """
        body = ability.preconditions
        plain = [each for each in body if isinstance(each, Call) and not self._start.rules(each.key)]
        changed = set()
        for each in ability.effects:
            if isinstance(each, Effect):
                changed.add(each.key)
                continue
            is_proved = any(each.term == known.term and known.key not in changed for known in plain)
            if not is_proved and (yield from self._changing((each,))):
                raise GiveUp  # its first solution depends on the situation
        others = tuple(each for each in body if each not in plain)
        yield from self._check_tests(others)
        positive = tuple(each for each in others if not (isinstance(each, Branch) and each.negated))
        if (yield from self._changing(positive)):
            return [(None, body)]
        return [(call.key, _with_newest(call, body)) for call in plain if call.key in self._stores]

    def _used_by(self, body: Body) -> Pausable[list[Statement]]:
        """The statements of `body`, and those of every rule that it may call."""
        used, seen = list(walk(body)), set()
        for each in used:
            if isinstance(each, Call) and each.key not in seen:
                seen.add(each.key)
                for rule in self._start.rules(each.key):
                    used += walk(rule.body)
                    if self._meter.spend(2):
                        yield
            if self._meter.spend(1):
                yield
        return used

    def _changing(self, body: Body) -> Pausable[bool]:
        """Whether `body` depends on a predicate that some effect changes."""
        used = yield from self._used_by(body)
        return any(isinstance(each, Call) and each.key in self._stores for each in used)

    def _check_tests(self, body: Body) -> Pausable[None]:
        """Give up on a test that STRIPS cannot express: it can say "is absent", but not "has no proof"."""
        for each in (yield from self._used_by(body)):
            if isinstance(each, Branch) and each.test:
                is_plain = each.negated and not self._start.rules(each.negated.key)
                if not is_plain and (yield from self._changing(each.test)):
                    raise GiveUp

    def _prove(self, ability: Ability, body: Body) -> Pausable[None]:
        """Record a step for every solution of `body`, with the changeable facts that it relies on."""
        variables = fresh(ability.variables)
        for conditions in self._prover.solve(body, variables):
            if conditions is None:
                yield
            elif step := (yield from take_effect(ability, self._prover, variables)):
                step = step._replace(changes=tuple([change for change in step.changes if change.store]))
                self._found[step, conditions] = None
                self._asserted += [change.fact for change in step.changes if change.holds]
                self._prover.owed += 4 + len(conditions)
                if len(self._found) > MAX_GROUND_ACTIONS:
                    raise GiveUp

    def _take_in(self) -> Pausable[bool]:
        """End a round, by adding the facts that its steps assert. True if any was new."""
        reached = self._reached
        reached.newest = Clauses()
        for fact in self._asserted:
            if fact not in reached.added.facts and not self._start.first_stores_of(fact):
                reached.added.add(fact)
                reached.newest.add(fact)
                self._meter.budget.charge(6)
            if self._meter.spend(2):
                yield
        self._asserted = []
        if len(reached.added.facts) > MAX_GROUND_FACTS:
            raise GiveUp
        return bool(reached.newest.facts)

    def _instances(self, denied: Fact) -> Pausable[list[Fact]]:
        """The facts that a negated pattern rules out."""
        if type(denied) is not Open:
            return [denied]
        pattern = tuple(None if type(part) in (Slot, Open) else part for part in denied[1:])
        instances, prover, count = [], self._prover, len(slots_in(denied))
        for fact in (yield from find(self._everything, denied[0], pattern, self._meter)):
            if not prover.differ(fill(denied, fresh(count)), fact):
                instances.append(fact)
            if self._meter.spend(3):
                yield
        return instances

    def _conditions(self, notes: Notes) -> Pausable[Sequence[_Condition] | None]:
        """Turn the facts that a proof assumed into a step's conditions, or None if they cannot be met.

        A fact in the store that no effect touches stays true, so it needs no condition.
        """
        conditions: dict[_Condition, None] = {}
        for noted, _, holds in notes:
            for fact in [noted] if holds else (yield from self._instances(noted)):
                if not self._start.first_stores_of(fact) & ~self._stores[key_of(fact)]:
                    conditions[fact, holds] = None
                elif not holds:
                    return None
                if self._meter.spend(2):
                    yield
        return list(conditions)

    def _build(self) -> Pausable[Task]:
        """Make the task from the steps that could lead to the goal. A fact's absence counts as a fact."""
        found: list[tuple[Step, Notes, list[_Condition]]] = []
        makers: dict[_Condition | None, list[int]] = {}
        for step, notes in self._found:
            results = list({fact: holds for fact, _, holds in step.changes}.items())
            wanted: Sequence[_Condition | None] = [None] if step.ability is self._ending else results
            for result in wanted:
                makers.setdefault(result, []).append(len(found))
            found.append((step, notes, results))
            if self._meter.spend(3 + len(results)):
                yield

        numbers: dict[_Condition | None, int] = {None: Task.GOAL}
        needs: dict[int, Sequence[_Condition] | None] = {}
        needed: list[_Condition | None] = [None]
        for condition in needed:
            for index in makers.get(condition, ()):
                if index not in needs:
                    needs[index] = yield from self._conditions(found[index][1])
                    for each in needs[index] or ():
                        if each not in numbers:
                            numbers[each] = len(numbers) + 1
                            needed.append(each)
                if self._meter.spend(2):
                    yield
            if len(numbers) > MAX_GROUND_FACTS:
                raise GiveUp

        task = Task(len(numbers) + 1)
        for condition, number in numbers.items():
            if condition and bool(self._start.first_stores_of(condition[0])) == condition[1]:
                task.start |= 1 << number
            if self._meter.spend(2):
                yield
        for index in sorted(needs):
            if (conditions := needs[index]) is not None:
                step, _, results = found[index]
                adds = [numbers[each] for each in results if each in numbers]
                deletes = [
                    numbers[fact, not holds] for fact, holds in results if (fact, not holds) in numbers
                ]
                adds += [Task.GOAL] * (step.ability is self._ending)
                task.add(Action(step, [numbers[each] for each in conditions] or [Task.TRUE], adds, deletes))
                if self._meter.spend(8 + len(conditions) + len(results)):
                    yield
        return task
