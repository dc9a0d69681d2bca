"""Writes the imported world to a hidden folder, and moves it into place only when it is complete."""

import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from server.tools.importer.report import ImportAborted


def require_empty_folder(out: Path) -> None:
    if os.path.lexists(out) and not out.is_dir():
        raise ImportAborted(f"{out} is not a folder. Give --out a new or empty one.")
    if out.is_dir() and any(out.iterdir()):
        raise ImportAborted(f"{out} already has files. Give --out a new or empty folder.")


@contextmanager
def write_folder(out: Path) -> Iterator[Callable[[Mapping[str, str]], None]]:
    """Yields a function that writes files. They appear in `out` only if the block ends without an error."""
    # A folder that is there is filled and not replaced: it may be a mount, a link or someone's shell's.
    is_there = out.is_dir()
    temporary = (out if is_there else out.parent) / f".importing-{os.getpid()}"
    temporary.mkdir(parents=True)

    def write(files: Mapping[str, str]) -> None:
        for folder in {name.rpartition("/")[0] for name in files}:
            (temporary / folder).mkdir(parents=True, exist_ok=True)
        for name, text in files.items():
            (temporary / name).write_bytes(text.encode(errors="replace"))

    try:
        yield write
        if is_there:
            for child in sorted(temporary.iterdir(), key=lambda child: child.name == "world.toml"):
                child.rename(out / child.name)
        else:
            temporary.rename(out)
    finally:
        shutil.rmtree(temporary, ignore_errors=True)
