"""Writes a world out of sight, and puts it in place only when it is whole."""

import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from server.tools.importer.tally import Abandoned


def require_vacant(out: Path) -> None:
    if os.path.lexists(out) and not out.is_dir():
        raise Abandoned(f"{out} is not a folder. Give --out a new or empty one.")
    if out.is_dir() and any(out.iterdir()):
        raise Abandoned(f"{out} already has files. Give --out a new or empty folder.")


@contextmanager
def write_folder(out: Path) -> Iterator[Callable[[Mapping[str, str]], None]]:
    # A folder that is there is filled and not replaced: it may be a mount, a link or someone's shell's.
    is_there = out.is_dir()
    draft = (out if is_there else out.parent) / f".importing-{os.getpid()}"
    draft.mkdir(parents=True)

    def write(files: Mapping[str, str]) -> None:
        for folder in {name.rpartition("/")[0] for name in files}:
            (draft / folder).mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (draft / name).write_bytes(text.encode(errors="replace"))

    try:
        yield write
        if is_there:
            for child in sorted(draft.iterdir(), key=lambda child: child.name == "world.toml"):
                child.rename(out / child.name)
        else:
            draft.rename(out)
    finally:
        shutil.rmtree(draft, ignore_errors=True)
