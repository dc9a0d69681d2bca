"""What must hold of a cluster, whatever has failed. It works out who owns a row without the cluster's code."""

import json
import re
from collections import Counter

from db import rows
from db.node_store import LOBBY
from db.rows import Deletion, NodeMessageRow, SessionRow, ThingRow, VarRow
from server.cluster.node.session import OUTPUT_LOST
from server.game import Game
from server.world.clock import VirtualClock
from server.world.things import DESTROYED

_OF_PLAYERS = (rows.AvatarRow, rows.ProgramRow, rows.VisitRow, rows.MacroRow)
_OF_ENTITIES = (ThingRow, VarRow, rows.TokenRow, rows.TimerRow, rows.NameRow)
_REFUSED_WAY = re.compile("is closed just now|You can't go")


class Commits:
    """Watches every commit. It notes faults, since the node would catch an exception."""

    def __init__(self, postgres):
        self.faults, self.marks = [], set()
        self.posts = {}  # the box and the number of each text
        self._postgres = postgres
        postgres.before_commit = self._check

    def _check(self, store, changes):
        for change in changes:
            row = change.row if type(change) is Deletion else change
            zone = None if type(change) is NodeMessageRow else self._zone_of_row(row)
            if not (zone is None or zone in store.claim.zones or store.claim.is_whole):
                self.faults.append(f"{sorted(store.claim.zones)} committed {change}, which is for {zone!r}")
            if type(change) is VarRow and row.name == "marks":
                self.marks.update(map(int, json.loads(row.value).split()))
            if type(change) is rows.PostRow and re.fullmatch(r"[cmt]\d+", row.text):
                number = row.box.split()[0], row.number  # a renaming moves mail to another box
                if self.posts.setdefault(row.text, number) != number:
                    self.faults.append(f"{row} was posted twice")

    def _zone_of_row(self, row):
        if type(row) is NodeMessageRow:
            return row.zone
        if type(row) is SessionRow:
            return next((each.zone for each in self._postgres.table(SessionRow) if each.id == row.id), LOBBY)
        if isinstance(row, _OF_PLAYERS) or (
            type(row) is rows.PreferenceRow and row.name not in ("title", "news")
        ):
            return self._zone_of(f"player:{row.player}")
        return self._zone_of(row[0]) if isinstance(row, _OF_ENTITIES) else LOBBY

    def _zone_of(self, id):
        """None for a thing that has only just been spawned."""
        if id.startswith("player:"):
            return self._zone_of_player(id.removeprefix("player:"))
        if found := re.fullmatch(r"(?:room|zone):([^/>]*)[^>]*", id):
            return LOBBY if found[1].startswith("~") else found[1]
        row = self._postgres.rows._tables[ThingRow].get((id,))
        holder = row and row.holder
        if holder == DESTROYED:
            holder = id.partition(">")[0] if id.startswith("room:") else None
        holder = holder or id.rpartition(">")[0]
        return self._zone_of(holder) if holder else None

    def _zone_of_player(self, key):
        for row in self._postgres.table(NodeMessageRow):
            if (body := json.loads(row.body))["type"] in ("Handover", "Logout") and body["player"] == key:
                return row.zone
        return next((row.zone for row in self._postgres.table(SessionRow) if row.player == key), LOBBY)


def check_nothing_is_in_two_places(worlds):
    ids = Counter(id for world in worlds for id in world.things.by_id)
    ids.update(key for world in worlds for key, player in world.players.items() if not player.is_remote)
    doubled = [id for id, copies in ids.items() if copies > 1]
    assert not doubled, doubled


def check_memory_is_as_stored(nodes, saved):
    """The nodes together must have what one process would load."""
    worlds = [node.world for node in nodes]
    definition = nodes[0].folder.definition
    alone = Game(definition, saved, VirtualClock(2e9), None).world

    def places(worlds):
        things = {id: each.holder.id for world in worlds for id, each in world.things.by_id.items()}
        own = (each for world in worlds for each in world.players.values() if not each.is_remote)
        return things | {each.id: each.last_address for each in own}

    differences = places(worlds).items() ^ places([alone]).items()
    assert not differences, differences
    assert all(row.holder in (None, DESTROYED) for row in alone.things.absent.by_id.values())


