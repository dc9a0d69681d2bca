"""Starts Interspace on loopback. Its world is a hub whose exits g0 to g9 lead to pairs of rooms."""

import os
import re
import resource
import subprocess
import sys
import time
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from argon2 import PasswordHasher

from bench.load_generator import Client
from db.rows import AccountRow, AvatarRow, Change
from db.seeding import seed

ROOT = Path(__file__).parents[1]
SERVE = [sys.executable, str(ROOT / "serve.py")]
PAIRS = 10
PASSWORD = "bench-Password-7"
PROSE = "Bare boards run from wall to wall under a whitewashed ceiling, and a draught comes from somewhere."

# Every rate stays as it ships. These only let a crowd come from one address.
_ONE_ADDRESS = "[limits]\nconnections_per_address = 10000\naccounts_per_hour = 10000\n"


@dataclass(frozen=True)
class Server:
    port: int
    pids: tuple[int, ...]
    folder: Path
    seconds_to_start: float = 0.0

    def new_player(self, name: str) -> Client:
        client = Client(self.port)
        client.ask(f"create {name} {PASSWORD}", "HUBEND")
        return client

    def log_in(self, name: str) -> Client:
        client = Client(self.port)
        client.ask(f"connect {name} {PASSWORD}", "Exits:")
        return client

    def megabytes(self) -> float:
        pages = sum(int(Path(f"/proc/{pid}/statm").read_text().split()[1]) for pid in self.pids)
        return pages * resource.getpagesize() / 1e6


def account_rows(rooms: Mapping[str, str]) -> list[Change]:
    """Makes the rows for players who already exist, from each one's name and room.

    Their password's hash is cheap, so that thousands can log in quickly.
    """
    cheap = PasswordHasher(time_cost=1, memory_cost=8, parallelism=1).hash(PASSWORD)
    return [
        row
        for name, room in rooms.items()
        for row in (
            AccountRow(name.lower(), name, cheap, "player"),
            AvatarRow(name.lower(), room, 0, 0, "north"),
        )
    ]


def write_world(folder: Path, spare_rooms: int, zone_script: str) -> None:
    """Writes the benchmarks' world. Spare rooms form a corridor that nobody walks, with a thing in each."""

    def room(id: str, mark: str, exits: dict[str, str], more: str = "") -> None:
        lines = "".join(f'{name} = "{to}"\n' for name, to in exits.items())
        text = f'name = "Room {id}"\ndescription = "{PROSE} {mark}"\n{more}\n[exits]\n{lines}'
        (folder / "hall" / f"{id}.toml").write_text(text)

    (folder / "hall" / "items").mkdir(parents=True)
    (folder / "world.toml").write_text('name = "Bench"\nstart = "hall/hub"\n')
    (folder / "hall/items/stone.toml").write_text('name = "stone"\ndescription = "Grey."\n')
    if zone_script:
        (folder / "hall/zone.toml").write_text('script = "zone.moge"\n')
        (folder / "hall/zone.moge").write_text(zone_script)
    room("hub", "HUBEND", {f"g{pair}": f"s{pair}" for pair in range(PAIRS)})
    for pair in range(PAIRS):
        room(f"s{pair}", "SOUTHEND", {"north": f"n{pair}"})
        room(f"n{pair}", "NORTHEND", {"south": f"s{pair}"})
    for spare in range(spare_rooms):
        exits = {"east": f"x{(spare + 1) % spare_rooms}", "west": f"x{(spare - 1) % spare_rooms}"}
        room(f"x{spare}", "", exits, 'items = ["stone"]')


@contextmanager
def interspace(
    spare_rooms: int = 0,
    zone_script: str = "",
    files: Mapping[str, str] = {},
    rows: Sequence[Change] = (),
    rate_limits: bool = False,
    settings: str = "",
    tree: Path = ROOT,
) -> Iterator[Server]:
    """Runs a server on a temporary world and database. `files` and `rows` are added to those."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_world(folder / "rooms", spare_rooms, zone_script)
        for path, text in files.items():
            (folder / "rooms" / path).parent.mkdir(parents=True, exist_ok=True)
            (folder / "rooms" / path).write_text(text)
        (folder / "settings.toml").write_text(settings + _ONE_ADDRESS)
        if rows:  # otherwise the server makes its own database, as one from an older tree must
            seed(folder / "interspace.db", rows)
        limits = [] if rate_limits else ["--no-rate-limits"]
        with serving(folder, "--rooms", "rooms", "--config", "settings.toml", *limits, tree=tree) as server:
            yield server


@contextmanager
def serving(folder: Path, *flags: str, tree: Path = ROOT) -> Iterator[Server]:
    """Runs the server of a source tree in a folder, and yields as soon as it is listening."""
    resource.setrlimit(resource.RLIMIT_NOFILE, (resource.getrlimit(resource.RLIMIT_NOFILE)[1],) * 2)
    command = [sys.executable, str(tree / "serve.py"), "--port", "0", *flags]
    began = time.perf_counter()
    with running(command, folder, PYTHONPATH=str(tree)) as process:
        for _ in range(12_000):
            if ready := re.search(r"telnet://[\d.]+:(\d+)\n", (folder / "log").read_text()):
                yield Server(int(ready[1]), (process.pid,), folder, time.perf_counter() - began)
                return
            time.sleep(0.005)
        raise TimeoutError(f"Interspace did not start: {(folder / 'log').read_text()}")


@contextmanager
def running(command: list[str], folder: Path, **environment: str) -> Iterator[subprocess.Popen[bytes]]:
    with (folder / "log").open("wb") as log:
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log, env=os.environ | environment)
    try:
        yield process
    finally:
        process.kill()
        process.wait()
