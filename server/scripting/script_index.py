"""Indexes every script in a world, so that a check can ask whether any script defines or uses a name."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TypeVar

from scripts.errors import Place, ScriptError, Source
from scripts.grammar import nodes_in
from scripts.isl import parser as isl_parser
from scripts.isl.syntax import Code, Is, SetState
from scripts.isl.syntax import Node as IslNode
from scripts.mogemoge.parser import parse_snippet
from scripts.mogemoge.static_analysis import References, references_in
from scripts.mogemoge.syntax import Binary, Block, Join, Literal, Node
from server.content.changes import changed_keys
from server.content.compiling import COMMAND_PARAMETERS, LETTER_PARAMETERS
from server.content.definitions import (
    NO_WORLD,
    Behaviour,
    RoomDefinition,
    ScriptedLetter,
    ThingDefinition,
    WorldDefinition,
)
from server.content.faults import Fault
from server.scripting.mogemoge.proxies import Kind

_Owner = TypeVar("_Owner", RoomDefinition, ThingDefinition)

# The methods that take a token's name, and at which position
_THROWERS = {"throw": 0, "after": 1, "every": 1}


@dataclass(frozen=True, slots=True, eq=False)
class ScriptedEntity:
    """A zone, a room, an item or an NPC that has code, with the names that its code mentions."""

    id: str  # of its definition
    kind: Kind
    zone: str
    behaviour: Behaviour
    letters: list[Source]  # the AP letters that it defines in Mogemoge
    mogemoge: list[References]  # which share one set of globals
    isl: list[References]  # likewise
    nodes: list[tuple[Source, object]]  # the comparisons, literals, handlers and uses of a state in that code


class ScriptIndex:
    """All scripted entities, and the texts, globals, members and tokens that their scripts can produce."""

    def __init__(self, world: WorldDefinition, earlier: "ScriptIndex | None" = None) -> None:
        """With the index of an `earlier` version of the world, an unchanged entity stays the same object."""
        self.world = world
        before = earlier.world if earlier else NO_WORLD
        self._rooms: dict[str, RoomDefinition] = dict(earlier._rooms) if earlier else {}  # those with code
        self._things: dict[str, ThingDefinition] = dict(earlier._things) if earlier else {}
        _keep_those_with_code(self._rooms, before.rooms, world.rooms)
        _keep_those_with_code(self._things, before.things, world.things)
        known = earlier._by_id if earlier else {}
        self._by_id: dict[str, ScriptedEntity] = {}
        for id, kind, zone, behaviour, letters in self._owners():
            entity = known.get(id)
            is_same = entity and entity.behaviour is behaviour and entity.letters == letters
            self._by_id[id] = (
                entity if entity and is_same else _scripted_entity(id, kind, zone, behaviour, letters)
            )
        self.entities = list(self._by_id.values())
        everything = [each for entity in self.entities for each in (*entity.mogemoge, *entity.isl)]
        self.texts = {text for each in everything for text in each.texts}
        self.globals = {name for each in everything for name in each.assigned}
        self.members = {name for each in everything for name in each.members}
        for behaviour in (entity.behaviour for entity in self.entities):
            for connection in behaviour.pdl.connections if behaviour.pdl else ():
                self.members.add(connection.path.partition(".")[2])
        for source in {entity.behaviour.val.source for entity in self.entities if entity.behaviour.val}:
            self.members.update(re.findall(r"\w+", source.text) if "var(" in source.text else ())
        names = [
            call.text_at(_THROWERS[call.name])
            for each in everything
            for call in each.calls
            if call.name in _THROWERS
        ]
        self.tokens = {name for name in names if name}.union(*(each.thrown for each in everything))
        self.computes_tokens = None in names

    def _owners(self) -> Iterator[tuple[str, Kind, str, Behaviour, list[Source]]]:
        """Yields the id, kind, zone, behaviour and letters of everything that has code."""
        zone_letters: dict[str, dict[Source, None]] = {}
        for room in self._rooms.values():
            own = []
            for letter in room.letters.values():
                if isinstance(letter, ScriptedLetter) and letter.of_zone:
                    zone_letters.setdefault(room.zone, {})[letter.code.routine.place.source] = None
                elif isinstance(letter, ScriptedLetter):
                    own.append(letter.code.routine.place.source)
            if own or _has_code(room.behaviour):
                yield room.address, "room", room.zone, room.behaviour, own
        for zone in self.world.zones.values():
            if zone.id in zone_letters or _has_code(zone.behaviour):
                yield zone.id, "zone", zone.id, zone.behaviour, list(zone_letters.get(zone.id, ()))
        for thing in self._things.values():
            zone_id = thing.id.partition(":")[2].partition("/")[0]
            yield thing.id, "npc" if thing.is_npc else "item", zone_id, thing.behaviour, []


def script_fault(place: Place, message: str, hint: str = "", is_warning: bool = False) -> Fault:
    return replace(Fault.from_script(ScriptError(message, place, hint)), is_warning=is_warning)


def _keep_those_with_code(
    kept: dict[str, _Owner], old: Mapping[str, _Owner], new: Mapping[str, _Owner]
) -> None:
    """Updates `kept`, which has the definitions in `old` that may have code, to have those in `new`."""
    for key in changed_keys(old, new):
        each = new.get(key)
        if each and (_has_code(each.behaviour) or (isinstance(each, RoomDefinition) and each.letters)):
            kept[key] = each
        else:
            kept.pop(key, None)


def _has_code(behaviour: Behaviour) -> bool:
    return bool(behaviour.scripts or behaviour.commands or behaviour.performs)


def _scripted_entity(
    id: str, kind: Kind, zone: str, behaviour: Behaviour, letters: list[Source]
) -> ScriptedEntity:
    pieces = [_mogemoge(script.top_level.place.source, ()) for script in behaviour.scripts]
    pieces += (
        _mogemoge(each.routine.place.source, COMMAND_PARAMETERS) for each in behaviour.commands.values()
    )
    pieces += (_mogemoge(source, LETTER_PARAMETERS) for source in letters)
    of_isl, nodes = _isl(behaviour.isl.source) if behaviour.isl else ([], [])
    nodes = nodes + [node for _, its_nodes in pieces for node in its_nodes]
    return ScriptedEntity(
        id, kind, zone, behaviour, letters, [mentions for mentions, _ in pieces], of_isl, nodes
    )


@lru_cache(maxsize=4096)
def _mogemoge(source: Source, parameters: tuple[str, ...]) -> tuple[References, list[tuple[Source, object]]]:
    block = parse_snippet(source)
    return references_in(source, block, parameters), _nodes(source, block, (Binary, Join, Literal))


@lru_cache(maxsize=512)
def _isl(source: Source) -> tuple[list[References], list[tuple[Source, object]]]:
    found: list[References] = []
    nodes: list[tuple[Source, object]] = []
    for node in nodes_in(isl_parser.parse_script(source), IslNode):
        if isinstance(node, SetState | Is):
            nodes.append((source, node))
        elif isinstance(node, Code):
            nodes += _nodes(node.source, node.block, (Binary,))
            found.append(mentions := references_in(node.source, node.block))
            mentions.assigned.update(re.findall(r"\bmy\s+(\w+)", node.source.text))  # in DATA, these persist
    return found, nodes


def _nodes(source: Source, block: Block, kinds: tuple[type, ...]) -> list[tuple[Source, object]]:
    return [(source, node) for node in nodes_in(block, Node) if isinstance(node, kinds)]
