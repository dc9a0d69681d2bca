"""Zones, rooms, exits, things and players, as they are now. Their definitions say how they began."""

from collections.abc import Iterator, Mapping

from db.rows import AvatarRow, ThingRow
from server.content.definitions import (
    Behaviour,
    DoorDefinition,
    ExitDefinition,
    Latch,
    RoomDefinition,
    ThingDefinition,
    ZoneDefinition,
)
from server.text import english
from server.text.home_ids import home_in
from server.text.matching import words_of
from server.world.journal import Journal
from server.world.stored import Stored, stored

_NO_BEHAVIOUR = Behaviour()


class Entity:
    """Anything that can own vars, tokens and timers: a zone, a room, a thing or a player."""

    def __init__(self, id: str) -> None:
        self.id = id  # as rows name it, such as "room:town/inn"
        self.home = home_in(id)  # the id of the home that it is a part of, if it is. No player is
        self.proxy: object = None  # the object through which scripts see it, once one has

    @property
    def public_id(self) -> str:
        """Its id as a builder writes it, such as "town/inn". All copies of a thing share one."""
        return self.id.partition(":")[2]

    @property
    def label(self) -> str:
        """Its name, with no article added."""
        raise NotImplementedError

    @property
    def behaviour(self) -> Behaviour:
        return _NO_BEHAVIOUR


class Holder(Entity):
    """Anything that things can be in: a room, a thing or a player."""

    def __init__(self, id: str) -> None:
        Entity.__init__(self, id)
        self.things: list[Thing] = []  # oldest first

    def all_things(self) -> Iterator["Thing"]:
        """Yield its things, and also the things inside those."""
        for thing in self.things:
            yield thing
            if thing.things:
                yield from thing.all_things()


class Zone(Entity):
    def __init__(self, definition: ZoneDefinition, is_remote: bool = False) -> None:
        super().__init__(f"zone:{definition.id}")
        self.definition = definition
        self.is_remote = is_remote  # see share.py
        self.rooms: dict[str, Room] = {}
        self.owner: Player | None = None  # if it is a home

    @property
    def label(self) -> str:
        return self.definition.name

    @property
    def behaviour(self) -> Behaviour:
        return self.definition.behaviour


class Door:
    """The door of an exit. Its latch is stored for both sides, so that either side can be edited away."""

    def __init__(self, definition: DoorDefinition, changed: Mapping[tuple[str, str], Latch]) -> None:
        self.definition = definition
        self._changed = changed

    @property
    def latch(self) -> Latch:
        for side in self.definition.sides:
            if side in self._changed:
                return self._changed[side]
        return self.definition.latch


class Exit:
    name_words: tuple[str, ...] = ()

    def __init__(self, definition: ExitDefinition, to: "Room", door: Door | None) -> None:
        self.definition = definition
        self.name = definition.name
        self.to = to
        self.door = door
        self.proxy: object = None  # the object through which scripts see its door

    @property
    def keywords(self) -> tuple[str, ...]:
        """The words by which a player can name its door."""
        return (*words_of(self.definition.door_name), *words_of(self.name), "door")

    @property
    def passable(self) -> bool:
        return self.door is None or self.door.latch == "open"


class Room(Holder):
    name_words: tuple[str, ...] = ()

    def __init__(self, definition: RoomDefinition, zone: Zone) -> None:
        super().__init__(f"room:{definition.address}")
        self.address = definition.address
        self.definition = definition
        self.zone = zone
        self.exits: dict[str, Exit] = {}
        self.players: dict[Player, None] = {}  # those who are logged in, in the order of their coming

    @property
    def label(self) -> str:
        return self.definition.name

    @property
    def behaviour(self) -> Behaviour:
        return self.definition.behaviour

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.definition.keywords

    @property
    def middle(self) -> tuple[int, int]:
        width, depth = self.definition.size
        return (width - 1) // 2, (depth - 1) // 2

    def contains(self, x: int, y: int) -> bool:
        return 0 <= x < self.definition.size[0] and 0 <= y < self.definition.size[1]


