"""The whole world, made from its definition and from what was saved."""

from collections.abc import Callable
from dataclasses import replace

from db.rows import DoorRow, LostPlaceRow, MissedThingRow, NameRow, Saved, VisitRow
from server.content.definitions import (
    LATCHES,
    Latch,
    RoomDefinition,
    ThingDefinition,
    WorldDefinition,
    ZoneDefinition,
)
from server.limits import HomeQuotas
from server.protocol import Style
from server.text.directions import STEPS
from server.text.english import sentence
from server.world.clock import Clock
from server.world.entities import Actor, Door, Entity, Exit, Holder, Player, Room, Thing, Zone
from server.world.events import Argument, Event
from server.world.exit_changes import ExitChanges
from server.world.hooks import Hooks
from server.world.journal import Journal
from server.world.refusal import Refusal
from server.world.share import Arrival, Share
from server.world.stored import StoredGroups, StoredMap
from server.world.things import Things
from server.world.variables import Variables


class World:
    def __init__(
        self,
        definition: WorldDefinition,
        saved: Saved,
        clock: Clock,
        quotas: HomeQuotas | None = None,
        share: Share | None = None,
    ) -> None:
        self.definition = definition
        self.share = share = share or Share()
        self.is_split = share.zones is not None
        # Each finishes a player's move into a remote room, as the transaction in hand ends.
        self.departures: dict[Player, Callable[[], None]] = {}
        # The players who have made such a move, and can do nothing until they have been handed over.
        self.leaving: dict[Player, Arrival] = {}
        self.home_quotas = quotas or HomeQuotas()
        self.clock = clock
        self.journal = journal = Journal()
        self.subscriptions = journal.subscriptions
        self.hooks = Hooks()
        self.acting_player: Player | None = None  # whose typed line or program is being done
        self.variables = Variables(journal, saved.vars, self.hooks.properties)
        # The latches that play has changed, by room and exit.
        self.door_latches: StoredMap[tuple[str, str], Latch] = StoredMap(
            journal,
            lambda side, latch: DoorRow(*side, latch),
            (((row.room, row.exit), latch) for row in saved.doors for latch in LATCHES if latch == row.latch),
            lambda side: (side, "doors"),
        )
        self.exit_changes = ExitChanges(journal, saved.exits)
        # The names that scripts have given to things, rooms and zones, by id.
        self.names: StoredMap[str, str] = StoredMap(journal, NameRow, saved.names)
        # Counts the changes to names and exits, so that a map can tell that it is stale.
        self.redefinitions = 0
        # The rooms to which each player has been, by the player's key and the room's address.
        self.visits: StoredGroups[str, str, None] = StoredGroups(
            journal,
            lambda player, room, _: VisitRow(player, room),
            saved.visits,
            from_row=lambda row: (row.player, row.room, None),
        )
        # Where each player stood in the rooms that an edit removed, by the same keys.
        self.lost_places: StoredGroups[str, str, LostPlaceRow] = StoredGroups(
            journal,
            lambda player, room, row: row,
            saved.lost_places,
            from_row=lambda row: (row.player, row.room, row),
        )
        # The absent things of which each player has been told, by the player's key and the thing's id.
        self.missed_things: StoredGroups[str, str, None] = StoredGroups(
            journal,
            lambda player, thing, _: MissedThingRow(player, thing),
            saved.missed_things,
            from_row=lambda row: (row.player, row.thing, None),
        )

        self.zones = {id: Zone(zone, share.is_remote(id)) for id, zone in definition.zones.items()}
        self.rooms: dict[str, Room] = {}
        for room in [self.add_room(room) for room in definition.rooms.values()]:
            self._connect(room)
        self.apply_alterations()

        self.players: dict[str, Player] = {}  # by key, which is the name in lower case
        self.online: dict[str, Player] = {}
        self._restore_players(saved)

        self.things = Things(journal, definition.things, saved.things, self.find_place, self.names, share)
        for place in (*self.rooms.values(), *self.players.values()):
            self.things.furnish(place)
            journal.forget()

    @property
    def start(self) -> Room:
        return self.rooms[self.definition.start]

    def hour(self) -> int:
        """Return the hour of the world's own day, from 0 to 23."""
        length = self.definition.day_seconds / 24
        hours = int(self.clock.now() // length)
        self.subscriptions.read_time(true_until=(hours + 1) * length)
        return hours % 24

    def tell(self, actor: Actor, text: str, style: Style = "plain") -> None:
        """Queue a message for one player. An NPC, or a player who is logged out, is told nothing."""
        # A refusal has no text when a script has blocked the action, and speaks for itself.
        if type(actor) is Player and actor.is_online and (text or style != "problem"):
            self.journal.tell((actor.key,), ((text, style),))

    def raise_event(self, name: str, doer: Entity, *args: Argument) -> None:
        """Let scripts hear of something that is no action, such as a login or a timer, where `doer` is."""
        if not (self.is_split and self.zone_of(doer) is None):
            self.hooks.observer.happened(Event(name, doer, self.room_of(doer), args))

    # Building

    def add_player(self, name: str) -> Player:
        """Make an avatar in the middle of the starting room. The name must be free."""
        player = Player(self.journal, name, self.start)
        self.journal.put(self.players, player.key, player)
        player.last_address, (player.x, player.y) = self.start.address, self.start.middle
        return player

    def add_room(self, definition: RoomDefinition) -> Room:
        zone = self.zones[definition.zone]
        room = self.rooms[definition.address] = zone.rooms[definition.address] = Room(definition, zone)
        return room

    def redefine(self, entity: Zone | Room | Thing) -> None:
        """Give an entity the definition in its file, with the name and exits that scripts have set."""
        name = self.names.get(entity.id)
        new: ZoneDefinition | RoomDefinition | ThingDefinition
        if isinstance(entity, Thing):
            new = self.things.definition_for(entity.id, entity.definition.id)
        elif isinstance(entity, Zone):
            new = self.definition.zones[entity.definition.id]
        else:
            new = self.definition.rooms[entity.address]
            exits = self.exit_changes.exits_of(self.definition.rooms, entity.address)
            new = new if exits == new.exits else replace(new, exits=exits)
        if name and not isinstance(entity, Thing):
            new = new.renamed(name)
        if new == entity.definition:
            return
        self.journal.assign(entity, "definition", new)
        # The players' own topics wake GMCP.
        if isinstance(entity, Thing):
            self.subscriptions.changed(entity, entity.holder)
            return
        self.redefinitions += 1
        rooms = entity.rooms.values() if isinstance(entity, Zone) else [entity]
        self.subscriptions.changed(entity, *(player for room in rooms for player in room.players))
        if isinstance(entity, Room) and entity.definition.exits != {
            name: exit.definition for name, exit in entity.exits.items()
        }:
            self.reconnect(entity)
            self.subscriptions.changed("exits")

    def apply_alterations(self, home: str = "") -> None:
        """Bring the names and exits of all rooms and zones, or one home's, up to date with their files."""
        changes, files = self.exit_changes, self.definition.rooms
        if not (self.names or changes.rows.groups):
            return
        affected = {each for address in changes.rows.groups for each in changes.affected_by(files, address)}
        zones = [zone for id, zone in self.zones.items() if home in ("", id)]
        for address, room in [each for zone in zones for each in zone.rooms.items()]:
            if address in affected or room.id in self.names or room.definition is not files[address]:
                self.redefine(room)
        for zone in zones:
            self.redefine(zone)

    def reconnect(self, room: Room) -> None:
        """Give a room the exits of its new definition, in such a way that a rollback undoes it."""
        self.journal.record(setattr, room, "exits", room.exits)
        for exit in room.exits.values():
            for name in ("definition", "to", "door"):
                self.journal.record(setattr, exit, name, getattr(exit, name))
        self._connect(room)

    def _connect(self, room: Room) -> None:
        """Give a room the exits of its definition. The rooms to which they lead must have been added."""
        old, room.exits = room.exits, {}
        for name, definition in room.definition.exits.items():
            to = self.rooms[definition.to]
            door = Door(definition.door, self.door_latches) if definition.door else None
            # An exit stays the same object over an edit, because a script may hold its door.
            exit = room.exits[name] = old.get(name) or Exit(definition, to, door)
            exit.definition, exit.to, exit.door = definition, to, door

    # Finding

    def find(self, id: str) -> Entity | None:
        """Return the entity that has this id, if it exists."""
        if id.startswith("zone:"):
            return self.zones.get(id.removeprefix("zone:"))
        return self.things.by_id.get(id) or self.find_place(id)

    def exists(self, entity: Entity) -> bool:
        """Whether an entity has been neither destroyed nor edited away. It need not be in play."""
        return self.find(entity.id) is entity

    def find_place(self, id: str) -> Holder | None:
        """Return the room or the player that has this id, if it exists."""
        kind, _, name = id.partition(":")
        return (
            self.rooms.get(name) if kind == "room" else self.players.get(name) if kind == "player" else None
        )

    def room_of(self, entity: Entity) -> Room | None:
        """Return the room in which an entity is in play.

        That is None for a zone, for what is remote or no longer exists, and for a logged-out player and
        their things.
        """
        place: Entity | None = entity
        while type(place) is Thing:
            place = place.holder
        if type(place) is Room:
            return place if self.rooms.get(place.address) is place and not place.zone.is_remote else None
        return (
            place.room
            if type(place) is Player and place.is_online and not place.room.zone.is_remote
            else None
        )

    def zone_of(self, entity: Entity) -> Zone | None:
        """Return the zone in which an entity is in play, or None if it is not in play."""
        if isinstance(entity, Zone):
            return entity if self.zones.get(entity.definition.id) is entity and not entity.is_remote else None
        room = self.room_of(entity)
        return room.zone if room else None

    def is_remote(self, entity: Entity) -> bool:
        """Whether another process has an entity, so that this one must not read or change its state."""
        if not self.is_split:
            return False
        if isinstance(entity, Zone | Player):
            return entity.is_remote
        return entity.zone.is_remote if isinstance(entity, Room) else entity.id in self.things.remote

    def is_remote_or_leaving(self, subject: Entity | Exit) -> bool:
        """Like `is_remote`, also for a door, and for a player who is being handed over, with their things."""
        if isinstance(subject, Exit):
            sides = subject.door.definition.sides if subject.door else ()
            return any(self.share.is_remote(address.partition("/")[0]) for address, _ in sides)
        carrier = subject.outermost() if isinstance(subject, Thing) else subject
        return self.is_remote(subject) or carrier in self.leaving

    def require_local(self, entity: Entity) -> None:
        if self.is_split and self.is_remote(entity):
            raise Refusal(sentence(f"{entity.label} is on another node, so it is out of reach from here."))

    def has_left(self, actor: Actor, room: Room) -> bool:
        """Whether an actor is out of a room, or will leave it for a remote one as this transaction ends."""
        return self.room_of(actor) is not room or actor in self.departures

    def is_guest(self, entity: Entity) -> bool:
        """Whether an entity is in a home and is no part of it, as a player is, and all that they bring."""
        if entity.home or not self.journal.in_homes:
            return False
        room = self.room_of(entity)
        return room is not None and room.home != ""

    def _restore_players(self, saved: Saved) -> None:
        # The accounts say who exists: an operator may have deleted one by hand, and left its other rows.
        avatars = {row.player: row for row in saved.avatars}
        for account in saved.accounts:
            if (row := avatars.get(account.player)) is None:
                self.add_player(account.name)
                continue
            player = Player(self.journal, account.name, self.rooms.get(row.room, self.start))
            player.restore(row if row.facing in STEPS else row._replace(facing=player.facing))
            self.players[player.key] = player
        for key in self.share.remote_players:
            self.players[key].is_remote = True
