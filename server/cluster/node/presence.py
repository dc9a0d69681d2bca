"""Knows which node has each player who is online, and shows the game the remote ones as online too."""

import asyncio
from collections.abc import Iterable
from contextlib import suppress

from db.node_store import LOBBY
from db.rows import AvatarRow
from server.cluster.messages import Presence
from server.cluster.node.remote_client import RemoteClient
from server.cluster.node.sender import Sender
from server.cluster.node.stored_messages import Quit
from server.game import Game
from server.sessions.admission import Admission
from server.world.entities import Player, Room, Zone

_SECONDS_TO_LOG_OUT = 5.0


class Presences:
    """Each node reports its own players to the lobby, which passes the news on to all."""

    def __init__(self, game: Game, admission: Admission, sender: Sender, home_zone: str) -> None:
        """`home_zone` is any zone of this node's, and is LOBBY on the lobby."""
        self.news: dict[str, Presence] = {}  # that has not been passed on
        self.is_urgent = False  # whether it has a login or a logout, which do not wait for the next beat
        self._game, self._world, self._admission, self._sender = game, game.world, admission, sender
        self._home_zone = home_zone
        self._remote: dict[str, Presence] = {}  # of those who are online
        self._stamps: dict[str, int] = {}
        self._reported: dict[Player, tuple[str, str, str | None]] = {}  # room, address, message of being away
        self._quitting: dict[Player, asyncio.Event] = {}
        start = game.world.start
        # The room of a remote player whose own is unknown here, or is one of ours that they have not reached.
        self.nowhere = Room(start.definition, Zone(start.zone.definition, is_remote=True))

    def zone_of(self, key: str) -> str:
        """Return a zone of the node that has a remote player, as far as is known here."""
        presence = self._remote.get(key)
        return presence.zone or LOBBY if presence else LOBBY

    def zone_for(self, player: Player) -> str:
        """Return the zone by which others can find a player of ours."""
        zone = player.room.zone
        is_plain = not (zone.home or zone.is_remote) and self._world.zones.get(zone.definition.id) is zone
        return zone.definition.id if is_plain else self._home_zone

    def everyone(self) -> list[Presence]:
        own = [self._of_own(player) for player in self._world.online.values() if not player.is_remote]
        return own + (list(self._remote.values()) if self._home_zone == LOBBY else [])

    # Our own players

    def note_login_or_logout(self, player: Player) -> None:
        if self._world.is_split and self._home_zone == LOBBY and not player.is_remote:
            self._reported.pop(player, None)
            self.news[player.key], self.is_urgent = self._of_own(player), True

    def note_changes(self) -> None:
        away, clients, reported = self._game.profiles.away, self._game.clients, self._reported
        own = (player for player in self._world.online.values() if not player.is_remote)
        self._reported = {each: (each.room.address, clients[each].address, away.get(each)) for each in own}
        self.news |= {
            player.key: self._of_own(player)
            for player, now in self._reported.items()
            if reported.get(player) != now
        }

    def hand_over(self, player: Player, zone: str | None, address: str = "") -> None:
        """Note that a player has gone to the node of `zone`, or with None has logged out."""
        player.is_remote = True
        self._reported.pop(player, None)  # or if they came back before the next beat, nobody would hear so
        away = self._game.profiles.away.get(player)
        self.learn([Presence(player.key, self._sender.stamp(), zone, player.room.address, address, away)])

    def take_over(self, player: Player) -> None:
        """Note that a remote player is ours now. They are not online until the game puts them into play."""
        self._show(player, Presence(player.key, self._sender.stamp(), None))
        player.is_remote = False
        if has_come := self._quitting.pop(player, None):
            has_come.set()

    def _of_own(self, player: Player) -> Presence:
        if not player.is_online:
            return Presence(player.key, self._sender.stamp(), None)
        address, away = self._game.clients[player].address, self._game.profiles.away.get(player)
        return Presence(
            player.key, self._sender.stamp(), self.zone_for(player), player.room.address, address, away
        )

    # Remote players

    def learn(self, news: Iterable[Presence]) -> None:
        for presence in news:
            self._sender.see(presence.stamp)
            player = self._world.players.get(presence.key)
            if player and player.is_remote and presence.stamp > self._stamps.get(player.key, 0):
                self._show(player, presence)
                if self._home_zone == LOBBY:
                    self.news[player.key] = presence

    def learn_all(self, online: list[Presence], stamp: int) -> None:
        self.learn(
            [Presence(key, stamp, None) for key in self._remote.keys() - {each.key for each in online}]
        )
        self.learn(online)

    def forget(self, player: Player) -> None:
        """Drop a remote player whose name is no more."""
        self._show(player, Presence(player.key, 0, None))
        del self._stamps[player.key]

    def move(self, player: Player, address: str) -> None:
        """Note the room that a remote player is in."""
        room = self._world.rooms.get(address)
        player.room = room if room and room.zone.is_remote else self.nowhere
        player.restore(AvatarRow(player.key, address, 0, 0, player.facing))

    def send_quit(self, player: Player, farewell: str) -> None:
        if self._home_zone == LOBBY:  # to which they come back
            self._quitting.setdefault(player, asyncio.Event())
        self._sender.store(self.zone_of(player.key), Quit(player.key, farewell))

    async def wait_for_logouts(self) -> None:
        """Wait, for a few seconds at most, until the lobby has back all who have been told to quit."""
        waited_for = dict(self._quitting)
        with suppress(TimeoutError):
            async with asyncio.timeout(_SECONDS_TO_LOG_OUT):
                for has_come in waited_for.values():
                    await has_come.wait()
        for player in waited_for:
            self._quitting.pop(player, None)

    def _show(self, player: Player, presence: Presence) -> None:
        game, world, key = self._game, self._world, player.key
        self._stamps[key] = presence.stamp
        if old := self._remote.pop(key, None):
            self._admission.leave(old.address)
        game.profiles.away.pop(player, None)
        if player.is_online != (presence.zone is not None):
            world.subscriptions.changed("players")
        player.is_online = presence.zone is not None
        if not player.is_online:
            world.online.pop(key, None)
            game.clients.pop(player, None)
            return
        self._remote[key], world.online[key] = presence, player
        self._admission.count(presence.address)  # so the lobby's limits by address hold for all nodes
        game.clients[player] = RemoteClient(player, presence.address, self.send_quit)
        if presence.away is not None:
            game.profiles.away[player] = presence.away
        self.move(player, presence.room)
