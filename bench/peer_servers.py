"""Starts TinyMUX and Evennia on loopback, and builds in each the world that servers.py writes for us."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.load_generator import Client
from bench.servers import PAIRS, PASSWORD, PROSE, Server, running

TINYMUX_INSTALLER = Path("/usr/games/tinymux-install")
EVENNIA = Path(__file__).parents[1] / ".venv" / "evennia" / "bin" / "evennia"  # `make bench` installs it

_TINYMUX_SETTINGS = """
port {port}
ip_address 127.0.0.1
hostnames no
player_starting_room 0
command_quota_increment 100000000
command_quota_max 100000000
pcreate_per_hour 100000
"""
_EVENNIA_SETTINGS = """
TELNET_INTERFACES = ["127.0.0.1"]
TELNET_PORTS = [{port}]
AMP_PORT = {amp_port}
WEBSERVER_ENABLED = WEBCLIENT_ENABLED = WEBSOCKET_CLIENT_ENABLED = False
MAX_COMMAND_RATE = MAX_CONNECTION_RATE = 1000000
CREATION_THROTTLE_LIMIT = LOGIN_THROTTLE_LIMIT = None
"""


@dataclass(frozen=True)
class _Evennia(Server):
    def new_player(self, name: str) -> Client:
        client = Client(self.port)
        client.ask("", "connect")
        client.ask(f"create {name} {PASSWORD}", "[Y]/N")
        client.ask("y", "You can now log")
        client.ask(f"connect {name} {PASSWORD}", "HUBEND")
        return client


@contextmanager
def tinymux() -> Iterator[Server]:
    with TemporaryDirectory() as name:
        subprocess.run([TINYMUX_INSTALLER], cwd=name, check=True, capture_output=True)
        game, port = Path(name, "tinymux", "game"), _free_port()
        with (game / "netmux.conf").open("a") as settings:
            settings.write(_TINYMUX_SETTINGS.format(port=port))
        command = ["bin/netmux", "-c", "netmux.conf", "-p", "netmux.pid", "-e", "."]
        with running(command, game, LD_LIBRARY_PATH="bin") as process:
            lines = [
                "connect wizard potrzebie",
                "@tel #0",
                f"@desc here={PROSE} HUBEND",
            ]  # a new game's login
            for pair in range(PAIRS):
                lines += [f"@dig/teleport Room s{pair}=g{pair}", f"@desc here={PROSE} SOUTHEND"]
                lines += [
                    f"@dig/teleport Room n{pair}=north,south",
                    f"@desc here={PROSE} NORTHEND",
                    "@tel #0",
                ]
            wizard = _when_listening(port)
            with wizard.socket:
                wizard.ask("\r\n".join([*lines, "think BUILT"]), "BUILT")
            yield Server(port, (process.pid,), game)


@contextmanager
def evennia() -> Iterator[Server]:
    """Starts Evennia. It is two processes that outlive their launcher, so they are found by pid file."""
    environment = os.environ | {
        "PATH": f"{EVENNIA.parent}:{os.environ['PATH']}",
        "EVENNIA_SUPERUSER_USERNAME": "builder",
        "EVENNIA_SUPERUSER_PASSWORD": PASSWORD,
        "EVENNIA_SUPERUSER_EMAIL": "builder@example.com",
    }

    def launch(folder: Path, *words: str) -> None:
        with (folder / "log").open("ab") as log:
            subprocess.run(
                [EVENNIA, *words],
                cwd=folder,
                env=environment,
                check=True,
                stdout=log,
                stderr=log,
                timeout=300,
            )

    def pids() -> tuple[int, ...]:
        return tuple(int(file.read_text()) for file in game.glob("server/*.pid"))

    with TemporaryDirectory(ignore_cleanup_errors=True) as name:
        game, port = Path(name, "game"), _free_port()
        launch(game.parent, "--init", "game")
        with (game / "server/conf/settings.py").open("a") as settings:
            settings.write(_EVENNIA_SETTINGS.format(port=port, amp_port=_free_port()))
        launch(game, "migrate")
        try:
            launch(game, "start")
            time.sleep(10)  # a new game restarts itself once
            builder = _when_listening(port)
            with builder.socket:
                builder.ask("", "connect")
                builder.ask(f"connect builder {PASSWORD}", "Limbo")
                builder.ask(f"desc here={PROSE} HUBEND", "description")
                for pair in range(PAIRS):
                    for room, exits, mark in (
                        (f"s{pair}", f"g{pair}", "SOUTHEND"),
                        (f"n{pair}", "north,south", "NORTHEND"),
                    ):
                        builder.ask(f"dig/tel Room {room}={exits}", "Created room")
                        builder.ask(f"desc here={PROSE} {mark}", "description")
                    builder.ask("tel #2", "HUBEND")
            yield _Evennia(port, pids(), game)
        finally:
            for pid in pids():
                with suppress(ProcessLookupError):
                    os.kill(pid, signal.SIGKILL)


def _free_port() -> int:
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port: int = probe.getsockname()[1]
        return port


def _when_listening(port: int) -> Client:
    for _ in range(200):
        try:
            return Client(port)
        except ConnectionRefusedError:
            time.sleep(0.05)
    raise TimeoutError("the peer did not start")
