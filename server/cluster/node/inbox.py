"""Reads the stored messages for a node's zones, and has each acted on once."""

import asyncio
from collections.abc import Callable, Collection, Iterable
from functools import partial

from db.node_store import NodeStore
from db.rows import Deletion, NodeMessageRow
from server.cluster.node.sender import Sender
from server.world.journal import Journal


class Inbox:
    def __init__(
        self,
        store: NodeStore,
        zones: Collection[str] | None,
        journal: Journal,
        sender: Sender,
        act: Callable[[str], None],
    ) -> None:
        self._store, self._zones, self._journal, self._sender, self._act = store, zones, journal, sender, act
        self._done: set[tuple[int, int]] = set()  # those whose deletion may not be committed yet
        self._in_hand: NodeMessageRow | None = None
        self._turn = asyncio.Lock()
        self._reads_begun = self._reads_ended = 0

    async def read(self) -> None:
        """Act on all that was committed before this call. Calls that wait together share one read."""
        needed = self._reads_begun + 1
        async with self._turn:
            if self._reads_ended < needed:
                self._reads_begun += 1
                self.take(await self._store.messages_for(self._zones))
                self._reads_ended = self._reads_begun

    def take(self, waiting: Iterable[NodeMessageRow]) -> None:
        before, self._done = self._done, set()
        for row in sorted(waiting, key=lambda row: (row.stamp, row.epoch)):
            key = row.stamp, row.epoch
            if key not in before:
                self._in_hand = row
                if key not in self._done:
                    self._sender.see(row.stamp)
                    self._act(row.body)
                if self._in_hand:
                    self._delete(row)
            self._done.add(key)

    def keep(self) -> Callable[[], None]:
        """Leave the message in hand stored, for any successor, until the returned function is called."""
        row, self._in_hand = self._in_hand, None
        assert row is not None
        return partial(self._delete, row)

    def _delete(self, row: NodeMessageRow) -> None:
        self._journal.write(Deletion(row))
        self._sender.flush_soon()
