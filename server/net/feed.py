"""Keeps a client's picture of the game up to date, over GMCP.

The game sends nothing here. As a session's page is made, its feed compares the world with what that
client was last told. So news leaves only after the commit, and a session with no feed costs nothing.
"""

import logging
from collections.abc import Sequence
from typing import TYPE_CHECKING

from server.content.definitions import WorldDefinition
from server.limits import Bucket
from server.net import gmcp, reports
from server.world.clock import Timer
from server.world.entities import Player, Room, Thing
from server.world.messages import Message, Speech

if TYPE_CHECKING:
    from server.net.session import Session
    from server.net.sessions import Sessions

log = logging.getLogger(__name__)

_PROGRAM_SECONDS = 0.1  # between two reports of one program
_MAP_SECONDS = 0.2
_MESSAGES_A_SECOND, _MESSAGES_AT_ONCE = 10, 100  # from the client


class Feed:
    # What the client was last told.
    _named: bool
    _status: object
    _things: list[Thing] | None
    _room_info: str
    _program: str
    _mapped: tuple[Room, int, WorldDefinition] | None

    def __init__(self, sessions: "Sessions", session: "Session", topics: frozenset[str]) -> None:
        self._sessions = sessions
        self._session = session
        self._world = sessions.game.world
        self._topics = topics
        self._has_chosen = False
        self._hearing = Bucket(1 / _MESSAGES_A_SECOND, _MESSAGES_AT_ONCE)
        self._posted: dict[str, None] = {}
        self._passed: list[Room] = []
        self._asleep_in: WorldDefinition | None = None  # until `wake` or an edit, `_of_place` has no news
        self._program_has_run = True
        self._timer: Timer | None = None
        self._timer_at = self._program_due = self._map_due = 0.0
        self._forget(topics)

    def hear(self, text: str) -> None:
        """A message from the client. One that means nothing here, or is one too many, is ignored."""
        now = self._world.clock.now()
        if self._hearing.wait(now):
            return
        self._hearing.spend(now)
        name, body = gmcp.parse(text)
        if name == "core.ping":
            self.post("Core.Ping")
        elif name == "char.items.inv":
            self._choose(self._topics | {gmcp.CHAR_ITEMS}, anew=frozenset({gmcp.CHAR_ITEMS}))
        elif name == "core.supports.remove":
            self._choose(self._topics - gmcp.topics_in(body), anew=frozenset())
        elif name in ("core.supports.set", "core.supports.add") and isinstance(body, list):
            kept = self._topics if self._has_chosen and name.endswith("add") else frozenset()
            self._has_chosen, asked = True, gmcp.topics_in(body)
            self._choose(kept | asked, anew=asked - self._topics)

    def post(self, message: str) -> None:
        self._posted[message] = None
        self._stir()

    def passed(self, room: Room) -> None:
        """A mapper needs every room of a quick walk, and not just the last."""
        self._passed.append(room)
        self._world.journal.record(self._passed.pop)

    def wake(self) -> None:
        """The player's place, their things or a door may have changed, perhaps without a word."""
        self._asleep_in = None
        self._stir()

    def close(self) -> None:
        self._topics = frozenset()
        self._world.changes.unwatch(self)
        self._world.clock.cancel(self._timer)

    def news(self, messages: Sequence[Message]) -> list[str]:
        news: list[str] = []
        player = self._session.player
        try:
            if gmcp.CHANNEL_TEXT in self._topics:
                for heard in messages:
                    if isinstance(heard, Speech):
                        news.append(reports.speech(heard.channel, heard.talker, heard[0]))
            if player and self._topics and player.link is self._session:
                self._of_player(player, news)
        except Exception:  # which must not cost everyone else their batch
            log.exception("GMCP for %s met a fault in the server", self._session.address)
            self.close()
        self._passed.clear()
        if self._posted:
            news += self._posted
            self._posted.clear()
        return news

    def _of_player(self, player: Player, news: list[str]) -> None:
        """Most pages change none of this, so each part first asks cheaply whether it might have."""
        topics = self._topics
        if gmcp.CHAR_STATUS in topics:
            status = (player.name, player.account.role, player.facing, player.x, player.y)
            if status != self._status:
                self._status = status
                news.append(reports.status(*status))
        if self._asleep_in is not self._world.definition:
            self._of_place(player, news)
        if self._program_has_run and gmcp.CHAR_PROGRAM in topics:
            self._of_program(player, news)
        if gmcp.MAP in topics:
            self._of_map(player, news)

    def _of_place(self, player: Player, news: list[str]) -> None:
        topics, room = self._topics, player.room
        if not self._named and gmcp.CHAR_NAME in topics:
            self._named = True
            news.insert(0, reports.name(player.name))
        if player.things != self._things and gmcp.CHAR_ITEMS in topics:
            if self._things is None:
                news.append(reports.inventory(player.things))
            else:
                news += reports.inventory_changes(self._things, player.things)
            self._things = player.things.copy()
        if gmcp.ROOM_INFO in topics:
            for each in (*self._passed[:-1], room):
                if (info := self._sessions.atlas.room_info(each)) is not self._room_info:
                    self._room_info = info
                    news.append(info)
        self._asleep_in = self._world.definition
        doors = [(room.address, name) for name, exit in room.exits.items() if exit.door]
        self._world.changes.watch(self, (player, *doors))

    def _of_program(self, player: Player, news: list[str]) -> None:
        now = self._world.clock.now()
        if now < self._program_due:
            self._look_again(self._program_due)
            return
        pilot = self._sessions.game.pilots[player]
        pilot.after_slice = self._note_slice  # whatever changes a program is followed by a slice
        self._program_has_run, self._program_due = False, now + _PROGRAM_SECONDS
        if (report := reports.program(pilot.machine)) != self._program:
            self._world.journal.touch(pilot)  # work that nobody had seen may not be stored yet
            self._program = report
            news.append(report)

    def _note_slice(self) -> None:
        self._program_has_run = True
        self._look_again(self._program_due)

    def _of_map(self, player: Player, news: list[str]) -> None:
        mapped, plan, now = self._mapped, self._world.definition, self._world.clock.now()
        if mapped and mapped[:2] == (player.room, len(player.visited)) and mapped[2] is plan:
            return
        if now >= self._map_due:
            self._map_due = now + _MAP_SECONDS
            if drawn := self._sessions.atlas.map(player):
                self._mapped = player.room, len(player.visited), plan
                news.append(drawn)
                return
        self._look_again(self._map_due)

    def _look_again(self, when: float) -> None:
        if self._topics and not (self._timer and self._timer.action and self._timer_at <= when):
            self._world.clock.cancel(self._timer)
            self._timer, self._timer_at = self._world.clock.at(when, self._stir), when

    def _stir(self) -> None:
        self._sessions.outbox.stir(self._session)

    def _choose(self, topics: frozenset[str], anew: frozenset[str]) -> None:
        self._topics = topics
        self._forget(anew)
        self.wake()

    def _forget(self, topics: frozenset[str]) -> None:
        """These are told from the beginning."""
        if gmcp.CHAR_NAME in topics:
            self._named = False
        if gmcp.CHAR_STATUS in topics:
            self._status = None
        if gmcp.CHAR_ITEMS in topics:
            self._things = None
        if gmcp.ROOM_INFO in topics:
            self._room_info = ""
        if gmcp.CHAR_PROGRAM in topics:
            self._program = ""
            self._program_has_run = True
        if gmcp.MAP in topics:
            self._mapped = None
