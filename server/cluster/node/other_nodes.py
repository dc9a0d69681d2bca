"""Watches which zones other nodes run, and warns of zones that none does and of files that differ."""

import logging

from db.node_store import NodeStore
from server.cluster.peers import Peer, Peers
from server.text.english import listed
from server.world.world import World

log = logging.getLogger(__name__)

_LOOKS_BEFORE_A_WARNING = 4  # an edit reaches the nodes at slightly different times
_MOST_LISTED = 10


class OtherNodes:
    def __init__(self, world: World, peers: Peers, store: NodeStore) -> None:
        self.own_files = ""  # a digest, which whoever reads the files keeps up to date
        self.unserved: list[str] = []
        self._world, self._peers, self._store = world, peers, store
        self._served: set[str] = set()
        self._just_met: set[str] = set()
        self._looks_differing: dict[Peer, int] = {}
        world.hooks.is_reachable = lambda zone: zone.definition.id in self._served

    def meet(self, node: Peer) -> None:
        """Take a new node's word that it has its locks, until the next look."""
        self._served.update(node.beat.zones)
        self._just_met.update(node.beat.zones)

    async def look(self) -> None:
        if not self._world.is_split:
            return
        self._just_met = set()
        self._served = await self._store.served_zones() | self._just_met
        unserved = sorted(
            id for id, zone in self._world.zones.items() if zone.is_remote and id not in self._served
        )
        if unserved != self.unserved:
            self.unserved = unserved
            shown = unserved[:_MOST_LISTED] + [f"{len(unserved) - _MOST_LISTED:,} more"] * (
                len(unserved) > _MOST_LISTED
            )
            if unserved:
                log.warning("no node serves %s, so the ways there are closed until one does", listed(shown))
            else:
                log.info("every zone is served")
        self._compare_files()

    def _compare_files(self) -> None:
        differing = [
            each
            for each in self._peers.nodes
            if self._peers.is_answering(each) and each.beat.files != self.own_files
        ]
        self._looks_differing = {node: self._looks_differing.get(node, 0) + 1 for node in differing}
        for node, looks in self._looks_differing.items():
            if looks == _LOOKS_BEFORE_A_WARNING:
                zones = listed([zone for zone in node.beat.zones if zone][:_MOST_LISTED])
                log.warning("the world's files here differ from those of the node that serves %s", zones)
