"""Decides what becomes of the old games' scripts. The converter asks here, and the report is told here."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from server.tools.importer.records import Area, Entry
from server.tools.importer.report import ImportReport, Lost
from server.tools.importer.script_records import Special
from server.tools.importer.toml_writer import Value
from server.tools.importer.vnum_index import VnumIndex


@dataclass
class ScriptParts:
    """What scripts add to the file of a room, an item, an NPC or the world."""

    keys: dict[str, Value] = field(default_factory=dict)  # such as `script`
    tables: dict[str, dict[str, Value]] = field(default_factory=dict)  # such as `commands` and `vars`
    files: dict[str, str] = field(default_factory=dict)  # by their paths from the world's folder


class Scripts:
    """The scripts of one import. `address` gives the "zone/id" of any record that `vnums` finds."""

    def __init__(
        self, areas: Sequence[Area], vnums: VnumIndex, address: Callable[[Entry], str], report: ImportReport
    ) -> None:
        self._areas, self._report = areas, report

    def of(self, owner: Entry) -> ScriptParts:
        """Converts `owner.scripts`. It is called once for each room, object and mobile."""
        for script in owner.scripts:
            if isinstance(script, Special):
                self._report.add(Lost.SPECIAL)
            elif script.vnum is None:
                self._report.add(Lost.PROGRAM)
        return ScriptParts()

    def of_world(self) -> ScriptParts:
        """Returns what goes in and beside world.toml. It is called once, after all the owners."""
        self._report.add(Lost.PROGRAM, sum(len(area.code) for area in self._areas))
        return ScriptParts()
