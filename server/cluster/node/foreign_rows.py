"""Keeps a node from committing any row that is another node's, and passes on the few that it may cause."""

import logging

from db.node_store import LOBBY
from db.rows import Change, Deletion, MacroRow, PostRow, Row, ThingRow
from server.cluster.node.avatars import Avatars
from server.cluster.node.presence import Presences
from server.cluster.node.rows import OF_THE_CLUSTER, from_named, named, owner_of, zone_of
from server.cluster.node.sender import Sender
from server.cluster.node.stored_messages import NameChanged, Rows
from server.game import Game
from server.social.posts import STAFF_LOG, WRITE_LOG
from server.social.staff_log import LOGGED_ACTS
from server.world.name_change import NameChange
from server.world.things import DESTROYED
from server.world.transaction import transact

log = logging.getLogger(__name__)


class ForeignRows:
    def __init__(
        self, game: Game, avatars: Avatars, presences: Presences, sender: Sender, is_lobby: bool
    ) -> None:
        self._game, self._world, self._avatars = game, game.world, avatars
        self._presences, self._sender, self._is_lobby = presences, sender, is_lobby
        if is_lobby:
            game.world.hooks.on_name_change.append(self._announce)

    def take_own_changes(self, after_handovers: bool = False) -> list[Change]:
        """Like `Journal.take_changes`. What it passes on is among the changes that the journal has next.

        Just after handovers, the players and things that were ours until then still count as ours.
        """
        changes = self._world.journal.take_changes()
        if not self._world.is_split:
            return changes
        own, destroyed = [], []
        for change in changes:
            row = change.row if isinstance(change, Deletion) else change
            if type(row) in OF_THE_CLUSTER or self._is_ours(owner := owner_of(row), after_handovers):
                own.append(change)
                if isinstance(change, ThingRow) and change.holder == DESTROYED:
                    destroyed.append(change.id)
            elif not isinstance(change, Deletion):
                self._pass_on(row, owner)
        for id in destroyed:
            self._report_destroyed(id)
        return own

    def receive(self, message: Rows) -> None:
        things = self._world.things
        self._avatars.learn_taken(message.taken_things)
        for row in from_named(message.rows):
            if isinstance(row, ThingRow) and row.id not in things.by_id:
                things.load(row)
            elif isinstance(row, PostRow):
                self._game.posts.add(row.box, row.author, row.text, LOGGED_ACTS)
            elif isinstance(row, MacroRow):
                self._offer(row)

    def follow(self, message: NameChanged) -> None:
        """Have what is stored here follow the lobby's renaming or deleting of a character."""

        def rewrite() -> None:
            for hook in self._world.hooks.on_name_change:
                hook(change)
            self._world.variables.on_name_change(change)

        change = NameChange(message.old_name, message.new_name, lambda id: False)
        if not self._is_lobby:
            transact(self._world, "a change of name", rewrite)

    def _announce(self, change: NameChange) -> None:
        zones = [id for id, zone in self._world.zones.items() if zone.is_remote]
        self._sender.store_for_all(zones, NameChanged(change.old_name, change.new_name))

    def _is_ours(self, owner: str, after_handovers: bool) -> bool:
        if after_handovers and owner != LOBBY and zone_of(owner) is None:
            return True
        if owner.startswith("player:"):
            player = self._world.players.get(owner.removeprefix("player:"))
            return not player.is_remote if player else self._is_lobby
        zone = zone_of(owner) if owner else LOBBY
        return (
            owner not in self._world.things.remote if zone is None else not self._world.share.is_remote(zone)
        )

    def _pass_on(self, row: Row, owner: str) -> None:
        if isinstance(row, MacroRow):
            self._game.programs.macros.stored.unload(row.player)
            self._sender.store(self._presences.zone_of(row.player), Rows(named([row])))
        elif isinstance(row, PostRow) and row.box in (STAFF_LOG, WRITE_LOG):
            self._sender.store(LOBBY, Rows(named([row])))
        elif owner != LOBBY and not owner.startswith("player:"):
            log.error("a change to %s was not stored, because another node has it", owner)

    def _report_destroyed(self, id: str) -> None:
        """Give a destroyed thing's row to the node of its first room, whose reset makes it again."""
        things, zone = self._world.things, zone_of(id.partition(">")[0])
        if zone is not None and self._world.share.is_remote(zone) and (row := things.absent.take(id)):
            self._avatars.note_taken([id])
            self._sender.store(zone, Rows(named([row]), self._avatars.give_up_listed(id)))

    def _offer(self, offer: MacroRow) -> None:
        if (player := self._world.players.get(offer.player)) is None:
            return
        if player.is_remote:
            if player.is_online or not self._is_lobby:
                self._pass_on(offer, player.id)
            return
        macros = self._game.programs.macros
        has_room = macros.has_room_for_offer(player, offer.offered_by or "")
        if has_room and offer.name not in macros.of(player):
            macros.store(offer)
        else:
            why = "you have a macro of that name" if has_room else "too many offers are waiting"
            self._world.tell(
                player, f"{offer.offered_by}'s offer of '{offer.name}' is void: {why}.", "problem"
            )
