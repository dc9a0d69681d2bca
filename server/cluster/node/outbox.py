"""A node's Outbox. Its batches also hand players over, and tell other processes what they have committed."""

import asyncio
from typing import Any, Protocol

from db.rows import Change
from server.cluster.node.remote_output import NodeSorter
from server.cluster.node.sender import Addressed
from server.protocol import Page
from server.sessions.outbox import Outbox
from server.sessions.screen import Screen


class Batches(Protocol):
    @property
    def has_work(self) -> bool: ...

    def begin_batch(self) -> list[Change]:
        """Return the first of the batch's rows."""

    def end_batch(self, changes: list[Change], pages: list[tuple[Screen, Page]]) -> list[Addressed]:
        """Add the rest of the rows to `changes`, and return all that is to be sent after the commit."""

    def fail(self) -> None:
        """Is called in the handler of an exception, after which the game may differ from the database."""


class NodeOutbox(Outbox):
    """Pages need no turns here, since all those for one gateway leave in one write."""

    sorter: NodeSorter
    batches: Batches  # it must be set before the event loop next runs

    def __init__(self, *args: Any) -> None:
        super().__init__(*args)
        self.sorter = NodeSorter(self._journal)
        self._is_closed = False

    def close(self) -> None:
        self._is_closed = True
        if self._task:
            self._task.cancel()

    async def _flush(self) -> None:
        try:
            while not self._is_closed and (self._has_work() or self.sorter.remote or self.batches.has_work):
                if len(self._typists) > 1:
                    await self._gather_lines()
                changes = self.batches.begin_batch()
                outgoing = self.batches.end_batch(changes, self._compose())
                if changes:
                    await self._commit(changes)
                for peer, message in outgoing:
                    peer.send(message)
                if not changes:
                    await asyncio.sleep(0)
        except Exception:
            self.batches.fail()
        finally:
            self._task = None
