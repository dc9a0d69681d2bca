"""Looks up rooms, mobiles and objects by vnum, the number by which the old games refer to them."""

from collections.abc import Hashable, Iterable
from typing import TypeVar, cast

from server.content.faults import Fault
from server.tools.importer.records import Area, Entry
from server.tools.importer.report import ImportReport
from server.tools.importer.script_records import Program, Trigger

AnyEntry = TypeVar("AnyEntry", bound=Entry)


class VnumIndex:
    """Every record by its kind and vnum.

    A vnum that is used twice means the nearest record: in the same area, else in the same world, else in
    the same family of games. That lets two worlds be imported at once.
    """

    def __init__(self, areas: Iterable[Area], report: ImportReport) -> None:
        self._entries: dict[tuple[Hashable, type[Entry], int], Entry] = {}
        self._code: dict[tuple[Hashable, type[Entry] | None, int], Trigger | Program] = {}
        for area in areas:
            for (kind, vnum), code in area.code.items():
                for scope in _scopes(area):
                    self._code.setdefault((scope, kind, vnum), code)
            for entry in area.entries:
                own, in_world, _ = (
                    self._entries.setdefault((scope, type(entry), entry.vnum), entry)
                    for scope in _scopes(area)
                )
                if (first := in_world if own is entry else own) is not entry:
                    noun = type(entry).__name__.lower()
                    message = f"{noun} #{entry.vnum} is also at {first.file}:{first.line}. Both are kept."
                    report.warnings.append(Fault(str(entry.file), entry.line, message))

    def find(self, kind: type[AnyEntry], vnum: int | None, asker: Area) -> AnyEntry | None:
        for scope in _scopes(asker) if vnum is not None else ():
            if entry := self._entries.get((scope, kind, cast(int, vnum))):
                return cast(AnyEntry, entry)
        return None

    def find_code(self, kind: type[Entry] | None, vnum: int, asker: Area) -> Trigger | Program | None:
        """Finds a program for this kind of owner, or with None, a trigger."""
        keys = ((scope, kind, vnum) for scope in _scopes(asker))
        return next((self._code[key] for key in keys if key in self._code), None)


def _scopes(area: Area) -> tuple[Hashable, ...]:
    return area, (area.source.family, area.source.home), area.source.family
