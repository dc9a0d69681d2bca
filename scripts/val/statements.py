"""The compiled form of VAL's statements, rules, abilities and goals, which the prover runs."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from scripts.errors import Place
from scripts.val.formatting import show
from scripts.val.terms import Fact, Key, Term

WORLD, OWN = 1, 2  # the two stores of facts, as bits


@dataclass(frozen=True, slots=True, eq=False)
class Call:
    """A statement that looks for a fact, or uses a rule or a built-in predicate."""

    term: Fact
    place: Place | None
    key: Key
    size: int = 1


@dataclass(frozen=True, slots=True, eq=False)
class Branch:
    """`Test -> Then ; Otherwise`. A plain `;` has no test, and a negation fails after its test."""

    term: Fact
    place: Place | None
    test: "Body | None"
    then: "Body"
    otherwise: "Body"

    @property
    def negated(self) -> Call | None:
        """The call that it denies, if it is the negation of a single call."""
        if self.test and len(self.test) == 1 and self.term[0] in ("\\+", "not"):
            return self.test[0] if isinstance(self.test[0], Call) else None
        return None


@dataclass(frozen=True, slots=True, eq=False)
class Effect:
    """A statement that asserts a fact in `store`, or retracts it if `holds` is false."""

    term: Fact
    place: Place | None
    key: Key
    store: int
    holds: bool


Statement = Call | Branch | Effect
Body = tuple[Statement, ...]


@dataclass(frozen=True, slots=True, eq=False)
class Rule:
    """A Prolog rule. A fact with a variable in it is a rule with no body."""

    head: Fact
    body: Body
    variables: int
    size: int = 1


@dataclass(frozen=True, slots=True, eq=False)
class Ability:
    """Something that an agent can do: when its preconditions hold, its effects follow."""

    head: Fact
    preconditions: Body
    effects: Body
    variables: int
    place: Place

    @property
    def changes(self) -> list[Effect]:
        """The effects that assert or retract a fact."""
        return [effect for effect in self.effects if isinstance(effect, Effect)]

    @property
    def statements(self) -> Body:
        """The statements that must be proved, from both its preconditions and its effects."""
        return self.preconditions + tuple(each for each in self.effects if not isinstance(each, Effect))


@dataclass(frozen=True, slots=True)
class Goal:
    """The statements that a plan must make true. Two goals are equal if they read the same."""

    parts: Term  # as a list
    body: Body = field(compare=False)
    variables: int = field(compare=False)
    place: Place = field(compare=False)

    def __str__(self) -> str:
        return ", ".join([show(part, " ", 1200 if len(self.parts) == 2 else 999) for part in self.parts[1:]])


def walk(body: Body) -> Iterator[Statement]:
    """Every statement in `body`, including those inside branches."""
    for statement in body:
        yield statement
        if isinstance(statement, Branch):
            yield from walk((statement.test or ()) + statement.then + statement.otherwise)
