"""Stand-ins for NATS and PostgreSQL that keep only the promises of those, and fail when they are told to."""

import asyncio
from collections import Counter, defaultdict
from contextvars import copy_context
from itertools import count

from db.memory_store import MemoryStore
from db.node_store import Holder
from db.rows import NodeMessageRow, SessionRow
from db.store import DatabaseError, DatabaseLost


class FakeNats:
    def __init__(self, random):
        self.random = random
        self.is_up = True
        self.loss = self.repeats = 0.0  # the chance of each for a message
        self.longest_delay = 0.0  # a longer one lets messages overtake each other
        self.largest_payload = 1024 * 1024
        self.receivers = defaultdict(dict)
        self.published = Counter()  # by the second part of the subject

    def carry(self, subject, payload):
        assert len(payload) <= self.largest_payload
        self.published[subject.split(".")[1]] += 1
        random = self.random
        for bus in self.receivers[subject] if self.is_up else ():
            for _ in range((random.random() >= self.loss) + (random.random() < self.repeats)):
                delay = 0.0002 + self.longest_delay * random.random() ** 4
                asyncio.get_running_loop().call_later(
                    delay, bus.deliver, subject, payload, context=bus.context
                )


class FakeBus:
    """One process's connection."""

    def __init__(self, nats):
        self.nats, self.is_cut = nats, False

    @property
    def largest_payload(self):
        return self.nats.largest_payload

    def publish(self, subject, payload):
        if not self.is_cut:
            self.nats.carry(subject, payload)

    def subscribe(self, subject, receive):
        self.nats.receivers[subject][self], self.context = receive, copy_context()
        return lambda: self.nats.receivers[subject].pop(self)

    def deliver(self, subject, payload):
        if not self.is_cut and (receive := self.nats.receivers[subject].get(self)):
            receive(payload)


class FakePostgres:
    def __init__(self, random):
        self.random = random
        self.rows = MemoryStore()
        self.is_up = True
        self.seconds = 0.0005  # each way
        self.longest_delay = 0.0
        self.holders = {}  # by id
        self.numbers = count(1)
        self.before_commit = self.on_commit = lambda store, changes: None

    def crash(self):
        self.is_up = False
        self.holders.clear()

    def table(self, kind):
        return list(self.rows._tables[kind].values())


class FakeLocks:
    """One process's way to the database. While it is cut, its statements wait."""

    def __init__(self, postgres):
        self.postgres, self.store = postgres, None
        self.after_commit = lambda changes: None
        self.is_joined = asyncio.Event()
        self.is_joined.set()

    async def travel(self):
        await asyncio.sleep(
            self.postgres.seconds + self.postgres.longest_delay * self.postgres.random.random() ** 4
        )
        await self.is_joined.wait()

    async def take(self, claim):
        await self.travel()
        if not self.postgres.is_up:
            raise DatabaseError("the connection was refused")
        holders = self.postgres.holders
        rivals = [
            each
            for each in holders.values()
            if each.claim.zones & claim.zones or each.claim.is_whole or claim.is_whole
        ]
        if rivals:
            return [Holder(each.epoch, each.claim, each.beats) for each in rivals]
        self.store = store = FakeNodeStore(self, claim, next(self.postgres.numbers))
        holders[store.epoch] = store
        return store

    async def evict(self, holder):
        await self.travel()
        self.postgres.holders.pop(holder.id, None)

    def drop(self):
        if self.store:
            self.postgres.holders.pop(self.store.epoch, None)


class FakeNodeStore:
    def __init__(self, locks, claim, epoch):
        self.locks, self.postgres, self.claim, self.epoch, self.beats = locks, locks.postgres, claim, epoch, 0
        self._turn = asyncio.Lock()

    async def _do(self, work):
        async with self._turn:
            await self._travel()
            result = work()
            await self._travel()  # so an answer can be lost after its work is done
            return result

    async def _travel(self):
        await self.locks.travel()
        if self.epoch not in self.postgres.holders:
            raise DatabaseLost("the connection was closed")

    async def read(self):
        return await self._do(self.postgres.rows.load)

    async def commit(self, changes):
        def save():
            self.postgres.before_commit(self, changes)
            self.postgres.rows.save(changes)
            self.postgres.on_commit(self, changes)
            self.locks.after_commit(changes)

        await self._do(save)

    async def messages_for(self, zones):
        return await self._do(
            lambda: [row for row in self.postgres.table(NodeMessageRow) if zones is None or row.zone in zones]
        )

    async def sessions(self, ids):
        return await self._do(lambda: [row for row in self.postgres.table(SessionRow) if row.id in ids])

    async def served_zones(self):
        return await self._do(
            lambda: {zone for each in self.postgres.holders.values() for zone in each.claim.zones}
        )

    async def beat(self):
        await self._do(lambda: setattr(self, "beats", self.beats + 1))

    async def close(self):
        self.postgres.holders.pop(self.epoch, None)
