"""Sets the interpreter and the process up for a large world and thousands of sockets."""

import asyncio
import gc
import math
import sys
from collections.abc import Callable

_THRESHOLDS = (5000, 0, 0)  # so a full collection comes after some 15,000 new objects at the latest
_MOST_UNFROZEN = 2000
_SECONDS_WHEN_BUSY, _SECONDS_WHEN_IDLE = 0.03, 1.0  # between counts of the young objects
_MOST_YOUNG = 500
_BLOCKS_A_CONNECTION = 600  # twice what a telnet player takes
_BLOCKS_A_SEARCH = 4_000_000  # for a long search of VAL's at its limit of memory; it frees them itself


def tune_process(count_connections: Callable[[], int], count_searches: Callable[[], int] = lambda: 0) -> None:
    # The world lives as long as the process. Frozen, its size adds nothing to the collector's pauses.
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS)
    # It replaces any other, since a node tunes again for each world that it loads.
    gc.callbacks[:] = [OldObjects(count_connections, count_searches)]
    gc.enable()
    # The database's thread waits this long for the GIL whenever the game is busy.
    sys.setswitchinterval(0.001)
    if sys.platform != "win32":
        import resource

        # Each player is a file descriptor, and the usual soft limit is 1,024.
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_240 if hard == resource.RLIM_INFINITY else hard
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


class OldObjects:
    """Keeps garbage collections short, by freezing the objects that survive them whenever there are many.

    A collection holds everyone up, for a time that grows with the objects that are not frozen. A frozen
    object is still freed when its last reference goes, but not if it is in a cycle. So everything is looked
    through again if memory doubles, beyond what the connections and long searches account for.
    """

    def __init__(self, count_connections: Callable[[], int], count_searches: Callable[[], int]) -> None:
        self._count_connections, self._count_searches = count_connections, count_searches
        self._loop = asyncio.get_running_loop()
        self._blocks: float = sys.getallocatedblocks()  # at the start, or after everything was looked through
        self._loop.call_soon(self._count_young, _SECONDS_WHEN_BUSY)

    def __call__(self, phase: str, info: dict[str, int]) -> None:
        if phase != "stop" or info["generation"] != 2 or self._loop.is_closed():
            return
        if _objects_in(2) <= _MOST_UNFROZEN:
            return
        gc.freeze()
        connections = self._count_connections() * _BLOCKS_A_CONNECTION
        searches = self._count_searches() * _BLOCKS_A_SEARCH
        if sys.getallocatedblocks() > 2 * self._blocks + connections + searches:
            self._blocks = math.inf
            self._loop.call_soon_threadsafe(self._collect_everything)

    def _count_young(self, waited: float) -> None:
        """Python counts only the growth in objects. It misses those that replace others, as timers do."""
        if is_busy := gc.isenabled() and _objects_in(0) > _MOST_YOUNG:
            gc.collect()
        if self in gc.callbacks:  # or the process has been tuned again
            wait = _SECONDS_WHEN_BUSY if is_busy else min(waited * 1.5, _SECONDS_WHEN_IDLE)
            self._loop.call_later(wait, self._count_young, wait)

    def _collect_everything(self) -> None:
        gc.unfreeze()
        gc.collect()
        gc.collect()  # of nothing, or Python would let the next one grow in proportion to that one
        self._blocks = sys.getallocatedblocks()


def _objects_in(generation: int) -> int:
    # No other thread can run while this list exists. One whose unfinished tuple was in it would fail.
    return sum(map(len, map(gc.get_objects, [generation])))
