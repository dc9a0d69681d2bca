"""Rooms, doors, things and players as they are now. Change them only through the world's journal."""

from collections.abc import Iterator, Mapping
from typing import Literal

from db.rows import AccountRow, AvatarRow, MacroRow, ThingRow
from server.content.definitions import (
    Behaviour,
    DoorDefinition,
    ExitDefinition,
    Latch,
    RoomDefinition,
    ThingDefinition,
    ZoneDefinition,
)
from server.limits import Bucket
from server.text import english
from server.text.matching import words_of
from server.world.messages import Link, Message

Role = Literal["player", "builder", "admin"]
ROLES: tuple[Role, ...] = ("player", "builder", "admin")  # each may do all that those before it may

_NO_BEHAVIOUR = Behaviour()


class Entity:
    """Whatever has vars, tokens and timers: a zone, a room, a thing or a player."""

    def __init__(self, id: str) -> None:
        self.id = id  # as rows name it
        self.face: object = None  # the object that scripts see, once one has

    @property
    def behaviour(self) -> Behaviour:
        return _NO_BEHAVIOUR


class Holder(Entity):
    """Whatever things can be in."""

    def __init__(self, id: str) -> None:
        super().__init__(id)
        self.things: list[Thing] = []  # oldest first

    def all_things(self) -> Iterator["Thing"]:
        """Also those inside others."""
        for thing in self.things:
            yield thing
            if thing.things:
                yield from thing.all_things()


class Zone(Entity):
    def __init__(self, plan: ZoneDefinition) -> None:
        super().__init__(f"zone:{plan.id}")
        self.definition = plan
        self.rooms: dict[str, Room] = {}

    @property
    def behaviour(self) -> Behaviour:
        return self.definition.behaviour


class Door:
    """A view of the latches that play has changed. Both sides are stored, so either can be edited away."""

    def __init__(self, plan: DoorDefinition, changed: Mapping[tuple[str, str], Latch]) -> None:
        self.definition = plan
        self._changed = changed

    @property
    def latch(self) -> Latch:
        return next(
            (self._changed[side] for side in self.definition.sides if side in self._changed),
            self.definition.latch,
        )


class Exit:
    def __init__(self, plan: ExitDefinition, to: "Room", door: Door | None) -> None:
        self.definition = plan
        self.name = plan.name
        self.to = to
        self.door = door
        self.face: object = None  # its door, as scripts see it

    @property
    def keywords(self) -> tuple[str, ...]:
        """What its door answers to."""
        return (*words_of(self.definition.door_name), *words_of(self.name), "door")

    @property
    def passable(self) -> bool:
        return self.door is None or self.door.latch == "open"


class Room(Holder):
    def __init__(self, plan: RoomDefinition, zone: Zone) -> None:
        super().__init__(f"room:{plan.address}")
        self.address = plan.address
        self.definition = plan
        self.zone = zone
        self.exits: dict[str, Exit] = {}
        self.players: dict[Player, Link] = {}  # those who are logged in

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


class Thing(Holder):
    """An item or an NPC."""

    link = None  # nobody reads what it is told

    def __init__(self, id: str, plan: ThingDefinition) -> None:
        super().__init__(id)
        self.definition = plan
        self.holder: Holder | None = None
        self.arrival = 0  # orders the things in one place; 0 until it leaves where the files put it
        self.changed_latch: Latch | None = None

    @property
    def name(self) -> str:
        return english.the(self.definition.name)

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.definition.keywords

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
    def room(self) -> Room:
        """Where it is, or where whoever has it is. Only for a thing that exists."""
        outermost = self.outermost()
        assert outermost is not None
        return outermost if isinstance(outermost, Room) else outermost.room

    def outermost(self) -> "Room | Player | None":
        """None if it has left the world."""
        holder = self.holder
        while isinstance(holder, Thing):
            holder = holder.holder
        return holder if isinstance(holder, Room | Player) else None

    def holders(self) -> Iterator[Holder]:
        """What it is in, what that is in, and so on outward."""
        holder = self.holder
        while holder is not None:
            yield holder
            holder = holder.holder if isinstance(holder, Thing) else None

    def row(self) -> ThingRow:
        holder = self.holder.id if self.holder and self.arrival else None
        return ThingRow(self.id, self.definition.id, holder, self.arrival, self.changed_latch)


class Account:
    def __init__(self, name: str, password_hash: str, role: Role = "player") -> None:
        self.name = name
        self.password_hash = password_hash
        self.role = role

    def has_role(self, role: Role) -> bool:
        return ROLES.index(self.role) >= ROLES.index(role)

    def row(self) -> AccountRow:
        return AccountRow(self.name.lower(), self.name, self.password_hash, self.role)


class Player(Holder):
    def __init__(self, account: Account, room: Room) -> None:
        self.key = account.name.lower()
        super().__init__(f"player:{self.key}")
        self.account = account
        self.name = account.name
        self.keywords = (self.key,)
        self.room = room
        self.last_address = room.address  # differs from the room's only if the room they left is gone
        self.x, self.y = room.middle
        self.facing = "north"
        self.visited: set[str] = set()
        self.macros: dict[str, MacroRow] = {}
        self.saved_program: str | None = None  # while logged out
        self.link: Link | None = None
        self.rate: Bucket | None = None  # None if commands are not limited
        self.noise: Bucket | None = None  # likewise, for what their programs make others see
        self.choices: dict[str, dict[str, str]] = {}  # by kind, and then by name
        self.reply_to = ""
        self.unread: list[Message] = []  # what the pager has still to show
        self.half_parsed: dict[tuple[str, str], Iterator[object]] = {}  # the long AP that they typed last

    def chosen(self, kind: str) -> Mapping[str, str]:
        return self.choices.get(kind) or {}

    def ignores(self, other: "Actor") -> bool:
        is_player = isinstance(other, Player) and not other.account.has_role("admin")
        return is_player and other.keywords[0] in self.chosen("ignore")

    def may_build_in(self, zone: Zone | None) -> bool:
        """A builder with no zones of their own may build anywhere."""
        zones = self.chosen("zone")
        return self.account.has_role("builder") and (
            not zones or (zone is not None and zone.definition.id in zones)
        )

    def row(self) -> AvatarRow:
        return AvatarRow(self.key, self.last_address, self.x, self.y, self.facing)


Actor = Player | Thing  # a thing that acts is an NPC, or an item that speaks
