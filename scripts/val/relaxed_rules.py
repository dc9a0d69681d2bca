"""Simplifies abilities and rules for reachability.py.

A relaxed rule allows all that its original does, and more. Arithmetic, comparisons and choices are left out,
and a list is known only by its items. None stands for any value.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from scripts.errors import Place
from scripts.val.facts import Consequence, Situation
from scripts.val.library import BUILT_IN
from scripts.val.pausable import Meter, Pausable
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Branch, Call, Effect
from scripts.val.terms import CELL, Fact, Key, Open, Slot, Term, compound, is_list, key_of

# What a claim says of its fact. Any other kind is the number of a list argument, which has that item.
HOLDS, ABSENT = 0, -1

SPARE_VARIABLES = (Slot(-1), Slot(-2), Slot(-3))  # variables that no script has; the first two are for hosts


class Claim(NamedTuple):
    """One condition of a relaxed rule: that a fact holds, is absent, or has an item in one of its lists."""

    kind: int
    key: Key
    args: tuple[Term | None, ...]
    place: Place | None = None


class RelaxedRule(NamedTuple):
    """A simplified ability or rule: `head` can be made to hold if all of `claims` can."""

    head: tuple[Term | None, ...]
    claims: tuple[Claim, ...]
    variables: int
    action: Fact | None = None  # of the ability, if it is not a rule


def _simple(term: Term) -> Term | None:
    """The term itself, or None (any value) if it is a list or a compound with variables."""
    return None if type(term) is Open or is_list(term) else term


def _item_claim(fact: Fact, index: int, item: Term, place: Place | None) -> Claim:
    args = tuple(_simple(item) if number == index else None for number in range(1, len(fact)))
    return Claim(index, key_of(fact), args, place)


def _split(term: Term) -> tuple[list[Term], Term]:
    """A written list's items, and its tail."""
    items = []
    while is_list(term) and term[0] == CELL:
        items.append(term[1])
        term = term[2]
    return ([*items, *term[1:]], None) if is_list(term) else (items, term)


def claims_of(body: Body) -> Iterator[Claim]:
    """The claims that stand for the statements of `body`."""
    for each in body:
        if isinstance(each, Branch) and (denied := each.negated) and denied.key not in BUILT_IN:
            yield Claim(ABSENT, denied.key, tuple(map(_simple, denied.term[1:])), each.place)
        elif isinstance(each, Call) and each.key in (("member", 2), ("select", 3)):
            if source := _source(each.term[2], body):
                yield _item_claim(*source, each.term[1], each.place)
        elif isinstance(each, Call) and each.key not in BUILT_IN:
            yield Claim(HOLDS, each.key, tuple(map(_simple, each.term[1:])), each.place)
            for index, arg in enumerate(each.term[1:], 1):
                for item in _split(arg)[0][:20]:
                    yield _item_claim(each.term, index, item, each.place)


def heads_of(
    fact: Fact, kind: int, body: Body
) -> Iterator[tuple[tuple[Term | None, ...], tuple[Claim, ...]]]:
    """Yield the claims of this kind that `fact` supports once `body` is solved.

    Each comes as its arguments, with any further claims that it needs.
    """
    if kind in (HOLDS, ABSENT):
        yield tuple(map(_simple, fact[1:])), ()
        return
    for item, needs in _items(fact[kind], body, depth=3):
        yield _item_claim(fact, kind, item, None).args, needs


def makers_of(
    kind: int, key: Key, agent: Agent, start: Situation, meter: Meter
) -> Pausable[list[RelaxedRule]]:
    """The relaxed rules of all the effects that could bring about this kind of claim."""
    rules: list[RelaxedRule] = []
    for ability in agent.abilities:
        for effect in ability.changes:
            relaxed = list(_relax_effect(ability, effect, kind, key, start))
            rules += relaxed
            if meter.spend(6 + 4 * sum([len(each.claims) for each in relaxed])):
                yield
    return list(dict.fromkeys(rules))


def results_of(effect: Effect, start: Situation) -> Iterable[Consequence]:
    """All that an effect may bring about."""
    if effect.key in start.facts.owned:
        return start.facts.consequences(effect.term, effect.holds)
    return [Consequence(effect.term, effect.holds)]


def _relax_effect(
    ability: Ability, effect: Effect, kind: int, key: Key, start: Situation
) -> Iterator[RelaxedRule]:
    for fact, holds, provided in results_of(effect, start):
        if key_of(fact) == key and holds == (kind != ABSENT):
            body = _solved_first(ability, start)
            asked = tuple(Call(compound(each), ability.place, key_of(each)) for each in provided)
            for head, needs in heads_of(fact, kind, body):
                claims = (*claims_of(asked), *needs, *claims_of(body))
                yield RelaxedRule(head, claims, ability.variables, ability.head)


def _solved_first(ability: Ability, start: Situation) -> Body:
    """An ability's conditions, without the statements that its own changes could meet."""
    body, changed = list(ability.preconditions), set()
    for each in ability.effects:
        if isinstance(each, Effect):
            changed.update([each.key, start.facts.ways])
        elif not changed or (
            isinstance(each, Call) and each.key not in changed and not start.rules(each.key)
        ):
            body.append(each)
    return tuple(body)


def _source(term: Term, body: Sequence[object]) -> tuple[Fact, int] | None:
    """Find the fact in `body`, and its argument, whose list has every item of the variable `term`."""
    for each in body if type(term) is Slot else ():
        if isinstance(each, Call) and each.key not in BUILT_IN:
            for index, arg in enumerate(each.term[1:], 1):
                if _split(arg)[1] == term:
                    return each.term, index
    return None


def _items(term: Term, body: Body, depth: int) -> Iterator[tuple[Term | None, tuple[Claim, ...]]]:
    """The items that a list may have once `body` is solved, each with the claims that it needs."""
    items, tail = _split(term)
    yield from [(item, ()) for item in items]
    if type(tail) is not Slot:
        return
    if source := _source(tail, body):
        yield SPARE_VARIABLES[2], (_item_claim(*source, SPARE_VARIABLES[2], None),)
        return
    for each in body if depth else ():
        if isinstance(each, Call) and each.key in (("append", 3), ("select", 3)) and each.term[3] == tail:
            yield from _items(each.term[2], body, depth - 1)
            if each.key[0] == "append":
                yield from _items(each.term[1], body, depth - 1)
                yield from [] if is_list(each.term[2]) else [(each.term[2], ())]
            return
    yield None, ()
