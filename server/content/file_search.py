"""Finds the files that belong to a world, skipping the hidden files and copies that other tools leave."""

import os
import re
import unicodedata
from collections.abc import Iterator

from server.content.faults import failure
from server.content.help_pages import is_help_page

_COPY = re.compile(r"(?i)(?: - copy| copy| \((?:copy|.*conflicted copy.*)\))(?: \(?\d+\)?)?\.\w+$")
_DEEPEST_FOLDER = 6  # this also stops symbolic links that loop


def folded(name: str) -> str:
    """Normalises a file name or an id, so that case and the encoding of accents do not matter."""
    return unicodedata.normalize("NFC", name).lower()


def find_files(
    directory: str, prefix: str, endings: tuple[str, ...]
) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Yields the name, path and stamp of each of a world's files that has one of the endings."""
    try:
        with os.scandir(directory) as scan:
            children = sorted(scan, key=lambda child: child.name)
    except OSError as error:
        raise failure(directory, 1, f"cannot read this folder: {error.strerror}") from None
    for child in children:
        name = prefix + folded(child.name)
        if child.name.startswith((".", "#", "~")) or _COPY.search(child.name):  # left by other tools
            continue
        if not name.endswith(endings) or (name.endswith(".md") and not is_help_page(name)):
            if prefix.count("/") < _DEEPEST_FOLDER and os.path.isdir(child.path):  # noqa: PTH112
                yield from find_files(child.path, f"{name}/", endings)
        elif (
            prefix or name in ("world.toml", "socials.toml") or not name.endswith(".toml")
        ):  # other TOML at the root is not ours
            yield name, child.path, stamp_of(child.path)


def stamp_of(path: str) -> tuple[int, ...]:
    """Returns a value that changes whenever the file does: its times, size and inode."""
    try:
        status = os.stat(path)  # noqa: PTH116 (making a Path for each of thousands of files is slow)
    except OSError:
        return (0,)  # reading it will say why
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
