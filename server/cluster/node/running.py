"""The life of a node's process: stand by, take the zones, serve them, and on losing them stand by again."""

import asyncio
import logging
from collections.abc import Awaitable, Collection
from contextlib import AbstractAsyncContextManager
from typing import Protocol, TypeVar

from db.node_store import LOBBY, Claim, NodeStore, ZoneLocks
from db.store import DatabaseError, DatabaseLost
from server.cluster.bus import Bus, BusHealth
from server.cluster.node.node import Node
from server.cluster.node.partition import Part, part_of
from server.cluster.node.standby import take_zones
from server.content.definitions import WorldDefinition
from server.game import Game
from server.sessions.admission import Admission
from server.sessions.build_page.analyst import Analyst
from server.sessions.outbox import SECONDS_FOR_LAST_COMMIT

log = logging.getLogger(__name__)

Result = TypeVar("Result")


class Host(Protocol):
    """What a node needs from the process round it."""

    @property
    def analyst(self) -> Analyst | None: ...

    def stand_by(self) -> None: ...

    async def read_files(self) -> WorldDefinition: ...

    def make_game(self, part: Part) -> tuple[Game, Admission]: ...

    def serving(self, node: Node) -> AbstractAsyncContextManager[None]:
        """Is entered when the node is ready, and left before it stops."""


def claim_of(definition: WorldDefinition, zones: Collection[str] | None) -> Claim:
    """With None, all zones are claimed. The node that has the start room is the lobby."""
    own = set(definition.zones if zones is None else zones)
    return Claim(
        frozenset(own | {LOBBY} if definition.rooms[definition.start].zone in own else own), zones is None
    )


async def run_node(host: Host, claim: Claim, locks: ZoneLocks, bus: Bus, stop: asyncio.Event) -> None:
    """Run until `stop` is set. Raises DatabaseError or Overlap."""
    health, is_first_try = BusHealth(bus), True
    try:
        while store := await _unless_stopped(
            take_zones(locks, claim, health, host.stand_by, is_first_try), stop
        ):
            is_first_try = False
            try:
                await _serve(host, claim, store, bus, health, stop)
            except DatabaseLost as lost:
                log.error(
                    "lost hold of the database (%s), so this node forgets its world and stands by", lost
                )
            finally:
                await store.close()
    finally:
        health.close()


async def _serve(
    host: Host, claim: Claim, store: NodeStore, bus: Bus, health: BusHealth, stop: asyncio.Event
) -> None:
    definition = await host.read_files()
    known_zones = {*definition.zones, *await store.served_zones()}
    part = part_of(await store.read(), claim, store.epoch, known_zones)
    game, admission = host.make_game(part)
    node = Node(game, part, claim, store, bus, health, admission, host.analyst)
    del part

    def shut_down() -> None:
        if node.is_lobby:
            node.stop_others()
        stop.set()

    game.shutdown.on_due = shut_down
    try:
        await node.begin()
        async with host.serving(node):
            await _unless_stopped(asyncio.shield(node.lost), stop)
        if node.lost.done():
            raise node.lost.result()
        if not await node.stop(SECONDS_FOR_LAST_COMMIT):
            raise DatabaseError(
                "stopped while the database was failing; the log says why, and what was saved"
            )
    finally:
        node.forget()


async def _unless_stopped(work: Awaitable[Result], stop: asyncio.Event) -> Result | None:
    working, stopping = asyncio.ensure_future(work), asyncio.ensure_future(stop.wait())
    try:
        if not stop.is_set():
            await asyncio.wait([working, stopping], return_when=asyncio.FIRST_COMPLETED)
        return working.result() if working.done() else None
    finally:
        working.cancel()
        stopping.cancel()
