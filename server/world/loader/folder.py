"""Finds a world's files and reads each one by itself."""

import os
import re
import unicodedata
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Generic

from scripts.errors import quote, suggest
from server.files.document import Document
from server.files.faults import Fault, FileFaults, failure
from server.files.positions import KeyPath
from server.files.validation import PLACEHOLDER, AnyTable, validate
from server.world.loader.schema import ItemFile, NpcFile, RoomFile, WorldFile, ZoneFile

_ID = re.compile(r"\w[\w.-]*")


@dataclass(frozen=True)
class Entry(Generic[AnyTable]):
    """One file that has been read."""

    zone: str
    document: Document
    table: AnyTable


@dataclass
class Folder:
    """Each file by its address. One that is not even TOML is None: it exists, and has been reported."""

    world: Entry[WorldFile] | None = None
    zones: dict[str, Entry[ZoneFile] | None] = field(default_factory=dict)
    rooms: dict[str, Entry[RoomFile] | None] = field(default_factory=dict)
    items: dict[str, Entry[ItemFile] | None] = field(default_factory=dict)
    npcs: dict[str, Entry[NpcFile] | None] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)

    def report(self, entry: Entry[Any], path: KeyPath, message: str) -> None:
        self.faults.append(entry.document.fault(path, message))

    def resolve(self, entry: Entry[Any], path: KeyPath, kind: str, written: str) -> str | None:
        """The address of the room, item or npc that `entry` names at `path`, or None and a fault."""
        kinds: dict[str, Mapping[str, object]] = {"room": self.rooms, "item": self.items, "npc": self.npcs}
        known = kinds[kind]
        address = _folded(written if "/" in written else f"{entry.zone}/{written}")
        if address in known:
            return address
        if written != PLACEHOLDER or not self.faults:
            bare = address.rpartition("/")[2]
            near = [other for other in known if other.endswith(f"/{bare}")]
            own = (other.partition("/")[2] for other in known if other.startswith(f"{entry.zone}/"))
            hint = f"Did you mean '{near[0]}'?" if near else suggest(bare, own)
            # Comparing with every id of a large world is slow, so only the zone named is tried.
            zone = address.partition("/")[0]
            hint = hint or suggest(address, (other for other in known if other.startswith(zone[:2])))
            self.report(entry, path, f"there is no {kind} {quote(written)}. {hint}".rstrip())
        return None


def read_folder(root: Path) -> Folder:
    if not root.is_dir():
        raise failure(str(root), 1, "there is no such folder")
    folder = Folder()
    seen: dict[tuple[str, ...], Path] = {}
    for path, parts in _toml_files(root, (), folder.faults):
        if parts in seen:
            folder.faults.append(Fault(str(path), 1, f"this name differs only in case from {seen[parts]}"))
        elif len(parts) > 1 and (odd := [part for part in parts if not _ID.fullmatch(part)]):
            message = f"{quote(odd[0])} cannot be an id: use only letters, digits, _ and - in names of files"
            folder.faults.append(Fault(str(path), 1, message))
        else:
            seen[parts] = path
            _read_file(folder, path, parts)
    if ("world",) not in seen:
        message = "this file is missing. A world needs one, with a name and a start room."
        folder.faults.append(Fault(str(root / "world.toml"), 1, message))
    return folder


def _read_file(folder: Folder, path: Path, parts: tuple[str, ...]) -> None:
    def read(zone: str, model: type[AnyTable]) -> Entry[AnyTable] | None:
        try:
            document = Document(path)
        except FileFaults as unreadable:
            folder.faults += unreadable.faults
            return None
        return Entry(zone, document, validate(document, model, folder.faults))

    match parts:
        case ("world",):
            folder.world = read("", WorldFile)
        case (zone, "zone"):
            folder.zones[zone] = read(zone, ZoneFile)
        case (zone, room):
            folder.rooms[f"{zone}/{room}"] = read(zone, RoomFile)
        case (zone, "items", item):
            folder.items[f"{zone}/{item}"] = read(zone, ItemFile)
        case (zone, "npcs", npc):
            folder.npcs[f"{zone}/{npc}"] = read(zone, NpcFile)
        case (_, _, *_):
            message = "a zone's TOML files go in its own folder, or in its items or npcs folder"
            folder.faults.append(Fault(str(path), 1, message))


def _toml_files(
    directory: Path, parts: tuple[str, ...], faults: list[Fault]
) -> Iterator[tuple[Path, tuple[str, ...]]]:
    """Each with the parts of its path from the root, in lower case and without `.toml`."""
    try:
        with os.scandir(directory) as scan:
            children = sorted(scan, key=lambda child: child.name)
    except OSError as error:
        faults.append(Fault(str(directory), 1, f"cannot read this folder: {error.strerror}"))
        return
    for child in children:
        name = _folded(child.name)
        if name.startswith((".", "#", "~")):  # what editors and version control leave about
            continue
        if child.is_dir():
            if len(parts) < 3:  # deep enough to report misplaced files, and an end to looping links
                yield from _toml_files(directory / child.name, (*parts, name), faults)
        elif name.endswith(".toml"):
            yield directory / child.name, (*parts, name.removesuffix(".toml"))


def _folded(name: str) -> str:
    return unicodedata.normalize("NFC", name).lower()
