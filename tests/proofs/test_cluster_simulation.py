"""One seed drives a cluster's players and all its failures. SEED=12 runs that seed alone."""

import asyncio
import logging
import os
import random
import re
from types import SimpleNamespace

import pytest

from db.rows import AccountRow, NodeMessageRow, SessionRow, VarRow
from server.cluster.bus import LOST_SECONDS
from server.cluster.node.session import NodeSession
from tests.support import cluster_checks as checks
from tests.support.cluster import FakeCluster, FakeNode
from tests.support.network import make_hashing_cheap
from tests.support.proofs import IS_LONG
from tests.support.simulated_players import STEADY, UNRULY, WORLD, Script, Typist

SEEDS = [int(os.environ["SEED"])] if "SEED" in os.environ else range(300 if IS_LONG else 4)
STEPS = 400
SPLITS = [["port", "isle", "reef"], ["port,isle", "reef"], ["port", "isle,reef"], ["port,reef", "isle"], [""]]

_EXPECTED_ERROR = re.compile(r"lost hold of the database \(the connection|the connection was refused")


class Simulation:
    def __init__(self, folder, seed):
        self.cluster = cluster = FakeCluster(folder, WORLD, seed)
        self.random, self.script = cluster.random, Script(cluster.random)
        self.nodes_fail = seed % 4 != 0
        self.commits = checks.Commits(cluster.postgres)
        self.nodes, self.gateways, self.clients, self.mishaps = [], [], [], []
        self.split = SPLITS[0]
        self.pauses = self.random.choice(
            ((0.01, 0.05, 0.3, 1), (0.05, 0.5, 2.5), (0.05, 0.5, 1.5, 3, 3, 12, 25))
        )
        self.copies = self.random.choice((1, 2))  # of each node, so with 2 it has a standby

    async def run(self):
        await self.begin()
        nats, choose = self.cluster.nats, self.random.choice
        nats.loss, nats.repeats = choose((0, 0.02, 0.15)), choose((0, 0.1))
        nats.longest_delay, self.cluster.postgres.longest_delay = (
            choose((0, 0.02, 0.4)),
            choose((0, 0.005, 0.1)),
        )
        for _ in range(STEPS):
            await self.step()
            checks.check_nothing_is_in_two_places([node.world for node in self.serving()])
        await asyncio.gather(*self.mishaps)
        nats.loss = nats.longest_delay = self.cluster.postgres.longest_delay = 0
        await self.check_at_rest()

    async def begin(self):
        self.start_missing_nodes()
        self.gateways = [await self.cluster.gateway() for _ in range(3)]
        await asyncio.sleep(0.6)
        for player in (*STEADY, *UNRULY):
            self.connect(player, "create").is_from_the_start = True
            await asyncio.sleep(0.1)
        (lobby,) = (node for node in self.serving() if node.node.is_lobby)
        self.clients[0].put(f"claim {lobby.node.game.roles.claim_code}")
        await asyncio.sleep(0.6)

    async def step(self):
        chance, player = self.random.random(), self.random.choice((*STEADY, *UNRULY))
        clients = [each for each in self.clients if each.player == player and not each.closed]
        if chance < 0.04:
            mishaps = [self.stop_bus, self.cut_gateway_off, self.kill_gateway]
            if self.nodes_fail:
                mishaps += [self.kill, self.kill_at_commit, self.kill_at_commit, self.kill_at_commit]
                mishaps += [self.stop, self.freeze, self.cut_off, self.stop_database, self.split_anew]
            self.mishaps.append(asyncio.create_task(self.random.choice(mishaps)()))
        elif not clients or (chance < 0.05 and player != "Ann"):
            self.connect(player)
        elif clients[-1].can_type:
            self.play(clients[-1], chance)
        await asyncio.sleep(self.random.choice((0, 0, 0.001, 0.002, 0.02, 0.1, 0.5)))

    # Players

    def connect(self, player, verb="connect"):
        client = Typist(
            self.random.choice(self.gateways), f"10.0.0.{len(self.clients) + 1}", player, self.commits.marks
        )
        for other in self.clients:
            if other.player == player and not other.closed:
                other.may_end = client.may_end = True  # either login can be the later
        self.clients.append(client)
        names = [row.name for row in self.cluster.postgres.table(AccountRow)]
        client.log_in(UNRULY[player] if UNRULY.get(player) in names else player, verb)
        return client

    def play(self, client, chance):
        if chance < 0.06 and client.player != "Ann":
            client.may_end = client.is_leaving = True
            client.do("quit") if self.random.random() < 0.7 else client.close()
        else:
            client.do(
                "\n".join(self.script.line(client.player) for _ in range(self.random.choice((1, 1, 3))))
            )

    # Mishaps

    def serving(self):
        holders = self.cluster.postgres.holders.values()
        return [node for node in self.nodes if node.node and node.locks.store in holders]

    def start_missing_nodes(self):
        for node in self.nodes:
            if node.task.done() and not node.task.cancelled():
                error = node.task.exception()  # a node that starts while the database is down gives up
                assert error is None or _EXPECTED_ERROR.search(str(error)), error
        self.nodes = [node for node in self.nodes if not (node.task.done() or node.task.cancelling())]
        for zones in self.split if self.cluster.postgres.is_up else ():
            zones = zones.split(",") if zones else None
            for _ in range(self.copies - sum(node.zones == zones for node in self.nodes)):
                self.nodes.append(FakeNode(self.cluster, zones, clock_error=self.random.uniform(0, 1)))

    async def pause(self):
        seconds = self.random.choice(self.pauses)
        await asyncio.sleep(seconds)
        return seconds

    async def kill(self):
        for node in self.some_node():
            node.kill()
        await self.restart()

    async def kill_at_commit(self):
        kind = self.random.choice((NodeMessageRow, SessionRow, VarRow))
        for node in self.some_node():
            node.kill_at_commit(lambda row: type(row) is kind)
            await asyncio.wait([node.task], timeout=3)
            node.kill()
        await self.restart()

    async def stop(self):
        for node in self.some_node():
            node.ask_to_stop()
            await asyncio.wait([node.task], timeout=3)
            node.kill()
        await self.restart()

    async def freeze(self):
        for node in self.some_node():
            node.freeze()
            await self.pause()
            node.freeze(False)

    async def cut_off(self):
        """From the bus, and perhaps from the database too."""
        for node in self.some_node():
            node.cut_off()
            if self.random.random() < 0.5:
                node.locks.is_joined.set()
            await self.pause()
            if not node.task.cancelling():
                node.cut_off(False)

    async def split_anew(self):
        self.split = self.random.choice(SPLITS)
        for node in self.nodes:
            node.kill()
        await self.restart()

    async def stop_database(self):
        self.cluster.postgres.crash()
        await self.pause()
        self.cluster.postgres.is_up = True
        self.start_missing_nodes()

    async def stop_bus(self):
        self.cluster.nats.is_up = False
        if await self.pause() > LOST_SECONDS / 2:  # a login that is under way may be given up
            for client in self.clients:
                client.may_end |= "About " not in client.text
        self.cluster.nats.is_up = True

    async def cut_gateway_off(self):
        gateway = self.random.choice(self.gateways[1:])
        if not gateway.bus.is_cut:
            gateway.bus.is_cut = True
            seconds = await self.pause()
            gateway.bus.is_cut = gateway not in self.gateways
            if seconds > LOST_SECONDS:
                for client in self.clients:
                    client.may_end |= client.network is gateway

    async def kill_gateway(self):
        new = await self.cluster.gateway()
        gateway = self.gateways.pop(self.random.choice((1, 2)))
        gateway.kill()
        self.gateways.append(new)
        for client in self.clients:
            if client.network is gateway:
                client.may_end = client.closed = True

    def some_node(self):
        """A node that serves, in a list that is empty if none does."""
        return self.random.sample(serving := self.serving(), min(len(serving), 1))

    async def restart(self):
        await self.pause()
        self.start_missing_nodes()

    # Checks

    async def check_at_rest(self):
        await asyncio.sleep(LOST_SECONDS + 5)
        for client in self.clients:
            if not client.closed and not client.can_type and not client.is_leaving:
                client.close()  # its login was refused
        playing = [client for client in self.clients if not client.closed]
        for client in playing:
            client.may_end = False
            client.do(self.script.mark())
        await asyncio.sleep(2)
        dropped = [
            (each.address, each.text[-200:]) for each in self.clients if each.closed and not each.may_end
        ]
        assert not dropped, dropped
        await self.check_state(playing)
        saved = self.cluster.stored()
        for client in self.clients:
            checks.check_lines(client, saved, self.commits.posts)
        if not self.nodes_fail:
            checks.check_talk_was_heard_once(self.clients)

        for client in playing:
            client.put("quit")
        await asyncio.sleep(2)
        await self.check_state([])
        assert not any(gateway.relay._sessions for gateway in self.gateways)

    async def check_state(self, playing):
        nodes = self.serving()
        assert len(nodes) == len(self.split) and not self.commits.faults
        while any(node.world.journal.pending or node.node._sessions.outbox._task for node in nodes):
            await asyncio.sleep(0.001)
        checks.check_nothing_is_in_two_places([node.world for node in nodes])
        checks.check_all_agree_on_who_is_online(nodes, self.cluster.stored(), playing)
        checks.check_nodes_keep_only_their_own(nodes)
        checks.check_memory_is_as_stored(nodes, self.cluster.stored())
        checks.check_counts(self.cluster.stored())


