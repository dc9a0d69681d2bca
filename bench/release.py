"""Mixed play on today's code and on a released commit, side by side."""

import compileall
import subprocess
from collections.abc import Mapping
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from bench.load_generator import Result
from bench.rounds import compare, create_players, report_all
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
    report_all({"today": first["today"] + second["today"], commit: first["release"] + second["release"]})


def _export(commit: str, folder: Path) -> None:
    """Writes a commit's files into a folder, and compiles them, as the working tree's already are."""
    archive = subprocess.run(["git", "archive", "--end-of-options", commit], cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"cannot export {commit}: {archive.stderr.decode(errors='replace').strip()}")
    subprocess.run(["tar", "-x"], cwd=folder, input=archive.stdout, check=True)
    compileall.compile_dir(folder, quiet=1)


def _measure(trees: Mapping[str, Path], rounds: int) -> dict[str, list[Result]]:
    """Starts a server from each source tree, and measures them in turn."""
    with ExitStack() as stack:
        games = {}
        for side, tree in trees.items():
            server = stack.enter_context(interspace(tree=tree))
            clients = create_players(server)
            for client in clients:
                stack.enter_context(client.socket)
            games[side] = server, clients
        return compare(games, rounds, SECONDS)
