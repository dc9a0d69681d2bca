"""Works out why an id, or the name of a script, refers to nothing, and what to write instead."""

import os
import posixpath
import re
from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path

from scripts.errors import suggest
from server.content.file_names import defined_by, file_of
from server.content.file_search import folded
from server.content.reading import Files, TomlEntry
from server.content.stray_files import Stray, stray_files, world_around
from server.text.matching import address_in

_KINDS = {"room": "a room", "item": "an item", "npc": "an NPC"}
_FOLDERS = {"room": "the zone's own folder", "item": "the folder items/", "npc": "the folder npcs/"}


class IdHints:
    """Hints for the references of one world. The folder is searched only once a hint is asked for."""

    def __init__(self, root: Path, files: Files, strays: Sequence[Stray] | None) -> None:
        self._root, self._files, self._given_strays = root, files, strays

    @cached_property
    def strays(self) -> Sequence[Stray]:
        """The files in the world's folder that are not read."""
        return list(stray_files(self._root)) if self._given_strays is None else self._given_strays

    def for_id(self, zone: str, kind: str, written: str, known: Mapping[str, object]) -> str:
        address = folded(address_in(zone, written))
        its_zone, _, id = address.partition("/")
        if (plain := _as_id(written)) != written.lower() and address_in(zone, plain) in known:
            return f"An id has no .toml, and only a forward slash after its zone: write '{plain}'."
        if hint := self.for_file(file_of(f"{kind}:{address}")):
            return hint
        for other, noun in _KINDS.items():
            if (name := file_of(f"{other}:{address}")) in self._files:
                fix = f"move it to {_FOLDERS[kind]}"
                if "room" not in (kind, other):
                    fix = f"list it in {other}s, or {fix}"
                return f"{name} is {noun}, because of the folder that it is in: {fix}."
        if (name := f"{kind}s/{id}.toml") in self._files and kind != "room":
            return f"{name} is in no zone's folder: move it to {its_zone}/{kind}s/."
        if elsewhere := next((other for other in known if other.endswith(f"/{id}")), None):
            return f"Did you mean '{elsewhere}'?"
        # Comparing with every id of a large world is slow, so only the zone that was named is tried.
        near = {other.partition("/")[2]: known[other] for other in known if other.startswith(f"{its_zone}/")}
        for other, entry in near.items():
            if isinstance(entry, TomlEntry) and folded(entry.table.name) == id:
                return f"That is its name. Its id is the name of its file: write '{other}'."
        if "," in written and kind != "room":
            return 'Each id needs quotes of its own, such as ["lamp", "key"].'
        return (
            suggest(id, near) if its_zone == zone else suggest(address, (f"{its_zone}/{id}" for id in near))
        )

    def for_file(self, name: str) -> str:
        """Points to a file that would be the missing one, but for its ending or its folder."""
        folder, file = posixpath.split(name)
        stem, ending = posixpath.splitext(file)
        if f"{name}{ending}" in self._files:
            return f"{name}{ending} has its ending twice: rename it {file}."
        for stray in self._strays_by_stem.get(file.partition(".")[0], ()):
            its_folder, its_file = posixpath.split(stray.name)
            if its_folder == folder and (its_file == stem or its_file.startswith(f"{stem}.")):
                return f"{stray.name} has the wrong ending: save it as plain text, named {file}."
            if its_file == file:
                return f"{stray.name} is in no zone's folder: move it to {folder}/."
        if folder and (other := self._misfiled.get(file)):
            return f"{other} is in the wrong folder: move it to {folder}/."
        return ""

    def for_world_file(self) -> str:
        """Says where world.toml is, if it is near the folder that was given."""
        if hint := self.for_file("world.toml"):
            return hint
        inner = (file.path for name, file in self._files.items() if name.endswith("/world.toml"))
        folder = next((Path(path).parent for path in inner), None) or world_around(self._root)
        return f"There is one in {folder}{os.sep}: is that the world's folder?" if folder else ""

    @cached_property
    def _strays_by_stem(self) -> dict[str, list[Stray]]:
        found: dict[str, list[Stray]] = {}
        for stray in self.strays:
            found.setdefault(posixpath.basename(stray.name).partition(".")[0], []).append(stray)
        return found

    @cached_property
    def _misfiled(self) -> dict[str, str]:
        """The TOML files in folders where none belongs, such as item/, by their own names."""
        tomls = (name for name in self._files if name.endswith(".toml") and "/" in name)
        return {posixpath.basename(name): name for name in tomls if not defined_by(name)[0]}


def _as_id(written: str) -> str:
    """Makes an id of what was written as a path, such as ../keep/items/lamp.toml or keep:lamp."""
    parts = re.split(r"[/\\:.]+", folded(written).removesuffix(".toml"))
    return "/".join([part for part in parts if part not in ("", "items", "npcs", "item", "npc", "room")][-2:])
