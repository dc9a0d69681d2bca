"""Finds the area files under the paths that the user gave, and decodes their text."""

import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

from server.content.faults import Fault, FileFaults
from server.content.text_files import clean_text, read_bytes
from server.tools.importer.limits import DEEPEST_SEARCH, LARGEST_AREA
from server.tools.importer.records import Source
from server.tools.importer.report import ImportAborted, ImportReport, Lost

CIRCLE_KINDS = ("zon", "wld", "mob", "obj", "shp", "trg", "qst")

_ROM_LIST, _CIRCLE_LIST = "area.lst", "index"
_STRAY_BYTE = re.compile(r"[\udc80-\udcff]")  # as surrogateescape decodes one
# A word of nothing but accents and signs, which is how a short one in GBK or EUC looks as Windows-1252.
_DOUBLE_BYTE_WORD = re.compile(rb"(?<![A-Za-z\x80-\xff])[\xa1-\xfe]{2,}(?![A-Za-z\x80-\xff])")


def kind_of(file: Path) -> str:
    return file.suffix[1:].lower()


def find_sources(paths: Sequence[Path], report: ImportReport) -> list[Source]:
    """Returns the files of each area once, in the order of the paths and of the worlds' own lists."""
    finder = _Finder(report)
    sources: dict[Path, Source] = {}
    for path in paths:
        if not path.exists():
            raise ImportAborted(f"there is no file or folder {path}")
        found = list(map(finder.source_of, finder.search(path, 0) if path.is_dir() else finder.named(path)))
        if not found:
            message = f"{path} holds no area: there is no .are or .wld file in it"
            for name, file in _children(path).items():
                if name.endswith((".are.txt", ".wld.txt")):
                    raise ImportAborted(f"{message}. Rename {file.name} to {file.stem}.")
            raise ImportAborted(message)
        for source in found:
            sources.setdefault(source.files[0].resolve(), source)
    taken = {file.resolve() for source in sources.values() for file in source.files}
    for file, list_name in sorted(finder.unlisted.items()):
        if file.resolve() not in taken:
            message = f"{list_name} does not list this file. Name it too, to import it."
            report.warnings.append(Fault(str(file), 1, message))
            report.add(Lost.UNLISTED)
    return list(sources.values())


def listed_files(list_file: Path, report: ImportReport) -> list[Path]:
    """Returns the files that an index names."""
    return _Finder(report).named(list_file)


def find_beside(folder: Path, paths: Sequence[str]) -> list[Path]:
    """Returns the files at these relative paths, in any case, from a folder or from the one above it."""
    found = []
    for start in (folder, folder.resolve().parent):
        for path in paths:
            place: Path | None = start
            for name in Path(path.lower()).parts:
                place = place and _children(place).get(name)
            found += [place] if place and place.is_file() else []
    return found


def read_area(file: Path, report: ImportReport) -> str:
    """Returns a file's text with LF line ends. If it cannot be read, reports that and returns ""."""
    try:
        return _text(file, report)
    except FileFaults as unreadable:
        report.damage += unreadable.faults
        return ""


def _text(file: Path, report: ImportReport) -> str:
    """Decodes an area. Unlike a room file it can be large, end its lines with LF CR, and hold stray bytes."""
    data = read_bytes(file, LARGEST_AREA)
    if b"\0" in data[:200]:  # UTF-16, or no text at all
        return clean_text(data, str(file))
    if not (re.search(rb"(?<!\r)\n\r", data) or _may_be_double_byte(data)):
        with suppress(FileFaults):
            return clean_text(data, str(file))
    text = data.replace(b"\0", b"").decode("utf-8-sig", "surrogateescape")
    text = text.replace("\r", "" if "\n" in text else "\n")
    if stray := _STRAY_BYTE.search(text):
        message = "this is not UTF-8, and was read as Latin-1. If that is wrong, convert the file to UTF-8."
        report.warnings.append(Fault(str(file), text.count("\n", 0, stray.start()) + 1, message))
    return _STRAY_BYTE.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)


def _may_be_double_byte(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return _DOUBLE_BYTE_WORD.search(data) is not None
    return False


class _Finder:
    def __init__(self, report: ImportReport) -> None:
        self._report = report
        self._children = cache(_children)
        self.unlisted: dict[Path, str] = {}  # with the name of the list that leaves each out

    def named(self, file: Path) -> list[Path]:
        is_list = kind_of(file) == "lst" or file.stem.lower() == _CIRCLE_LIST
        return self._listed(file) if is_list else [file]

    def search(self, folder: Path, depth: int) -> Iterator[Path]:
        children = self._children(folder)
        areas = [child for child in children.values() if self._is_area(child)]
        if own_list := children.get(f"{_CIRCLE_LIST}.wld"):  # Luminari's, beside files of every kind
            children = children | {_CIRCLE_LIST: own_list}
        if list_file := children.get(_ROM_LIST) or (areas and children.get(_CIRCLE_LIST)):
            listed = self._listed(list_file)
            yield from listed
            for file in set(areas) - set(listed):
                if kind_of(file) in ("are", "wld"):
                    self.unlisted[file] = list_file.name
            return
        yield from areas
        for child in children.values():
            if depth < DEEPEST_SEARCH and child.is_dir():
                yield from self.search(child, depth + 1)

    def source_of(self, file: Path) -> Source:
        """Gathers the files of the area that a file belongs to.

        The other files of a CircleMUD zone are found beside it, or in the usual folders.
        """
        if kind_of(file) not in CIRCLE_KINDS:
            return Source("rom", file.parent.resolve(), (file,))
        home = _home(file)
        files = []
        for kind in CIRCLE_KINDS:
            name = f"{file.stem.lower()}.{kind}"
            folder = file.parent if home == file.parent else self._children(home).get(kind, home)
            if sibling := file if kind == kind_of(file) else self._children(folder).get(name):
                files.append(sibling)
        return Source("circle", home.resolve(), tuple(files))

    def _is_area(self, file: Path) -> bool:
        """Whether a file belongs to an area. Compilers make .obj files too, so those must be in obj/."""
        if file.stem.lower() == _CIRCLE_LIST:
            return False
        if kind_of(file) == "obj":
            return _home(file) != file.parent
        return kind_of(file) in ("are", *CIRCLE_KINDS)

    def _listed(self, list_file: Path) -> list[Path]:
        files: list[Path] = []
        for number, line in enumerate(read_area(list_file, self._report).split("\n"), 1):
            for name in line.partition("*")[0].split():
                if name.startswith("$"):
                    return files
                file = self._children(list_file.parent).get(name.lower(), list_file.parent / name)
                if os.path.isfile(file):  # noqa: PTH113 (Path's own raises on a name that is too long)
                    files.append(file)
                else:
                    self._report.warnings.append(
                        Fault(str(list_file), number, f"there is no file {name[:80]!r}")
                    )
        return files


def _home(file: Path) -> Path:
    if file.absolute().parent.name.lower() != kind_of(file):
        return file.parent
    return file.parent.parent if file.parent.name else Path("..")


def _children(folder: Path) -> dict[str, Path]:
    """Lists a folder by lower-case name, in numeric order: 9.wld comes before 30.wld."""
    try:
        children = [child for child in folder.iterdir() if not child.name.startswith((".", "#", "~"))]
    except OSError:
        return {}
    children.sort(
        key=lambda child: (child.stem.zfill(9) if child.stem.isdecimal() else child.stem, child.name)
    )
    return {child.name.lower(): child for child in children}
