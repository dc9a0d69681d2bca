"""Reads one of a world's files by itself: TOML is validated and scripts are compiled."""

import os
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Generic

from pydantic import ValidationError

from scripts import isl, mogemoge, pdl, val
from scripts.budget import Budget
from scripts.errors import ScriptError, Source, quote
from scripts.mogemoge import StandaloneHost
from scripts.pdl import Machine
from scripts.pdl.limits import WORLD_STEPS
from scripts.undo import UndoLog
from server.content.faults import Fault, FileFaults, Unreadable, failure
from server.content.file_names import defined_by, zone_of
from server.content.file_search import find_files
from server.content.help_pages import is_help_page, read_help_page
from server.content.key_hints import meant_key
from server.content.pdl_paths import split_path
from server.content.schema import MODELS
from server.content.socials import Social, read_socials
from server.content.text_files import as_if_saved, read_text
from server.content.tokens import KeyPath
from server.content.toml_document import Document
from server.content.validation import PLACEHOLDER, AnyTable, Table, validate
from server.text.home_ids import is_home


def _compile_pdl(source: Source) -> object:
    script = pdl.compile_script(source)
    for connection in script.connections:
        split_path(*connection)
    # Its declarations depend on nothing in the world, so their faults can keep an edit out like any other.
    Machine(script).start(StandaloneHost(lambda line: None, Budget(WORLD_STEPS), UndoLog()).run)
    return script


COMPILERS: dict[str, Callable[[Source], object]] = {
    ".moge": mogemoge.compile_script,
    ".isl": isl.compile_script,
    ".val": val.compile_script,
    ".pdl": _compile_pdl,
}
ENDINGS = (".toml", ".md", *COMPILERS)

_ID = re.compile(r"\w[\w.-]*")


@dataclass(frozen=True)
class TomlEntry(Generic[AnyTable]):
    """A TOML file that has been parsed and validated."""

    name: str  # its path from the root, in lower case
    zone: str
    document: Document
    table: AnyTable
    compiled: dict[KeyPath, object] = field(default_factory=dict)
    scripts: set[str] = field(default_factory=set)  # the files that it names, once it has been linked
    parent: "TomlEntry[AnyTable] | None" = None  # the file that it is like, once it has that file's keys
    merged: "list[tuple[TomlEntry[AnyTable], list[Fault]]]" = field(default_factory=list)  # see `inherit`

    def ancestors(self) -> Iterator["TomlEntry[AnyTable]"]:
        """Yields its parent, then the parent of that, and so on."""
        entry = self
        while entry.parent:
            yield (entry := entry.parent)

    def zone_at(self, path: KeyPath) -> str:
        """Returns the zone of the file that wrote the value at `path`. Its ids and paths start there."""
        return self.parent.zone_at(path) if self.parent and self.document.is_inherited(path) else self.zone


@dataclass(frozen=True, slots=True)
class CompiledScript:
    """A script file that has been compiled, with its text."""

    text: str
    script: Any  # of the language that its ending names


# A dict is the content of socials.toml, and text is that of a page of help.
Content = TomlEntry[Any] | CompiledScript | dict[str, Social] | str


@dataclass(frozen=True, slots=True)
class File:
    """The result of reading one file: its content, its faults, and a stamp to tell when it changes."""

    path: str
    stamp: tuple[int, ...]
    content: Content | None  # None if it could not be read
    faults: tuple[Fault, ...]
    is_link: bool = False  # so saving it may happen outside the world's folder
    is_unreadable: bool = False  # so it is tried again, whatever its stamp
    given_text: str | None = None  # if it was not read from the disk

    def text(self) -> str:
        """Returns the file's text, even if it has faults. Empty if it cannot be read as text."""
        if isinstance(content := self.content, TomlEntry | CompiledScript):
            return content.document.text if isinstance(content, TomlEntry) else content.text
        try:
            return read_text(Path(self.path)) if self.given_text is None else self.given_text
        except FileFaults:
            return ""


Files = Mapping[str, File]  # by the path from the root, in lower case


