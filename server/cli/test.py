"""`interspace test`: plays a world's transcripts, and reports which of them pass."""

from argparse import Namespace
from pathlib import Path

from server.cli.failure import Failure
from server.content.faults import Fault, FileFaults, failure
from server.content.live_folder import LiveFolder
from server.content.reading import transcripts_in
from server.content.stray_files import stray_files, world_around
from server.content.text_files import read_text
from server.editing.errors import EditRefused
from server.editing.saved_text import encode_like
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
    options.folder, named = _world_and_transcripts(options.folder, options.files)
    world = LiveFolder(options.folder)
    for stray in stray_files(options.folder) if not named else ():
        if ".play" in stray.fix:
            print(Fault(stray.path, 1, f"this file is not played. {stray.fix}", is_warning=True))
    named = named or [options.folder]
    paths = [each for path in named for each in (transcripts_in(path) if path.is_dir() else [path])]
    if not paths:
        raise Failure(f"there is no .play file in {named[0]}, so nothing was tested")
    failed = 0
    for path in paths:
        try:
            print(_play(world, path, options), path, flush=True)
        except FileFaults as faults:
            failed += 1
            print(f"FAILED {faults}", flush=True)
    print(f"{counted(len(paths), 'transcript')}: {len(paths) - failed:,} passed, {failed:,} failed")
    return 1 if failed else 0


def _world_and_transcripts(first: Path, others: list[Path]) -> tuple[Path, list[Path]]:
    """Sorts out the arguments. The world's folder can be left out before transcripts that are inside it."""
    if first.is_file() and first.suffix.lower() != ".toml":
        if (world := world_around(first)) is None:
            raise Failure(f"{first} is in no world. Name one first: interspace test DIR {first}")
        return world, [first, *others]
    return first, others


def _play(world: LiveFolder, path: Path, options: Namespace) -> str:
    """Plays or records one transcript, and returns "ok" or "recorded". Raises FileFaults if it fails."""
    file, text = str(path), read_text(path)
    steps = parse(file, text)
    builders = [step.player for step in steps if step.kind == "builder"]
    if options.record:
        with local_driver(world, builders, options.seed) as local:
            recorded = record(file, text, steps, local)
        if recorded != text:
            temporary = path.with_name(f".{path.name}.new")  # so that a full disk loses nothing
            temporary.write_bytes(_encoded(recorded, path))
            temporary.replace(path)
        return "ok" if recorded == text else "recorded"
    if not any(step.kind in ("<", "!") for step in steps):
        raise failure(file, 1, "this expects nothing, so it tests nothing. --record fills in the answers.")
    try:
        with (
            telnet_driver(options.folder, players_in(steps), builders)
            if options.socket
            else local_driver(world, builders, options.seed)
        ) as driver:
            runner = TranscriptRunner(file, driver)
            for step in steps:
                runner.play(step)
                while runner.warnings:
                    print(runner.warnings.pop())
    except GameFailure as error:
        raise failure(file, 1, str(error)) from None
    return "ok"


def _encoded(text: str, path: Path) -> bytes:
    """Keeps the encoding and line ends that a file has, unless that encoding cannot hold the new text."""
    try:
        return encode_like(path.read_bytes(), text, str(path))
    except EditRefused:
        return text.encode()
