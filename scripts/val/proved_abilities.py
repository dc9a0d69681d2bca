"""Grounds an ability by proving its preconditions against all the facts that could ever hold."""

from collections.abc import Collection, Iterable, Iterator
from dataclasses import replace
from itertools import chain

from scripts.val.clauses import Clauses
from scripts.val.facts import Entry, Facts, Situation, find
from scripts.val.limits import GROUNDING_STEPS, PAUSE_STEPS
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.prover import Notes, Prover, fresh
from scripts.val.statements import Ability, Body, Branch, Call, Effect, Statement, walk
from scripts.val.steps import Step, take_effect
from scripts.val.terms import Fact, Key, Pattern, fill, pattern_of, slots_in

_NEW = "\0new "  # before a predicate's name, asks only for the facts that the last round found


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


def _with_newest(call: Call, body: Body) -> Body:
    """A copy of `body` in which `call` matches only the facts that the last round found."""
    newest = replace(call, key=(_NEW + call.key[0], call.key[1]))
    return tuple(newest if each is call else each for each in body)


class ProvedAbilities:
    """Finds the steps of any ability that STRIPS can express. `changing` has the effects' predicates."""

    def __init__(self, start: Situation, changing: Collection[Key], meter: Meter) -> None:
        self._start, self._meter, self._changes = start, meter, changing
        self._reached = _Reached(start)
        self._everything = Situation(self._reached, Clauses())
        assumed = {*changing, *[(_NEW + name, count) for name, count in changing]}
        self._prover = Prover(self._everything, meter, assumed)
        self._pauses = 0

    def begin_round(self) -> None:
        self._reached.newest = Clauses()

    def add(self, fact: Fact) -> None:
        """Take in a fact that the last round has found."""
        self._reached.added.add(fact)
        self._reached.newest.add(fact)

    def steps(self, ability: Ability, body: Body) -> Iterator[tuple[Step, Notes] | None]:
        """Yield each solution's step, with the changing facts that it needs, and None to pause."""
        variables = fresh(ability.variables)
        for notes in self._prover.solve(body, variables):
            if notes is None:
                # Proving that takes long is likely to be listing lists or numbers, and to end by giving up.
                self._pauses += 1
                yield from [None] * (4 if self._pauses > GROUNDING_STEPS // PAUSE_STEPS else 1)
            elif step := (yield from take_effect(ability, self._prover, variables)):
                self._prover.owed += 4 + len(notes)
                yield step._replace(changes=tuple([each for each in step.changes if each.store])), notes

    def repeats(self, ability: Ability) -> Pausable[list[tuple[Key | None, Body]]]:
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
        return [(call.key, _with_newest(call, body)) for call in plain if call.key in self._changes]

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
        return any(isinstance(each, Call) and each.key in self._changes for each in used)

    def _check_tests(self, body: Body) -> Pausable[None]:
        """Give up on a test that STRIPS cannot express: it can say "is absent", but not "has no proof"."""
        for each in (yield from self._used_by(body)):
            if isinstance(each, Branch) and each.test:
                is_plain = each.negated and not self._start.rules(each.negated.key)
                if not is_plain and (yield from self._changing(each.test)):
                    raise GiveUp

    def instances(self, denied: Fact) -> Pausable[list[Fact]]:
        """The facts that a negated pattern rules out."""
        instances, prover, count = [], self._prover, len(slots_in(denied))
        for fact in (yield from find(self._everything, denied[0], pattern_of(denied), self._meter)):
            if not prover.differ(fill(denied, fresh(count)), fact):
                instances.append(fact)
            if self._meter.spend(3):
                yield
        return instances
