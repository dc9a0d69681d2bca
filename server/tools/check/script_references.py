"""Finds the names, events and ids in scripts that refer to nothing.

A finding that is not certain is only a warning.
"""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property

from scripts.ap.parser import parse_events, parse_program
from scripts.errors import Place, ScriptError, Source, quote, suggest
from scripts.isl.past_now_future import CONSTANTS, STATE_HINTS
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.static_analysis import Call, References
from scripts.val import Agent, Goal, check_goal, parse_goal
from scripts.val import statements as val
from scripts.val.library import BUILT_IN
from scripts.val.prolog_predicates import LACKING
from scripts.val.terms import Key
from server.content.definitions import WORLD_FACTS
from server.content.faults import Fault
from server.scripting.interface.members import INTERFACE
from server.scripting.interface.names import HINTS, PREDEFINED
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from server.scripting.script_index import ScriptedEntity, ScriptIndex, script_fault
from server.text.english import counted
from server.text.matching import address_in

# The calls that take an id: at which position, and of what
ID_ARGUMENTS: dict[str, tuple[int, tuple[str, ...]]] = {
    "spawn": (0, ("item", "npc")),
    "link": (1, ("room",)),
    **dict.fromkeys(("move", "walk", "room"), (0, ("room",))),
}

_METHODS = {name for members in INTERFACE.values() for name in members}
_AP_PARSERS: dict[str, Callable[[Source], object]] = {
    "save_program": parse_program,
    "save_event": parse_events,
}


def asserted_by_agents(scripts: ScriptIndex) -> set[Key]:
    """Returns the predicates that the abilities of any NPC make true."""
    agents = {entity.behaviour.val for entity in scripts.entities if entity.behaviour.val}
    return {key for agent in agents for key in agent.effects}


class ReferenceChecker:
    def __init__(self, scripts: ScriptIndex, unread: set[str]) -> None:
        self.scripts, self._world, self._unread = scripts, scripts.world, unread
        world = scripts.world
        self._of_kits = {name for kit in world.kits.values() for name in kit.members}
        self._methods = _METHODS | self._of_kits | scripts.globals | scripts.members | unread
        self._asserted = asserted_by_agents(scripts)

    @cached_property
    def _things(self) -> set[str]:
        return {id.partition(":")[2] for id in self._world.things}

    def faults_of(self, entity: ScriptedEntity) -> Iterator[Fault]:
        always = {*entity.behaviour.vars, *INTERFACE[entity.kind], *self._of_kits, *PREDEFINED, *LIBRARY}
        own = {name for each in entity.mogemoge for name in each.assigned}
        of_isl = {*ISL_FUNCTIONS, *CONSTANTS}.union(*(each.assigned for each in entity.isl))
        for code, known, hints in (
            (entity.mogemoge, always | own, HINTS),
            (entity.isl, always | own | of_isl, STATE_HINTS),
        ):
            for mentions in code:
                for name, place in mentions.read.items():
                    if name not in known and name not in self.scripts.members and name not in self._unread:
                        yield script_fault(
                            place, f"'{name}' is not defined", hints.get(name) or suggest(name, known)
                        )
                yield from self._unknown_tokens(mentions)
                for call in mentions.calls:
                    yield from self._faults_of_call(entity, call)
        if agent := entity.behaviour.val:
            yield from self._unknown_predicates(agent)
            for goal in entity.behaviour.goals:
                yield from self._unknown_rooms(entity.zone, goal, goal.place)

    def _unknown_tokens(self, mentions: References) -> Iterator[Fault]:
        scripts, events = self.scripts, self._world.events.all
        for name, place in mentions.awaited.items():
            may_be_computed = scripts.computes_tokens and name in scripts.texts
            if not (name in events or name in scripts.tokens or name in self._unread or may_be_computed):
                hint = suggest(name, (*events, *scripts.tokens))
                message = f"no event is called '{name}', and nothing throws it"
                yield script_fault(place, message, hint, is_warning=scripts.computes_tokens)

    def _faults_of_call(self, entity: ScriptedEntity, call: Call) -> Iterator[Fault]:
        name, text, place = call.name, call.text_at(0), call.place
        if not call.is_bare and name not in self._methods:
            yield script_fault(
                place, f"nothing has a method '{name}'", suggest(name, _METHODS | self.scripts.globals)
            )
        if text is None or name in self.scripts.globals or name in self.scripts.members:
            return
        zone = entity.behaviour.foreign_code.get(place.source.name, entity.zone)
        position, kinds = ID_ARGUMENTS.get(name, (0, ()))
        id = call.text_at(position)
        if kinds and id is not None and not (name == "room" and self._is_in_some_zone(id)):
            known = self._world.rooms if "room" in kinds else self._things
            yield from self._unknown_id(place, " or ".join(kinds), zone, id, known)
        try:
            if name in _AP_PARSERS:
                _AP_PARSERS[name](Source("AP", text))
            elif name == "pursue":
                goal = parse_goal(Source("the goal", text))
                if call.is_bare and entity.behaviour.val:
                    check_goal(entity.behaviour.val, goal, WORLD_FACTS)
                    yield from self._unknown_rooms(entity.zone, goal, place)
        except ScriptError as error:
            yield script_fault(place, f"in {quote(text)}: {error.message}", error.hint)

    def _is_in_some_zone(self, id: str) -> bool:
        """Whether any zone has a room with this id. In `x.room(id)`, x may be any zone."""
        return any(address_in(zone, id) in self._world.rooms for zone in self._world.zones)

    def _unknown_id(
        self, place: Place, kind: str, zone: str, id: str, known: Iterable[str]
    ) -> Iterator[Fault]:
        if address_in(zone, id) not in known and id.rpartition("/")[2].lower() not in self._unread:
            near = (
                each.removeprefix(f"{zone}/")
                for each in known
                if each.startswith(address_in(zone, id).partition("/")[0] + "/")
            )
            yield script_fault(place, f"there is no {kind} {quote(id)}", suggest(id, near))

    def _unknown_rooms(self, zone: str, goal: Goal, place: Place) -> Iterator[Fault]:
        for part in goal.body:
            if isinstance(part, val.Call) and part.key == ("at", 1) and isinstance(room := part.term[1], str):
                yield from self._unknown_id(place, "room", zone, room, self._world.rooms)

    def _unknown_predicates(self, agent: Agent) -> Iterator[Fault]:
        known: set[Key] = {*WORLD_FACTS, *BUILT_IN, *agent.knowledge.keys, *self._asserted}
        for ability in agent.abilities:
            for each in val.walk(ability.preconditions):
                if (
                    isinstance(each, val.Call)
                    and each.place
                    and each.key not in known
                    and each.key not in LACKING  # language_mistakes.py says more of those
                    and each.key[0] not in self._unread
                ):
                    name, count = each.key
                    hint = suggest(
                        name, (other for other, _ in known if other != name and other.isidentifier())
                    )
                    message = f"no fact, rule or effect has {quote(name)} with {counted(count, 'argument')}"
                    yield script_fault(each.place, message, hint, is_warning=True)
