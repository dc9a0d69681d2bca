"""Holds what a node has to tell other processes until the commit of whatever caused it."""

from collections.abc import Callable, Iterable

from db.rows import NodeMessageRow
from server.cluster.messages import OnLink
from server.cluster.node.stored_messages import Stored, encode_stored
from server.cluster.peers import Peer, Peers
from server.world.world import World

Addressed = tuple[Peer, OnLink]


class Sender:
    def __init__(self, world: World, peers: Peers, epoch: int, flush_soon: Callable[[], None]) -> None:
        self.peers = peers
        self.queued: list[Addressed] = []
        self.flush_soon = flush_soon
        self._world, self._epoch = world, epoch
        self._stamp = 0

    def send(self, peer: Peer | None, message: OnLink) -> None:
        """Send a message after the next commit. It is lost if either process dies first."""
        if peer:
            self.queued.append((peer, message))
            self.flush_soon()

    def store(self, zone: str, message: Stored) -> None:
        """Have the next commit store a message for the node of a zone. A rollback takes it back."""
        self.store_for_all([zone], message)

    def store_for_all(self, zones: Iterable[str], message: Stored) -> None:
        """A node that runs several of the zones acts on it once."""
        stamp, body = self.stamp(), encode_stored(message)
        for zone in zones:
            self._world.journal.write(NodeMessageRow(zone, stamp, self._epoch, body))
        self.flush_soon()

    def stamp(self) -> int:
        """Return a number above any that this node has made or seen, so that causes sort before effects."""
        self._stamp = max(self._stamp + 1, int(self._world.clock.now() * 1_000_000))
        return self._stamp

    def see(self, stamp: int) -> None:
        self._stamp = max(self._stamp, stamp)
