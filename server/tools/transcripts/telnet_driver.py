"""Runs a transcript's game as a real server with a temporary database, played over telnet in real time."""

import re
import secrets
import select
import socket
import subprocess
import sys
import time
from collections.abc import Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from argon2 import PasswordHasher

from db.rows import AccountRow
from db.seeding import seed
from server.content.file_search import find_files
from server.content.reading import ENDINGS
from server.tools.transcripts.driver import TIMEOUT, GameFailure

_SERVE = "import sys; from server.cli.main import main; sys.exit(main())"
_PROMPT = b"> \xff\xf9"
_NOT_TEXT = re.compile(rb"(?:(?:\[[^\]\n]*\] )?> |Name: )\xff\xf9|\xff[\xfb-\xfe].|\r", re.DOTALL)
_QUIET_SECONDS = 0.02  # after a prompt, for what the same commit has for the others


@contextmanager
def telnet_driver(
    rooms: Path, players: Collection[str], builders: Collection[str]
) -> Iterator["TelnetDriver"]:
    """Starts a server that has an account for each player, and stops it afterwards."""
    with (
        TemporaryDirectory() as folder,
        closing(
            TelnetDriver(_copy(rooms, Path(folder, "rooms")) if builders else rooms, Path(folder))
        ) as driver,
    ):
        driver.make_accounts(players, builders)
        driver.restart()
        yield driver


def _copy(rooms: Path, to: Path) -> Path:
    """Copies a world's files, so that a transcript's builders do not write in the real ones."""
    for _, path, _ in find_files(str(rooms), "", ENDINGS):
        copy = to / Path(path).relative_to(rooms)
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_bytes(Path(path).read_bytes())
    return to


class TelnetDriver:
    """A GameDriver for a server in a child process, with one socket for each player."""

    def __init__(self, rooms: Path, folder: Path) -> None:
        self._rooms, self._database, self._log = rooms, folder / "game.db", folder / "log"
        self._password = secrets.token_hex(12)
        self._process: subprocess.Popen[bytes] | None = None
        self._port = 0
        self._sockets: dict[str, socket.socket] = {}
        self._unread: dict[str, bytes] = {}
        self._output: list[tuple[str, str]] = []

    def make_accounts(self, players: Collection[str], builders: Collection[str]) -> None:
        password_hash = PasswordHasher(time_cost=1, memory_cost=64, parallelism=1).hash(self._password)
        rows = [
            AccountRow(name.lower(), name, password_hash, "builder" if name in builders else "player")
            for name in players
        ]
        seed(self._database, rows)

    def now(self) -> float:
        return time.monotonic()

    def is_playing(self, player: str) -> bool:
        return player in self._sockets

    def log_in(self, player: str) -> None:
        self._sockets[player], self._unread[player] = socket.create_connection(("127.0.0.1", self._port)), b""
        self.type(player, f"connect {player} {self._password}")

    def type(self, player: str, line: str) -> None:
        self._sockets[player].sendall(line.encode() + b"\r\n")
        until = self.now() + TIMEOUT
        while player in self._sockets and player not in self._read(until - self.now()):
            if self.now() >= until:
                raise GameFailure("the server did not answer")
        self._read(_QUIET_SECONDS)

    def pass_time(self, until: float) -> None:
        self._read(min(until - self.now(), 1.0))

    def restart(self) -> None:
        self.close()
        flags = ["--rooms", str(self._rooms), "--db", str(self._database), "--port", "0", "--no-web"]
        with self._log.open("wb") as log:
            # Whatever the working folder is, the child imports the very packages that this process did.
            code = f"import sys; sys.path[:] = {sys.path!r}; {_SERVE}"
            self._process = subprocess.Popen([sys.executable, "-c", code, *flags], stdout=log, stderr=log)
        until = self.now() + TIMEOUT
        while not (ready := re.search(r"listening on telnet://127\.0\.0\.1:(\d+)\n", self._logged())):
            if self._process.poll() is not None or self.now() > until:
                raise GameFailure(f"the server did not start: {self._logged().strip()}")
            time.sleep(0.02)
        self._port = int(ready[1])

    def take_output(self) -> Iterable[tuple[str, str]]:
        output, self._output = self._output, []
        return output

    def close(self) -> None:
        if self._process:
            self._process.kill()
            self._process.wait()
        while self._sockets:
            self._sockets.popitem()[1].close()

    def _read(self, seconds: float) -> set[str]:
        """Waits up to `seconds` for output, and returns the players who got a prompt or were disconnected."""
        prompted = set()
        ready = select.select(list(self._sockets.values()), [], [], max(seconds, 0))[0]
        for player, connection in [each for each in self._sockets.items() if each[1] in ready]:
            try:
                data = connection.recv(1 << 20)
            except ConnectionError:
                data = b""
            self._unread[player] += data
            if not data:
                self._sockets.pop(player).close()
            if not data or self._unread[player].endswith(_PROMPT):
                self._output.append(
                    (player, _NOT_TEXT.sub(b"", self._unread[player]).decode(errors="replace"))
                )
                self._unread[player] = b""
                prompted.add(player)
        if fault := re.search(r"(?m)^\S+ (?:WARNING (?=A script)|ERROR )(.*)", self._logged()):
            raise GameFailure(fault[1].replace("\\n", "\n    "))
        return prompted

    def _logged(self) -> str:
        return self._log.read_text(encoding="utf-8", errors="replace")
