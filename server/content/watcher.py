"""Watches the world's folder, and hands each edit to the game."""

import asyncio
import logging
import os
from collections.abc import Awaitable, Callable, Collection
from contextlib import aclosing, suppress
from pathlib import Path

from watchfiles import Change, awatch

from server.content.live_folder import LiveFolder
from server.content.reading import ENDINGS
from server.game import Game
from server.tools.check import script_faults

log = logging.getLogger(__name__)

# An editor saves in several steps. Changes are gathered until 50 ms pass without one, or this long at most.
_LONGEST_GATHERING_MS = 400
_ROOT_CHECK_MS = 700


async def watch(
    live_folder: LiveFolder, game: Game, after_edit: Callable[[], None], stop: asyncio.Event
) -> None:
    async def refresh(paths: Collection[str]) -> None:
        touched = {str(live_folder.root / path) for path in paths}
        try:
            faults = live_folder.faults
            names = await asyncio.to_thread(live_folder.refresh, touched)
            if names or touched or live_folder.faults != faults:
                game.editing.take(live_folder.definition, names, live_folder.faults)
                after_edit()
            if names or not paths:
                game.editing.advise(await asyncio.to_thread(script_faults, live_folder.definition))
        except Exception:
            log.exception("reloading met a fault in the server")
        after_edit()

    polling = None
    while not stop.is_set():
        try:
            await _until_replaced(live_folder.root, refresh, stop, polling)
        except (OSError, RuntimeError) as error:
            if not polling and live_folder.root.is_dir():  # the system may have no watches left
                log.warning("cannot watch %s (%s), so it is polled instead", live_folder.root, error)
                polling = True
            with suppress(TimeoutError):
                await asyncio.wait_for(stop.wait(), _ROOT_CHECK_MS / 1000)


async def _until_replaced(
    root: Path,
    refresh: Callable[[Collection[str]], Awaitable[None]],
    stop: asyncio.Event,
    polling: bool | None,
) -> None:
    """A watch follows the folder and not its name, so a deployment that swaps folders needs a new one."""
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
    """A folder can be moved in or out with all its files, and what is gone may have been one."""
    name = Path(path).name.lower()
    return not name.startswith((".", "#")) and (
        name.endswith(ENDINGS) or change is Change.deleted or Path(path).is_dir()
    )
