"""Keeps one client's picture of the game up to date, over GMCP.

The game sends nothing here. When a session's page is composed, its subscription compares the world with what
that client was last told. So updates leave only after the commit, and a session without GMCP costs nothing.

Each batch takes two steps. `store_before_showing` writes the rows that the updates rely on, in time for the
batch's commit. `updates` then only reads the world.
"""

import logging
from collections.abc import Callable, Mapping, Sequence
from types import MappingProxyType

from server.actions import perception
from server.actions.figures import vitals_of
from server.content.definitions import WorldDefinition
from server.game import Game
from server.limits import Bucket
from server.protocol import Message
from server.sessions.build_page.requests import BUILD, BuildRequests
from server.sessions.gmcp import messages
from server.sessions.gmcp.jobs import Jobs
from server.sessions.gmcp.links import links_in
from server.sessions.gmcp.packages import (
    CHANNEL_TEXT,
    CHAR_ITEMS,
    CHAR_NAME,
    CHAR_PROGRAM,
    CHAR_STATUS,
    CHAR_VITALS,
    LINKS,
    MAP,
    ROOM_INFO,
    message,
    packages_in,
    parse,
)
from server.sessions.gmcp.requests import job_for
from server.sessions.gmcp.rooms import RoomMessages
from server.world.clock import Timer
from server.world.entities import Player, Room, Thing
from server.world.hooks import Figure
from server.world.journal import Speech

log = logging.getLogger(__name__)

_PROGRAM_SECONDS = 0.1  # between two reports of one program
_MAP_SECONDS = 0.2
_MESSAGES_A_SECOND, _MESSAGES_AT_ONCE = 10, 100  # from the client
_CHARACTERS_A_MESSAGE = 10_000  # a longer one counts as several


