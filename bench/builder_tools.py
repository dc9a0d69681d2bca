"""Times `check`, a start and an edit, on an imported world of 1,200 rooms and on one of 12,000."""

import os
import subprocess
import sys
import time
import tomllib
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench.importing import write_areas
from bench.load_generator import Client
from bench.servers import PASSWORD, SERVE, serving

ROUNDS = 3
EDITS = 7


def _check(folder: Path) -> tuple[float, float]:
    """Runs `check` once, and returns its seconds and its peak megabytes."""
    start = time.perf_counter()
    process = subprocess.Popen([*SERVE, "check", "rooms"], cwd=folder, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit("The imported world did not pass its check.")
    return time.perf_counter() - start, usage.ru_maxrss / 1000


def _edit(room: Path, player: Client, number: int) -> tuple[float, float]:
    """Edits a room. Returns the seconds until `look` shows it, and the longest that one `look` took."""
    mark, longest = f"Edit{number}", 0.0
    start = time.perf_counter()
    room.write_text(room.read_text().replace('name = "', f'name = "{mark} ', 1))
    while time.perf_counter() - start < 20:
        asked = time.perf_counter()
        shown = player.ask("look", "Exits:")
        longest = max(longest, time.perf_counter() - asked)
        if mark.encode() in shown:
            return time.perf_counter() - start, longest
        time.sleep(0.002)
    raise TimeoutError("the edit never came into play")


def _measure(rooms: int) -> tuple[float, float]:
    with TemporaryDirectory() as name:
        folder = Path(name)
        write_areas(folder / "areas", rooms)
        subprocess.run(
            [*SERVE, "import", "areas", "--out", "rooms"], cwd=folder, check=True, capture_output=True
        )
        checked, check_size = map(median, zip(*(_check(folder) for _ in range(ROUNDS)), strict=True))
        starts = []
        for _ in range(ROUNDS):
            start = time.perf_counter()
            with serving(folder, "--rooms", "rooms", "--no-rate-limits") as server:
                starts.append(time.perf_counter() - start)
                if len(starts) == ROUNDS:
                    player = Client(server.port)
                    player.ask(f"create Mason {PASSWORD}", "Exits:")
                    time.sleep(3)  # for the watch on its folders to begin
                    first = tomllib.loads((folder / "rooms/world.toml").read_text())["start"]
                    edits = [_edit(folder / f"rooms/{first}.toml", player, n) for n in range(EDITS)]
                    size = server.megabytes()
    print(f"  {rooms:>6,} rooms: check {checked:.1f} s, {check_size:.0f} MB;", end="")
    print(f" start {median(starts):.1f} s, {size:.0f} MB;", end="")
    live, longest = median(took for took, _ in edits), max(wait for _, wait in edits)
    print(f" an edit live in {live:.2f} s, the longest look meanwhile {longest * 1000:.0f} ms")
    return checked, median(starts)


def main() -> None:
    small, large = _measure(1200), _measure(12_000)
    print(
        f"  Ten times the rooms: check {large[0] / small[0]:.1f} times, start {large[1] / small[1]:.1f} times"
    )
