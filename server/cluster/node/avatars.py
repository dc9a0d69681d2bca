"""Takes all that is stored of a player and their things out of a running game, and puts it into another."""

from itertools import islice
from typing import Any, Protocol

from db import rows
from db.rows import AvatarRow, PreferenceRow, Row, ThingRow
from server.cluster.node.partition import references_in
from server.cluster.node.rows import from_named, is_private, named, zone_of
from server.cluster.node.stored_messages import Avatar
from server.game import Game
from server.world.entities import Player
from server.world.share import RemoteThing
from server.world.things import DESTROYED, listed_in

MOST_REMOTE_THINGS = 100_000  # whose names a node keeps. A var that names an older one reads as nil


class _Table(Protocol):
    def load(self, row: Any) -> None: ...

    def unload(self, owner: str, /) -> list[Row]: ...


class Avatars:
    """Call it between transactions, for a player who is out of play. No stored row changes."""

    def __init__(self, game: Game) -> None:
        self._game, self._world, self._things = game, game.world, game.world.things
        world, scripts, kits = game.world, game.scripts, game.kits.storage
        self._by_key: dict[type, _Table] = {
            rows.ProgramRow: game.programs.saved,
            rows.MacroRow: game.programs.macros.stored,
            rows.VisitRow: world.visits,
            rows.LostPlaceRow: world.lost_places,
            rows.MissedThingRow: world.missed_things,
        }
        self._by_id: dict[type, _Table] = {
            rows.NameRow: world.names,
            rows.VarRow: world.variables.stored,
            rows.TokenRow: scripts.tokens,
            rows.TimerRow: scripts.timers,
            rows.RunnerRow: scripts.states,
            rows.FactRow: scripts.facts,
            rows.KitStateRow: kits.states,
            rows.KitTimerRow: kits.timers,
        }

    def unload(self, player: Player) -> Avatar:
        journal, things = self._world.journal, self._things
        carried = list(player.all_things())
        listed = [id for thing in carried for id, _ in listed_in(thing)]
        known = {thing.id: self._known_of(thing.id) for thing in carried}
        for thing in carried:
            self._game.scripts.scheduler.retire_now(thing)
        for thing in player.things.copy():
            things.withdraw(thing)
        thing_rows = self._take_absent([player.id, *known], listed)
        ids = dict.fromkeys([*known, *(row.id for row in thing_rows)])
        if missing := tuple(f"{id}>" for id in ids if id not in known):  # what these list is not known
            listed += [
                id for id in (*things.taken, *things.by_id, *things.absent.by_id) if id.startswith(missing)
            ]

        if journal.unmark_dirty(player):
            journal.write(player.row())
        own: list[Row] = [player.row(), *thing_rows, *self._unload_by_key(player)]
        own += [row for id in (player.id, *ids) for table in self._by_id.values() for row in table.unload(id)]
        far = {id: each for id in references_in(own) if id not in ids and (each := self._known_of(id))}

        things.taken.difference_update(listed)
        self.note_taken([row.id for row in thing_rows if row.holder])
        self._remember({id: each for id, each in known.items() if each})
        return Avatar(named(own), [id for id in listed if id not in ids], far)

    def load(self, player: Player, avatar: Avatar) -> None:
        world, things, tables = self._world, self._things, self._by_key | self._by_id
        loaded = from_named(avatar.rows)
        self._unload_by_key(player)  # whatever was written for them while they were not ours
        for row in loaded:
            if isinstance(row, AvatarRow):
                player.restore(row)
                player.room = world.rooms.get(row.room, world.start)
            elif isinstance(row, ThingRow):
                things.load(row)
            elif isinstance(row, PreferenceRow):
                self._game.preferences.load(row)
            else:
                tables[type(row)].load(row)
        self.learn_taken(avatar.taken_things)
        self._remember({id: each for id, each in avatar.remote_things.items() if not self._is_here(id)})
        for id in references_in(loaded) - avatar.remote_things.keys():
            things.remote.pop(id, None)  # it has come along, or has been destroyed where they were
        things.furnish(player)

    def note_taken(self, ids: list[str]) -> None:
        """Keep the homes that are here from making these things again, which another node now has."""
        for id in ids:
            home = id.rpartition(">")[0]
            zone = zone_of(home)
            if self._is_here(home) if zone is None else not self._world.share.is_remote(zone):
                self._things.taken.add(id)

    def learn_taken(self, ids: list[str]) -> None:
        """Hear which of the things that an arriving container lists are not in it."""
        self._things.taken.update(id for id in ids if not self._is_here(id))

    def give_up_listed(self, home: str) -> list[str]:
        """Return those of the things that a destroyed container lists, at any depth, that may still exist."""
        things, start = self._things, f"{home}>"
        found = [id for id in (*things.taken, *things.by_id, *things.absent.by_id) if id.startswith(start)]
        things.taken.difference_update(found)
        return sorted(found)

    def forget_the_homeless(self) -> None:
        """Delete the rows of destroyed things whose spawned container is gone, so nothing would make them.

        The node that destroyed one could not know that. Call it as a node starts, when each is with its home.
        """
        for row in list(self._things.absent.by_id.values()):
            root, home = row.id.partition(">")[0], row.id.rpartition(">")[0]
            if (
                row.holder == DESTROYED
                and zone_of(root) is None
                and not any(map(self._is_here, (root, home)))
            ):
                self._things.forget_absent(row.id)

    def _unload_by_key(self, player: Player) -> list[Row]:
        found = [row for table in self._by_key.values() for row in table.unload(player.key)]
        return found + self._game.preferences.unload(player.key, is_private)

    def _take_absent(self, holders: list[str], listed: list[str]) -> list[ThingRow]:
        """Take the rows of all that is in these holders, at any depth, or is at home in one of them."""
        absent, found = self._things.absent, []
        for id in listed:
            row = absent.by_id.get(id)
            if row and (
                row.holder is None or (row.holder == DESTROYED and zone_of(id.partition(">")[0]) is None)
            ):
                found.append(row)
                absent.take(id)
        for holder in holders:  # which grows
            for row in absent.inside(holder):
                found.append(row)
                holders.append(row.id)
                absent.take(row.id)
        return found

    def _is_here(self, id: str) -> bool:
        return id in self._things.by_id or id in self._things.absent.by_id

    def _known_of(self, id: str) -> RemoteThing | None:
        if thing := self._things.by_id.get(id):
            return RemoteThing(thing.definition.id, self._world.names.get(id, ""))
        return self._things.remote.get(id)

    def _remember(self, known: dict[str, RemoteThing]) -> None:
        remote = self._things.remote
        remote |= known
        for id in list(islice(remote, max(len(remote) - MOST_REMOTE_THINGS, 0))):
            del remote[id]
