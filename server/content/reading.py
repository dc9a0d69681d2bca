"""Finds a world's files and reads each one by itself. One that has not changed is not read again."""

import os
import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic

from scripts.budget import Budget
from scripts.errors import ScriptError, Source, quote
from scripts.isl import compile_isl
from scripts.mogemoge import StandaloneHost, compile_script
from scripts.pdl import Machine, compile_pdl
from scripts.pdl.limits import WORLD_STEPS
from scripts.undo import UndoLog
from scripts.val import compile_val
from server.content.faults import Fault, FileFaults, failure
from server.content.pdl_paths import split_path
from server.content.schema import ItemFile, NpcFile, RoomFile, WorldFile, ZoneFile
from server.content.text_files import read_text
from server.content.toml_document import Document
from server.content.toml_positions import KeyPath
from server.content.validation import AnyTable, Table, validate


def _compile_pdl(source: Source) -> object:
    script = compile_pdl(source)
    for connection in script.connections:
        split_path(*connection)
    # Its declarations depend on nothing in the world, so their faults can keep an edit out like any other.
    Machine(script).start(StandaloneHost(lambda line: None, Budget(WORLD_STEPS), UndoLog()).run)
    return script


COMPILERS: dict[str, Callable[[Source], object]] = {
    ".moge": compile_script,
    ".isl": compile_isl,
    ".val": compile_val,
    ".pdl": _compile_pdl,
}
ENDINGS = (".toml", *COMPILERS)

_ID = re.compile(r"\w[\w.-]*")
_COPY = re.compile(r"(?i)(?: - copy| copy| \((?:copy|.*conflicted copy.*)\))(?: \(?\d+\)?)?\.\w+$")
_DEEPEST_FOLDER = 6  # also an end to links that loop


@dataclass(frozen=True)
class Entry(Generic[AnyTable]):
    """A TOML file that could be read."""

    name: str  # its path from the root, in lower case
    zone: str
    document: Document
    table: AnyTable
    compiled: dict[KeyPath, object] = field(default_factory=dict)
    scripts: set[str] = field(default_factory=set)  # the files that it names, once it has been linked


@dataclass(frozen=True, slots=True)
class Compiled:
    """A script's file that could be read."""

    text: str
    script: Any  # of the language that its ending names


@dataclass(frozen=True, slots=True)
class File:
    path: str
    stamp: tuple[int, ...]
    content: Entry[Any] | Compiled | None  # None if it could not be read
    faults: tuple[Fault, ...]


Files = Mapping[str, File]  # by the path from the root, in lower case


def folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()


def read_files(root: Path, known: Files, touched: Collection[str] = ()) -> dict[str, File]:
    """Those of `known` that have not changed are kept. `touched` are paths to read in any case."""
    if not root.is_dir():
        raise failure(str(root), 1, "there is no such folder")
    if saved := _saved_in_place(known, touched):
        return {**known, **{name: _file(root, name, path, _stamp(path)) for name, path in saved.items()}}
    files: dict[str, File] = {}
    for name, path, stamp in _walk(str(root), "", ENDINGS):
        old = known.get(name)
        if name in files:
            twin = Fault(path, 1, f"this name differs only in case from {files[name].path}")
            files[name] = replace(files[name], stamp=(), faults=(*files[name].faults, twin))
        elif old and old.stamp == stamp and path not in touched:
            files[name] = old
        else:
            files[name] = _file(root, name, path, stamp)
    return files


def _saved_in_place(known: Files, touched: Collection[str]) -> dict[str, str]:
    """Their paths by name, if all are files that were there before. Then no folder need be scanned."""
    saved = (
        {name: file.path for name, file in known.items() if file.path in touched and file.stamp}
        if touched
        else {}
    )
    return saved if len(saved) == len(touched) and all(map(os.path.isfile, touched)) else {}


def _file(root: Path, name: str, path: str, stamp: tuple[int, ...]) -> File:
    faults: list[Fault] = []
    return File(path, stamp, _read(root, name, Path(path), faults), tuple(faults))


def transcripts_in(root: Path) -> list[Path]:
    return [Path(path) for _, path, _ in _walk(str(root), "", (".play",))]


def _read(root: Path, name: str, path: Path, faults: list[Fault]) -> Entry[Any] | Compiled | None:
    try:
        if name.endswith(".toml"):
            model, document = _model(name, path), Document(path)
            table = validate(document, model, faults)
            del document.data  # the table has it all, and a large world should not hold it twice
            return Entry(name, name.rpartition("/")[0].partition("/")[0], document, table)
        if not Path(os.path.realpath(path)).is_relative_to(root.resolve()):
            raise failure(str(path), 1, "this script is a link that leads out of the world's folder")
        text = read_text(path)
        return Compiled(text, COMPILERS[path.suffix.lower()](Source(str(path), text)))
    except FileFaults as unreadable:
        faults += unreadable.faults
    except ScriptError as error:
        faults.append(Fault.from_script(error))
    return None


def _model(name: str, path: Path) -> type[Table]:
    parts = name.removesuffix(".toml").split("/")
    if odd := [part for part in parts if not _ID.fullmatch(part)]:
        message = f"{quote(odd[0])} cannot be an id: use only letters, digits, _ and - in names of files"
        raise failure(str(path), 1, message)
    match parts:
        case ["world"]:
            return WorldFile
        case [_, "zone"]:
            return ZoneFile
        case [_, _]:
            return RoomFile
        case [_, "items", _]:
            return ItemFile
        case [_, "npcs", _]:
            return NpcFile
    raise failure(str(path), 1, "a zone's TOML files go in its own folder, or in its items or npcs folder")


def _walk(
    directory: str, prefix: str, endings: tuple[str, ...]
) -> Iterator[tuple[str, str, tuple[int, ...]]]:
    """The name, path and stamp of each file that is part of the world."""
    try:
        with os.scandir(directory) as scan:
            children = sorted(scan, key=lambda child: child.name)
    except OSError as error:
        raise failure(directory, 1, f"cannot read this folder: {error.strerror}") from None
    for child in children:
        name = prefix + folded(child.name)
        if child.name.startswith((".", "#", "~")) or _COPY.search(child.name):  # what tools leave about
            continue
        if not name.endswith(endings):
            if prefix.count("/") < _DEEPEST_FOLDER and os.path.isdir(child.path):  # noqa: PTH112
                yield from _walk(child.path, f"{name}/", endings)
        elif (
            prefix or name == "world.toml" or not name.endswith(".toml")
        ):  # other TOML at the root is not ours
            yield name, child.path, _stamp(child.path)


def _stamp(path: str) -> tuple[int, ...]:
    try:
        status = os.stat(path)  # noqa: PTH116 (making a Path for each of thousands of files is slow)
    except OSError:
        return (0,)  # reading it will say why
    return status.st_mtime_ns, status.st_size, status.st_ino
