"""Warns of the mistakes in VAL, ISL and PDL with which a script still loads, but does the wrong thing."""

from collections.abc import Iterator
from dataclasses import replace

from scripts import isl, val
from scripts.errors import ScriptError
from server.content.definitions import WORLD_FACTS, Behaviour
from server.content.faults import Fault
from server.scripting.script_index import ScriptIndex


def language_warnings(scripts: ScriptIndex) -> list[Fault]:
    """Returns a warning for each mistake that `interspace run` would refuse or warn of."""
    behaviours = [entity.behaviour for entity in scripts.entities]
    mistakes = list(_of_agents(behaviours))
    for script in {id(each.isl): each.isl for each in behaviours if each.isl}.values():
        mistakes += isl.mistakes_in(script)
    for program in {id(each.pdl): each.pdl for each in behaviours if each.pdl}.values():
        mistakes += program.mistakes + program.warnings
    return sorted({replace(Fault.from_script(each), is_warning=True) for each in mistakes})


def _of_agents(behaviours: list[Behaviour]) -> Iterator[ScriptError]:
    goals: dict[val.Agent, list[val.Goal]] = {}
    for each in behaviours:
        if each.val:
            goals.setdefault(each.val, []).extend(each.goals)
    given = {*WORLD_FACTS, *(key for agent in goals for key in agent.effects)}
    no_facts = val.FileFacts(val.Clauses(), val.Clauses())
    for agent, wanted in goals.items():
        yield from val.lacking_predicates(agent, wanted, given=given)
        yield from val.wrong_stores(agent, val.initial_situation(agent, no_facts), WORLD_FACTS)
