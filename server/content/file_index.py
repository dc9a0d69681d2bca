"""Sorts a world's files by kind and address, so that linking can look them up and report faults in them."""

from collections.abc import Collection, Iterable, Sequence, Set
from functools import cached_property
from pathlib import Path
from typing import Any

from scripts.errors import quote
from server.content.changes import changed_keys
from server.content.faults import Fault
from server.content.file_names import defined_by, file_of
from server.content.file_search import folded
from server.content.id_hints import IdHints
from server.content.key_hints import below_a_table
from server.content.prototypes import MOST_ANCESTORS, inherit
from server.content.reading import File, Files, TomlEntry, is_optional
from server.content.schema import ItemFile, NpcFile, RoomFile, WorldFile, ZoneFile
from server.content.stray_files import Stray
from server.content.tokens import KeyPath
from server.content.validation import EXIT_KEY_HINT, PLACEHOLDER
from server.text.colours import from_markup, without_colour
from server.text.home_ids import home_in
from server.text.matching import address_in
from server.text.reflowing import reflow


class FileIndex:
    """A world's files by kind and address, and the faults found in them so far.

    A file that could not be read maps to None: it exists, and its fault has already been reported.
    """

    def __init__(
        self,
        root: Path,
        files: Files,
        strays: Sequence[Stray] | None = None,
        earlier: "FileIndex | None" = None,
    ) -> None:
        """Without `strays`, the folder is searched for them when they are needed.

        With the index of an `earlier` version of the files, only what has changed since is sorted again.
        """
        self.root = root
        self.files = files
        self.hints = IdHints(root, files, strays)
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
        self._repeats: dict[Fault, Fault] = {}  # an heir's fault in an inherited value, and the parent's own
        self.entries: dict[str, TomlEntry[Any]] = {}  # the TOML files that could be read, by name
        self._ancestors: dict[str, tuple[str, ...]] = {}  # the names of each heir's, by its own name
        self._faulty: set[str] = set()  # the files to sort again next time, so that their faults are found
        self._new_heirs: list[
            tuple[str, str]
        ] = []  # the kind and address of those that still lack their keys
        names = self._copy_from(earlier) if earlier else files
        self.by_kind: dict[str, dict[str, Any]] = {"room": self.rooms, "item": self.items, "npc": self.npcs}
        for name in sorted(names):
            file = files[name]
            if file.faults:
                self._faulty.add(name)
            if is_optional(name):
                self.optional[name] = file
            elif name.endswith(".toml"):
                self.faults += file.faults
                self._add(name, file.content if isinstance(file.content, TomlEntry) else None)
            else:
                self.scripts[name] = file
        for kind, address in self._new_heirs:
            self._inherit(kind, address)
        if "world.toml" not in files:
            self.missing.add("world.toml")
            message = "this file is missing. A world needs one, with a name and a start room."
            self.faults.append(
                Fault(str(root / "world.toml"), 1, f"{message} {self.hints.for_world_file()}".rstrip())
            )

    @property
    def has_markup(self) -> bool:
        return self.world is not None and self.world.table.markup

    def text(self, written: str) -> str:
        """Returns a file's text as players are to see it: in colour, if the world has markup."""
        return from_markup(written) if "[" in written and self.has_markup else written

    def prose(self, written: str) -> str:
        """Like `text`, for text whose lines an editor may have wrapped."""
        return self.text(reflow(written))

    def name(self, written: str) -> str:
        """Returns a name without its markup."""
        return (without_colour(self.text(written)).strip() or written) if "[" in written else written

    def coloured_name(self, written: str) -> str:
        """Returns a name in its colours, or "" if it has none."""
        return "" if self.name(written) == written else self.text(written)

    def confinement(self, zones: Iterable[str]) -> frozenset[str] | None:
        """Returns the zones that code can reach if these zones have all had a hand in it. None means any."""
        records = [self._records[zone] for zone in zones if zone in self._records] if self._records else ()
        return frozenset.intersection(*records) if records else None

    @cached_property
    def _records(self) -> dict[str, frozenset[str]]:
        if homes := {home_in(name) for name in self.files if name.startswith("~")} - {""}:
            return {home: frozenset({home}) for home in homes}  # whatever its files say
        return {
            zone: frozenset({zone, *map(folded, entry.table.confined_to)})
            for zone, entry in self.zones.items()
            if entry and entry.table.confined_to
        }

    def heirs_of(self, names: Set[str]) -> list[str]:
        """Names the files that have got keys from any of these, at any distance."""
        return [heir for heir, ancestors in self._ancestors.items() if not names.isdisjoint(ancestors)]

    def report(self, entry: TomlEntry[Any], path: KeyPath, message: str) -> None:
        if hint := misplaced_in(entry, path):
            message = f"{message.rstrip('.')}. {hint}"
        fault = entry.document.fault(path, message)
        self.implicated.update(each.document.name for each in entry.ancestors())
        if entry.document.is_inherited(path):
            repeat = entry.document.fault(("like",), f"in what this inherits from {fault}")
            self._repeats[repeat], fault = fault, repeat
        self.faults.append(fault)

    def drop_repeated_faults(self) -> None:
        """Leaves out the faults of heirs that only repeat a fault of their parent's."""
        found = set(self.faults)
        self.faults = [fault for fault in self.faults if self._repeats.get(fault) not in found]

    def resolve(self, entry: TomlEntry[Any], path: KeyPath, kind: str, written: str) -> str | None:
        """Returns the address of the room, item or NPC that `entry` names at `path`.

        If there is none, it reports a fault and returns None.
        """
        known, zone = self.by_kind[kind], entry.zone_at(path)
        address = folded(address_in(zone, written))
        if address in known:
            return address
        if written != PLACEHOLDER or not self.faults:
            self.missing.add(file_of(f"{kind}:{address}"))
            hint = "" if misplaced_in(entry, path) else self.hints.for_id(zone, kind, written, known)
            # An exit of that name is common, so this comes last.
            if not hint and path[:2] == ("exits", "door"):
                hint = EXIT_KEY_HINT
            self.report(entry, path, f"there is no {kind} {quote(written)}. {hint}".rstrip())
        return None

    def _copy_from(self, earlier: "FileIndex") -> Collection[str]:
        """Takes over an earlier index if it has the same names. Returns the names that are left to sort."""
        edited = set(changed_keys(earlier.files, self.files))
        if not all(name in self.files and name in earlier.files for name in edited):
            return self.files
        self.world, self.zones, self.rooms = earlier.world, earlier.zones.copy(), earlier.rooms.copy()
        self.items, self.npcs, self.entries = (
            earlier.items.copy(),
            earlier.npcs.copy(),
            earlier.entries.copy(),
        )
        self.scripts, self.optional = earlier.scripts.copy(), earlier.optional.copy()
        self._ancestors = earlier._ancestors.copy()
        return edited.union(earlier._faulty, earlier.heirs_of(edited))

    def _inherit(self, kind: str, address: str | None) -> None:
        """Gives an heir its parent's keys, the parent first. An heir that gets none counts as unread."""
        entries = self.by_kind[kind]
        heirs: dict[str, TomlEntry[Any]] = {}  # each is like the next
        while address and address not in heirs and (entry := entries[address]) and entry.table.like:
            if entry.parent:  # it has its keys already
                break
            heirs[address] = entry
            address = self.resolve(entry, ("like",), kind, entry.table.like)
        parent = entries[address] if address else None
        if address in heirs:
            parent, loop = None, list(heirs)[list(heirs).index(address) :]
            shown = " is like ".join([*loop[:MOST_ANCESTORS], loop[0]])
            self.report(heirs[address], ("like",), f"'like' goes round in a loop: {shown}")
            self.implicated.update(heirs[each].document.name for each in loop)
        for address, heir in reversed(heirs.items()):
            faults: list[Fault] = []
            if parent and len(list(parent.ancestors())) >= MOST_ANCESTORS:
                self.report(
                    heir, ("like",), f"a chain of 'like' can have {MOST_ANCESTORS} links, and no more"
                )
                parent = None
            elif parent:
                parent, faults = inherit(heir, parent)
            self.faults += faults
            entries[address] = parent
            self._note(heir.name, parent)
            if faults or not parent:
                self._faulty.add(heir.name)

    def _note(self, name: str, entry: TomlEntry[Any] | None) -> None:
        self._ancestors.pop(name, None)
        if entry is None:
            self.entries.pop(name, None)
            return
        self.entries[name] = entry
        if entry.parent:
            self._ancestors[name] = tuple(each.name for each in entry.ancestors())

    def _add(self, name: str, entry: TomlEntry[Any] | None) -> None:
        self._note(name, entry)
        kind, address = defined_by(name)
        if kind == "world":
            self.world = entry
        elif kind == "zone":
            self.zones[address] = entry
        elif kind:
            self.by_kind[kind][address] = entry
            if entry and entry.table.like:
                self._new_heirs.append((kind, address))


def misplaced_in(entry: TomlEntry[Any], path: KeyPath) -> str:
    """Explains a faulty value whose key seems to have been meant for another table. Otherwise returns ""."""
    if path[:2] == ("exits", "key"):
        return EXIT_KEY_HINT
    return below_a_table(entry.document, path, type(entry.table))
