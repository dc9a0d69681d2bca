"""Finds the abilities that only move an agent about.

A *position* is any predicate of one argument that is true of exactly one place, before and after every
ability.
"""

from typing import NamedTuple

from scripts.val.facts import Facts, Situation, find
from scripts.val.library import BUILT_IN
from scripts.val.pausable import Meter, Pausable
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Call, Effect
from scripts.val.terms import Key, Slot, Term, parts_of


class Moves(NamedTuple):
    """How an agent moves: its position's predicate and store, where it starts, and its moving abilities."""

    key: Key
    store: int
    start: Term
    abilities: list[Ability]


class Link(NamedTuple):
    """A move that first looks up its position, and then one fact of its two places, such as `door(A, B)`."""

    key: Key  # of that fact
    origin: int  # which of its arguments is the old place
    old: Slot
    new: Slot
    further: Body  # the preconditions after those two
    tests_old: bool  # they mention the old place
    variables: int


def find_moves(agent: Agent, start: Situation, meter: Meter) -> Pausable[Moves | None]:
    """Find the agent's position and the abilities that change nothing else, or None if it has none."""
    for key, effects in agent.effects.items():
        if key[1] != 1:
            continue
        abilities = list(dict.fromkeys(ability for ability, _ in effects))
        movers = [ability for ability in abilities if _only_moves(ability, key)]
        if meter.spend(2 + 6 * len(effects)):
            yield
        if not movers or (key in start.facts.owned and key != start.facts.position):
            continue
        store, facts = effects[0][1].store, (yield from find(start, key[0], (None,), meter))
        is_kept = key == start.facts.position or (
            all(_replaces(ability, key, store) for ability in abilities)
            and not start.rules(key)
            and [start.first_stores_of(fact) for fact in facts[:2]] == [store]
        )
        if is_kept and facts:
            return Moves(key, store, facts[0][1], movers)
    return None


def _only_moves(ability: Ability, key: Key) -> bool:
    """Whether an ability only changes the position. One with `is` does not count: it could invent places."""
    has_sum = any(isinstance(each, Call) and each.key == ("is", 2) for each in ability.preconditions)
    return not has_sum and all(isinstance(each, Effect) and each.key == key for each in ability.effects)


def _replaces(ability: Ability, key: Key, store: int) -> bool:
    """Whether an ability retracts the position that it requires, and asserts exactly one other."""
    changes = [change for change in ability.changes if change.key == key]
    if sorted((change.store, change.holds) for change in changes) != [(store, False), (store, True)]:
        return False
    old = next(change.term for change in changes if not change.holds)
    return any(each.term == old for each in ability.preconditions)


def link_of(ability: Ability, key: Key) -> Link | None:
    """The link of a moving ability, if it has one. `key` is the position's predicate."""
    match ability.preconditions, [change.term[1] for change in ability.changes if change.holds]:
        case (Call() as here, Call() as link, *further), [Slot() as new] if here.key == key:
            old = here.term[1]
            is_about_both = type(old) is Slot and old != new and link.term[1:] in ((old, new), (new, old))
            if is_about_both and link.key not in BUILT_IN:
                origin, tests_old = (
                    link.term.index(old) - 1,
                    any(old in parts_of(each.term) for each in further),
                )
                return Link(link.key, origin, old, new, tuple(further), tests_old, ability.variables)
    return None


def is_never_refused(ability: Ability, key: Key, facts: Facts) -> bool:
    """Whether the host is sure to allow this move whenever its preconditions hold."""
    calls = [each for each in ability.preconditions if isinstance(each, Call)]
    ends = [change.term[1] for change in ability.changes if change.holds]
    moves = [(call.term[1], *ends) for call in calls if call.key == key]
    return key not in facts.owned or any(call.key == facts.ways and call.term[1:] in moves for call in calls)
