"""Plays transcripts through a gateway and several nodes, on a virtual clock."""

import asyncio
from contextlib import contextmanager

from server.limits import Limits
from server.world.transaction import transact
from tests.support.cluster import FakeCluster
from tests.support.live import PASSWORD
from tests.support.virtual_loop import VirtualLoop


@contextmanager
def cluster_driver(folder, shares, builders=()):
    """`shares` has each node's zones, as in "a,b". The first is the lobby."""
    with asyncio.Runner(loop_factory=VirtualLoop) as runner:
        yield _ClusterDriver(runner, folder, shares, builders)


class _ClusterDriver:
    def __init__(self, runner, folder, shares, builders):
        self._run, self._loop, self._shares, self._builders = runner.run, runner.get_loop(), shares, builders
        self._cluster, self._clients, self._output = FakeCluster(folder, {}), {}, []
        self._cluster.limits = Limits()
        self._run(asyncio.sleep(720))  # until noon
        self._start()
        self._gateway = self._run(self._cluster.gateway())

    def now(self):
        return self._loop.time()

    def is_playing(self, player):
        return player.lower() in self.nodes[0].world.online

    def log_in(self, player):
        self._run(self._log_in(player))

    def type(self, player, line):
        self._output.append((player, self._run(self._clients[player].ask(line))))

    def pass_time(self, until):
        self._run(asyncio.sleep(min(until - self.now() + 1e-6, 0.2)))

    def restart(self):
        async def hang_up():
            for client in self._clients.values():
                client.protocol.connection_lost(None)
            await asyncio.sleep(0.1)
            for node in self.nodes:
                node.kill()

        self._run(hang_up())
        self._start()

    def take_output(self):
        output, self._output = self._output, []
        return output + [(name, client.heard()) for name, client in self._clients.items()]

    def _start(self):
        self.nodes = [self._run(self._cluster.node(zones)) for zones in self._shares]
        self._run(asyncio.sleep(1))

    async def _log_in(self, player):
        verb, game = "connect" if player in self._clients else "create", self.nodes[0].node.game
        client = self._clients[player] = self._gateway.connect(f"10.0.0.{len(self._clients) + 1}")
        self._output.append((player, await client.ask(f"{verb} {player} {PASSWORD}", "set pager off")))
        if player in self._builders:
            transact(game.world, "a grant", game.roles.grant, game.world.players[player.lower()], "builder")
