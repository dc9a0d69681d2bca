"""Runs an import from start to finish: finds the areas, reads them, converts them and writes the world."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Protocol, TypeVar

from server.tools.importer import circle_reader, rom_reader
from server.tools.importer.area_files import find_sources
from server.tools.importer.converter import Converter
from server.tools.importer.game_files import read_game_files
from server.tools.importer.output_folder import require_empty_folder, write_folder
from server.tools.importer.report import ImportAborted, ImportReport

Step = TypeVar("Step")


class Progress(Protocol):
    """Shows progress through a sequence of steps, while yielding each of them."""

    def __call__(self, steps: Sequence[Step], doing: str, noun: str) -> Iterable[Step]: ...


def import_world(paths: Sequence[Path], out: Path, report: ImportReport, progress: Progress) -> None:
    """Imports the areas at `paths` into `out`. It writes a whole world, or raises ImportAborted and none."""
    require_empty_folder(out)
    areas = [
        (circle_reader if source.family == "circle" else rom_reader).read(source, report)
        for source in progress(find_sources(paths, report), "Reading", "area")
    ]
    if not any(area.rooms for area in areas):
        raise ImportAborted("these files hold no room that can be read, so nothing was written")
    areas += read_game_files(areas, report)
    converter = Converter(areas, report)
    with write_folder(out) as write:
        for area in progress(converter.zones, "Writing", "zone"):
            write(converter.files_of(area))
        write(converter.world_files())