def read_file(root: Path, name: str, path: str, stamp: tuple[int, ...]) -> File:
    faults: list[Fault] = []
    try:
        content = _read(root, name, Path(path), faults)
    except Unreadable as error:
        return File(path, stamp, None, tuple(error.faults), is_unreadable=True)
    return File(path, stamp, content, tuple(faults), os.path.islink(path))  # noqa: PTH114


def file_from_text(root: Path, name: str, path: str, text: str) -> File:
    """Reads text that is unsaved, or is kept in a database, as the file at `path`. It touches no disk."""
    faults: list[Fault] = []
    try:
        text = as_if_saved(text, path)
    except FileFaults as refused:
        faults += (replace(fault, is_warning=is_optional(name)) for fault in refused.faults)
        return File(path, (), None, tuple(faults), given_text="")
    content = _read(root, name, Path(path), faults, text)
    return File(path, (), content, tuple(faults), given_text=text)


def transcripts_in(root: Path) -> list[Path]:
    """Lists the `.play` files of a world."""
    return [Path(path) for _, path, _ in find_files(str(root), "", (".play",))]


def _read(root: Path, name: str, path: Path, faults: list[Fault], text: str | None = None) -> Content | None:
    if is_optional(name):
        return _read_optional(root, name, path, faults, text)
    try:
        if name.endswith(".toml"):
            model, document = model_of(name, path, is_given=text is not None), Document(path, text)
            table = _heir_alone(document, model) or validate(document, model, faults)
            if faults and name.endswith(".toml.toml"):  # zone.toml.toml has been taken for a room
                faults.append(Fault(str(path), 1, f"this file has its ending twice: rename it {path.stem}"))
            del document.data  # the table has it all, and a large world should not hold it twice
            return TomlEntry(name, zone_of(name), document, table)
        text = _read_inside(root, path, "script") if text is None else text
        return CompiledScript(text, COMPILERS[path.suffix.lower()](Source(str(path), text)))
    except Unreadable:
        raise
    except FileFaults as faulty:
        faults += faulty.faults
    except ScriptError as error:
        faults.append(Fault.from_script(error))
    return None


def _heir_alone(document: Document, model: type[Table]) -> Table | None:
    """Returns a stand-in for the table of a file with `like`, whose keys are checked with its parent's."""
    if "like" not in document.data:
        return None
    try:
        return model.model_validate(
            {"like": document.data["like"], "name": PLACEHOLDER, "description": PLACEHOLDER}
        )
    except ValidationError:
        return None


def is_optional(name: str) -> bool:
    """Whether a world plays without this file, so that a fault in it is only a warning."""
    return name == "socials.toml" or is_help_page(name)


def _read_inside(root: Path, path: Path, noun: str) -> str:
    if not Path(os.path.realpath(path)).is_relative_to(root.resolve()):
        raise failure(str(path), 1, f"this {noun} is a link that leads out of the world's folder")
    return read_text(path)


def _read_optional(
    root: Path, name: str, path: Path, faults: list[Fault], text: str | None
) -> Content | None:
    try:
        text = _read_inside(root, path, "file") if text is None else text
        return read_help_page(text) if is_help_page(name) else read_socials(path, text)
    except FileFaults as unreadable:
        faults += (replace(fault, is_warning=True) for fault in unreadable.faults)
        return None


def model_of(name: str, path: Path, is_given: bool = False) -> type[Table]:
    """Returns the model of a TOML file, which its place decides. Raises FileFaults if none belongs there."""
    parts = name.removesuffix(".toml").split("/")
    ids = parts[1:] if is_given and is_home(parts[0]) else parts  # no folder on a disk is a home
    if odd := [part for part in ids if not _ID.fullmatch(part)]:
        message = f"{quote(odd[0])} cannot be an id: use only letters, digits, _ and - in names of files"
        raise failure(str(path), 1, message)
    if kind := defined_by(name)[0]:
        return MODELS[kind]
    message = "a zone's TOML files go in its own folder, or in its items or npcs folder"
    meant = meant_key(parts[-2], ("items", "npcs")) if len(parts) == 3 else None
    fix = f"Rename {parts[-2]}/ to {meant}/." if meant else f"Move this file up, out of {parts[-2]}/."
    raise failure(str(path), 1, f"{message}. {fix}")
