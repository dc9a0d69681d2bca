"""Gives a node what it needs from its process: the files, the real clock, and the console."""

import asyncio
import gc
import hashlib
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from db.node_store import LOBBY, Claim
from server.cli.live_editing import follow_edits
from server.cli.loading import build_parsers, load_game, show_claim_code
from server.cli.process import tell_systemd
from server.cli.settings import Settings
from server.cli.tuning import tune_process
from server.cluster.bus import BEAT_SECONDS
from server.cluster.node.node import Node
from server.cluster.node.partition import Part
from server.content.definitions import WorldDefinition
from server.content.live_folder import LiveFolder
from server.content.reading import Files
from server.game import Game
from server.sessions.admission import Admission
from server.sessions.live_clock import LiveClock
from server.tools.analysis_process.process import AnalysisProcess


class NodeHost:
    def __init__(self, folder: LiveFolder, claim: Claim, settings: Settings, unlimited: bool) -> None:
        self.analyst = AnalysisProcess()
        self._folder, self._settings, self._unlimited = folder, settings, unlimited
        self._zones = ", ".join(sorted(claim.zones - {LOBBY}))
        self._clock = LiveClock()

    def stand_by(self) -> None:
        self._announce("standing by for")

    async def read_files(self) -> WorldDefinition:
        await asyncio.to_thread(self._folder.refresh)  # they may have been edited while it stood by
        return self._folder.definition

    def make_game(self, part: Part) -> tuple[Game, Admission]:
        gc.unfreeze()  # so that a world which it has forgotten can be freed
        gc.collect()
        gc.disable()  # until the world is made, which leaves little garbage and much to look through
        self._clock = LiveClock()
        return load_game(self._folder, part.saved, self._clock, self._settings, self._unlimited, part.share)

    @asynccontextmanager
    async def serving(self, node: Node) -> AsyncIterator[None]:
        stop, reloader = asyncio.Event(), node.game.reloader
        tune_process(lambda: len(node.game.clients), lambda: len(node.game.scripts.long_searches))
        self._clock.after_timers = node.flush_soon
        reloader.take(self._folder.definition, [], self._folder.faults)
        watching = asyncio.create_task(follow_edits(self._folder, reloader, node.flush_soon, stop))
        digesting = asyncio.create_task(self._keep_digest(node))
        asyncio.get_running_loop().run_in_executor(None, build_parsers)
        if node.is_lobby:
            show_claim_code(node.game)
        self._announce("serving")
        try:
            yield
        finally:
            stop.set()
            digesting.cancel()
            await watching

    def _announce(self, state: str) -> None:
        print(line := f"{state} zones {self._zones}", flush=True)
        tell_systemd(line)

    async def _keep_digest(self, node: Node) -> None:
        digested: Files | None = None
        while True:
            if (files := self._folder.files) is not digested:
                digested, node.others.own_files = files, await asyncio.to_thread(_digest, files)
            await asyncio.sleep(BEAT_SECONDS)


def _digest(files: Files) -> str:
    digest = hashlib.sha256()
    for name in sorted(files):
        digest.update(f"{name}\0{files[name].text()}\0".encode(errors="replace"))
    return digest.hexdigest()[:16]
