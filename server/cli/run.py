"""Runs one script without a server. Its file's ending tells the language."""

from argparse import Namespace
from collections.abc import Callable

from scripts.budget import Budget
from scripts.errors import Source
from scripts.mogemoge import run_alone
from server.cli.failure import Failure
from server.cli.run_ap import run_ap
from server.files.text import read_text
from server.net.lines import CONTROLS
from server.world.english import listed


def _run_mogemoge(source: Source, options: Namespace) -> int:
    run_alone(source, lambda line: print(CONTROLS.sub(" ", line)), options.steps and Budget(options.steps))
    return 0


_RUNNERS: dict[str, Callable[[Source, Namespace], int]] = {".ap": run_ap, ".moge": _run_mogemoge}


def main(options: Namespace) -> int:
    runner = _RUNNERS.get(options.file.suffix.lower())
    if runner is None:
        raise Failure(f"cannot run {options.file}: a script's name ends in {listed(_RUNNERS, 'or')}")
    return runner(Source(str(options.file), read_text(options.file)), options)
