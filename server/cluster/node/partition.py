"""Picks, from all that is stored, the part with which one node starts."""

import re
from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass

from db.node_store import LOBBY, Claim
from db.rows import NodeMessageRow, Row, Saved, SessionRow
from db.tables import rows_of, saved_of
from server.cluster.messages import Presence
from server.cluster.node.rows import OF_THE_CLUSTER, as_cached, is_cached, named, owner_of, zone_of
from server.cluster.node.stored_messages import Avatar, Handover, Logout, Takeover, decode_stored
from server.world.share import RemoteThing, Share
from server.world.things import DESTROYED

_REFERENCE = re.compile(r'\{"id": ?"([^"]+)"\}')


@dataclass
class Part:
    saved: Saved
    share: Share
    sessions: list[SessionRow]
    messages: list[NodeMessageRow]
    presence: list[Presence]  # of the players who are online on other nodes
    # Those who are on their way here, by their keys. Their messages may date from before a migration.
    avatars: dict[str, Avatar]


def part_of(saved: Saved, claim: Claim, epoch: int, known_zones: Collection[str]) -> Part:
    """`known_zones` are those that the files have or another node runs. The lobby adopts any other."""
    places = _Places(saved)
    zones = set(claim.zones)
    if LOBBY in zones:
        named_zones = {each.zone for each in saved.sessions} | {each.zone for each in saved.node_messages}
        named_zones.update(zone for place in places.rows if (zone := zone_of(place)))
        zones |= named_zones - set(known_zones)

    def is_ours(zone: str) -> bool:
        return claim.is_whole or zone in zones

    moving_players, moving_sessions = _on_their_way(saved.node_messages)
    keys = {row.player for row in saved.accounts}
    playing = {row.player: row for row in saved.sessions if row.player in keys}
    own_players = {
        key for key in keys - moving_players.keys() if is_ours(playing[key].zone if key in playing else LOBBY)
    }

    def is_our_place(place: str) -> bool:
        if (key := place.removeprefix("player:")) in keys and key != place:
            return key in own_players
        return is_ours(zone_of(place) or LOBBY)

    own_places = set(filter(is_our_place, places.rows.keys() | places.strays.keys()))
    rows = [row for place in sorted(own_places) for row in places.rows.get(place, ())]
    remote_things = places.named_by(rows, lambda place: not is_our_place(place))
    if not is_ours(LOBBY):
        rows += map(as_cached, filter(is_cached, places.rows.get(LOBBY, ())))
    remote_players = keys - own_players
    rows += [row for row in saved.avatars if row.player in remote_players]
    rooms = {row.player: row.room for row in saved.avatars}
    return Part(
        saved=saved_of(rows),
        share=Share(
            zones=None if claim.is_whole else frozenset(zones),
            remote_players=remote_players,
            remote_things=remote_things,
            taken_things=places.taken_from(own_places, is_our_place),
            spawn_mark=f"{min(claim.zones - {LOBBY}, default='')}-{epoch:x}-",
        ),
        sessions=[
            row if row.player in own_players else row._replace(player=None)
            for row in saved.sessions
            if is_ours(row.zone) and row.id not in moving_sessions
        ],
        messages=[row for row in saved.node_messages if is_ours(row.zone)],
        presence=[
            Presence(key, 1, row.zone, rooms.get(key, ""), row.address)
            for key, row in playing.items()
            if key not in own_players
        ],
        avatars={key: places.avatar_of(key) for key, zone in moving_players.items() if is_ours(zone)},
    )


def references_in(rows: Iterable[Row]) -> set[str]:
    """Find the ids that scripts' stored values name."""
    return {id for row in rows for value in row if type(value) is str for id in _REFERENCE.findall(value)}


def _on_their_way(messages: Iterable[NodeMessageRow]) -> tuple[dict[str, str], set[int]]:
    """Return the zone to which each player who is between nodes is going, and the sessions that are."""
    players, sessions = {}, set()
    for row in messages:
        with suppress(ValueError):  # whoever it is for reports it
            message = decode_stored(row.body)
            if isinstance(message, Handover | Logout):
                players[message.player] = row.zone
            if isinstance(message, Handover | Takeover):
                sessions.add(message.session.id)
    return players, sessions


class _Places:
    """All rows by their place, which is the room, zone or player that holds their owner, or else LOBBY."""

    def __init__(self, saved: Saved) -> None:
        self._things = {row.id: row for row in saved.things}
        self._names = dict[str, str](saved.names)
        self.rows: dict[str, list[Row]] = defaultdict(list)
        for row in rows_of(saved):
            if type(row) not in OF_THE_CLUSTER:
                self.rows[self._place_of(owner_of(row))].append(row)
        # The listed things that have left their homes, each with its own place, by the place of its home.
        self.strays: dict[str, list[tuple[str, str]]] = defaultdict(list)
        for thing in saved.things:
            if thing.holder and (home := thing.id.rpartition(">")[0]):
                self.strays[self._place_of(home)].append((thing.id, self._place_of(thing.id)))

    def avatar_of(self, key: str) -> Avatar:
        own = f"player:{key}"
        rows = self.rows.get(own, [])
        return Avatar(named(rows), self.taken_from([own], own.__eq__), self.named_by(rows, own.__ne__))

    def taken_from(self, places: Iterable[str], is_near: Callable[[str], bool]) -> list[str]:
        return [id for home in places for id, place in self.strays.get(home, ()) if not is_near(place)]

    def named_by(self, rows: Iterable[Row], is_far: Callable[[str], bool]) -> dict[str, RemoteThing]:
        found = {}
        for id in references_in(rows):
            row, listed_as = self._things.get(id), id.rpartition(">")[2].rpartition("#")[0]
            if (row.holder != DESTROYED if row else listed_as) and is_far(self._place_of(id)):
                found[id] = RemoteThing(row.definition if row else listed_as, self._names.get(id, ""))
        return found

    def _place_of(self, id: str) -> str:
        passed = set()
        while id and id not in passed and not id.startswith("player:") and zone_of(id) is None:
            passed.add(id)
            holder = self._things[id].holder if id in self._things else None
            if holder == DESTROYED:  # only a reset of the room that it comes from makes it again
                holder = root if zone_of(root := id.partition(">")[0]) is not None else None
            id = holder or id.rpartition(">")[0]
        return LOBBY if id in passed else id
