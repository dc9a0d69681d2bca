"""What VAL calls the world's rooms, things, players and locks, and the values of vars.

vault, 'forest/edge'    a room, an item or an NPC, by its id; all copies of an item have the one name
player(ann)             a player
door(hall, east)        a lock, by the side of its door that comes first in the alphabet
self, zone(manor)       the NPC itself and a zone, for their vars
"""

from dataclasses import dataclass
from typing import TypeVar

from scripts.val.terms import LIST, Real, Term
from server.actions.perception import knows_of
from server.content.definitions import DoorDefinition
from server.text.directions import exit_name
from server.world.entities import Entity, Exit, Player, Room, Thing, Zone
from server.world.refusal import Refusal
from server.world.variables import Data, is_map
from server.world.world import World

NOWHERE = 0
Found = TypeVar("Found", bound=Entity)

SELF = "self"

_WORDS = {"true": True, "false": False}


@dataclass(frozen=True, slots=True)
class Spelling:
    """Turns an address into the name that one zone uses for it. An id of digits alone is a number."""

    zone: str

    def __call__(self, address: str) -> Term:
        zone, _, id = address.partition("/")
        if zone != self.zone or id == SELF or "/" in id:
            return address
        return int(id) if id.isdigit() and id.isascii() and id[0] != "0" and len(id) < 50 else id


def is_lock(name: Term) -> bool:
    return type(name) is tuple and len(name) == 3 and name[0] == "door"


def is_lockable(door: DoorDefinition | None) -> bool:
    return door is not None and (door.key is not None or door.latch == "locked")


class Names:
    """Converts between the world and VAL's names for one NPC, relative to the zone of the NPC's file."""

    def __init__(self, world: World, npc: Thing) -> None:
        self._world, self._npc = world, npc
        self.zone = npc.definition.id.partition(":")[2].partition("/")[0]
        self.spell = Spelling(self.zone)

    def of(self, owner: Entity) -> Term:
        if isinstance(owner, Room):
            return self.spell(owner.address)
        if isinstance(owner, Thing):
            return SELF if owner is self._npc else self.of_definition(owner.definition.id)
        if isinstance(owner, Player):
            return "player", owner.key
        assert isinstance(owner, Zone)
        return "zone", owner.definition.id

    def of_definition(self, definition: str) -> Term:
        return self.spell(definition.partition(":")[2])

    def of_door(self, door: DoorDefinition) -> Term:
        room, way = door.sides[0]
        return "door", self.spell(room), way

    def address(self, name: Term) -> str:
        """Turn a name back into an address. The result is empty if `spell` would not give that name."""
        if type(name) not in (str, int):
            return ""
        address = name if type(name) is str and "/" in name else f"{self.zone}/{name}"
        return address if self.spell(address) == name else ""

    def room(self, name: Term) -> Room | None:
        return self._if_known(self._world.rooms.get(self.address(name)))

    def player(self, name: Term) -> Player | None:
        """Find the player with that name, if they are logged in."""
        is_player = type(name) is tuple and len(name) == 2 and name[0] == "player"
        return self._if_known(self._world.online.get(name[1])) if is_player else None

    def exit(self, lock: Term) -> Exit | None:
        """Find the side of a door from which a lock's name is made."""
        room = self.room(lock[1]) if is_lock(lock) else None
        exit = room.exits.get(lock[2]) if room else None
        return exit if exit and exit.door and self.of_door(exit.door.definition) == lock else None

    def owner(self, name: Term) -> Entity | None:
        """Find the entity with that name. A thing is found only if a copy of it is at hand."""
        if type(name) is tuple:
            return (
                self._if_known(self._world.zones.get(name[1]))
                if name[:-1] == ("zone",)
                else self.player(name)
            )
        return self._npc if name == SELF else self.room(name) or self.at_hand(name)

    def remote_place(self, name: Term) -> Entity | None:
        """Find the room or the zone with that name, if another node has it."""
        world, is_zone = self._world, type(name) is tuple and name[:-1] == ("zone",)
        place = world.zones.get(name[1]) if is_zone else world.rooms.get(self.address(name))
        return place if place and world.is_remote(place) else None

    def _if_known(self, found: Found | None) -> Found | None:
        return found if found and knows_of(self._world, self._npc, found) else None

    def at_hand(self, name: Term) -> Thing | None:
        room = self._world.room_of(self._npc)
        return self.among([*self._npc.things, *(room.things if room else ())], name)

    def among(self, things: list[Thing], name: Term) -> Thing | None:
        address = self.address(name)
        wanted = f"item:{address}", f"npc:{address}"
        return next((each for each in things if each.definition.id in wanted and each is not self._npc), None)

    def respell(self, term: Term) -> Term:
        """Make the standard name of a full address, of a door's other side, or of a name with capitals."""
        match term:
            case str() if "/" in term:
                return self.spell(term)
            case ("player", str() as name):
                return "player", name.lower()
            case ("door", place, str() as way) if room := self.room(place):
                exit = room.exits.get(exit_name(way))
                return self.of_door(exit.door.definition) if exit and exit.door else term
        return term

    def term(self, data: Data) -> Term:
        if isinstance(data, bool):
            return "true" if data else "false"
        if isinstance(data, float):
            return int(data) if data.is_integer() else Real(data)
        if isinstance(data, list):
            return LIST, *map(self.term, data)
        if is_map(data):  # a list of [key, value] pairs
            return self.term([entry for entry in data["map"] if entry[0] is not None])
        if isinstance(data, dict):
            owner = self._world.find(data["id"]) or self._world.things.stand_in(data["id"])
            return self.of(owner) if owner else "nil"
        return "nil" if data is None else data

    def data(self, term: Term) -> Data:
        if isinstance(term, Real):
            return term.value
        if not isinstance(term, tuple):
            return _WORDS.get(term, term)
        if term[0] == LIST:
            return [self.data(item) for item in term[1:]]
        if owner := self.owner(term):
            return {"id": owner.id}
        raise Refusal("A var can hold a name, a number, a player, or a list of those.")
