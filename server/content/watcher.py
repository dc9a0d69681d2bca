"""Watches the world's folder, and says which files have been saved."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Callable, Collection
from contextlib import aclosing, suppress
from pathlib import Path

from watchfiles import Change, awatch

from server.content.reading import ENDINGS

log = logging.getLogger(__name__)

# An editor saves in several steps. Changes are gathered until 50 ms pass without one, or this long at most.
_LONGEST_GATHERING_MS = 400
_ROOT_CHECK_MS = 700


Refresh = Callable[[Collection[str]], Awaitable[None]]


async def watch(root: Path, refresh: Refresh, stop: asyncio.Event) -> None:
    """Call `refresh` with the paths, relative to `root`, of each batch of edits, until `stop` is set.

    It is also called with no paths whenever a watch begins, since files may have been saved before that.
    """
    polling = None
    while not stop.is_set():
        try:
            await _until_replaced(root, refresh, stop, polling)
        except (OSError, RuntimeError) as error:
            if not polling and root.is_dir():  # the system may have no watches left
                log.warning("cannot watch %s (%s), so it is polled instead", root, error)
                polling = True
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), _ROOT_CHECK_MS / 1000)


async def _until_replaced(
    root: Path,
    refresh: Refresh,
    stop: asyncio.Event,
    polling: bool | None,
) -> None:
    """Watch until the folder is swapped for another, since a watch follows a folder and not its name."""
    real, identity = root.resolve(), _identity(root)
    changes = awatch(
        real,
        watch_filter=_matters,
        debounce=_LONGEST_GATHERING_MS,
        stop_event=stop,
        force_polling=polling,
        rust_timeout=_ROOT_CHECK_MS,
        yield_on_timeout=True,
    )
    async with aclosing(changes):
        first = asyncio.ensure_future(anext(changes, None))
        await refresh(())  # for what was saved before the watch began
        batch = await first
        while batch is not None:
            if batch:
                await refresh([os.path.relpath(path, real) for _, path in batch])
            if _identity(root) != identity:
                return
            batch = await anext(changes, None)


def _identity(root: Path) -> tuple[int, int]:
    status = root.stat()
    return status.st_ino, status.st_ctime_ns  # a new folder can be given the old one's number


def _matters(change: Change, path: str) -> bool:
    """Whether a change can concern the world. A folder can be moved in or out with all of its files."""
    name = Path(path).name.lower()
    return not name.startswith((".", "#")) and (
        name.endswith(ENDINGS) or change is Change.deleted or Path(path).is_dir()
    )
