"""Watches the world's folder, and says which files have been saved.

The system's notifications tell of most edits at once. Where they cannot be had, or cannot tell of every
file, the folder is polled. The library's own polling is not used, as it compares times by the whole second.
"""

import asyncio
import logging
import os
import platform
import time
from collections.abc import Awaitable, Callable, Collection
from contextlib import aclosing, suppress
from pathlib import Path

from watchfiles import Change, awatch

from server.content.reading import ENDINGS
from server.content.stray_files import has_added_ending

log = logging.getLogger(__name__)

# An editor saves in several steps. Changes are gathered until 50 ms pass without one, or this long at most.
_LONGEST_GATHERING_MS = 400
_POLL_SECONDS = 0.5
_REST_FOR_A_POLL = 10  # times as long as it took, so that polling a large world leaves time for play
_LONGEST_REST_SECONDS = 5.0
_LONGEST_RETRY_SECONDS = 60.0

Refresh = Callable[[Collection[str]], Awaitable[None]]


class Watcher:
    def __init__(self, root: Path, refresh: Refresh, needs_polling: Callable[[], bool]) -> None:
        """`refresh` gets the paths, relative to `root`, of each batch of edits.

        It gets no paths when any file may have changed. `needs_polling` says whether one may do so unnoticed.
        """
        self._root, self._refresh, self._needs_polling = root, refresh, needs_polling
        self._rest = _POLL_SECONDS

    async def run(self, stop: asyncio.Event) -> None:
        """Watch until `stop` is set."""
        if _notifications_are_off():
            await self._poll_for(float("inf"), stop)
        retry_seconds = _POLL_SECONDS
        while not stop.is_set():
            began = time.monotonic()
            try:
                await self._follow_notifications(stop)
            except* (OSError, RuntimeError) as errors:
                # The folder may be away or unreadable, have a name in it that is not UTF-8, or need more
                # watches than the system has left. Only a failure that comes again is worth a warning.
                if time.monotonic() - began > _LONGEST_RETRY_SECONDS:
                    retry_seconds = _POLL_SECONDS
                if retry_seconds == 2 * _POLL_SECONDS:
                    log.warning("cannot watch %s (%s), so it is polled", self._root, errors.exceptions[0])
                await self._poll_for(retry_seconds, stop)
                retry_seconds = min(2 * retry_seconds, _LONGEST_RETRY_SECONDS)

    async def _follow_notifications(self, stop: asyncio.Event) -> None:
        """Go on until a new watch is needed. A watch follows the folders that it found, not their names."""
        real, identity, is_over = self._root.resolve(), self._identity(), asyncio.Event()
        changes = awatch(
            real,
            watch_filter=_matters,
            debounce=_LONGEST_GATHERING_MS,
            stop_event=is_over,
            force_polling=False,
        )
        stopped = asyncio.ensure_future(stop.wait())
        async with aclosing(changes):
            batch = asyncio.ensure_future(anext(changes, None))
            try:
                await asyncio.sleep(0)  # the watch must begin first, or a save could fall between the two
                await self._poll()
                while not stop.is_set() and self._identity() == identity:
                    await asyncio.wait([batch, stopped], timeout=self._rest, return_when="FIRST_COMPLETED")
                    if batch.done():
                        paths = [path for _, path in batch.result() or ()]
                        await self._refresh([os.path.relpath(path, real) for path in paths])
                        if any(Path(path).is_symlink() and Path(path).is_dir() for path in paths):
                            return
                        batch = asyncio.ensure_future(anext(changes, None))
                    elif self._needs_polling():
                        await self._poll()
            finally:
                stopped.cancel()
                is_over.set()
                await asyncio.gather(batch, return_exceptions=True)

    async def _poll_for(self, seconds: float, stop: asyncio.Event) -> None:
        end = time.monotonic() + seconds
        while not stop.is_set() and time.monotonic() < end:
            await self._poll()
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), self._rest)

    async def _poll(self) -> None:
        began = time.monotonic()
        await self._refresh(())
        rest = (time.monotonic() - began) * _REST_FOR_A_POLL
        self._rest = min(max(rest, _POLL_SECONDS), _LONGEST_REST_SECONDS)

    def _identity(self) -> tuple[int, int]:
        status = self._root.stat()
        return status.st_ino, status.st_ctime_ns  # a new folder can be given the old one's number


def _notifications_are_off() -> bool:
    """Whether the operator has asked for polling, or this is WSL, which tells nothing of Windows' files."""
    if asked := os.environ.get("WATCHFILES_FORCE_POLLING"):
        return asked.lower() not in ("false", "disable", "disabled")
    return "microsoft-standard" in platform.release().lower()


def _matters(change: Change, path: str) -> bool:
    """Whether a change can concern the world. A folder can be moved in or out with all of its files."""
    name = Path(path).name.lower()
    return not name.startswith((".", "#")) and (
        name.endswith(ENDINGS) or has_added_ending(name) or change is Change.deleted or Path(path).is_dir()
    )
