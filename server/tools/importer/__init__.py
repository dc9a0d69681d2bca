"""Converts the worlds of ROM 2.4, Merc 2, CircleMUD and tbaMUD to room files.

sources.py finds the files. rom.py and circle.py read them into records.py, with scanner.py for the
syntax and entries.py for the rooms, mobiles and objects, which all four write much alike. catalogue.py
says what a vnum means, exits.py joins the rooms, and placing.py plays the resets. converting.py then
makes the text of each file, with colours.py, prose.py, names.py and toml.py, and output.py writes them.
tally.py counts what was kept and what was not.
"""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from server.tools.importer import circle, rom
from server.tools.importer.converting import Converter
from server.tools.importer.output import require_vacant, write_folder
from server.tools.importer.sources import find_sources
from server.tools.importer.tally import Abandoned, Tally

Step = TypeVar("Step")


class Progress(Protocol):
    def __call__(self, steps: Sequence[Step], doing: str, noun: str) -> Iterable[Step]: ...


def import_world(paths: Sequence[Path], out: Path, tally: Tally, progress: Progress) -> None:
    """Writes a whole world, or raises Abandoned and writes nothing."""
    require_vacant(out)
    areas = [
        (circle if source.family == "circle" else rom).read(source, tally)
        for source in progress(find_sources(paths, tally), "Reading", "area")
    ]
    if not any(area.rooms for area in areas):
        raise Abandoned("these files hold no room that can be read, so nothing was written")
    converter = Converter(areas, tally)
    with write_folder(out) as write:
        for area in progress(converter.zones, "Writing", "zone"):
            write(converter.files_of(area))
        write(converter.world_files())
