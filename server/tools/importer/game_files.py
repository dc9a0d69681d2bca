"""Reads what a game keeps beside its areas: its socials, its help and its choice of a start."""

import re
from collections.abc import Sequence

from server.tools.importer import rom_reader
from server.tools.importer.area_files import find_beside, listed_files, read_area
from server.tools.importer.helps import read_help_file
from server.tools.importer.records import Area, Source
from server.tools.importer.report import ImportReport
from server.tools.importer.scanner import Scanner
from server.tools.importer.socials import read_socials

_SOCIALS = {"rom": ["system/socials.dat"], "circle": ["misc/socials.new", "misc/socials"]}
_START = re.compile(r"(?m)^mortal_start_room[ \t]*=[ \t]*([0-9]{1,10})")


def read_game_files(areas: Sequence[Area], report: ImportReport) -> list[Area]:
    """Returns areas with no rooms, which hold what was found beside each of the worlds."""
    found = []
    seen = {file.resolve() for area in areas for file in area.source.files}
    for family, home in dict.fromkeys((area.source.family, area.source.home) for area in areas):
        area = Area(Source(family, home, ()), home.name)
        found.append(area)
        for file in find_beside(home, _SOCIALS[family])[:1]:
            scanner = Scanner(file, area, report)
            read_socials(scanner, scanner.text)
        if family == "rom":
            for file in find_beside(home, ["social.are", "socials.are", "help.are"]):
                if file.resolve() not in seen and file.parent == home:
                    seen.add(file.resolve())
                    beside = rom_reader.read(Source(family, home, (file,)), report)
                    area.socials += beside.socials
                    area.helps += beside.helps
                    area.notices += beside.notices
            continue
        lists = find_beside(home, ["text/help/index"])
        for file in listed_files(lists[0], report) if lists else find_beside(home, ["text/help/help.hlp"]):
            read_help_file(Scanner(file, area, report))
        for file in find_beside(home, ["etc/config"]):
            area.start = int(start[1]) if (start := _START.search(read_area(file, report))) else None
    return found
