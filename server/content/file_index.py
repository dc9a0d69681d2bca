"""Sorts a world's files by kind and address, so that linking can look them up and report faults in them."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from scripts.errors import quote
from server.content.faults import Fault
from server.content.file_search import folded
from server.content.id_hints import IdHints, file_of
from server.content.key_hints import below_a_table
from server.content.reading import File, Files, TomlEntry, is_optional
from server.content.schema import ItemFile, NpcFile, RoomFile, WorldFile, ZoneFile
from server.content.toml_positions import KeyPath
from server.content.validation import EXIT_KEY_HINT, PLACEHOLDER
from server.text.matching import address_in


class FileIndex:
    """A world's files by kind and address, and the faults found in them so far.

    A file that could not be read maps to None: it exists, and its fault has already been reported.
    """

    def __init__(self, root: Path, files: Files) -> None:
        self.root = root
        self.files = files
        self.hints = IdHints(root, files)
        self.world: TomlEntry[WorldFile] | None = None
        self.zones: dict[str, TomlEntry[ZoneFile] | None] = {}
        self.rooms: dict[str, TomlEntry[RoomFile] | None] = {}
        self.items: dict[str, TomlEntry[ItemFile] | None] = {}
        self.npcs: dict[str, TomlEntry[NpcFile] | None] = {}
        self.scripts: dict[str, File] = {}  # a fault in one counts only if a file names it
        self.optional: dict[str, File] = {}  # socials.toml and the pages of help
        self.faults: list[Fault] = []
        self.missing: set[str] = set()  # the files that others name, and that are not there
        self.implicated: set[str] = set()  # the paths of files that contribute to another's fault
        for name, file in sorted(files.items()):
            if is_optional(name):
                self.optional[name] = file
            elif name.endswith(".toml"):
                self.faults += file.faults
                self._add(name, file.content if isinstance(file.content, TomlEntry) else None)
            else:
                self.scripts[name] = file
        if "world.toml" not in files:
            self.missing.add("world.toml")
            message = "this file is missing. A world needs one, with a name and a start room."
            self.faults.append(
                Fault(str(root / "world.toml"), 1, f"{message} {self.hints.for_world_file()}".rstrip())
            )

    def report(self, entry: TomlEntry[Any], path: KeyPath, message: str) -> None:
        if hint := misplaced_in(entry, path):
            message = f"{message.rstrip('.')}. {hint}"
        self.faults.append(entry.document.fault(path, message))

    def resolve(self, entry: TomlEntry[Any], path: KeyPath, kind: str, written: str) -> str | None:
        """Returns the address of the room, item or NPC that `entry` names at `path`.

        If there is none, it reports a fault and returns None.
        """
        kinds: dict[str, Mapping[str, object]] = {"room": self.rooms, "item": self.items, "npc": self.npcs}
        known = kinds[kind]
        address = folded(address_in(entry.zone, written))
        if address in known:
            return address
        if written != PLACEHOLDER or not self.faults:
            self.missing.add(file_of(kind, address))
            hint = "" if misplaced_in(entry, path) else self.hints.for_id(entry.zone, kind, written, known)
            if not hint and path[:2] == (
                "exits",
                "door",
            ):  # an exit of that name is common, so this comes last
                hint = EXIT_KEY_HINT
            self.report(entry, path, f"there is no {kind} {quote(written)}. {hint}".rstrip())
        return None

    def _add(self, name: str, entry: TomlEntry[Any] | None) -> None:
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


def misplaced_in(entry: TomlEntry[Any], path: KeyPath) -> str:
    """Explains a faulty value whose key seems to have been meant for another table. Otherwise returns ""."""
    if path[:2] == ("exits", "key"):
        return EXIT_KEY_HINT
    return below_a_table(entry.document, path, type(entry.table))
