"""Connects the watcher of the world's folder to the running game."""

import asyncio
import logging
from collections.abc import Callable, Collection

from server.content.live_folder import LiveFolder
from server.content.watcher import watch
from server.reloading.reloader import Reloader
from server.tools.check import script_faults

log = logging.getLogger(__name__)


async def follow_edits(
    folder: LiveFolder, reloader: Reloader, after_edit: Callable[[], None], stop: asyncio.Event
) -> None:
    """Read each edit in a thread, put it into play, and check its scripts, until `stop` is set."""

    async def refresh(paths: Collection[str]) -> None:
        touched = {str(folder.root / path) for path in paths}
        try:
            faults = folder.faults
            names = await asyncio.to_thread(folder.refresh, touched)
            if names or touched or folder.faults != faults:
                reloader.take(folder.definition, names, folder.faults)
                after_edit()
            if names or not paths:
                reloader.advise(await asyncio.to_thread(script_faults, folder.definition))
        except Exception:
            log.exception("reloading met a fault in the server")
        after_edit()

    await watch(folder.root, refresh, stop)
