"""Finds faulty calls of built-in functions: a misplaced `wait`, and arguments that would be dropped."""

import inspect
from collections.abc import Iterator, Mapping
from functools import cached_property

from scripts.errors import Place
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.limits import MAX_TOKEN_ARGS
from scripts.mogemoge.static_analysis import Call
from scripts.mogemoge.waits import MISPLACED, WAIT, WHERE_IT_WORKS
from server.content.event_names import EventNames
from server.content.faults import Fault
from server.scripting.interface.members import FUNCTIONS, INTERFACE, Member
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from server.scripting.mogemoge.own_tokens import handlers_of_own_tokens
from server.scripting.mogemoge.waits import IN_A_VETO
from server.scripting.script_index import ScriptedEntity, ScriptIndex, script_fault
from server.text.english import counted

_ANSWERS = ("allow", "block")  # after which a veto can wait


def _most_arguments(members: Mapping[str, Member]) -> dict[str, int]:
    """A method that takes any number passes those after its own on to a token."""
    return {
        name: each.function.__code__.co_argcount - 2 + MAX_TOKEN_ARGS if each.arity is None else each.arity
        for name, each in members.items()
        if not each.is_property
    }


# The most arguments that each function takes
_OF_LIBRARY = {name: each.arity for name, each in LIBRARY.items() if each.arity is not None}
_OF_BARE_NAMES = {
    kind: _OF_LIBRARY | _most_arguments(members) | _most_arguments(FUNCTIONS) | {WAIT: 1}
    for kind, members in INTERFACE.items()
}
_OF_METHODS = dict(  # of several with one name, the largest comes last and wins
    sorted(pair for members in INTERFACE.values() for pair in _most_arguments(members).items())
)
_OF_ISL = {
    name: len([each for each in inspect.signature(function).parameters if each != "_"]) - 1
    for name, function in ISL_FUNCTIONS.items()
}


class CallChecker:
    def __init__(self, scripts: ScriptIndex) -> None:
        self._scripts = scripts

    @cached_property
    def _not_vetoes(self) -> set[Place]:
        return handlers_of_own_tokens(self._scripts)

    def faults_of(self, entity: ScriptedEntity) -> Iterator[Fault]:
        scripts = self._scripts
        code = [*((each, {}) for each in entity.mogemoge), *((each, _OF_ISL) for each in entity.isl)]
        own = set(entity.behaviour.vars).union(*(each.assigned for each, _ in code))
        for mentions, more in code:
            for call in mentions.calls:
                name = call.name
                if name in scripts.members or name in (own if call.is_bare else scripts.globals):
                    continue
                if call.is_bare and name == WAIT:
                    yield from _misplaced_wait(entity, call, scripts.world.events, self._not_vetoes)
                most = (
                    more.get(name, _OF_BARE_NAMES[entity.kind].get(name))
                    if call.is_bare
                    else _OF_METHODS.get(name)
                )
                if most is not None and len(call.args) > most:
                    message = f"{name}() takes {counted(most, 'argument')}, so this one is dropped"
                    yield script_fault(Place(call.place.source, call.args[most].at), message, is_warning=True)


def _misplaced_wait(
    entity: ScriptedEntity, call: Call, events: EventNames, not_vetoes: set[Place]
) -> Iterator[Fault]:
    behaviour, place = entity.behaviour, call.place
    rules = [rule for script in behaviour.scripts for rule in script.rules]
    bodies = [*(code.routine for code in behaviour.commands.values()), *(rule.body for rule in rules)]
    body = next(
        (each for each in bodies if each.place.source == place.source and place.offset in each.waits), None
    )
    awaited = {pattern.token for rule in rules if rule.body is body for pattern in rule.patterns}
    if body is None:
        yield script_fault(place, MISPLACED, WHERE_IT_WORKS)
    elif body.place not in not_vetoes and not awaited.isdisjoint(events.vetoes.values()):
        calls = (each for mentions in entity.mogemoge for each in mentions.calls if each.name in _ANSWERS)
        start, source = body.place.offset, place.source
        if not any(
            each.place.source == source and start < each.place.offset < place.offset for each in calls
        ):
            yield script_fault(place, MISPLACED, IN_A_VETO)
