"""Follows the edits to one world, in the editor and on disk, and reports its faults as they change."""

import asyncio
import gc
import logging
from collections.abc import Callable, Collection
from pathlib import Path

from server.content.faults import FileFaults
from server.content.watcher import Watcher
from server.tools.analysis import Problem, Snapshot, WorldAnalysis, problems

log = logging.getLogger(__name__)

# The slow checks wait for a pause in typing, so that they do not compete with the next keystroke's.
_PAUSE_FOR_A_FILE = 1 / 20_000
_LONGEST_PAUSE_SECONDS = 1.0


class OpenWorld:
    """A world that has a file open in the editor. Its checks run in threads."""

    def __init__(self, root: Path, report: Callable[[str, list[Problem]], None]) -> None:
        """`report` gets a file's name and all of its problems, whenever they change."""
        self._root, self._report = root, report
        self._analysis = WorldAnalysis(root)
        self._drafts: dict[str, str | None] = {}  # not yet given to the analysis
        self._touched: set[str] | None = set()  # on disk. Empty means any file, and None none.
        self._reported: dict[str, list[Problem]] = {}
        self._edited, self._stop = asyncio.Event(), asyncio.Event()
        self._snapshot: Snapshot | None = None
        self._is_current = asyncio.Event()
        self._watching = asyncio.create_task(Watcher(root, self._on_disk, lambda: False).run(self._stop))
        self._checking = asyncio.create_task(self._follow())
        self._finishing: asyncio.Task[None] | None = None

    def edit(self, name: str, text: str | None) -> None:
        """Takes a file's text in the editor, or None once it is closed."""
        self._drafts[name] = text
        self._is_current.clear()
        self._edited.set()

    async def snapshot(self) -> Snapshot | None:
        """Waits until the edits so far have been checked. None if the world has never been readable."""
        await self._is_current.wait()
        return self._snapshot

    async def close(self) -> None:
        self._stop.set()
        self._checking.cancel()
        if self._finishing:
            self._finishing.cancel()
        await self._watching

    async def _on_disk(self, touched: Collection[str]) -> None:
        paths = {str(self._root / each) for each in touched}
        is_any = not paths or self._touched == set()
        self._touched = set() if is_any else paths.union(self._touched or ())
        self._edited.set()

    async def _follow(self) -> None:
        while await self._edited.wait():
            self._edited.clear()  # the keystrokes that come during a check are checked together
            drafts, touched, self._drafts, self._touched = self._drafts, self._touched, {}, None
            try:
                snapshot, found = await asyncio.to_thread(self._check, drafts, touched)
            except Exception:
                log.exception("checking %s met a fault in the server", self._root)
            else:
                self._snapshot = snapshot
                self._publish(found)
                self._finishing = asyncio.create_task(self._finish(snapshot, self._finishing))
            if not self._drafts:
                self._is_current.set()

    def _check(
        self, drafts: dict[str, str | None], touched: set[str] | None
    ) -> tuple[Snapshot, dict[str, list[Problem]]]:
        for name, text in drafts.items():
            self._analysis.set_draft(name, text)
        if touched is not None:
            try:
                self._analysis.read_folder(touched)
            except FileFaults as unreadable:
                log.warning("%s", unreadable)
        snapshot = self._analysis.check()
        if self._snapshot is None:
            gc.freeze()  # or each full collection would go through the whole world, and delay a keystroke
        return snapshot, problems(snapshot)

    async def _finish(self, snapshot: Snapshot, earlier: asyncio.Task[None] | None) -> None:
        def is_outdated() -> bool:
            return self._snapshot is not snapshot or bool(self._drafts) or self._stop.is_set()

        await asyncio.sleep(min(len(snapshot.index.files) * _PAUSE_FOR_A_FILE, _LONGEST_PAUSE_SECONDS))
        if earlier:
            await earlier
        try:
            if not is_outdated():
                found = await asyncio.to_thread(lambda: problems(snapshot.finish(is_outdated)))
                if not is_outdated():
                    self._publish(found)
        except Exception:
            log.exception("checking %s met a fault in the server", self._root)

    def _publish(self, found: dict[str, list[Problem]]) -> None:
        for name in {**self._reported, **found}:
            if found.get(name) != self._reported.get(name):
                self._report(name, found.get(name, []))
        self._reported = found
