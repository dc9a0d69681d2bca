"""A world's files sorted by kind, and the faults that linking them finds."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scripts.errors import quote, suggest
from server.content.faults import Fault
from server.content.reading import Entry, File, Files, folded
from server.content.schema import ItemFile, NpcFile, RoomFile, WorldFile, ZoneFile
from server.content.toml_positions import KeyPath
from server.content.validation import PLACEHOLDER
from server.text.matching import address_in


class Folder:
    """Each file by its address. One that could not be read is None: it exists, and has been reported."""

    def __init__(self, root: Path, files: Files) -> None:
        self.root = root
        self.files = files
        self.world: Entry[WorldFile] | None = None
        self.zones: dict[str, Entry[ZoneFile] | None] = {}
        self.rooms: dict[str, Entry[RoomFile] | None] = {}
        self.items: dict[str, Entry[ItemFile] | None] = {}
        self.npcs: dict[str, Entry[NpcFile] | None] = {}
        self.scripts: dict[str, File] = {}  # a fault in one counts only if a file names it
        self.faults: list[Fault] = []
        self.missed: set[str] = set()  # the files that others name, and that are not there
        self.suspects: set[str] = set()  # the paths of files that have a part in the fault of another
        for name, file in sorted(files.items()):
            if name.endswith(".toml"):
                self.faults += file.faults
                self._add(name, file.content if isinstance(file.content, Entry) else None)
            else:
                self.scripts[name] = file
        if "world.toml" not in files:
            self.missed.add("world.toml")
            message = "this file is missing. A world needs one, with a name and a start room."
            self.faults.append(Fault(str(root / "world.toml"), 1, message))

    def report(self, entry: Entry[Any], path: KeyPath, message: str) -> None:
        self.faults.append(entry.document.fault(path, message))

    def resolve(self, entry: Entry[Any], path: KeyPath, kind: str, written: str) -> str | None:
        """The address of the room, item or npc that `entry` names at `path`, or None and a fault."""
        kinds: dict[str, Mapping[str, object]] = {"room": self.rooms, "item": self.items, "npc": self.npcs}
        known = kinds[kind]
        address = folded(address_in(entry.zone, written))
        if address in known:
            return address
        if written != PLACEHOLDER or not self.faults:
            zone, _, id = address.partition("/")
            self.missed.add(f"{address}.toml" if kind == "room" else f"{zone}/{kind}s/{id}.toml")
            self.report(
                entry, path, f"there is no {kind} {quote(written)}. {_hint(entry, address, known)}".rstrip()
            )
        return None

    def _add(self, name: str, entry: Entry[Any] | None) -> None:
        match name.removesuffix(".toml").split("/"):
            case ["world"]:
                self.world = entry
            case [zone, "zone"]:
                self.zones[zone] = entry
            case [zone, room]:
                self.rooms[f"{zone}/{room}"] = entry
            case [zone, "items", item]:
                self.items[f"{zone}/{item}"] = entry
            case [zone, "npcs", npc]:
                self.npcs[f"{zone}/{npc}"] = entry


def _hint(entry: Entry[Any], address: str, known: Mapping[str, object]) -> str:
    zone, _, id = address.partition("/")
    if elsewhere := next((other for other in known if other.endswith(f"/{id}")), None):
        return f"Did you mean '{elsewhere}'?"
    # Comparing with every id of a large world is slow, so only the zone that was named is tried.
    near = [other for other in known if other.startswith(f"{zone}/")]
    return (
        suggest(id, (other.partition("/")[2] for other in near))
        if zone == entry.zone
        else suggest(address, near)
    )
