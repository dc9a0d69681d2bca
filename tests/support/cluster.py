"""Gateways and nodes in this process, with fake sockets, a fake bus and database, and a virtual clock."""

import asyncio
import re
from contextlib import asynccontextmanager
from itertools import count
from random import Random

from server.cli.live_editing import editor_of
from server.cluster.node.running import claim_of, run_node
from server.cluster.relay import Relay
from server.content.live_folder import LiveFolder
from server.game import Game
from server.gateway.router import Router
from server.gateway.settings import Listing
from server.gateway.telnet.mssp import Mssp
from server.limits import Limits
from server.sessions.admission import Admission
from server.sessions.live_clock import LiveClock
from tests.support.fake_engines import FakeBus, FakeLocks, FakeNats, FakePostgres
from tests.support.live import PASSWORD
from tests.support.network import FakeClient
from tests.support.virtual_loop import Process, VirtualLoop
from tests.support.worlds import write

_NOT_TEXT = re.compile(rb"\xff\xfa.*?\xff\xf0|\xff[\xfb-\xfe].|\xff[\xef-\xf9]|\r", re.DOTALL)


class FakeCluster:
    loop_factory = VirtualLoop

    def __init__(self, folder, files, seed=0):
        self.folder = write(folder, files)
        self.random = Random(seed)
        self.nats, self.postgres = FakeNats(self.random), FakePostgres(self.random)
        self.limits = None
        self._numbers = count(1)

    async def node(self, zones=None, seconds=0.3):
        node = FakeNode(self, zones and zones.split(","))
        await asyncio.sleep(seconds)
        return node

    async def gateway(self):
        gateway = FakeGateway(self, next(self._numbers))
        await asyncio.sleep(0.05)
        return gateway

    def stored(self):
        return self.postgres.rows.load()


class FakeNode:
    """A node's process, and its Host."""

    analyst = None

    def __init__(self, cluster, zones, clock_error=0.0):
        self.cluster, self.zones, self._clock_error = cluster, zones, clock_error
        self._process = Process()
        self.folder = LiveFolder(cluster.folder)
        if zones:
            self.folder.keep_to(zones)
        self.bus, self.locks = FakeBus(cluster.nats), FakeLocks(cluster.postgres)
        self.node, self.printed, self._stop = None, [], asyncio.Event()
        claim = claim_of(self.folder.definition, zones)
        self.task = asyncio.create_task(
            run_node(self, claim, self.locks, self.bus, self._stop), context=self._process.context
        )

    @property
    def world(self):
        return self.node.game.world

    def kill(self):
        self.bus.is_cut = True
        self.locks.drop()
        self.locks.is_joined.clear()
        self.task.cancel()
        self.freeze(False)

    def kill_at_commit(self, is_wanted):
        """Die just after committing such a change, and before hearing so."""
        self.locks.after_commit = lambda changes: any(map(is_wanted, changes)) and self.kill()

    def freeze(self, is_frozen=True):
        """As SIGSTOP does. Its locks stay, and its messages and timers wait for it."""
        self._process.freeze(is_frozen)

    def ask_to_stop(self):
        self._stop.set()

    async def stop(self):
        self.ask_to_stop()
        await self.task

    def cut_off(self, is_cut=True):
        """It goes on running, but reaches neither the bus nor the database, and keeps its locks."""
        self.bus.is_cut = is_cut
        (self.locks.is_joined.clear if is_cut else self.locks.is_joined.set)()

    def stand_by(self):
        self.printed.append("standing by")

    async def read_files(self):
        self.folder.refresh()
        return self.folder.definition

    def make_game(self, part):
        loop, limits = asyncio.get_running_loop(), self.cluster.limits
        self._clock = clock = LiveClock(lambda: 1_800_000_000 + self._clock_error + loop.time())
        game = Game(
            self.folder.definition, part.saved, clock, limits, 0, editor_of(self.folder), share=part.share
        )
        return game, Admission(clock.now, limits or Limits(), lifted=limits is None)

    @asynccontextmanager
    async def serving(self, node):
        self.node, self._clock.after_timers = node, node.flush_soon
        self.printed.append("serving")
        try:
            yield
        finally:
            self.node = None


class FakeGateway:
    def __init__(self, cluster, number):
        first_session = (number << 32) + 1
        self.bus, self.router = FakeBus(cluster.nats), Router(first_session)
        self.relay = Relay(self.bus, self.router.receive, first_session)
        self.router.send = self.relay.take
        self.mssp = Mssp(Listing(), {"telnet": 4000})

    def kill(self):
        self.bus.is_cut = True
        self.relay.close()

    async def settle(self, seconds=0.1):
        await asyncio.sleep(seconds)

    def connect(self, address="10.0.0.1"):
        client = ClusterClient(self, address)
        client.protocol.connection_made(client)
        client.protocol.data_received(b"\xff\xfb\x1f\xff\xfa\x1f\x01\x00\x00\x00\xff\xf0")  # 256 columns
        return client

    async def login(self, name, verb="create", address="10.0.0.1"):
        client = self.connect(address)
        client.greeting = await client.ask(f"{verb} {name} {PASSWORD}")
        assert "About " in client.greeting, client.greeting
        return client


class ClusterClient(FakeClient):
    def put(self, *lines):
        """Type lines, and do not wait."""
        self.protocol.data_received("".join(f"{line}\r\n" for line in lines).encode())

    def heard(self):
        """All the text since the last call, without prompts."""
        text = _NOT_TEXT.sub(b"", self.take()).decode()
        return "\n".join(filter(None, re.sub(r"(?m)^(\[.*?\] )?(> )+", "", text).split("\n")))

    async def ask(self, *lines, seconds=0.1):
        self.take()
        self.put(*lines)
        await asyncio.sleep(seconds)
        return self.heard()

    async def hears(self, seconds=0.1):
        await asyncio.sleep(seconds)
        return self.heard()
