"""The gateway and the sessions in this process, with fake sockets and a virtual clock."""

import asyncio
import re

from argon2 import PasswordHasher

from db.rows import Saved
from db.store import DatabaseError
from server.gateway.router import Router
from server.gateway.settings import Listing
from server.gateway.telnet.connection import TelnetConnection
from server.gateway.telnet.mssp import Mssp
from server.sessions.admission import Admission
from server.sessions.manager import SessionManager
from tests.support.live import PASSWORD


class FakeNetwork:
    """It is also the sessions' Store, so that a test can delay commits or make them fail."""

    def __init__(self, harness, saved=None, analyst=None):
        self.harness = harness
        self.failing = False
        self.commits_allowed = asyncio.Event()
        self.commits_allowed.set()
        self.router = Router()
        self.admission = Admission(harness.clock.now, harness.limits, lifted=False)
        self.sessions = SessionManager(
            harness.game,
            saved or Saved(),
            self,
            self.admission,
            lambda message: self.router.receive(message),
            analyst,
        )
        self.router.send = self.sessions.receive
        self.mssp = Mssp(Listing(), {"telnet": 4000})
        self._worker = self.sessions._services.worker

    async def commit(self, changes):
        await self.commits_allowed.wait()
        if self.failing:
            raise DatabaseError("disk is full")
        self.harness.changes += changes

    async def settle(self, seconds=0.0):
        """Let everything happen that can, in `seconds` of virtual time."""
        self.harness.clock.advance(seconds)
        self.sessions.outbox.flush_soon()
        calm = 0
        while calm < 30:
            busy = self._worker._busy.locked() or any(
                getattr(each, "_next_piece", None) for each in self.connections
            )
            calm = 0 if busy else calm + 1
            await asyncio.sleep(0.001 if busy else 0)

    @property
    def connections(self):
        return list(self.router.connections.values())

    async def connect(self, address="10.0.0.1", first=b""):
        client = FakeClient(self, address)
        client.protocol.connection_made(client)
        if first:
            client.protocol.data_received(first)
        await self.settle()
        return client

    async def login(self, verb="create", name="Ann", first=b""):
        client = await self.connect(first=first)
        assert b"Exits:" in await client.type(f"{verb} {name} {PASSWORD}")
        return client


class FakeClient:
    """A client, and the transport that the server sees for it."""

    def __init__(self, network, address):
        self.network, self.address = network, address
        self.protocol = TelnetConnection(network.router, network.mssp, address)
        self.unread, self.closed, self.paused, self.reads = b"", False, False, True

    @property
    def session(self):
        return self.network.sessions._sessions[self.protocol._session]

    def take(self):
        data, self.unread = self.unread, b""
        return data

    async def send(self, *packets):
        """Send each packet, and return the bytes that come back."""
        self.take()
        for packet in packets:
            self.protocol.data_received(packet)
            await self.network.settle()
        return self.take()

    async def type(self, line):
        return await self.send(line.encode() + b"\r\n")

    def write(self, data):
        self.unread += data

    def get_write_buffer_size(self):
        return 0 if self.reads else len(self.unread)

    def get_extra_info(self, name, default=None):
        return default

    def pause_reading(self):
        self.paused = True

    def resume_reading(self):
        self.paused = False

    def is_closing(self):
        return self.closed

    def close(self):
        if not self.closed:
            self.closed = True
            asyncio.get_running_loop().call_soon(self.protocol.connection_lost, None)

    abort = close


def make_hashing_cheap(monkeypatch):
    cheap = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1)
    monkeypatch.setattr("server.accounts.passwords.HASHER", cheap)


def lines_of(data):
    return re.sub(rb"\xff[\xef\xf9]", b"", data).decode().split("\r\n")
