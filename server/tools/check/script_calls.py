"""Finds faulty calls of built-in functions: a misplaced `wait`, and arguments that would be dropped."""

import inspect
from collections.abc import Iterator, Mapping

from scripts.errors import Place
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.limits import MAX_TOKEN_ARGS
from scripts.mogemoge.static_analysis import Call
from scripts.mogemoge.waits import MISPLACED, WAIT, WHERE_IT_WORKS
from server.content.event_names import EventNames
from server.content.faults import Fault
from server.scripting.interface.members import FUNCTIONS, INTERFACE, Member
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from server.scripting.mogemoge.vetoes import handlers_of_own_tokens
from server.scripting.mogemoge.waits import IN_A_VETO
from server.scripting.script_index import ScriptedEntity, ScriptIndex, script_fault
from server.text.english import counted

_ANSWERS = ("allow", "block")  # after which a veto can wait


def call_faults(scripts: ScriptIndex, events: EventNames) -> Iterator[Fault]:
    methods: dict[str, int] = {}
    for members in INTERFACE.values():
        methods |= {name: max(most, methods.get(name, 0)) for name, most in _most_arguments(members).items()}
    library = {name: each.arity for name, each in LIBRARY.items() if each.arity is not None}
    bare = {
        kind: library | _most_arguments(members) | _most_arguments(FUNCTIONS) | {WAIT: 1}
        for kind, members in INTERFACE.items()
    }
    of_isl = {
        name: len([each for each in inspect.signature(function).parameters if each != "_"]) - 1
        for name, function in ISL_FUNCTIONS.items()
    }
    not_vetoes = handlers_of_own_tokens(scripts)
    for entity in scripts.entities:
        code = [*((each, {}) for each in entity.mogemoge), *((each, of_isl) for each in entity.isl)]
        own = set(entity.behaviour.vars).union(*(each.assigned for each, _ in code))
        for mentions, more in code:
            for call in mentions.calls:
                name = call.name
                if name in scripts.members or name in (own if call.is_bare else scripts.globals):
                    continue
                if call.is_bare and name == WAIT:
                    yield from _misplaced_wait(entity, call, events, not_vetoes)
                most = more.get(name, bare[entity.kind].get(name)) if call.is_bare else methods.get(name)
                if most is not None and len(call.args) > most:
                    message = f"{name}() takes {counted(most, 'argument')}, so this one is dropped"
                    yield script_fault(Place(call.place.source, call.args[most].at), message, is_warning=True)


def _most_arguments(members: Mapping[str, Member]) -> dict[str, int]:
    """A method that takes any number passes those after its own on to a token."""
    return {
        name: each.function.__code__.co_argcount - 2 + MAX_TOKEN_ARGS if each.arity is None else each.arity
        for name, each in members.items()
        if not each.is_property
    }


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