class Thing(
    Holder,
    Stored,
    row=ThingRow,
    columns={"id": "id", "definition": "definition.id", "holder": "moved_to", "arrival": "arrival"},
):
    """An item or an NPC. Only things.py changes where it is."""

    changed_latch: Latch | None = stored(None, column="latch", topics=("things",))
    # The id of the player who last caused it to move, or "" if the world did. A restart forgets it.
    placed_by: str | None = None
    belongs_in: str | None = None  # the absent container that its row names, while a player has the use of it

    def __init__(self, journal: Journal, id: str, definition: ThingDefinition) -> None:
        Holder.__init__(self, id)
        Stored.__init__(self, journal)
        self.definition = definition
        self.holder: Holder | None = None
        self.arrival = 0  # orders the things in one place; 0 until it leaves where the files put it

    @property
    def public_id(self) -> str:
        return self.definition.id.partition(":")[2]

    @property
    def label(self) -> str:
        return self.definition.name

    @property
    def name(self) -> str:
        """Its name in a sentence, such as "the lamp"."""
        return english.the(self.definition.name)

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.definition.keywords

    @property
    def name_words(self) -> tuple[str, ...]:
        return words_of(self.definition.name)

    @property
    def is_npc(self) -> bool:
        return self.definition.is_npc

    @property
    def is_container(self) -> bool:
        return self.definition.container

    @property
    def is_portable(self) -> bool:
        return self.definition.portable

    @property
    def latch(self) -> Latch | None:
        return self.definition.latch and (self.changed_latch or self.definition.latch)

    @property
    def is_shut(self) -> bool:
        return self.latch in ("closed", "locked")

    @property
    def behaviour(self) -> Behaviour:
        return self.definition.behaviour

    @property
    def moved_to(self) -> str | None:
        """The id of its holder, or None while it is where the files put it."""
        return (self.belongs_in or self.holder.id) if self.holder and self.arrival else None

    @property
    def room(self) -> Room:
        """The room in which it lies or is carried. The thing must be in the world."""
        outermost = self.outermost()
        assert outermost is not None
        return outermost if isinstance(outermost, Room) else outermost.room

    def outermost(self) -> "Room | Player | None":
        """Return the room or player that holds it, through any containers. None if it has left the world."""
        holder = self.holder
        while isinstance(holder, Thing):
            holder = holder.holder
        return holder if isinstance(holder, Room | Player) else None

    def holders(self) -> Iterator[Holder]:
        """Yield its holder, then the holder of that, and so on outward."""
        holder = self.holder
        while holder is not None:
            yield holder
            holder = holder.holder if isinstance(holder, Thing) else None


class Player(Holder, Stored, row=AvatarRow, columns={"player": "key"}):
    """A player's avatar. Their account, preferences, connection and programs are kept by the parts above."""

    # `Stored` uses the instance's dict, which makes Python slow to read any attribute that is not a slot.
    __slots__ = ("home", "id", "is_online", "is_sitting", "journal", "key", "name", "proxy", "room", "things")

    # While their room is missing from the files, this still names it, until they walk on from the start.
    last_address: str = stored("", column="room")
    x: int = stored(0)
    y: int = stored(0)
    facing: str = stored("north")

    name_words: tuple[str, ...] = ()

    def __init__(self, journal: Journal, name: str, room: Room) -> None:
        self.key = name.lower()
        Holder.__init__(self, f"player:{self.key}")
        Stored.__init__(self, journal)
        self.name = name
        self.keywords = (self.key,)
        self.room = room
        self.is_online = False
        self.is_remote = False  # see share.py
        self.is_sitting = False  # until they move or log in again

    @property
    def label(self) -> str:
        return self.name


Actor = Player | Thing  # a thing that acts is an NPC, or an item that speaks
