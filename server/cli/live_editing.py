"""Connects the watcher and the editor of the world's folder to the running game."""

import asyncio
import logging
from collections.abc import Callable, Collection

from server.cli.settings import SHIPPED_WORLD
from server.content.definitions import WorldDefinition
from server.content.live_folder import LiveFolder
from server.content.watcher import Watcher
from server.editing.editor import Editor
from server.editing.folder_store import FolderStore
from server.reloading.reloader import Reloader
from server.tools.check.findings import Checker

log = logging.getLogger(__name__)


def editor_of(folder: LiveFolder) -> Editor:
    """Make the editor through which builders write in a folder. An upgrade would replace the shipped one."""
    advice = (
        "This world ships with Interspace, so it is not written to. To build on it, copy the folder "
        f"{SHIPPED_WORLD} and start the server with --rooms COPY. Or make a new world: interspace new FOLDER"
    )
    is_shipped = folder.root.resolve() == SHIPPED_WORLD.resolve()
    return Editor(FolderStore(folder.root), folder, advice if is_shipped else "")


async def follow_edits(
    folder: LiveFolder, reloader: Reloader, after_edit: Callable[[], None], stop: asyncio.Event
) -> None:
    """Read each edit in a thread, put it into play, and check it, until `stop` is set."""

    checker = Checker()
    checked: WorldDefinition | None = None

    async def refresh(paths: Collection[str]) -> None:
        nonlocal checked
        touched = {str(folder.root / path) for path in paths}
        try:
            faults, definition = folder.faults, folder.definition
            names = await asyncio.to_thread(folder.refresh, touched)
            if touched or folder.definition is not definition or folder.faults != faults:
                reloader.take(folder.definition, names, folder.faults)
                after_edit()
            if folder.definition is not checked or touched:  # a file that is not read changes no definition
                checked = folder.definition
                reloader.advise(await asyncio.to_thread(checker.advice, folder))
        except Exception:
            log.exception("reloading met a fault in the server")
        after_edit()

    await Watcher(folder.root, refresh, lambda: folder.needs_polling).run(stop)
