"""Plays a world's transcripts."""

from argparse import Namespace
from pathlib import Path

from server.cli.failure import Failure
from server.content.definitions import WorldDefinition
from server.content.faults import FileFaults, failure
from server.content.loading import load_world
from server.content.reading import transcripts_in
from server.content.text_files import read_text
from server.text.english import counted
from server.tools.transcripts.local import local_venue
from server.tools.transcripts.recording import record
from server.tools.transcripts.rehearsal import Mishap, Rehearsal
from server.tools.transcripts.remote import remote_venue
from server.tools.transcripts.transcript import parse, players_in


def main(options: Namespace) -> int:
    if options.record and options.socket:
        raise Failure("--record works in this process, so it cannot go with --socket")
    plan = load_world(options.folder)
    paths = options.files or transcripts_in(options.folder)
    if not paths:
        raise Failure(f"there is no .play file in {options.folder}, so nothing was tested")
    failed = 0
    for path in paths:
        try:
            print(_play(plan, path, options), path, flush=True)
        except FileFaults as faults:
            failed += 1
            print(f"FAILED {faults}", flush=True)
    print(f"{counted(len(paths), 'transcript')}: {len(paths) - failed:,} passed, {failed:,} failed")
    return 1 if failed else 0


def _play(plan: WorldDefinition, path: Path, options: Namespace) -> str:
    """Gives a word for how it went. Raises FileFaults."""
    file, text = str(path), read_text(path)
    steps = parse(file, text)
    builders = [step.player for step in steps if step.kind == "builder"]
    if options.record:
        with local_venue(plan, builders, options.seed) as local:
            recorded = record(file, text, steps, local)
        if recorded != text:
            draft = path.with_name(f".{path.name}.new")  # so that a full disk loses nothing
            draft.write_text(recorded, encoding="utf-8")
            draft.replace(path)
        return "ok" if recorded == text else "recorded"
    if not any(step.kind in ("<", "!") for step in steps):
        raise failure(file, 1, "this expects nothing, so it tests nothing. --record fills in the answers.")
    try:
        with (
            remote_venue(options.folder, players_in(steps), builders)
            if options.socket
            else local_venue(plan, builders, options.seed)
        ) as venue:
            rehearsal = Rehearsal(file, venue)
            for step in steps:
                rehearsal.play(step)
    except Mishap as mishap:
        raise failure(file, 1, str(mishap)) from None
    return "ok"
