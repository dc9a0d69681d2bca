"""Solves statements as Prolog does, by backtracking.

It keeps its own stacks instead of recursing, so that it can pause anywhere.
"""

from collections.abc import Container, Iterator, Sequence
from typing import Any, NamedTuple

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError
from scripts.val.facts import SCAN_STEPS, Change, Entry, Situation
from scripts.val.formatting import brief, show_fact
from scripts.val.library import RELATIONS, TESTS
from scripts.val.limits import MAX_CALL_DEPTH, MAX_REMEMBERED
from scripts.val.pausable import Meter, Pausable
from scripts.val.statements import Body, Branch, Call, Effect, Rule
from scripts.val.terms import Key, Open, Term, Var, fill, follow
from scripts.val.unification import Bindings

# What is left to solve, as a linked list: a statement, its variables, its depth, and the rest.
# A number in place of a statement commits to a test, by dropping the choices above that height.
Agenda = tuple[Any, list[Var], int, "Agenda"] | None
Notes = tuple[Change, ...]


class _Choice(NamedTuple):
    """A point to backtrack to: try the next clause for `args`, or with no clauses go on with `agenda`."""

    mark: int
    agenda: Agenda
    notes: Notes
    clauses: Iterator[Entry] | None = None
    args: Sequence[Term] = ()
    depth: int = 0
    is_noted: bool = False


def fresh(count: int) -> list[Var]:
    """Make `count` unbound variables, for one use of a clause."""
    return [Var() for _ in range(count)]


def _before(agenda: Agenda, body: Body, variables: list[Var], depth: int) -> Agenda:
    """`agenda`, with the statements of `body` put in front."""
    for statement in reversed(body):
        agenda = statement, variables, depth, agenda
    return agenda


class Prover(Bindings):
    """Proves statements against the facts of a situation.

    Grounding passes the predicates that can change as `assumed`. The prover then notes each such fact that a
    proof uses, and notes a negation of one without testing it.
    """

    __slots__ = ("_assumed", "meter", "situation")

    def __init__(self, situation: Situation, meter: Meter, assumed: Container[Key] = ()) -> None:
        super().__init__()
        self.situation = situation
        self.meter = meter
        self._assumed = assumed

    def first(self, body: Body, variables: list[Var]) -> Pausable[Notes | None]:
        """Find the first solution, and leave its variables bound. Returns its changes, or None if none."""
        for notes in self.solve(body, variables):
            if notes is not None:
                return notes
            yield
        return None

    def solve(self, body: Body, variables: list[Var]) -> Iterator[Notes | None]:
        """Yield each solution's changes or assumptions while it is bound, and None to pause."""
        trail, spend = self.trail, self.meter.spend
        start = len(trail)
        agenda = _before(None, body, variables, 0)
        choices: list[_Choice] = []
        self.owed += len(body) // 8
        notes: Notes = ()
        place = None
        try:
            while True:
                owed, self.owed = self.owed, 0
                if spend(2 + owed):
                    yield None
                if agenda is None:
                    yield notes
                else:
                    statement, variables, depth, agenda = agenda
                    if type(statement) is int:
                        del choices[statement:]
                        continue
                    place = statement.place or place
                    if type(statement) is Effect:
                        notes += (self._change(statement, variables),)
                        continue
                    if type(statement) is Branch:
                        negated = statement.negated if self._assumed else None
                        if negated and negated.key in self._assumed:
                            notes += (Change(self.freeze(fill(negated.term, variables)), 0, False),)
                            continue
                        height = len(choices)
                        otherwise = _before(agenda, statement.otherwise, variables, depth)
                        choices.append(_Choice(len(trail), otherwise, notes))
                        agenda = _before(agenda, statement.then, variables, depth)
                        if statement.test is not None:
                            agenda = _before(
                                (height, variables, depth, agenda), statement.test, variables, depth
                            )
                        self.owed += 3 + len(statement.then) // 4 + len(statement.otherwise) // 4
                        continue
                    self.owed += statement.size
                    args = [follow(fill(arg, variables)) for arg in statement.term[1:]]
                    if test := TESTS.get(statement.key):
                        if test(self, *args):
                            continue
                    else:
                        if depth > MAX_CALL_DEPTH or len(trail) + len(choices) > MAX_REMEMBERED:
                            hint = "Look for a rule that calls itself without end."
                            raise OutOfBudget("this proof used up its budget of memory", hint=hint)
                        clauses = self._clauses(statement, args, notes)
                        is_noted = statement.key in self._assumed
                        choices.append(_Choice(len(trail), agenda, notes, clauses, args, depth, is_noted))

                # Take the newest choice: this starts a call, and also backtracks.
                while choices:
                    mark, agenda, notes, entries, wanted, depth, is_noted = choices[-1]
                    if len(trail) > mark:
                        self.undo(mark)
                    if entries is None:
                        choices.pop()
                        break
                    entry: Any = next(entries, False)
                    if entry is False:
                        choices.pop()
                    elif entry is None:
                        self.owed += SCAN_STEPS
                    elif type(entry) is Rule:
                        self.owed += entry.size
                        variables = fresh(entry.variables)
                        if self.unify(wanted, fill(entry.head, variables)[1:]):
                            agenda = _before(agenda, entry.body, variables, depth + 1)
                            break
                    elif self.unify(wanted, entry[1:]):
                        if is_noted:
                            notes += (Change(entry, 0, True),)
                            self.owed += len(notes) // 16
                        break
                    owed, self.owed = self.owed, 0
                    if spend(1 + owed):
                        yield None
                else:
                    self.undo(start)
                    return
        except ScriptError as error:
            error.place = error.place or place
            raise

    def _clauses(self, call: Call, args: list[Term], notes: Notes) -> Iterator[Entry]:
        """The clauses to try for a call, taking in the changes that this proof has made so far."""
        if relation := RELATIONS.get(call.key):
            return iter(relation(self, *args))
        situation = self.situation
        if notes and not self._assumed:
            situation = situation.after(notes, is_settled=False)
            self.owed += 2 * len(notes) + len(situation.differences) // 2
        self.owed += 3
        pattern = [
            None if type(arg) is Var else self._known(arg) if type(arg) is Open else arg for arg in args
        ]
        return iter(situation.lookup(call.key, tuple(pattern)))

    def _known(self, term: Open) -> Term | None:
        """The value of a compound to look up in an index, or None if it is nested or has a free variable.

        Looking deeper would make recursive rules take quadratic time.
        """
        parts = [follow(part) for part in term]
        if any(type(part) in (Var, Open) for part in parts):
            return None
        return self.freeze(term) if all(type(part) is not tuple for part in parts) else None

    def _change(self, effect: Effect, variables: list[Var]) -> Change:
        fact = self.freeze(fill(effect.term, variables))
        if type(fact) is Open:
            verb = "assert" if effect.holds else "retract"
            raise ScriptError(f"cannot {verb} {brief(show_fact(fact))}, which has a variable with no value")
        return Change(fact, effect.store, effect.holds)
