"""Puts the store, the game, its sessions and the gateway together, and serves until it is told to stop."""

import asyncio
import gc
import json
import logging
import signal
import socket
import sys
from argparse import Namespace
from collections.abc import Coroutine, Iterator
from contextlib import ExitStack, suppress
from pathlib import Path

from db.opening import locate, open_store
from db.store import DatabaseError, DatabaseLost
from scripts.ap.parser import parse_program, parse_stored
from scripts.ap.words.compiler import compile_words
from scripts.errors import ScriptError, Source
from server.cli.failure import Failure
from server.cli.listening import announce, open_ports, read_certificate
from server.cli.live_editing import editor_of, follow_edits
from server.cli.logs import start_logging
from server.cli.settings import Settings, read_settings
from server.cli.tuning import tune_process
from server.content.live_folder import LiveFolder
from server.content.reading import COMPILERS
from server.game import Game
from server.gateway.router import Router
from server.gateway.telnet.listener import serve_telnet
from server.gateway.telnet.mssp import Mssp
from server.gateway.tls import Certificate
from server.gateway.web.listener import serve_web
from server.limits import Limits
from server.reloading.missing import warn_of_missing_rooms
from server.sessions.admission import Admission
from server.sessions.live_clock import LiveClock
from server.sessions.manager import SessionManager
from server.tools.analysis_process.process import AnalysisProcess

if sys.platform == "win32":
    from asyncio import run
else:
    from uvloop import run

log = logging.getLogger(__name__)

_STOP_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as nohup leaves it
    _STOP_SIGNALS.append(signal.SIGHUP)
_SECONDS_FOR_LAST_COMMIT = 5.0


def main(options: Namespace) -> int:
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: sys.exit(0))  # until it serves, there is nothing to save
    gc.disable()  # until the world is made, which leaves little garbage and much to look through
    start_logging()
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
    limits = None if unlimited else settings.limits
    database = locate(settings.db)
    lost: asyncio.Future[DatabaseLost] = loop.create_future()
    lost.add_done_callback(lambda _: stop.set())
    async with open_store(database, sync=settings.sync, on_lost=lost.set_result) as store:
        saved, clock = store.load(), LiveClock()
        try:
            game = Game(
                live_folder.definition,
                saved,
                clock,
                limits,
                editor=editor_of(live_folder),
                quotas=settings.homes,
            )
        except json.JSONDecodeError:
            raise Failure(f"the database {database} is damaged (a stored value is not JSON)") from None
        warn_of_missing_rooms(game.world)
        router, admission = Router(), Admission(clock.now, settings.limits, unlimited)
        tune_process(lambda: len(router.connections))
        analysis = AnalysisProcess()
        sessions = SessionManager(game, saved, store, admission, router.receive, analysis)
        router.send = sessions.receive
        clock.after_timers = sessions.outbox.flush_soon
        _stop_when_asked(game, sessions, stop, settings.shutdown_seconds)
        acceptors = _acceptors(router, limits, ports, certificate, settings)
        accepting = [asyncio.create_task(each) for each in acceptors]
        watching = asyncio.create_task(
            follow_edits(live_folder, game.reloader, sessions.outbox.flush_soon, stop)
        )
        loop.run_in_executor(None, _build_parsers)
        sessions.outbox.flush_soon()  # what scripts did as they loaded
        if game.roles.claim_code:
            print(f"There is no admin yet. Log in and type: claim {game.roles.claim_code}")
        log.info("serving %s from %s, with %s", live_folder.definition.name, settings.rooms, database)
        announce(ports)

        await stop.wait()
        log.info("shutting down")
        if obstacles := game.reloader.describe_obstacles():
            log.warning("%s", obstacles)
        for task in accepting:
            task.cancel()
        await asyncio.wait(accepting)
        for listener in ports.values():
            listener.close()
        await watching
        await analysis.close()
        is_saved = await sessions.shut_down(0 if lost.done() else _SECONDS_FOR_LAST_COMMIT)
        if lost.done():
            raise Failure(f"{lost.result()}, so this server has stopped, and saved nothing more")
        if not is_saved:
            raise Failure("stopped while the database was failing; the log says why, and what was saved")


def _acceptors(
    router: Router,
    limits: Limits | None,
    ports: dict[str, socket.socket],
    certificate: Certificate | None,
    settings: Settings,
) -> Iterator[Coroutine[None, None, None]]:
    """One coroutine for each port, which accepts its connections until it is cancelled."""
    numbers = {scheme: listener.getsockname()[1] for scheme, listener in ports.items()}
    mssp = Mssp(settings.listing, numbers)
    for scheme, listener in ports.items():
        tls = certificate if scheme in ("telnets", "https") else None
        if scheme in ("telnet", "telnets"):
            yield serve_telnet(listener, router, limits, settings.telnet, mssp, tls)
        else:
            yield serve_web(listener, router, limits, settings.web, tls)


def _stop_when_asked(game: Game, sessions: SessionManager, stop: asyncio.Event, notice: int) -> None:
    """Set `stop` at a shutdown or a signal. The first signal gives players `notice` seconds' warning."""
    loop, world = asyncio.get_running_loop(), game.world
    game.shutdown.on_due = stop.set

    def on_signal() -> None:
        if notice and world.online and not (game.shutdown.is_announced or world.clock.stopped):
            game.shutdown.announce(notice)
            sessions.outbox.flush_soon()
        else:
            stop.set()

    for number in _STOP_SIGNALS:
        if sys.platform == "win32":
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(on_signal))
        else:
            loop.add_signal_handler(number, on_signal)


def _build_parsers() -> None:
    """Build the languages' parsers now. Building one at its first use would hold every player up."""
    parse_program(Source("", "f"))
    parse_stored("f")
    compile_words(Source("", "show 1"))
    for compile_ in COMPILERS.values():
        with suppress(ScriptError):
            compile_(Source("", ""))
