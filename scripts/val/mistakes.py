"""Finds the mistakes with which an agent or a goal still compiles, but plans wrongly without a word."""

from collections.abc import Container, Iterable, Iterator
from itertools import islice

from scripts.errors import ScriptError, quote, suggest
from scripts.val.clauses import Clauses
from scripts.val.facts import Situation
from scripts.val.formatting import brief, show_fact
from scripts.val.library import BUILT_IN
from scripts.val.prolog_predicates import LACKING, not_built_in
from scripts.val.script import Agent
from scripts.val.statements import OWN, WORLD, Call, Effect, Goal, walk
from scripts.val.terms import Key, agree, pattern_of

_FACTS_LOOKED_AT = 100  # for one effect
_SIGNS = {WORLD: "-", OWN: "\\-"}
_STORES = {WORLD: "the world's", OWN: "the agent's own"}


def check_goal(agent: Agent, goal: Goal, given: Iterable[Key]) -> None:
    """Raise ScriptError if part of the goal could never be true, which usually means a misspelling.

    Each predicate must be `given` by the host, known to the agent, asserted by an ability, or built in.
    """
    asserted = [key for key, effects in agent.effects.items() if any(effect.holds for _, effect in effects)]
    known = [*given, *agent.knowledge.keys, *asserted, *BUILT_IN]
    for part in goal.body:
        if isinstance(part, Call) and part.key not in known:
            if part.key in LACKING:
                raise not_built_in(part.key, part.place)
            name, count = part.key
            other = next((number for each, number in known if each == name), None)
            hint = suggest(name, [each for each, _ in known if each.isidentifier()])
            if other is not None:
                hint = f"It takes {other} argument{'s' * (other != 1)} elsewhere, and {count} here."
            message = f"nothing can ever assert {quote(name)}: it is in no fact, rule or effect"
            raise ScriptError(message, part.place, hint)


def lacking_predicates(
    agent: Agent, goals: Iterable[Goal], files: Iterable[Clauses] = (), given: Container[Key] = ()
) -> list[ScriptError]:
    """An error for each use of a predicate of Prolog's that VAL lacks, and that nothing else defines.

    The rules in `files` are looked at only if the agent may call them. The host supplies those in `given`.
    """
    files = list(files)
    bodies = [
        *(ability.statements for ability in agent.abilities),
        *(rule.body for rules in agent.knowledge.rules.values() for rule in rules),
        *(goal.body for goal in goals),
    ]
    errors, seen = [], set()
    for body in bodies:
        for call in (each for each in walk(body) if isinstance(each, Call)):
            if call.key not in seen:
                seen.add(call.key)
                bodies += [rule.body for file in files for rule in file.rules.get(call.key, ())]
            if call.key in LACKING and not any(
                call.key in keys
                for keys in (given, agent.effects, agent.knowledge.keys, *(file.keys for file in files))
            ):
                errors.append(not_built_in(call.key, call.place))
    return errors


def wrong_stores(agent: Agent, start: Situation, given: Container[Key] = ()) -> Iterator[ScriptError]:
    """An error for each effect that retracts a fact from one store, while it stays true in the other.

    The predicates in `given` are left out, as are those that the host owns.
    """
    for key, pairs in agent.effects.items():
        effects = [effect for _, effect in pairs]
        retracted = {effect.store for effect in effects if not effect.holds}
        if len(retracted) != 1 or key in given or key in start.facts.owned:
            continue
        (store,) = retracted
        other = store ^ (WORLD | OWN)
        for effect in (each for each in effects if not each.holds):
            held = _stores_holding(effect, effects, start)
            if held == {other} or WORLD | OWN in held:
                fact = brief(show_fact(effect.term))
                yield ScriptError(
                    f"{_SIGNS[store]} {fact} retracts from {_STORES[store]} store, "
                    f"but the fact stays true in {_STORES[other]}",
                    effect.place,
                    f"Write {_SIGNS[other]} {fact}.",
                )


def _stores_holding(effect: Effect, effects: list[Effect], start: Situation) -> set[int]:
    """For each fact that `effect` could be about, the stores that hold it or that an effect asserts it in."""
    pattern = pattern_of(effect.term)
    entries = islice(start.lookup(effect.key, pattern), _FACTS_LOOKED_AT)
    facts = [each for each in entries if type(each) is tuple and agree(pattern, each[1:])]
    asserted = {each.store for each in effects if each.holds and agree(pattern, pattern_of(each.term))}
    return {*map(start.first_stores_of, facts), *asserted}
