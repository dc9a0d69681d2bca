"""Lets one node, with no standby, run a whole world on a Store that has a lock of its own, such as SQLite."""

import time
from collections.abc import Collection, Sequence

from db.node_store import Claim, Holder
from db.rows import Change, ClockRow, NodeMessageRow, Saved, SessionRow
from db.store import Store

_EPOCH = "epoch"


class LoneNodeStore:
    """It is its own ZoneLocks, since the Store keeps every other server off."""

    def __init__(self, store: Store) -> None:
        self.epoch = 0
        self._store = store
        self._saved = Saved()
        self._messages: list[NodeMessageRow] = []  # only a database that was copied from a cluster has any

    async def take(self, claim: Claim) -> "LoneNodeStore":
        self._saved = saved = self._store.load()
        self._messages = saved.node_messages
        last = next((int(row.time) for row in saved.clocks if row.name == _EPOCH), 0)
        self.epoch = max(last + 1, time.time_ns() // 1_000_000)
        await self.commit([ClockRow(_EPOCH, self.epoch)])
        return self

    async def evict(self, holder: Holder) -> None:
        """There is never another holder."""

    async def read(self) -> Saved:
        saved, self._saved = self._saved, Saved()
        return saved

    async def commit(self, changes: Sequence[Change]) -> None:
        await self._store.commit(changes)

    async def messages_for(self, zones: Collection[str] | None) -> list[NodeMessageRow]:
        messages, self._messages = self._messages, []
        return messages

    async def sessions(self, ids: Collection[int]) -> list[SessionRow]:
        return []  # it is asked only about those that the node does not have

    async def served_zones(self) -> set[str]:
        return set()

    async def beat(self) -> None:
        """There is no standby to see it."""

    async def close(self) -> None:
        """Whoever opened the Store closes it."""