@pytest.fixture
def simulate(tmp_path, monkeypatch, caplog):
    def simulate(seed):
        random.seed(seed)  # for the standbys' jitter
        simulation = Simulation(tmp_path, seed)
        with asyncio.Runner(loop_factory=FakeCluster.loop_factory) as runner:
            virtual_time = SimpleNamespace(perf_counter=runner.get_loop().time)
            monkeypatch.setattr("server.sessions.outbox.time", virtual_time)
            try:
                runner.run(simulation.run())
            finally:
                errors = [each.getMessage() for each in caplog.records if each.levelno >= logging.ERROR]
                assert not [error for error in errors if not _EXPECTED_ERROR.search(error)]
        return simulation

    make_hashing_cheap(monkeypatch)
    return simulate


@pytest.mark.logs_errors
@pytest.mark.parametrize("seed", SEEDS)
def test_nothing_is_lost_or_doubled_whatever_fails(simulate, seed):
    simulate(seed)


@pytest.mark.logs_errors
def test_a_seed_repeats_exactly(simulate):
    first, second = ([client.unread for client in simulate(1).clients] for _ in range(2))
    assert first == second


def do_nothing(*_):
    pass


def restore_without_lines(session, row, restore=NodeSession.restore):
    restore(session, row._replace(lines=0))


