"""Serves a world until it is told to stop."""

import asyncio
import gc
import json
import logging
import signal
import socket
import sys
from argparse import Namespace
from collections.abc import Coroutine, Iterator
from contextlib import ExitStack, closing, suppress
from functools import partial
from pathlib import Path

from db.committer import Committer
from db.database import DatabaseError, open_database
from db.rows import Saved
from scripts.ap.parser import parse_program, parse_stored
from scripts.errors import ScriptError, Source
from server.cli.failure import Failure
from server.cli.listening import BACKLOG, announce, open_ports, read_certificate
from server.cli.logs import start_logging
from server.cli.settings import Settings, read_settings
from server.cli.tuning import tune_process
from server.content.live_folder import LiveFolder
from server.content.reading import COMPILERS
from server.content.watcher import watch
from server.game import Game
from server.net.doorway import Doorway
from server.net.gate import Gate
from server.net.live_clock import LiveClock
from server.net.mssp import Status
from server.net.sessions import Sessions
from server.net.telnet import TelnetConnection
from server.net.tls import Certificate
from server.net.web.entrance import serve_web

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
            saved = stack.enter_context(open_database(Path(settings.db)))
            run(_serve(live_folder, saved, ports, certificate, settings, options.no_rate_limits))
    except DatabaseError as error:
        raise Failure(str(error)) from None
    return 0


async def _serve(
    live_folder: LiveFolder,
    saved: Saved,
    ports: dict[str, socket.socket],
    certificate: Certificate | None,
    settings: Settings,
    unlimited: bool,
) -> None:
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    clock = LiveClock()
    try:
        game = Game(live_folder.definition, saved, clock, None if unlimited else settings.limits)
    except json.JSONDecodeError:
        raise Failure(f"the database {settings.db} is damaged (a stored value is not JSON)") from None
    tune_process()
    async with Committer(Path(settings.db), settings.sync) as committer:
        assert isinstance(committer, Committer)
        sessions = Sessions(game, Gate(clock.now, settings.limits, unlimited), saved, committer.save)
        clock.after_timers = sessions.outbox.flush_soon
        _stop_when_asked(sessions, stop, settings.shutdown_seconds)
        accepting = [asyncio.create_task(each) for each in _acceptors(sessions, ports, certificate, settings)]
        watching = asyncio.create_task(watch(live_folder, game, sessions.outbox.flush_soon, stop))
        loop.run_in_executor(None, _build_parsers)
        sessions.outbox.flush_soon()  # what scripts did as they loaded
        if game.claim_code:
            print(f"There is no admin yet. Log in and type: claim {game.claim_code}")
        log.info("serving %s from %s, with %s", live_folder.definition.name, settings.rooms, settings.db)
        announce(ports)

        await stop.wait()
        log.info("shutting down")
        for task in accepting:
            task.cancel()
        await asyncio.wait(accepting)
        for listener in ports.values():
            listener.close()
        await watching
        if not await sessions.shut_down(_SECONDS_FOR_LAST_COMMIT):
            raise Failure("stopped while the database was failing; all that players were told is saved")


def _acceptors(
    sessions: Sessions, ports: dict[str, socket.socket], certificate: Certificate | None, settings: Settings
) -> Iterator[Coroutine[None, None, None]]:
    """Each takes the connections to one port until it is cancelled."""
    numbers = {scheme: listener.getsockname()[1] for scheme, listener in ports.items()}
    telnet = partial(TelnetConnection, sessions, Status(sessions.game.world, settings.listing, numbers))

    async def serve_telnet(listener: socket.socket) -> None:
        server = await asyncio.get_running_loop().create_server(telnet, sock=listener.dup(), backlog=BACKLOG)
        with closing(server):
            await asyncio.Event().wait()

    for scheme, listener in ports.items():
        if scheme == "telnet":
            yield serve_telnet(listener)
        elif scheme == "telnets":
            assert certificate is not None
            yield Doorway(sessions.gate, partial(certificate.connect, protocol=telnet)).accept(listener)
        else:
            yield serve_web(listener, sessions, settings.web, certificate if scheme == "https" else None)


def _stop_when_asked(sessions: Sessions, stop: asyncio.Event, notice: int) -> None:
    """A signal gives the players `notice` seconds, and a second signal none."""
    loop, world = asyncio.get_running_loop(), sessions.game.world
    world.closing.on_due = stop.set

    def on_signal() -> None:
        if notice and world.online and not (world.closing.is_announced or world.clock.stopped):
            world.closing.announce(notice)
            sessions.outbox.flush_soon()
        else:
            stop.set()

    for number in _STOP_SIGNALS:
        if sys.platform == "win32":
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(on_signal))
        else:
            loop.add_signal_handler(number, on_signal)


def _build_parsers() -> None:
    """Each is built when it is first used, which would otherwise hold every player up."""
    parse_program(Source("", "f"))
    parse_stored("f")
    for compile_ in COMPILERS.values():
        with suppress(ScriptError):
            compile_(Source("", ""))
