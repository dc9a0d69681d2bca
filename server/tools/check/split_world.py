"""Finds what would break, on either side, if one node ran some zones and other nodes the rest.

PDL is not looked at, since its paths name only the owner's own room and zone, and the world's figures.
"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from scripts.errors import Place, Source
from scripts.grammar import nodes_in
from scripts.isl import parser as isl_parser
from scripts.isl.syntax import Code
from scripts.isl.syntax import Node as IslNode
from scripts.mogemoge.parser import parse_snippet
from scripts.mogemoge.syntax import Block
from server.content.definitions import RoomDefinition, ThingDefinition, WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.kit_linking import items_named_for_kits, rooms_in_kit_keys
from server.content.reading import TomlEntry
from server.content.split import doors_across
from server.scripting.script_index import ScriptedEntity, ScriptIndex, script_fault
from server.text.matching import address_in
from server.tools.check.findings import Findings, load_errors
from server.tools.check.misread_files import warning_at
from server.tools.check.split_code import CodeChecker, Owner
from server.world.share import Share

# In VAL: a comment, a zone, a quoted name, or a bare name that is no predicate's.
_VAL_NAME = re.compile(r"%.*|/\*(?s:.*?)\*/|\bzone\( *'?(\w+)|'([^'\n]*)'|\b([a-z]\w*)\b(?!\()")


def split_findings(
    index: FileIndex, world: WorldDefinition, zones: Collection[str], known: Findings
) -> Findings:
    """Returns what the split adds to the `known` findings. The world must have linked without a fault."""
    scripts, starts = ScriptIndex(world), _starting_rooms(world)
    errors, warnings = set(doors_across(index, world, zones)), dict[tuple[str, int, int | None], Fault]()
    for own in (set(zones), world.zones.keys() - zones):
        errors |= load_errors(world, Share(own)) - known.errors
        for fault in _Side(index, scripts, starts, own).warnings():
            warnings.setdefault((fault.file, fault.line, fault.offset), fault)
    failing = {(fault.file, fault.line) for fault in errors}
    doubts = [fault for fault in warnings.values() if (fault.file, fault.line) not in failing]
    return Findings(errors, {"things that the split would break": doubts})


def _starting_rooms(world: WorldDefinition) -> dict[str, list[RoomDefinition]]:
    """Returns the rooms in which each kind of thing starts, at any depth, or is for sale."""
    starts = defaultdict(list)
    for room in world.rooms.values():
        waiting, found = list(room.contents), set()
        while waiting:
            if (id := waiting.pop()) not in found:
                found.add(id)
                starts[id].append(room)
                waiting += (*world.things[id].contents, *items_named_for_kits(world.things[id].behaviour))
    return dict(starts)


class _Side:
    """The zones of one side of the split."""

    def __init__(
        self, index: FileIndex, scripts: ScriptIndex, starts: dict[str, list[RoomDefinition]], zones: set[str]
    ) -> None:
        self._index, self._scripts, self._world = index, scripts, scripts.world
        self._starts, self._zones = starts, zones
        self._rooms: dict[str, list[RoomDefinition]] = defaultdict(list)  # by zone
        for room in self._world.rooms.values():
            self._rooms[room.zone].append(room)

    def warnings(self) -> Iterator[Fault]:
        for entity in self._scripts.entities:
            if rooms := self._rooms_of(entity):
                yield from self._of_code(entity, rooms)
        yield from self._of_kits()

    def _is_remote(self, address: str) -> bool:
        return address.partition("/")[0] not in self._zones

    def _rooms_of(self, entity: ScriptedEntity) -> list[RoomDefinition]:
        """Lists the rooms on this side in which an entity's code can run."""
        rooms = self._rooms[entity.zone]  # for a zone, and for a thing that only scripts make
        if entity.kind == "room":
            rooms = [self._world.rooms[entity.id]]
        elif entity.kind != "zone":
            is_portable = self._world.things[entity.id].portable
            rooms = list(self._world.rooms.values()) if is_portable else self._starts.get(entity.id, rooms)
        return [room for room in rooms if room.zone in self._zones]

    def _of_code(self, entity: ScriptedEntity, rooms: list[RoomDefinition]) -> Iterator[Fault]:
        behaviour = entity.behaviour
        by_zone: dict[str, list[tuple[Source, Block]]] = defaultdict(list)
        for source, block in _code_of(entity):
            by_zone[behaviour.foreign_code.get(source.name, entity.zone)].append((source, block))
        for zone, code in by_zone.items():
            yield from CodeChecker(self._world, Owner(zone, rooms, self._is_remote), code).faults()
        goals = [(goal.place, str(goal)) for goal in behaviour.goals]
        for call in (call for each in (*entity.mogemoge, *entity.isl) for call in each.calls):
            if (text := call.text_at(0)) and call.name == "pursue":
                goals.append((call.place, text))
            elif text and call.name == "locate" and "/" in text and self._starts_elsewhere(text):
                message = f"{text} would start only on another node, where locate() cannot search"
                yield script_fault(call.place, message, is_warning=True)
        for place, text in goals:
            yield from (_in_val(place, name) for _, name in self._remote_names(entity.zone, text))
        if behaviour.val:
            source = behaviour.val.source
            for offset, name in self._remote_names(entity.zone, source.text):
                yield _in_val(Place(source, offset), name)

    def _remote_names(self, zone: str, val: str) -> Iterator[tuple[int, str]]:
        """Yields the offset and the id of each room, zone and thing of the other side that some VAL names."""
        for found in _VAL_NAME.finditer(val):
            address = address_in(zone, found[2] or found[3] or "")
            if found[1] in self._world.zones and self._is_remote(found[1]):
                yield found.start(), f"the zone {found[1]}"
            elif (
                self._is_remote(address) if address in self._world.rooms else self._starts_elsewhere(address)
            ):
                yield found.start(), address

    def _starts_elsewhere(self, address: str) -> bool:
        rooms = self._starts.get(f"item:{address}") or self._starts.get(f"npc:{address}")
        return rooms is not None and all(self._is_remote(room.zone) for room in rooms)

    def _of_kits(self) -> Iterator[Fault]:
        world, index = self._world, self._index
        for address, room in world.rooms.items():
            if room.behaviour.kit_tables and room.zone in self._zones:
                yield from self._of_tables(index.rooms[address], room, [room])
        for id, starts in self._starts.items():
            thing, rooms = world.things[id], [room for room in starts if room.zone in self._zones]
            if thing.behaviour.kit_tables and rooms:
                entry = (index.npcs if thing.is_npc else index.items)[id.partition(":")[2]]
                yield from self._of_tables(entry, thing, rooms)

    def _of_tables(
        self,
        entry: TomlEntry[Any] | None,
        owner: RoomDefinition | ThingDefinition,
        rooms: list[RoomDefinition],
    ) -> Iterator[Fault]:
        for path, address in rooms_in_kit_keys(owner.behaviour, self._world.kits):
            if self._is_remote(address):
                message = f"{address} would be on another node, where a kit can only move a player"
                yield warning_at(entry, path, message)
        if self._wandering_key(owner, "npc", "leaves_zone") and (beyond := self._first_beyond(rooms)):
            message = f"it would no longer wander to {beyond}, since NPCs stay on their node"
            yield warning_at(entry, ("wandering", "leaves_zone"), message)

    def _wandering_key(self, owner: RoomDefinition | ThingDefinition, kind: str, key: str) -> bool:
        kit = self._world.kits.get("wandering")
        table = owner.behaviour.kit_tables.get(kit.tables[kind]) if kit else None
        return bool(table and getattr(table, key))

    def _first_beyond(self, starts: list[RoomDefinition]) -> str:
        """Returns a room of the other side to which a wanderer could walk, if there is one."""
        rooms, seen = list(starts), {room.address for room in starts}
        for room in rooms:  # which grows
            for exit in room.exits.values():
                beyond = self._world.rooms[exit.to]
                is_barred = self._wandering_key(beyond, "room", "barred")
                if not (exit.to in seen or exit.is_hidden or is_barred):
                    if self._is_remote(exit.to):
                        return exit.to
                    seen.add(exit.to)
                    rooms.append(beyond)
        return ""


def _code_of(entity: ScriptedEntity) -> Iterator[tuple[Source, Block]]:
    behaviour = entity.behaviour
    sources = [script.top_level.place.source for script in behaviour.scripts]
    sources += (code.routine.place.source for code in behaviour.commands.values())
    yield from ((source, parse_snippet(source)) for source in (*sources, *entity.letters))
    if behaviour.isl:
        nodes = nodes_in(isl_parser.parse_script(behaviour.isl.source), IslNode)
        yield from ((node.source, node.block) for node in nodes if isinstance(node, Code))


def _in_val(place: Place, name: str) -> Fault:
    message = f"{name} would be on another node, where an NPC can neither go nor see"
    return script_fault(place, message, is_warning=True)
