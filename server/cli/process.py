"""What the calls that serve have in common: the event loop, the log, signals, and systemd."""

import asyncio
import os
import signal
import socket
import sys
from collections.abc import Callable
from contextlib import suppress
from importlib.util import find_spec

from server.cli.failure import Failure
from server.cli.logs import start_logging

if sys.platform == "win32":
    from asyncio import run
else:
    from uvloop import run

__all__ = ["on_stop_signal", "require_cluster_extra", "run", "start_process", "tell_systemd"]

_STOP_SIGNALS = [signal.SIGINT, signal.SIGTERM]
if sys.platform != "win32" and signal.getsignal(signal.SIGHUP) is not signal.SIG_IGN:  # as nohup leaves it
    _STOP_SIGNALS.append(signal.SIGHUP)


def start_process() -> None:
    for number in _STOP_SIGNALS:
        signal.signal(number, lambda *_: sys.exit(0))  # until it serves, there is nothing to save
    start_logging()


def on_stop_signal(act: Callable[[], None]) -> None:
    loop = asyncio.get_running_loop()
    for number in _STOP_SIGNALS:
        if sys.platform == "win32":
            signal.signal(number, lambda *_: loop.call_soon_threadsafe(act))
        else:
            loop.add_signal_handler(number, act)


def tell_systemd(status: str) -> None:
    """Say that this process is ready, so that `systemctl restart` returns only now. See sd_notify(3)."""
    if (address := os.environ.get("NOTIFY_SOCKET", "")).startswith(("/", "@")):
        with suppress(OSError), socket.socket(socket.AF_UNIX, socket.SOCK_DGRAM) as manager:
            manager.setblocking(False)
            path = f"\0{address[1:]}" if address[0] == "@" else address
            manager.sendto(f"READY=1\nSTATUS={status[:1000]}".encode(errors="replace"), path)


def require_cluster_extra() -> None:
    if not (find_spec("nats") and find_spec("msgspec")):
        raise Failure(
            "a cluster needs the extra interspace[cluster]; in the checkout, run: pip install '.[cluster]'"
        )