class Subscription:
    # What the client was last told.
    _named: bool
    _status: object
    _vitals: Mapping[str, Figure] = MappingProxyType({})
    _things: dict[Thing, str] | None  # with their names
    _room_info: str
    _program: str
    _mapped: tuple[Room, int, WorldDefinition, int] | None
    _map: str

    def __init__(
        self,
        game: Game,
        rooms: RoomMessages,
        jobs: Jobs,
        building: BuildRequests,
        address: str,
        packages: frozenset[str],
        update_soon: Callable[[], None],
    ) -> None:
        """`update_soon` asks for a page, even one with no text. `address` is for the log."""
        self._game = game
        self._world = game.world
        self._rooms = rooms
        self._jobs = jobs
        self._building = building
        self._address = address
        self._packages = packages
        self._update_soon = update_soon
        self._has_chosen = False
        self.is_open = True
        self._request_rate = Bucket(1 / _MESSAGES_A_SECOND, _MESSAGES_AT_ONCE)
        self._queued: dict[str, None] = {}
        self._rooms_entered: list[Room] = []
        # The player's place and things need no new look until `wake` clears this, or an edit outdates it.
        self._place_checked_in: WorldDefinition | None = None
        self._program_has_run = True
        self._program_is_unsent = False
        self._timer: Timer | None = None
        self._timer_at = self._program_due = self._map_due = 0.0
        self._forget(packages)

    def receive(self, text: str, player: Player | None) -> None:
        """Act on a message from the client. One that is unknown, or over the rate, is ignored."""
        now = self._world.clock.now()
        if self._request_rate.wait(now):
            return
        self._request_rate.spend(now, 1 + len(text) // _CHARACTERS_A_MESSAGE)
        name, body = parse(text)
        if name == "core.ping":
            self.send("Core.Ping")
        elif name == "char.items.inv":
            self._choose(self._packages | {CHAR_ITEMS}, anew=frozenset({CHAR_ITEMS}))
        elif name == "core.supports.remove":
            self._choose(self._packages - packages_in(body), anew=frozenset())
        elif name in ("core.supports.set", "core.supports.add") and isinstance(body, list):
            kept = self._packages if self._has_chosen and name.endswith("add") else frozenset()
            self._has_chosen, asked = True, packages_in(body)
            self._choose(kept | asked, anew=asked - self._packages)
        elif player and name == BUILD.lower():
            self._building.receive(self, player, body)
        elif player and self.is_open and (job := job_for(self._game, player, name, body)):
            self._jobs.add(self.send, name, job)

    def send(self, text: str) -> None:
        """Send a message with the next page, whichever packages the client has chosen."""
        self._queued[text] = None
        self._update_soon()

    def note_room_entered(self, room: Room) -> None:
        """Remember a room for the next page. A mapper needs every room of a quick walk, not just the last."""
        self._rooms_entered.append(room)
        self._world.journal.record(self._rooms_entered.pop)

    def wake(self) -> None:
        """Schedule an update, because the player's place, their things or a door may have changed."""
        self._place_checked_in = None
        self._update_soon()

    def close(self) -> None:
        self._packages = frozenset()
        self.is_open = False
        self._jobs.drop(self.send)
        self._world.subscriptions.unsubscribe(self)
        self._world.clock.cancel(self._timer)

    def store_before_showing(self, player: Player) -> None:
        """Have the batch store what `updates` is about to show: new room numbers, and a program's state."""
        try:
            if self._place_checked_in is not self._world.definition and ROOM_INFO in self._packages:
                for room in (*self._rooms_entered[:-1], player.room):
                    self._rooms.assign_numbers(player, room)
            if self._program_has_run and CHAR_PROGRAM in self._packages:
                self._check_program(player)
        except Exception:
            self._close_after_fault()

    def updates(self, player: Player | None, told: Sequence[Message]) -> list[str]:
        """Return the messages for a page whose text is `told`. `player` is None for a session not in play."""
        updates: list[str] = []
        try:
            if CHANNEL_TEXT in self._packages:
                for heard in told:
                    if isinstance(heard, Speech):
                        updates.append(messages.speech(heard.channel, heard.talker, heard[0]))
            if player and self._packages:
                self._add_player(player, updates)
                if LINKS in self._packages:
                    updates += links_in(self._world, player, told)
        except Exception:
            self._close_after_fault()
        self._rooms_entered.clear()
        if self._queued:
            updates += self._queued
            self._queued.clear()
        return updates

    def _close_after_fault(self) -> None:
        """Give up on this client's GMCP, so that a fault does not cost everyone else their batch."""
        log.exception("GMCP for %s met a fault in the server", self._address)
        self.close()

    def _add_player(self, player: Player, updates: list[str]) -> None:
        """Add the changes to the player. Most pages have none, so each part starts with a cheap test."""
        packages = self._packages
        if CHAR_STATUS in packages:
            status = (player.name, self._game.accounts.of(player).role, player.facing, player.x, player.y)
            if status != self._status:
                self._status = status
                updates.append(messages.status(*status))
        has_vitals = (self._world.hooks.vitals or self._vitals) and CHAR_VITALS in packages
        if has_vitals and (vitals := vitals_of(self._world, player)) != self._vitals:
            self._vitals = vitals
            updates.append(message(CHAR_VITALS, vitals))
        if self._place_checked_in is not self._world.definition:
            self._add_place(player, updates)
        if self._program_is_unsent:
            self._program_is_unsent = False
            updates.append(self._program)
        if MAP in packages:
            self._add_map(player, updates)

    def _add_place(self, player: Player, updates: list[str]) -> None:
        world, packages, room = self._world, self._packages, player.room
        if not self._named and CHAR_NAME in packages:
            self._named = True
            updates.insert(0, messages.name(player.name))
        if CHAR_ITEMS in packages:
            had, things = (
                self._things,
                {each: each.label for each in perception.things_in(world, player, player)},
            )
            if had is None or any(had.get(thing, name) != name for thing, name in things.items()):
                updates.append(messages.inventory([*things]))
            elif had != things:
                updates += messages.inventory_changes([*had], [*things])
            self._things = things
        if ROOM_INFO in packages:
            for each in (*self._rooms_entered[:-1], room):
                if (info := self._rooms.room_info(player, each)) is not self._room_info:
                    self._room_info = info
                    updates.append(info)
        self._place_checked_in = world.definition
        doors = [(room.address, name) for name, exit in room.exits.items() if exit.door]
        world.subscriptions.subscribe(self, (player, *doors))

    def _check_program(self, player: Player) -> None:
        """If a report is due and differs from the last, store the program and keep the report to send."""
        now = self._world.clock.now()
        if now < self._program_due:
            self._update_at(self._program_due)
            return
        runner = self._game.programs.of(player)
        runner.after_slice = self._note_slice  # every change to a program is followed by a slice
        self._program_has_run, self._program_due = False, now + _PROGRAM_SECONDS
        if (report := messages.program(runner.machine)) != self._program:
            runner.store()  # work that nobody had seen may not be stored yet
            self._program, self._program_is_unsent = report, True

    def _note_slice(self) -> None:
        self._program_has_run = True
        self._update_at(self._program_due)

    def _add_map(self, player: Player, updates: list[str]) -> None:
        mapped, definition, now = self._mapped, self._world.definition, self._world.clock.now()
        known = len(perception.known_rooms(self._world, player))
        changes = self._world.redefinitions
        is_same_place = mapped and mapped[:2] == (player.room, known) and mapped[2] is definition
        if mapped and is_same_place and mapped[3] == changes:
            return
        if now >= self._map_due:
            self._map_due = now + _MAP_SECONDS
            if drawn := self._rooms.map(player):
                self._mapped = player.room, known, definition, changes
                if not is_same_place or drawn != self._map:
                    updates.append(drawn)
                self._map = drawn
                return
        self._update_at(self._map_due)

    def _update_at(self, when: float) -> None:
        if self._packages and not (self._timer and self._timer.action and self._timer_at <= when):
            self._world.clock.cancel(self._timer)
            self._timer, self._timer_at = self._world.clock.at(when, self._update_soon), when

    def _choose(self, packages: frozenset[str], anew: frozenset[str]) -> None:
        self._packages = packages
        self._forget(anew)
        self.wake()

    def _forget(self, packages: frozenset[str]) -> None:
        """Forget what the client was told of these packages, so that they are sent whole again."""
        if CHAR_NAME in packages:
            self._named = False
        if CHAR_STATUS in packages:
            self._status = None
        if CHAR_VITALS in packages:
            self._vitals = {}
        if CHAR_ITEMS in packages:
            self._things = None
        if ROOM_INFO in packages:
            self._room_info = ""
        if CHAR_PROGRAM in packages:
            self._program = ""
            self._program_has_run = True
        if MAP in packages:
            self._mapped, self._map = None, ""
