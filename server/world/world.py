"""The whole world: made from its plan and from what was saved."""

from collections.abc import Callable
from typing import NamedTuple

from db.rows import Saved
from server.world.clock import Clock
from server.world.directions import STEPS
from server.world.journal import Journal
from server.world.messages import Style
from server.world.model import ROLES, Account, Door, Exit, Holder, Player, Room, Zone
from server.world.plans import LATCHES, WorldPlan
from server.world.things import Things


class Move(NamedTuple):
    """A step inside a room, a walk through an exit, or a jump."""

    player: Player
    origin: Room
    facing: str  # before the move
    heading: str | None  # north, east, south or west, if it went one of those ways
    exit: Exit | None
    is_step: bool = False


class World:
    def __init__(self, plan: WorldPlan, saved: Saved, clock: Clock) -> None:
        self.plan = plan
        self.clock = clock
        self.journal = Journal()
        self.on_move: list[Callable[[Move], None]] = []

        self.zones = {id: Zone(zone) for id, zone in plan.zones.items()}
        self.rooms = {address: Room(room, self.zones[room.zone]) for address, room in plan.rooms.items()}
        self.doors: dict[tuple[str, str], Door] = {}
        for room in self.rooms.values():
            self._connect(room)
        self._restore_doors(saved)

        self.players: dict[str, Player] = {}  # by name in lower case
        self.online: dict[str, Player] = {}
        self._restore_players(saved)

        self.things = Things(self.journal, plan.things, saved.things)
        for room in self.rooms.values():
            self.things.furnish(room, room.plan.contents)
        self.things.wake(self._find_place)

    @property
    def start(self) -> Room:
        return self.rooms[self.plan.start]

    def tell(self, player: Player, text: str, style: Style = "plain") -> None:
        if player.link is not None:
            self.journal.tell((player.link,), ((text, style),))

    def tell_room(self, room: Room, text: str, *but: Holder, style: Style = "plain") -> None:
        if links := [link for player, link in room.players.items() if player not in but]:
            self.journal.tell(links, ((text, style),))

    def _connect(self, room: Room) -> None:
        for name, plan in room.plan.exits.items():
            door = self.doors.setdefault(plan.door.id, Door(plan.door)) if plan.door else None
            room.exits[name] = Exit(plan, self.rooms[plan.to], door)

    def _restore_doors(self, saved: Saved) -> None:
        # A door that has gained a side may have a row under each. The one under its present id is newer.
        for row in sorted(saved.doors, key=lambda row: (row.room, row.exit) in self.doors):
            exit = self.rooms[row.room].exits.get(row.exit) if row.room in self.rooms else None
            if exit and exit.door:
                exit.door.latch = next((latch for latch in LATCHES if latch == row.latch), exit.door.latch)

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

    def _find_place(self, id: str) -> Holder | None:
        kind, _, name = id.partition(":")
        return self.rooms.get(name) if kind == "room" else self.players.get(name)
