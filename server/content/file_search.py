"""Finds the files that belong to a world, skipping the hidden files and copies that other tools leave."""

import os
import re
import unicodedata
from collections.abc import Iterator
from pathlib import Path

from server.content.faults import failure
from server.content.help_pages import is_help_page

ROOT_FILES = ("world.toml", "socials.toml")  # other TOML at the root is not ours

_COPY = re.compile(r"(?i)(?: - copy| copy| \((?:copy|.*conflicted copy.*)\))(?: \(?\d+\)?)?\.\w+$")
_DEEPEST_FOLDER = 6  # this also stops symbolic links that loop


def folded(name: str) -> str:
    """Normalises a file name or an id, so that case and the encoding of accents do not matter."""
    return unicodedata.normalize("NFC", name).lower()


def name_in(root: Path, path: str) -> str:
    """Returns a file's path from the world's root, with forward slashes, given its path in a fault."""
    return path.removeprefix(os.path.join(root, "")).replace(os.sep, "/")  # noqa: PTH118


def find_files(
    directory: str, prefix: str, endings: tuple[str, ...]
) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """Yields the name, path and stamp of each of a world's files that has one of the endings."""
    for name, path in walk(directory, prefix, endings):
        if has_ending(name, endings) and not is_foreign(name):
            yield name, path, stamp_of(path)


def would_be_found(name: str, endings: tuple[str, ...]) -> bool:
    """Whether `find_files` would yield a file of this name, if there were one."""
    is_skipped = any(map(_is_left_by_a_tool, name.split("/"))) or name.count("/") > _DEEPEST_FOLDER
    return has_ending(name, endings) and not (is_skipped or is_foreign(name))


def is_foreign(name: str) -> bool:
    """Whether a file is some other program's TOML, which happens to lie beside world.toml."""
    return name.endswith(".toml") and "/" not in name and name not in ROOT_FILES


def _is_left_by_a_tool(name: str) -> bool:
    return name.startswith((".", "#", "~")) or bool(_COPY.search(name))


def has_ending(name: str, endings: tuple[str, ...]) -> bool:
    """Whether a name has one of the endings. Markdown counts only where it is a page of help."""
    return name.endswith(endings) and (not name.endswith(".md") or is_help_page(name))


def walk(directory: str, prefix: str, endings: tuple[str, ...]) -> Iterator[tuple[str, str]]:
    """Yields the name and path of each file under a folder. A name with one of the endings is a file."""
    try:
        with os.scandir(directory) as scan:
            children = sorted(scan, key=lambda child: child.name)
    except OSError as error:
        raise failure(directory, 1, f"cannot read this folder: {error.strerror}") from None
    for child in children:
        name = prefix + folded(child.name)
        if _is_left_by_a_tool(child.name):
            continue
        if has_ending(name, endings) or not os.path.isdir(child.path):  # noqa: PTH112
            yield name, child.path.removeprefix(f".{os.sep}")  # as a Path, and so a fault, spells it
        elif prefix.count("/") < _DEEPEST_FOLDER:
            yield from walk(child.path, f"{name}/", endings)


def stamp_of(path: str) -> tuple[int, ...]:
    """Returns a value that changes whenever the file does: its times, size and inode."""
    try:
        status = os.stat(path)  # noqa: PTH116 (making a Path for each of thousands of files is slow)
    except OSError:
        return (0,)  # reading it will say why
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
