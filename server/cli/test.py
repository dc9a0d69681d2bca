"""`interspace test`: plays a world's transcripts, and reports which of them pass."""

from argparse import Namespace
from pathlib import Path

from server.cli.failure import Failure
from server.content.definitions import WorldDefinition
from server.content.faults import FileFaults, failure
from server.content.loading import load_world
from server.content.reading import transcripts_in
from server.content.text_files import read_text
from server.text.english import counted
from server.tools.transcripts.driver import GameFailure
from server.tools.transcripts.local_driver import local_driver
from server.tools.transcripts.parser import parse, players_in
from server.tools.transcripts.recording import record
from server.tools.transcripts.runner import TranscriptRunner
from server.tools.transcripts.telnet_driver import telnet_driver


def main(options: Namespace) -> int:
    if options.record and options.socket:
        raise Failure("--record works in this process, so it cannot go with --socket")
    definition = load_world(options.folder)
    paths = options.files or transcripts_in(options.folder)
    if not paths:
        raise Failure(f"there is no .play file in {options.folder}, so nothing was tested")
    failed = 0
    for path in paths:
        try:
            print(_play(definition, path, options), path, flush=True)
        except FileFaults as faults:
            failed += 1
            print(f"FAILED {faults}", flush=True)
    print(f"{counted(len(paths), 'transcript')}: {len(paths) - failed:,} passed, {failed:,} failed")
    return 1 if failed else 0


def _play(definition: WorldDefinition, path: Path, options: Namespace) -> str:
    """Plays or records one transcript, and returns "ok" or "recorded". Raises FileFaults if it fails."""
    file, text = str(path), read_text(path)
    steps = parse(file, text)
    builders = [step.player for step in steps if step.kind == "builder"]
    if options.record:
        with local_driver(definition, builders, options.seed) as local:
            recorded = record(file, text, steps, local)
        if recorded != text:
            temporary = path.with_name(f".{path.name}.new")  # so that a full disk loses nothing
            temporary.write_text(recorded, encoding="utf-8")
            temporary.replace(path)
        return "ok" if recorded == text else "recorded"
    if not any(step.kind in ("<", "!") for step in steps):
        raise failure(file, 1, "this expects nothing, so it tests nothing. --record fills in the answers.")
    try:
        with (
            telnet_driver(options.folder, players_in(steps), builders)
            if options.socket
            else local_driver(definition, builders, options.seed)
        ) as driver:
            runner = TranscriptRunner(file, driver)
            for step in steps:
                runner.play(step)
    except GameFailure as error:
        raise failure(file, 1, str(error)) from None
    return "ok"
