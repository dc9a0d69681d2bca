"""The whole world: made from its plan and from what was saved."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from db.rows import Saved
from server.accounts.preferences import Choices
from server.content.definitions import LATCHES, RoomDefinition, WorldDefinition
from server.social.posts import Posts
from server.social.sanctions import Sanctions
from server.text.directions import STEPS
from server.text.english import sentence
from server.world.clock import Clock
from server.world.entities import ROLES, Account, Actor, Door, Entity, Exit, Holder, Player, Room, Thing, Zone
from server.world.journal import Journal
from server.world.messages import Style
from server.world.shutdown import Closing
from server.world.subscriptions import Changes
from server.world.things import Things
from server.world.variables import Variables


@dataclass(slots=True)
class Move:
    """A step inside a room, a walk through an exit, or a jump."""

    player: Player
    origin: Room
    facing: str  # before the move
    heading: str | None  # north, east, south or west, if it went one of those ways
    exit: Exit | None
    is_step: bool = False


Argument = str | float | Entity | Exit | None  # of an event


class Observer(Protocol):
    """Hears of what goes on, so that scripts can answer."""

    def happened(self, event: str, doer: Entity, room: Room | None, *args: Argument) -> None:
        """With no `room`, it happened to a whole zone."""

    def placed(self, owner: Entity) -> None:
        """It may have come into the world, left it, or changed rooms, with all that it holds."""

    def destroyed(self, thing: Thing) -> None:
        """It is about to go for good, so whatever is kept for it can go too."""


class World:
    observer: Observer  # set by whoever makes the world, before play starts

    def __init__(self, plan: WorldDefinition, saved: Saved, clock: Clock) -> None:
        self.definition = plan
        self.clock = clock
        self.journal = Journal()
        self.changes = Changes()
        self.closing = Closing(self)
        self.on_move: list[Callable[[Move], None]] = []
        self.variables = Variables(self.journal, self.changes, saved.vars)
        self.door_latches = {
            (row.room, row.exit): latch for row in saved.doors for latch in LATCHES if latch == row.latch
        }

        self.zones = {id: Zone(zone) for id, zone in plan.zones.items()}
        self.rooms: dict[str, Room] = {}
        for room in [self.add_room(room) for room in plan.rooms.values()]:
            self.connect(room)

        self.players: dict[str, Player] = {}  # by name in lower case
        self.online: dict[str, Player] = {}
        self._restore_players(saved)
        self.choices = Choices(self.journal, self.players, saved.choices)
        self.posts = Posts(self.journal, clock, saved.posts)
        self.sanctions = Sanctions(self.journal, clock, saved.sanctions)

        self.things = Things(self.journal, self.changes, plan.things, saved.things)
        for room in self.rooms.values():
            self.things.furnish(room)
            self.journal.forget()
        self.things.wake(self.find_place)
        self.journal.forget()

    @property
    def start(self) -> Room:
        return self.rooms[self.definition.start]

    def hour(self) -> int:
        """Of the world's own day, from 0 to 23."""
        length = self.definition.day_seconds / 24
        hours = int(self.clock.now() // length)
        self.changes.read_time(true_until=(hours + 1) * length)
        return hours % 24

    def tell(self, actor: Actor, text: str, style: Style = "plain") -> None:
        if actor.link is not None:
            self.journal.tell((actor.link,), ((text, style),))

    def tell_room(self, room: Room, text: str) -> None:
        if room.players:
            self.journal.tell(list(room.players.values()), ((text, "plain"),))

    def tell_of(self, actor: Actor, deed: str, *but: Holder) -> None:
        """Tell the others in the room what `actor` does."""
        if links := [
            link for other, link in actor.room.players.items() if other is not actor and other not in but
        ]:
            self.journal.tell(links, ((f"{sentence(actor.name)} {deed}", "plain"),))

    def add_room(self, plan: RoomDefinition) -> Room:
        zone = self.zones[plan.zone]
        room = self.rooms[plan.address] = zone.rooms[plan.address] = Room(plan, zone)
        return room

    def connect(self, room: Room) -> None:
        old, room.exits = room.exits, {}
        for name, plan in room.definition.exits.items():
            to, door = self.rooms[plan.to], Door(plan.door, self.door_latches) if plan.door else None
            # An exit stays the same object over an edit, because a script may hold its door.
            exit = room.exits[name] = old.get(name) or Exit(plan, to, door)
            exit.definition, exit.to, exit.door = plan, to, door

    def find(self, id: str) -> Entity | None:
        """Whatever has that id, if it exists."""
        if id.startswith("zone:"):
            return self.zones.get(id.removeprefix("zone:"))
        return self.things.by_id.get(id) or self.find_place(id)

    def find_place(self, id: str) -> Holder | None:
        kind, _, name = id.partition(":")
        return (
            self.rooms.get(name) if kind == "room" else self.players.get(name) if kind == "player" else None
        )

    def room_of(self, owner: Entity) -> Room | None:
        """Where it is in play. None for a zone, what is gone, and what is with someone logged out."""
        place: Entity | None = owner
        while type(place) is Thing:
            place = place.holder
        if type(place) is Room:
            return place if self.rooms.get(place.address) is place else None
        return place.room if type(place) is Player and place.link else None

    def zone_of(self, owner: Entity) -> Zone | None:
        """None if it is not in play."""
        if isinstance(owner, Zone):
            return owner if self.zones.get(owner.definition.id) is owner else None
        room = self.room_of(owner)
        return room.zone if room else None

    def _restore_players(self, saved: Saved) -> None:
        for row in saved.accounts:
            role = next((role for role in ROLES if role == row.role), ROLES[0])
            self.players[row.player] = Player(Account(row.name, row.password_hash, role), self.start)
        # An operator may have deleted an account by hand, and left its other rows.
        for avatar in saved.avatars:
            if player := self.players.get(avatar.player):
                player.last_address, player.x, player.y = avatar.room, avatar.x, avatar.y
                player.room = self.rooms.get(avatar.room, self.start)
                player.facing = avatar.facing if avatar.facing in STEPS else player.facing
        for visit in saved.visits:
            if player := self.players.get(visit.player):
                player.visited.add(visit.room)
        for macro in saved.macros:
            if player := self.players.get(macro.player):
                player.macros[macro.name] = macro
        for program in saved.programs:
            if player := self.players.get(program.player):
                player.saved_program = program.state
