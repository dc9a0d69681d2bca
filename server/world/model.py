"""Rooms, doors, things and players as they are now. Change them only through the world's journal."""

from collections.abc import Callable, Iterator
from typing import Literal

from db.rows import AccountRow, AvatarRow, DoorRow, MacroRow, ThingRow
from server.limits import Bucket
from server.world import english
from server.world.messages import Link
from server.world.naming import words_of
from server.world.plans import DoorPlan, ExitPlan, Latch, RoomPlan, ThingPlan, ZonePlan

Role = Literal["player", "builder", "admin"]
ROLES: tuple[Role, ...] = ("player", "builder", "admin")  # each may do all that those before it may

# A verb of a room or a zone. It gets the player and the rest of the line, and returns False to pass.
Handler = Callable[["Player", str], bool]


class Holder:
    """Whatever things can be in."""

    def __init__(self, id: str) -> None:
        self.id = id  # as a thing's row names its holder
        self.things: list[Thing] = []  # oldest first

    def all_things(self) -> Iterator["Thing"]:
        """Also those inside others."""
        for thing in self.things:
            yield thing
            yield from thing.all_things()


class Zone:
    def __init__(self, plan: ZonePlan) -> None:
        self.plan = plan
        self.handlers: dict[str, Handler] = {}


class Door:
    def __init__(self, plan: DoorPlan) -> None:
        self.plan = plan
        self.latch: Latch = plan.latch

    def row(self) -> DoorRow:
        return DoorRow(*self.plan.id, self.latch)


class Exit:
    def __init__(self, plan: ExitPlan, to: "Room", door: Door | None) -> None:
        self.plan = plan
        self.name = plan.name
        self.to = to
        self.door = door

    @property
    def keywords(self) -> tuple[str, ...]:
        """What its door answers to."""
        return (*words_of(self.plan.door_name), *words_of(self.name), "door")

    @property
    def passable(self) -> bool:
        return self.door is None or self.door.latch == "open"


class Room(Holder):
    def __init__(self, plan: RoomPlan, zone: Zone) -> None:
        super().__init__(f"room:{plan.address}")
        self.address = plan.address
        self.plan = plan
        self.zone = zone
        self.exits: dict[str, Exit] = {}
        self.players: dict[Player, Link] = {}  # those who are logged in
        self.handlers: dict[str, Handler] = {}

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.plan.keywords

    @property
    def middle(self) -> tuple[int, int]:
        width, depth = self.plan.size
        return (width - 1) // 2, (depth - 1) // 2

    def contains(self, x: int, y: int) -> bool:
        return 0 <= x < self.plan.size[0] and 0 <= y < self.plan.size[1]


class Thing(Holder):
    """An item or an NPC."""

    def __init__(self, id: str, plan: ThingPlan) -> None:
        super().__init__(id)
        self.plan = plan
        self.holder: Holder | None = None
        self.arrival = 0  # orders the things in one place; 0 until it leaves where the files put it
        self.changed_latch: Latch | None = None

    @property
    def name(self) -> str:
        return english.the(self.plan.name)

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.plan.keywords

    @property
    def latch(self) -> Latch | None:
        return self.plan.latch and (self.changed_latch or self.plan.latch)

    def holders(self) -> Iterator[Holder]:
        """What it is in, what that is in, and so on outward."""
        holder = self.holder
        while holder is not None:
            yield holder
            holder = holder.holder if isinstance(holder, Thing) else None

    def row(self) -> ThingRow:
        holder = self.holder.id if self.holder and self.arrival else None
        return ThingRow(self.id, self.plan.definition, holder, self.arrival, self.changed_latch)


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

    def row(self) -> AvatarRow:
        return AvatarRow(self.key, self.last_address, self.x, self.y, self.facing)
