"""Watches the world's folder, and hands each edit to the game."""

import asyncio
import logging
import os
from collections.abc import Callable
from pathlib import Path

from watchfiles import Change, awatch

from server.game import Game
from server.world.loader.editions import Editions
from server.world.loader.files import ENDINGS

log = logging.getLogger(__name__)

# An editor saves in several steps. Changes are gathered until 50 ms pass without one, or this long at most.
_LONGEST_GATHERING_MS = 400


async def watch(editions: Editions, game: Game, after_edit: Callable[[], None], stop: asyncio.Event) -> None:
    root = editions.root.resolve()

    async def refresh(paths: set[str]) -> None:
        touched = {str(editions.root / os.path.relpath(path, root)) for path in paths}
        try:
            names = await asyncio.to_thread(editions.refresh, touched)
            if names or editions.faults or paths:
                game.editing.take(editions.plan, names, editions.faults)
        except Exception:
            log.exception("reloading met a fault in the server")
        after_edit()

    for polling in (None, True):
        changes = awatch(
            root,
            watch_filter=_matters,
            debounce=_LONGEST_GATHERING_MS,
            stop_event=stop,
            force_polling=polling,
        )
        try:
            first = asyncio.ensure_future(anext(changes, None))
            await refresh(set())  # for what was saved between the loading and the watching
            batch = await first
            while batch is not None:
                await refresh({path for _, path in batch})
                batch = await anext(changes, None)
            return
        except (OSError, RuntimeError) as error:  # the system may have no watches left
            log.warning("cannot watch %s (%s)%s", root, error, "" if polling else "; polling it instead")


def _matters(change: Change, path: str) -> bool:
    """A name with no ending may be a folder, which can be moved in or out with all its files."""
    name = Path(path).name.lower()
    return not name.startswith((".", "#")) and (
        name.endswith(ENDINGS) or "." not in name or Path(path).is_dir()
    )
