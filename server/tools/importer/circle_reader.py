"""Reads a CircleMUD or tbaMUD zone: a file each of rooms, mobiles, objects and resets."""

import re

from server.tools.importer.area_files import kind_of
from server.tools.importer.entry_reader import read_entries
from server.tools.importer.records import Area, Entry, Mobile, Object, Room, Source
from server.tools.importer.report import ImportReport, Lost
from server.tools.importer.reset_reader import read_resets
from server.tools.importer.scanner import Damage, Scanner, leading_numbers
from server.tools.importer.script_reader import read_triggers
from server.tools.importer.shop_reader import read_shop_file

_ENTRIES: dict[str, type[Entry]] = {"wld": Room, "mob": Mobile, "obj": Object}
_READERS = {"shp": read_shop_file, "trg": read_triggers}

_NUMBER = re.compile(r"#[0-9]+[ \t]*\n")
_VERSION = re.compile(r"@Version:.*\s*")  # CWG's
_FIRST_RESET = re.compile(r"(?m)^(?:[MOPGEDRTV] [0-9]|S[ \t]*$)")
_CREDIT = re.compile(
    r"(?i)\b(?:by|created|written|authors?|builders?|copyright|credits?|thanks)\b|\(c\)|https?:|\w@\w"
)


def read(source: Source, report: ImportReport) -> Area:
    """Reads the files of one zone, and adds any damage to the report."""
    stem = source.files[0].stem
    area = Area(source, f"Zone {stem}" if stem.isdecimal() else stem)
    for file in source.files:
        scanner, kind, faults_before = Scanner(file, area, report), kind_of(file), len(report.damage)
        if kind == "qst":
            report.add(Lost.QUEST, len(re.findall(r"(?m)^#[0-9]+~?[ \t]*$", scanner.text)))
            continue
        if kind in _READERS:
            _READERS[kind](scanner)
            continue
        if kind in _ENTRIES:
            read_entries(scanner, _ENTRIES[kind])
        while kind == "zon" and scanner.peek() not in ("", "$"):
            _zone(scanner)
        if kind != "zon" and scanner.text and not scanner.peek() and len(report.damage) == faults_before:
            scanner.report_damage(
                Damage(scanner.at, "the file ends without $, so it may have been cut short")
            )
    return area


def _zone(scanner: Scanner) -> None:
    start = scanner.at
    try:
        _header(scanner)
    except Damage as damage:
        scanner.report_damage(damage)
        scanner.at = max(scanner.at, start + 1)
    comments = re.findall(r"(?m)^\*+[ \t]*(.*)", scanner.skip_to(_FIRST_RESET))
    scanner.area.credits += [comment.strip() for comment in comments if _CREDIT.search(comment)]
    read_resets(scanner)
    scanner.skip_to(re.compile(r"(?m)^#[0-9]{1,4}[ \t]*$|^\$"))


def _header(scanner: Scanner) -> None:
    area = scanner.area
    scanner.take(_VERSION)
    if not scanner.take(_NUMBER):
        raise scanner.expected("# and the zone's number")
    name = scanner.string("the zone's name").strip()
    if scanner.next_line().rstrip().endswith("~"):  # tbaMUD names the builders first
        builders, name = name.rstrip("."), scanner.string("the zone's name").strip()
        if builders.lower() not in ("", "none", "<none!>", "undefined"):
            area.credits.append(f"Built by {builders}.")
    area.name = name or area.name
    figures = leading_numbers(scanner.next_line())
    if len(figures) < 3:
        raise scanner.expected("the zone's rooms, lifespan and reset mode, such as 3000 3099 15 2")
    scanner.line()
    minutes, mode = figures[1:3] if len(figures) == 3 else figures[2:4]  # before 3.1, there was no first room
    area.reset_minutes = max(minutes, 0) if mode else 0
