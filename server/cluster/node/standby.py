"""Waits for the locks of a node's zones, and takes them from a holder that has stopped beating."""

import asyncio
import logging
import random
from collections.abc import Callable

from db.node_store import LOBBY, Claim, Holder, NodeStore, ZoneLocks
from db.store import DatabaseError, DatabaseInUse, DatabaseTooNew
from server.cluster.bus import BusHealth
from server.text.english import listed

log = logging.getLogger(__name__)

EVICTION_SECONDS = 10.0  # without a beat, while our own bus works
_LOADING_SECONDS = 60.0  # the same before the first beat, since a large world takes a while to load
_OVERLAP_SECONDS = 2.0  # PostgreSQL needs a moment to notice that a holder was killed
_LOOK_SECONDS = 0.2


class Overlap(Exception):
    """Another node runs some of the zones, and is not one that this could stand by for."""


async def take_zones(
    locks: ZoneLocks, claim: Claim, health: BusHealth, on_standing_by: Callable[[], None], is_first_try: bool
) -> NodeStore:
    """Raises Overlap, DatabaseInUse or DatabaseTooNew, and at a first try any other DatabaseError."""
    loop = asyncio.get_running_loop()
    seen: dict[tuple[int, int], float] = {}  # when each holder was first seen with its count of beats
    first_seen: dict[int, float] = {}
    is_standing_by, complaint = False, ""
    while True:
        try:
            # A node that cannot speak would only keep a better one out.
            found = await locks.take(claim) if health.works else []
            if not isinstance(found, list):
                return found
            is_first_try, complaint, now = False, "", loop.time()
            seen = {(each.id, each.beats): seen.get((each.id, each.beats), now) for each in found}
            first_seen = {each.id: first_seen.get(each.id, now) for each in found}
            for holder in found:
                if holder.claim and not holder.claim.is_like(claim):
                    if now - first_seen[holder.id] > _OVERLAP_SECONDS:
                        raise Overlap(_describe(claim, holder.claim))
                    continue
                if holder.claim and not is_standing_by:
                    is_standing_by = True
                    on_standing_by()
                if health.seconds_working_since(seen[holder.id, holder.beats]) > _patience_with(holder):
                    log.warning("the node that has these zones has stopped beating, so it is evicted")
                    await locks.evict(holder)
        except DatabaseError as error:
            if is_first_try or isinstance(error, DatabaseInUse | DatabaseTooNew):
                raise
            if str(error) != complaint:
                complaint = str(error)
                log.error("%s; trying again", error)
            seen = {}
        await asyncio.sleep(_LOOK_SECONDS * random.uniform(0.5, 1.0))  # so that no race ends in a draw twice


def _patience_with(holder: Holder) -> float:
    return _LOADING_SECONDS if holder.claim and not holder.beats else EVICTION_SECONDS


def _describe(ours: Claim, theirs: Claim) -> str:
    shared = sorted(ours.zones & theirs.zones - {LOBBY})
    return (
        f"another node already serves {listed(shared[:10]) or 'the start room, or all zones'}, and its zones "
        "are not the same as these; two nodes must have the same zones, or none in common"
    )
