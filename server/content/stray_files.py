"""Finds the files that were meant to be part of a world, but whose name or folder keeps them out of it."""

import os
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from server.content.faults import FileFaults
from server.content.file_search import ROOT_FILES, has_ending, is_foreign, walk
from server.content.reading import ENDINGS
from server.content.text_files import read_text

_ENDINGS = (*ENDINGS, ".play")
_OURS = "|".join(ending[1:] for ending in _ENDINGS)
_ADDED_BY_EDITORS = re.compile(rf"(.+\.(?:{_OURS}))(?:\.(?:txt|text|rtf|docx?|odt|md|html?)|[. ]+)+")
_MISSPELT = {
    **dict.fromkeys(("tml", "tom", "tmol", "toml1", "tomll", "tolm", "otml"), "toml"),
    **dict.fromkeys(("mog", "mogo", "mgoe", "mogemoge"), "moge"),
    **dict.fromkeys(("paly", "plays"), "play"),
}
_DESCRIBED = re.compile(r"(?m)^description[ \t]*=[ \t]*[\"']")


@dataclass(frozen=True, slots=True)
class Stray:
    """A file that the server does not read."""

    name: str  # its path from the root, in lower case
    path: str
    fix: str  # if it is plain from the file alone that it was meant to be read. Otherwise empty.


def stray_files(root: Path) -> Iterator[Stray]:
    """Yields the files in a world's folder that are not read, apart from hidden files and copies."""
    with suppress(FileFaults):  # the loader reports a folder that cannot be read
        for name, path in walk(str(root), "", ENDINGS):
            if not has_ending(name, _ENDINGS):
                yield Stray(name, path, _better_name(name, path))
            elif is_foreign(name):
                is_ours = name == "zone.toml" or _is_described(path)
                fix = f"Rename it {name[:-5]}." if name.removesuffix(".toml") in ROOT_FILES else ""
                yield Stray(name, path, fix or "Move it into a zone's folder." * is_ours)


def has_added_ending(name: str) -> bool:
    """Whether an editor has put an ending of its own after ours, as in inn.toml.txt."""
    return bool(_ADDED_BY_EDITORS.fullmatch(name))


def world_around(path: Path) -> Path | None:
    """Returns the folder of the world that a file or a folder lies in, if there is one."""
    for folder in Path(os.path.abspath(path)).parents:  # noqa: PTH100 (a link is in the world that holds it)
        if os.path.isfile(folder / "world.toml"):  # noqa: PTH113 (Path's own raises if it may not look)
            return folder if path.is_absolute() else Path(os.path.relpath(folder))
    return None


def _better_name(name: str, path: str) -> str:
    stem, _, ending = name.rpartition("/")[2].partition(".")
    if (added := _ADDED_BY_EDITORS.fullmatch(name)) and has_ending(added[1], _ENDINGS):
        return f"Save it as plain text, named {added[1].rpartition('/')[2]}."
    if ending in _MISSPELT:
        return f"Rename it {stem}.{_MISSPELT[ending]}."
    if ending in ("", "txt") and "/" in name and (stem == "zone" or _is_described(path)):
        return f"Rename it {stem}.toml."
    return ""


def _is_described(path: str) -> bool:
    """Whether a file starts as a room's or a thing's does: with a description, before any table."""
    try:
        return bool(_DESCRIBED.search(f"\n{read_text(Path(path))}".partition("\n[")[0]))
    except FileFaults:
        return False
