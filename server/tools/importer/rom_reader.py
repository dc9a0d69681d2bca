"""Reads an area of Merc, ROM, SMAUG or their relatives: one file, in sections such as #ROOMS."""

import re

from server.content.faults import Fault
from server.tools.importer.entry_reader import read_entries
from server.tools.importer.helps import read_help_section
from server.tools.importer.keyed_reader import read_keyed
from server.tools.importer.records import Area, Entry, Mobile, Object, Room, Source
from server.tools.importer.report import ImportReport, Lost
from server.tools.importer.reset_reader import read_resets
from server.tools.importer.scanner import SECTION_NAMES, Damage, Scanner
from server.tools.importer.script_reader import read_programs, read_specials
from server.tools.importer.shop_reader import read_shop_section
from server.tools.importer.socials import read_socials

_RESET_MINUTES = 15

_SECTION = re.compile(r"#([A-Za-z]+|\$)")
_NEXT_SECTION = re.compile(rf"(?m)^[ \t]*#(?:(?:[A-Z]{{4,}}|{SECTION_NAMES})(?!\S)|\$)")
_NEXT_SECTION_OR_ROOM = re.compile(
    _NEXT_SECTION.pattern + r"|^#[1-9][0-9]*\s[^~#]*+~[^~#]*+~.*\s*[0-9]+ \S+ -?[0-9]+\s+[DES]"
)
_ROM_HEADER = re.compile(r"(?:\s*[^~\n#]*~){3}\s*-?[0-9]+\s+-?[0-9]+")
_FIELD = re.compile(r"(?i)(name|builders?|credits|authors?)[ \t]+(?=[^\n]*~)")
_LEVELS = re.compile(r"\s*[{\[(]\s*([0-9]+[\s-]+[0-9]+|\w*)\s*[}\])]")

_ENTRIES: dict[str, type[Entry]] = {
    "ROOMS": Room,
    "ROOMDATA": Room,
    "MOBILES": Mobile,
    "MOBOLD": Mobile,
    "OBJECTS": Object,
    "OBJOLD": Object,
}
_PROGRAMS: dict[str, type[Entry]] = {"MOBPROGS": Mobile, "OBJPROGS": Object, "ROOMPROGS": Room}
# SMAUG's and Envy's settings of an area, which mean nothing here.
_SETTINGS = re.compile("VERSION|RANGES|RESETMSG|FLAGS|ECONOMY|CLIMATE|NEIGHBOR|SPELLLIMIT|WEATHER.?|RECALL")


def read(source: Source, report: ImportReport) -> Area:
    """Reads one area's file, and adds any damage to the report."""
    (file,) = source.files
    area = Area(source, file.stem, reset_minutes=_RESET_MINUTES)
    faults_before = len(report.damage)
    scanner = Scanner(file, area, report)
    if scanner.dialect.is_keyed:
        read_keyed(scanner)
        return area
    if not _NEXT_SECTION.search(scanner.text):
        if len(report.damage) == faults_before:
            scanner.report_damage(Damage(0, "this is not an area: it has no section such as #AREA or #ROOMS"))
        return area
    is_merc = False
    while scanner.peek():
        header = scanner.take(_SECTION)
        scanner.any_tilde = True
        try:
            match header and header[1].upper():
                case None:
                    raise scanner.expected("a section such as #ROOMS")
                case "$":
                    return area
                case "AREA":
                    is_merc = not _ROM_HEADER.match(scanner.text, scanner.at)
                    _header(scanner, is_merc)
                case "AREADATA":
                    _fields(scanner)
                case "AUTHOR":
                    _credit(area, scanner.string("the author's name"))
                case "HELPS":
                    read_help_section(scanner)
                case "SOCIALS":
                    read_socials(scanner, scanner.skip_to(_NEXT_SECTION))
                case "SHOPS":
                    read_shop_section(scanner)
                case "CREDITS":
                    area.credits += filter(None, [scanner.string("the area's credits").strip()])
                case "RESETFREQ":
                    area.reset_minutes = max(scanner.number("minutes between resets"), 0) or _RESET_MINUTES
                case "RESETS":
                    read_resets(scanner, counts_copies=not is_merc)
                case "SPECIALS":
                    read_specials(scanner)
                case str(name) if name in _PROGRAMS:
                    read_programs(scanner, _PROGRAMS[name])
                case str(name) if name in _ENTRIES:
                    read_entries(scanner, _ENTRIES[name])
                case str(name):
                    _other_section(scanner, name)
        except Damage as damage:
            _recover(scanner, damage)
    if len(report.damage) == faults_before:
        scanner.report_damage(Damage(scanner.at, "the file ends without #$, so it may have been cut short"))
    return area


def _other_section(scanner: Scanner, name: str) -> None:
    line, text = scanner.line_at(scanner.at), scanner.skip_to(_NEXT_SECTION)
    if not _SETTINGS.fullmatch(name) and text.strip() not in ("", "0", "#0", "S"):
        message = f"the section #{name[:40]} is of no known kind, and is left out"
        scanner.report.warnings.append(Fault(str(scanner.file), line, message))
        scanner.report.add(Lost.SECTION)


def _recover(scanner: Scanner, damage: Damage) -> None:
    """Reports damage, and goes on at the next section, or at rooms that have lost their #ROOMS line."""
    scanner.skip_to(_NEXT_SECTION_OR_ROOM)
    line = scanner.line_at(scanner.at)
    scanner.report_damage(damage, outcome=f"Reading goes on at line {line}." if scanner.peek() else "")
    if scanner.text[scanner.at + 1 : scanner.at + 2].isdigit():
        read_entries(scanner, Room)


def _header(scanner: Scanner, is_merc: bool) -> None:
    """Reads the #AREA section.

    Merc has only the line that its `areas` command prints. ROM puts the file's name and the area's before
    it.
    """
    area = scanner.area
    if not is_merc:
        scanner.string("the file's name")
        area.name = scanner.string("the area's name").strip() or area.name
    title = _listing(area, _raw_string(scanner))
    if is_merc:
        area.name = title or area.name
    scanner.skip_to(_NEXT_SECTION)


def _fields(scanner: Scanner) -> None:
    area = scanner.area
    while scanner.peek() not in ("", "#"):
        field = scanner.take(_FIELD)
        match field and field[1].lower():
            case None:
                scanner.line()
            case "name":
                name = _raw_string(scanner)
                area.name = (_listing(area, name) if _LEVELS.match(name) else name.strip()) or area.name
            case "credits":
                _listing(area, _raw_string(scanner))
            case _:
                _credit(area, scanner.string("the list of builders"))


def _raw_string(scanner: Scanner) -> str:
    """Reads an area's name, without mistaking the braces round its range of levels for a colour code."""
    levels = scanner.take(_LEVELS)
    return (levels[0] if levels else "") + scanner.string("the area's name")


def _listing(area: Area, line: str) -> str:
    """Credits the author in a line like `{ 5 10} Author Title`, and returns the title."""
    levels = _LEVELS.match(line)
    words = line[levels.end() if levels else 0 :].split()
    if not levels or len(words) < 2:
        area.credits += [" ".join(words)] if words else []
        return " ".join(words)
    title = " ".join(words[1:])
    bounds = re.findall("[0-9]+", levels[1])
    area.credits.append(
        f"{title}, by {words[0]}." + (f" For levels {' to '.join(bounds)}." if bounds else "")
    )
    return title


def _credit(area: Area, builders: str) -> None:
    if builders.strip().lower() not in ("", "none", "all"):
        area.credits.append(f"Built by {builders.strip().rstrip('.')}.")
