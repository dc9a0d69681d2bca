"""Serves a world until it is told to stop."""

import asyncio
import errno
import gc
import json
import logging
import os
import signal
import socket
import sys
from argparse import Namespace
from pathlib import Path

from db.committer import Committer
from db.database import DatabaseError, open_database
from db.rows import Saved
from scripts.ap.parser import parse_program, parse_stored
from scripts.errors import Source
from scripts.mogemoge import compile_script
from server.cli.failure import Failure
from server.cli.settings import Settings, read_settings
from server.game import Game
from server.net.gate import Gate
from server.net.live_clock import LiveClock
from server.net.sessions import Sessions
from server.net.telnet import TelnetConnection
from server.net.watcher import watch
from server.world.loader.editions import Editions

if sys.platform == "win32":
    from asyncio import run
else:
    from uvloop import run

_STOP_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as nohup leaves it
    _STOP_SIGNALS.append(signal.SIGHUP)
_SECONDS_FOR_LAST_COMMIT = 5.0
_BACKLOG = 1024


def main(options: Namespace) -> int:
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: sys.exit(0))  # until it serves, there is nothing to save
    logging.basicConfig(format="%(asctime)s %(levelname)s %(message)s")
    logging.getLogger("server").setLevel(logging.INFO)
    settings = read_settings(options)
    editions = Editions(Path(settings.rooms))
    # The port comes before the database, so that a refusal leaves no new file behind.
    try:
        with _listen(settings.host, settings.port) as listener, open_database(Path(settings.db)) as saved:
            run(_serve(editions, saved, listener, settings, options.no_rate_limits))
    except DatabaseError as error:
        raise Failure(str(error)) from None
    return 0


def _listen(host: str, port: int) -> socket.socket:
    try:
        addresses = socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)
        family, _, _, _, address = min(addresses, key=lambda each: each[0] != socket.AF_INET)
        return socket.create_server(address, family=family, backlog=_BACKLOG)
    except (socket.gaierror, UnicodeError):
        raise Failure(f"cannot listen on {host!r}: there is no such host") from None
    except OSError as error:
        if error.errno == errno.EADDRINUSE:
            raise Failure(f"port {port} on {host} is already in use; choose another with --port") from None
        raise Failure(f"cannot listen on {host}:{port}: {os.strerror(error.errno or 0)}") from None


async def _serve(
    editions: Editions, saved: Saved, listener: socket.socket, settings: Settings, unlimited: bool
) -> None:
    loop, stop = asyncio.get_running_loop(), asyncio.Event()
    clock = LiveClock()
    try:
        game = Game(editions.plan, saved, clock, None if unlimited else settings.limits)
    except json.JSONDecodeError:
        raise Failure(f"the database {settings.db} is damaged (a stored value is not JSON)") from None
    _tune_process()
    async with Committer(Path(settings.db)) as committer:
        assert isinstance(committer, Committer)
        sessions = Sessions(game, Gate(clock.now, settings.limits, unlimited), committer.save)
        clock.after_timers = sessions.outbox.flush_soon
        for number in _STOP_SIGNALS:
            if sys.platform == "win32":
                signal.signal(number, lambda *_: loop.call_soon_threadsafe(stop.set))
            else:
                loop.add_signal_handler(number, stop.set)
        host, port = listener.getsockname()[:2]
        server = await loop.create_server(
            lambda: TelnetConnection(sessions), sock=listener.dup(), backlog=_BACKLOG
        )
        watching = asyncio.create_task(watch(editions, game, sessions.outbox.flush_soon, stop))
        loop.run_in_executor(None, _build_parsers)
        sessions.outbox.flush_soon()  # what scripts did as they loaded
        if game.claim_code:
            print(f"There is no admin yet. Log in and type: claim {game.claim_code}")
        print(f"listening on telnet://{f'[{host}]' if ':' in host else host}:{port}", flush=True)

        await stop.wait()
        server.close()
        listener.close()
        await watching
        if not await sessions.shut_down(_SECONDS_FOR_LAST_COMMIT):
            raise Failure("stopped while the database was failing; all that players were told is saved")


def _build_parsers() -> None:
    """Each is built when it is first used, which would otherwise hold every player up."""
    parse_program(Source("", "f"))
    parse_stored("f")
    compile_script(Source("", ""))


def _tune_process() -> None:
    # The world lives as long as the process. Frozen, its size adds nothing to the collector's pauses.
    gc.collect()
    gc.freeze()
    # The database's thread waits this long for the GIL whenever the game is busy.
    sys.setswitchinterval(0.001)
    if sys.platform != "win32":
        import resource

        # Each player is a file descriptor, and the usual soft limit is 1,024.
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = 10_240 if hard == resource.RLIM_INFINITY else hard
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))
