"""Mixed play on today's code and on a released commit, side by side."""

import compileall
import subprocess
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory

from bench.load_generator import Result, drive
from bench.rounds import create_players, report
from bench.servers import ROOT, interspace

RELEASE = "1c56fa0"  # version 0.1
ROUNDS = 8  # for each side, after each of the two starts
MOST_ROUNDS = 100
SECONDS = 1.25


def main(commit: str = RELEASE, rounds: int = ROUNDS) -> None:
    with TemporaryDirectory() as name:
        _export(commit, Path(name))
        trees = {"today": ROOT, "release": Path(name)}
        # Two processes of the same code differ a little in speed, so both sides are started twice, and
        # each is started first once.
        first, second = _measure(trees, rounds), _measure(dict(reversed(trees.items())), rounds)
    today, release = (first[side] + second[side] for side in trees)
    report("today", today)
    report(commit, release)
    pairs = list(zip(today, release, strict=True))
    _print_ratio(f"Rate, today over {commit}", [new.rate / old.rate for new, old in pairs])
    _print_ratio(f"CPU a command, today over {commit}", [new.cpu_us / old.cpu_us for new, old in pairs])


def _export(commit: str, folder: Path) -> None:
    """Writes a commit's files into a folder, and compiles them, as the working tree's already are."""
    archive = subprocess.run(["git", "archive", "--end-of-options", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"cannot export {commit}: {archive.stderr.decode(errors='replace').strip()}")
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    compileall.compile_dir(folder, quiet=1)


def _measure(trees: Mapping[str, Path], rounds: int) -> dict[str, list[Result]]:
    """Starts a server from each source tree, and measures them in turn. They take turns to go first."""
    results: dict[str, list[Result]] = {side: [] for side in trees}
    with ExitStack() as stack:
        games = []
        for side, tree in trees.items():
            server = stack.enter_context(interspace(tree=tree))
            clients = create_players(server)
            for client in clients:
                stack.enter_context(client.socket)
            games.append((side, server, clients))
        for _, server, clients in games:
            drive(clients, SECONDS / 2, server.pids)  # to warm up
        for _ in range(rounds):
            for side, server, clients in games:
                results[side].append(drive(clients, SECONDS, server.pids))
            games.reverse()
    return results


def _print_ratio(title: str, ratios: list[float]) -> None:
    """Prints the median and range of ratios, each of which compares two rounds that ran back to back."""
    print(f"  {title}: {median(ratios):.3f} ({min(ratios):.3f} to {max(ratios):.3f}, {len(ratios)} rounds)")
