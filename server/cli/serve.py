"""Puts the store, the game, its sessions and the gateway together, and serves until it is told to stop."""

import asyncio
import gc
import logging
import socket
from argparse import Namespace
from contextlib import ExitStack
from pathlib import Path

from db.opening import locate, open_store
from db.store import DatabaseError, DatabaseLost
from server.cli.failure import Failure
from server.cli.listening import accepting, announce, open_ports, read_certificate
from server.cli.live_editing import follow_edits
from server.cli.loading import build_parsers, load_game, show_claim_code
from server.cli.process import on_stop_signal, run, start_process
from server.cli.settings import Settings, read_settings
from server.cli.tuning import tune_process
from server.content.live_folder import LiveFolder
from server.game import Game
from server.gateway.router import Router
from server.gateway.tls import Certificate
from server.sessions.live_clock import LiveClock
from server.sessions.manager import SessionManager
from server.sessions.outbox import SECONDS_FOR_LAST_COMMIT
from server.tools.analysis_process.process import AnalysisProcess

log = logging.getLogger(__name__)


def main(options: Namespace) -> int:
    start_process()
    gc.disable()  # until the world is made, which leaves little garbage and much to look through
    settings = read_settings(options)
    certificate = read_certificate(settings)
    live_folder = LiveFolder(Path(settings.rooms))
    # The ports come before the database, so that a refusal leaves no new file behind.
    try:
        with ExitStack() as stack:
            ports = open_ports(settings, stack)
            run(_serve(live_folder, ports, certificate, settings, options.no_rate_limits))
    except DatabaseError as error:
        raise Failure(str(error)) from None
    return 0


async def _serve(
    live_folder: LiveFolder,
    ports: dict[str, socket.socket],
    certificate: Certificate | None,
    settings: Settings,
    unlimited: bool,
) -> None:
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    database = locate(settings.db)
    lost: asyncio.Future[DatabaseLost] = loop.create_future()
    lost.add_done_callback(lambda _: stop.set())
    async with open_store(database, sync=settings.sync, on_lost=lost.set_result) as store:
        saved, clock = store.load(), LiveClock()
        game, admission = load_game(live_folder, saved, clock, settings, unlimited)
        router = Router()
        tune_process(lambda: len(router.connections), lambda: len(game.scripts.long_searches))
        analysis = AnalysisProcess()
        sessions = SessionManager(game, saved, store, admission, router.receive, analysis)
        router.send = sessions.receive
        clock.after_timers = sessions.outbox.flush_soon
        _stop_when_asked(game, sessions, stop, settings.shutdown_seconds)
        watching = asyncio.create_task(
            follow_edits(live_folder, game.reloader, sessions.outbox.flush_soon, stop)
        )
        loop.run_in_executor(None, build_parsers)
        sessions.outbox.flush_soon()  # what scripts did as they loaded
        show_claim_code(game)
        log.info("serving %s from %s, with %s", live_folder.definition.name, settings.rooms, database)
        async with accepting(router, ports, certificate, settings, unlimited):
            announce(ports)
            await stop.wait()
        log.info("shutting down")
        if obstacles := game.reloader.describe_obstacles():
            log.warning("%s", obstacles)
        await watching
        await analysis.close()
        is_saved = await sessions.shut_down(0 if lost.done() else SECONDS_FOR_LAST_COMMIT)
        if lost.done():
            raise Failure(f"{lost.result()}, so this server has stopped, and saved nothing more")
        if not is_saved:
            raise Failure("stopped while the database was failing; the log says why, and what was saved")


def _stop_when_asked(game: Game, sessions: SessionManager, stop: asyncio.Event, notice: int) -> None:
    """Set `stop` at a shutdown or a signal. The first signal gives players `notice` seconds' warning."""
    world = game.world
    game.shutdown.on_due = stop.set

    def on_signal() -> None:
        if notice and world.online and not (game.shutdown.is_announced or world.clock.stopped):
            game.shutdown.announce(notice)
            sessions.outbox.flush_soon()
        else:
            stop.set()

    on_stop_signal(on_signal)
