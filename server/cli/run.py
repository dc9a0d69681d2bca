"""Runs one script without a server. Its file's ending tells the language."""

from argparse import Namespace
from collections.abc import Callable

from scripts.errors import Source
from server.cli.failure import Failure
from server.cli.run_ap import run_ap
from server.files.text import read_text
from server.world.english import listed

_RUNNERS: dict[str, Callable[[Source, Namespace], int]] = {".ap": run_ap}


def main(options: Namespace) -> int:
    runner = _RUNNERS.get(options.file.suffix.lower())
    if runner is None:
        raise Failure(f"cannot run {options.file}: a script's name ends in {listed(_RUNNERS, 'or')}")
    return runner(Source(str(options.file), read_text(options.file)), options)