def check_nodes_keep_only_their_own(nodes):
    for node in nodes:
        game, world = node.node.game, node.world
        own = {each for each in world.players.values() if not each.is_remote}
        keys, playing = {each.key for each in own}, {each for each in own if each.is_online}
        ids = {each.id for each in own} | world.things.by_id.keys() | world.things.absent.by_id.keys()
        for table in (world.variables.stored, game.scripts.tokens, game.scripts.timers):
            assert not [
                id for id in _owners(table) if id not in ids and not re.fullmatch("(room|zone):[^>]*", id)
            ]
        assert {*world.visits.groups, *game.programs.macros.stored.groups} <= keys
        assert {*game.preferences.of_everyone("alias")} <= keys
        assert {*game.dispatcher._memories, *game.collector.open_for} <= playing
        assert {each for room in world.rooms.values() for each in room.players} == playing
        assert not world.leaving


def _owners(table):
    return next(each.groups for each in (table, *vars(table).values()) if hasattr(each, "groups"))


def check_all_agree_on_who_is_online(nodes, saved, clients):
    """`clients` are those that are connected and logged in."""
    playing = {row.player: row.address for row in saved.sessions}
    assert sorted(row.address for row in saved.sessions) == sorted(each.address for each in clients)
    rooms = {row.player: row.room for row in saved.avatars if row.player in playing}
    for node in nodes:
        game, sessions = node.node.game, node.node._sessions
        assert {each.key: client.address for each, client in game.clients.items()} == playing
        believed = {key: each.last_address for key, each in node.world.online.items()}
        assert believed == rooms
        assert node.world.players.keys() == {row.player for row in saved.accounts}
        assert sessions._admission._connected == len(playing)
    assert not saved.node_messages


def check_counts(saved):
    """Coins, tokens and timers are neither lost nor doubled, and programs do each step once."""
    values = {(row.owner, row.name): json.loads(row.value) for row in saved.vars}
    coins = sum(value for (_, name), value in values.items() if name == "coins")
    assert coins == sum(row.definition == "item:port/coin" for row in saved.things)
    waiting = {(row.owner, row.name) for row in (*saved.tokens, *saved.timers)}
    for id in (f"player:{row.player}" for row in saved.accounts):
        assert values.get((id, "has_seed"), False) == ((id, "seed") in waiting)
        assert values.get((id, "is_due"), False) == ((id, "ring") in waiting)
        assert re.fullmatch("(1(23?)?)*", values.get((id, "steps"), ""))  # a new program ends the last


def check_lines(client, saved, posts):
    """Each line was done once and in order, and none of its output is missing without a word of that."""
    assert not client.told_too_soon
    text, typed = client.text, client.numbers(r".*mark (\d+)")
    stored = [int(n) for row in saved.vars if row.name == "marks" for n in json.loads(row.value).split()]
    done = [n for n in stored if n in typed]
    assert done == sorted(set(done))
    has_all = not client.may_end or ("quit" in client.typed and "Goodbye." in text)
    skipped = {n for n in typed if n not in done and (has_all or n < max(done, default=0))}
    assert skipped <= set(client.numbers(r".*; mark (\d+)"))  # a way that is closed ends its line
    assert len(skipped) <= len(_REFUSED_WAY.findall(text)) or OUTPUT_LOST in text or client.may_end

    place, is_announced = 0, False
    for found in re.finditer(rf"marked (\d+)|{re.escape(OUTPUT_LOST)}", text):
        if found[1]:
            new_place = done.index(int(found[1])) + 1
            assert new_place == place + 1 or (new_place > place and is_announced)
            place = new_place
        is_announced = not found[1]
    assert place == len(done) or is_announced or client.may_end

    if has_all and client.player not in ("Eve", "Fay"):
        assert not [n for n in client.numbers(r"chat c(\d+)") if f"c{n}" not in posts]
        macros = {row.name: row.program for row in saved.macros}
        for n in client.numbers(r"do edit jig(\d+)"):
            assert re.findall(r"say (\w+)", macros.get(f"jig{n}", "")) == [f"a{n}", f"b{n}"]
    if client.is_from_the_start:  # each `home` was done, so that only the first `home leave` is refused
        assert text.count("not in a home") <= 1 + text.count("try again later") or OUTPUT_LOST in text


def check_talk_was_heard_once(clients):
    """It holds while no node fails. Output is not stored, so it can die with the node that passes it on."""
    present = [each for each in clients if each.is_from_the_start and not each.may_end]
    for speaker in present:
        for listener in present:
            said = [f"c{n}" for n in speaker.numbers(r"chat c(\d+)")]
            said += [f"t{n}" for n in speaker.numbers(rf"tell {listener.player} t(\d+)")]
            heard = re.findall(rf'{speaker.player}(?:: | tells you, ")([ct]\d+)', listener.text)
            assert sorted(heard) == sorted(said)
