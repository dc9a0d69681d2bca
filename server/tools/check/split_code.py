"""Finds the Mogemoge, also inside ISL, that would reach for a room which another node runs."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

from scripts.errors import Place, Source
from scripts.grammar import nodes_in
from scripts.mogemoge import syntax as s
from scripts.mogemoge.static_analysis import Call, references_in
from server.content.definitions import RoomDefinition, WorldDefinition
from server.content.faults import Fault
from server.scripting.interface.split_objects import KNOWN_OF_REMOTE
from server.scripting.script_index import script_fault
from server.text.directions import exit_name
from server.text.matching import address_in

_EVENTS_WITH_A_ROOM = ("enter", "leave", "before_enter", "before_leave")


class Owner(NamedTuple):
    """Whose code is checked, on one side of the split."""

    zone: str  # in which its code's ids are looked up
    rooms: list[RoomDefinition]  # in which it can hear of events
    is_remote: Callable[[str], bool]  # of an address


class CodeChecker:
    """It follows a room that is written out, is behind an exit, or comes with `enter` or `leave`."""

    def __init__(self, world: WorldDefinition, owner: Owner, code: list[tuple[Source, s.Block]]) -> None:
        self._world, self._owner, self._code = world, owner, code
        self._nodes = [node for _, block in code for node in nodes_in(block, s.Node)]
        texts = sorted(
            node.value for node in self._nodes if isinstance(node, s.Literal) and type(node.value) is str
        )
        self._mentioned = next(filter(None, map(self._address, texts)), "")  # which a variable may hold
        self._variables: dict[str, str] = {}  # those that are given a remote room, with its address
        for node in self._nodes:
            match node:
                case s.My(_, name, value) | s.Assign(_, s.Name(_, name), value) if room := self._room(value):
                    self._variables[name] = room
        self._next_door = next(
            (exit.to for room in owner.rooms for exit in room.exits.values() if owner.is_remote(exit.to)), ""
        )

    def faults(self) -> Iterator[Fault]:
        for source, block in self._code:
            yield from self._members_used(source, block, self._variables)
            for join in (node for node in block if isinstance(node, s.Join) and self._next_door):
                names = [each.variables[1:2] for each in join.patterns if each.token in _EVENTS_WITH_A_ROOM]
                rooms = {name: self._next_door for each in names for name in each}
                yield from self._members_used(source, (join,), rooms)
            for call in references_in(source, block).calls:
                yield from self._faults_of_call(call)

    def _members_used(self, source: Source, block: s.Block, variables: dict[str, str]) -> Iterator[Fault]:
        def room_of(expression: s.Expression) -> str:
            return (
                variables.get(expression.name, "") if type(expression) is s.Name else self._room(expression)
            )

        nodes = list(nodes_in(block, s.Node))
        assigned = {id(node.target) for node in nodes if isinstance(node, s.Assign)}
        tested = {
            room_of(node.args[0])
            for node in nodes
            if isinstance(node, s.Call) and node.args and _name_of(node) == "is_remote"
        }
        for node in nodes:
            if isinstance(node, s.Property) and (node.name not in KNOWN_OF_REMOTE or id(node) in assigned):
                room = room_of(node.target)
                if room and room not in tested:
                    yield _warning(Place(source, node.at), room, f"'{node.name}' would be out of reach")

    def _faults_of_call(self, call: Call) -> Iterator[Fault]:
        position = int(call.name == "link")
        if call.name not in ("link", "walk", "move") or len(call.args) <= position:
            return
        if room := self._address(call.text_at(position)) or self._room(call.args[position]):
            if call.name == "link":
                yield _warning(call.place, room, "link() could not make an exit to it")
            elif call.is_bare if call.name == "walk" else self._moves_a_thing(call):
                yield _warning(call.place, room, "only a player could go there")

    def _moves_a_thing(self, call: Call) -> bool:
        """Whether the subject of a `move` is certainly no player."""
        if call.is_bare:
            return True
        subject = next(
            node.callee.target
            for node in self._nodes
            if isinstance(node, s.Call) and node.args is call.args and isinstance(node.callee, s.Property)
        )
        return isinstance(subject, s.Self) or (isinstance(subject, s.Call) and _name_of(subject) == "spawn")

    def _room(self, expression: s.Expression) -> str:
        """Returns the address of the remote room that an expression gives, or "" if it is not known to."""
        match expression:
            case s.Name(_, name):
                return self._variables.get(name, "")
            case s.Call(_, s.Property(_, _, "room"), (s.Literal(_, str() as id),)):
                return self._address(id)
            case s.Call(_, s.Property(_, _, "room"), (s.Name() | s.Index() | s.Property(),)):
                return self._mentioned
            case s.Call(
                _,
                s.Name(_, "exit") | s.Property(_, s.Self() | s.Name(_, "room"), "exit"),
                (s.Literal(_, str() as way),),
            ):
                exits = (room.exits.get(exit_name(way)) for room in self._owner.rooms)
                return next((exit.to for exit in exits if exit and self._owner.is_remote(exit.to)), "")
        return ""

    def _address(self, id: str | None) -> str:
        """Returns the address of the room with that id or vnum, if it is remote."""
        world, zone = self._world, self._owner.zone
        address = address_in(zone, id or "")
        if id and address not in world.rooms:
            address = world.address_of_vnum("room", id, zone) or ""
        return address if address in world.rooms and self._owner.is_remote(address) else ""


def _name_of(call: s.Call) -> str:
    return call.callee.name if isinstance(call.callee, s.Name | s.Property) else ""


def _warning(place: Place, room: str, consequence: str) -> Fault:
    return script_fault(place, f"{room} would be on another node, so {consequence}", is_warning=True)