async def commit_in_the_background(node, changes):
    node._start(node._store.commit(changes))


# What is replaced, and by what.
BREAKAGES = {
    "lines are done again": ("node.session.NodeSession.restore", restore_without_lines),
    "the rest of a line is lost": ("node.session._GuardedInput.put_first", do_nothing),
    "home is not begun again": ("node.session.NodeSession.if_interrupted", do_nothing),
    "output comes before its commit": ("node.node.Node.commit", commit_in_the_background),
    "lost output is not announced": ("node.session.OUTPUT_LOST", "Hello."),
    "any row is committed": ("node.foreign_rows.ForeignRows._is_ours", lambda *_: True),
    "messages stay stored": ("node.inbox.Inbox._delete", do_nothing),
    "taken things are made again": ("node.avatars.Avatars.note_taken", do_nothing),
    "moves are not reported": ("node.presence.Presences.note_changes", do_nothing),
    "lost gateways keep their players": ("peers.Peers.is_lost", lambda *_: False),
}


@pytest.mark.logs_errors
@pytest.mark.parametrize("name", BREAKAGES if IS_LONG else ["lines are done again"])
def test_the_checks_notice_code_that_is_broken(simulate, monkeypatch, name):
    target, replacement = BREAKAGES[name]
    monkeypatch.setattr(f"server.cluster.{target}", replacement)
    with pytest.raises(AssertionError):
        for seed in range(1, 200):
            simulate(seed)
