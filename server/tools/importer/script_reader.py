"""Reads triggers, programs and special procedures, and gives each owner its own."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import Literal

from server.tools.importer.area_files import find_beside, read_area
from server.tools.importer.records import Area, Entry, Mobile, Object, Room
from server.tools.importer.report import ImportReport, Lost
from server.tools.importer.scanner import Damage, Scanner, circle_bits
from server.tools.importer.script_records import Attachment, Program, Special, Trigger
from server.tools.importer.vnum_index import VnumIndex

_HEADER = re.compile(r"#([0-9]{1,10})[ \t]*\n")
_NEXT = re.compile(r"(?m)^(?:#[\w$]|\$~?[ \t]*$)")
_TRIGGER_FIGURES = re.compile(r"([012])[ \t]+(\w{1,64})(?:[ \t]+(-?[0-9]{1,10}))?[^\n]*")
_MADE_FOR: tuple[Literal["mobile", "object", "room"], ...] = ("mobile", "object", "room")
_OWNERS: dict[str, type[Entry]] = {"M": Mobile, "O": Object, "R": Room}

_INLINE = re.compile(r">\s*(?:in_file_prog\s+([^~]*)~|(\w+)_prog\b([^~]*)~([^~]*)~)")
_ATTACHMENT = re.compile(r"(?m)^(?:T ([0-9]{1,10})[ \t]*$|[MOR] +(\w+) +([0-9]{1,10}) ([^~\n]*)~)")
_ASSIGNMENT = re.compile(r"(?m)^[ \t]*([MOR])[ \t]+([0-9]{1,10})[ \t]+(\S+)")


def read_triggers(scanner: Scanner) -> None:
    """Reads a .trg file."""
    while scanner.peek() not in ("", "$"):
        start = scanner.at
        try:
            if not (header := scanner.take(_HEADER)):
                raise scanner.expected("# and the number of the next trigger")
            name = scanner.string("a trigger's name").strip()
            scanner.peek()
            if not (figures := scanner.take(_TRIGGER_FIGURES)):
                raise scanner.expected("a trigger's kind, events and number, such as 0 g 100")
            scanner.area.code[None, int(header[1])] = Trigger(
                file=scanner.file,
                line=scanner.line_at(start),
                vnum=int(header[1]),
                name=name,
                made_for=_MADE_FOR[int(figures[1])],
                events=circle_bits(figures[2]),
                number=int(figures[3] or 0),
                argument=scanner.raw_string("a trigger's argument").strip(),
                body=scanner.raw_string("a trigger's commands").strip("\n"),
                uncoloured=scanner.cleaned,
            )
        except Damage as damage:
            scanner.report_damage(damage, outcome="The trigger is left out.")
            scanner.at = start + 1
            scanner.skip_to(_NEXT)


def read_programs(scanner: Scanner, kind: type[Entry]) -> None:
    """Reads a section such as #MOBPROGS. ROM's holds numbered programs, and Merc's names files."""
    while scanner.peek() and (header := scanner.take(_HEADER)):
        if not (vnum := int(header[1])):
            return
        body = scanner.raw_string("a program")
        scanner.area.code[kind, vnum] = program(scanner, header.start(), "", "", body, vnum)
    start = scanner.at
    for line in _ASSIGNMENT.finditer(scanner.skip_to(_NEXT)):
        for each in _from_file(scanner, start + line.start(), line[3]):
            scanner.area.assignments.append((kind, int(line[2]), each))


def read_specials(scanner: Scanner) -> None:
    for letter, vnum, name in _ASSIGNMENT.findall(scanner.skip_to(_NEXT)):
        scanner.area.assignments.append((_OWNERS[letter], int(vnum), special(name)))


def special(name: str) -> Special:
    return Special(name.strip("~").lower().removeprefix("spec_"))


def program(scanner: Scanner, at: int, event: str, argument: str, body: str, vnum: int | None) -> Program:
    return Program(
        file=scanner.file,
        line=scanner.line_at(at),
        vnum=vnum,
        event=event.strip().lower().removesuffix("_prog"),
        argument=argument.strip(),
        body=body.strip(),
        uncoloured=scanner.cleaned,
    )


def take_scripts(scanner: Scanner, owner: Entry, text: str, at: int) -> str:
    """Gives an owner the scripts that are written or named in its `text`, and returns the rest of that."""
    for found in _INLINE.finditer(text):
        if found[1]:
            owner.scripts += _from_file(scanner, at + found.start(), found[1].strip())
        elif found[2]:
            owner.scripts.append(program(scanner, at + found.start(), found[2], found[3], found[4], None))
    text = _INLINE.sub("", text)
    for trigger, event, vnum, argument in _ATTACHMENT.findall(text):
        owner.attachments.append(Attachment(int(trigger or vnum), event.lower(), argument.strip()))
    return _ATTACHMENT.sub("", text)


def attach_scripts(areas: Sequence[Area], vnums: VnumIndex, report: ImportReport) -> None:
    """Completes each owner's `scripts`, once every area has been read."""
    for area in areas:
        for kind, vnum, script in area.assignments:
            if not (owner := vnums.find(kind, vnum, area)):
                report.add(Lost.ATTACHMENT)
            elif not isinstance(script, Attachment):
                owner.scripts.append(script)
            elif script not in owner.attachments:
                owner.attachments.append(script)
    for area in areas:
        for owner in area.entries:
            for vnum, event, argument in owner.attachments:
                code = vnums.find_code(type(owner) if event else None, vnum, area)
                if isinstance(code, Program):
                    owner.scripts.append(replace(code, event=event, argument=argument))
                elif code:
                    owner.scripts.append(code)
                else:
                    report.add(Lost.ATTACHMENT)


def _from_file(scanner: Scanner, at: int, name: str) -> list[Program]:
    """Reads the programs that Merc and SMAUG keep in a file of their own."""
    files = find_beside(scanner.file.parent, [f"{folder}/{name}" for folder in ("mobprogs", "mudprogs", ".")])
    if not files:
        scanner.report.add(Lost.ATTACHMENT)
        return []
    found = _INLINE.findall(read_area(files[0], scanner.report))
    return [program(scanner, at, event, argument, body, None) for _, event, argument, body in found if event]
