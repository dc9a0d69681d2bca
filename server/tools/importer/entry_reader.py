"""Reads rooms, mobiles, objects and resets, for all four formats.

Where the formats differ, the shape of the entry itself shows which one it is in.
"""

import re
from functools import partial
from typing import Any

from scripts.errors import quote
from server.tools.importer.records import Entry, Exit, Extra, Mobile, Object, Reset, Room, Thing
from server.tools.importer.report import Lost
from server.tools.importer.scanner import SECTION_NAMES, Damage, Scanner, bits, leading_numbers
from server.tools.importer.script_reader import take_scripts
from server.tools.importer.script_records import Attachment

_HEADER = re.compile(r"#[ \t]*([0-9]{1,10})[ \t]*(?!\S)")
_NEXT_ENTRY = re.compile(rf"^[ \t]*(?:#(?:[0-9]+|[A-Z$]+|{SECTION_NAMES})(?!\S)|\$~?[ \t]*$)", re.MULTILINE)
_NEXT_PART = re.compile(rf"{_NEXT_ENTRY.pattern}|^(?:D ?[0-9]+|E|S)[ \t]*$", re.MULTILINE)
_NEXT_EXTRA = re.compile(rf"{_NEXT_ENTRY.pattern}|^[ \t]*E(?=[ \t]*$|[ \t].*~)", re.MULTILINE)
_LETTER = re.compile(r"[A-Z](?![A-Za-z])")
_ROOM_FIGURES = re.compile(r"-?[0-9]+\s+[\w|-]+(?:[ \t]+[\w|-]+)*?\s+-?[0-9]+[ \t]*(?=\n|\Z|[DES]\d*\s)")
_FIGURES_LINE = re.compile(r"^-?[0-9]+ [\w|]+(?: \w+){0,3} -?[0-9]+[ \t]*$", re.MULTILINE)
_AFTER_DESCRIPTION = re.compile(rf"{_FIGURES_LINE.pattern}|{_NEXT_PART.pattern}", re.MULTILINE)
_RACE = re.compile(r"[^\n~]*~")
_MOBILE_FIGURES = re.compile(r"(?:[\w|+-]+\s+){3,10}[A-Z]\s")
_ROM_MOBILE_FIGURES = re.compile(r"(?:[\w|+-]+\s+){3}")

_LAST_DIRECTION = 11
_END_OF_OLD_FILE = 99999
_CONTAINERS = ("15", "container")
_CIRCLE_NOTE = "16"


def read_entries(scanner: Scanner, kind: type[Entry]) -> None:
    """Reads entries of one kind, up to the end of the section or file. Damage to one loses no other."""
    area, is_rom = scanner.area, scanner.area.source.family == "rom"
    noun = kind.__name__.lower()
    lists: dict[type[Entry], list[Any]] = {Room: area.rooms, Mobile: area.mobiles, Object: area.objects}
    while (first := scanner.peek()) not in ("", "$"):
        if is_rom and re.match(rf"#(?:[A-Z$]|{SECTION_NAMES})", scanner.next_line()):
            return
        line, header = scanner.line_at(scanner.at), scanner.take(_HEADER)
        if not header:
            scanner.report_damage(scanner.expected(f"# and the number of the next {noun}"))
            scanner.at += len(first)
            scanner.skip_to(_NEXT_ENTRY)
            continue
        vnum = int(header[1])
        if vnum == 0 if is_rom else vnum == _END_OF_OLD_FILE and scanner.peek() in ("", "$"):
            return
        make = partial(kind, area=area, file=scanner.file, line=line, vnum=vnum)
        entry, flaws, end = _attempt(scanner, make(), header.end(), any_tilde=False)
        if flaws and not (second := _attempt(scanner, make(), header.end(), any_tilde=True))[1]:
            entry, flaws, end = second
        scanner.at = end
        if entry:
            lists[kind].append(entry)
        else:
            scanner.skip_to(_NEXT_ENTRY)
        for flaw in flaws:
            scanner.report_damage(
                flaw, f"{noun} #{vnum}", "The rest of it is kept." if entry else "It is left out."
            )


def read_resets(scanner: Scanner, counts_copies: bool = False) -> None:
    """Reads resets, up to the `S` that ends them. Only in ROM does a `P` give a number of copies."""
    resets, is_rom = scanner.area.resets, scanner.area.source.family == "rom"
    while (command := scanner.peek()) not in ("", "#", "$"):
        at, line = scanner.at, scanner.line()
        match command, leading_numbers(line[1:])[1:]:
            case "S", _:
                return
            case "*", _:
                pass
            case "P", [thing, _, container, copies, *_] if counts_copies:
                resets.append(Reset("P", thing, container, copies))
            case "M" | "O" | "P", [thing, _, place, *_]:
                resets.append(Reset(command, thing, place))
            case "G" | "E", [thing, *_]:
                resets.append(Reset("G", thing))
            case "D", [room, direction, state, *_]:
                resets.append(Reset("D", direction, room, state))
            case "R", [_, *_] if is_rom:
                scanner.report.add(Lost.SHUFFLE)
            case "R", [room, thing, *_]:
                resets.append(Reset("R", thing, room))
            case "T", [2, trigger, room, *_]:
                scanner.area.assignments.append((Room, room, Attachment(trigger)))
            case "T", [
                0 | 1 as is_object,
                trigger,
                *_,
            ]:  # for the last thing loaded, and here for all its like
                loaded = [each for each in resets if each.command in ("OPGE" if is_object else "M")]
                owner = Object if is_object else Mobile
                scanner.area.assignments += [
                    (owner, each.subject, Attachment(trigger)) for each in loaded[-1:]
                ]
            case "T" | "V", _:
                scanner.report.add(Lost.ATTACHMENT)
            case _:
                problem = "has too few numbers" if command in "MOPGEDR" else "is of no known kind"
                scanner.report_damage(
                    Damage(at, f"the reset {quote(line)} {problem}"), outcome="It is left out."
                )
                if command == "M":  # or the mobile before it would get its things
                    resets.append(Reset("M", -1))


def _attempt(
    scanner: Scanner, entry: Entry, start: int, any_tilde: bool
) -> tuple[Entry | None, list[Damage], int]:
    """Tries to read one entry. Returns it (None if it is unusable), its damage, and where to read next."""
    scanner.at, scanner.any_tilde = start, any_tilde
    flaws: list[Damage] = []
    try:
        match entry:
            case Room():
                _room(scanner, entry, flaws)
            case Mobile():
                _mobile(scanner, entry)
            case Object():
                _object(scanner, entry, flaws)
    except Damage as damage:
        return None, [damage], start
    return entry, flaws, scanner.at


def _room(scanner: Scanner, room: Room, flaws: list[Damage]) -> None:
    room.name = _one_line(scanner, "its name")
    figures = _room_description(scanner, room, flaws)
    # Only CircleMUD itself, with its one word of flags, lets an exit lead to room 0.
    lowest = 0 if room.area.source.family == "circle" and len(figures.split()) == 3 else 1
    while scanner.peek() not in ("", "#", "$"):
        start = scanner.at
        try:
            match (letter := scanner.take(_LETTER)) and letter[0]:
                case "S":
                    _skip_figures(scanner, room, _NEXT_ENTRY)
                    return
                case "D":
                    exit = _exit(scanner, lowest)
                    room.exits[exit.direction] = exit
                case "E":
                    room.extras.append(_extra(scanner))
                case "H" | "M":
                    scanner.number("a rate of healing")
                case "C" | "O":
                    _one_line(scanner, "its clan or owner")
                case _:
                    scanner.at = start
                    raise scanner.expected("D for an exit, E for an extra description, or S")
        except Damage as damage:
            flaws.append(damage)
            scanner.at = start + 1
            scanner.skip_to(_NEXT_PART)
    if not flaws:
        flaws.append(scanner.expected("S to end it"))


def _room_description(scanner: Scanner, room: Room, flaws: list[Damage]) -> str:
    """Reads a room's description, and returns the line of figures that follows it.

    Other rooms lead here, so as much as possible of a damaged description is kept.
    """
    start = scanner.at
    try:
        room.description = scanner.string("its description")
        scanner.peek()
        if figures := scanner.take(_ROOM_FIGURES):
            return figures[0]
        raise scanner.expected("its zone, flags and terrain, such as 30 8 0")
    except Damage as damage:
        scanner.at = start
        text, tilde, _ = scanner.skip_to(_AFTER_DESCRIPTION).partition("~")
        flaws.append(damage if tilde else Damage(scanner.at, "its description has no ~ to end it"))
        room.description = scanner.cleaned(text)
        scanner.take(_FIGURES_LINE)
        return ""


def _exit(scanner: Scanner, lowest_room: int) -> Exit:
    direction = scanner.number("a direction after D")
    if not 0 <= direction <= _LAST_DIRECTION:
        raise Damage(scanner.at, f"there is no direction {direction}")
    description = scanner.string("an exit's description")
    keywords = _one_line(scanner, "an exit's list of keywords")
    lock = bits(scanner.word("an exit's door, key and room, such as 0 -1 3001").upper())
    key, to = scanner.number("the number of an exit's key"), scanner.number("the number of an exit's room")
    if re.match(r"[ \t]+[-0-9*]", scanner.text[scanner.at : scanner.at + 20]):
        scanner.at = (scanner.text.find("\n", scanner.at) + 1) or len(scanner.text)
    return Exit(direction, description, keywords, lock, _vnum(key), _vnum(to, lowest_room))


def _mobile(scanner: Scanner, mobile: Mobile) -> None:
    _names(scanner, mobile)
    mobile.description = scanner.string("its description")
    scanner.peek()
    has_race = mobile.area.source.family == "rom" and scanner.take(_RACE) and scanner.peek()
    if not scanner.take(_ROM_MOBILE_FIGURES if has_race else _MOBILE_FIGURES):
        raise scanner.expected("its flags and alignment")
    _skip_figures(scanner, mobile, _NEXT_ENTRY)


def _object(scanner: Scanner, thing: Object, flaws: list[Damage]) -> None:
    _names(scanner, thing)
    fourth = scanner.string("its material or action text")
    is_circle = thing.area.source.family == "circle"
    if not re.fullmatch(r"[\w|\s+'-]+", scanner.next_line()):
        raise scanner.expected("its type and flags")
    if is_circle:
        figures = scanner.next_line().upper().split()
        if len(figures) < 3 or not figures[0].isdecimal():
            raise scanner.expected("its type and flags, such as 15 0 1")
        scanner.line()
        kind, wear = figures[0], figures[5 if len(figures) >= 9 else 2]  # tbaMUD has four words for each
    else:
        kind, _, wear = (scanner.word("its type and flags") for _ in range(3))
    values = [scanner.word("its four values") for _ in range(4)]
    thing.portable = bool(bits(wear) & 1)
    if kind.lower() in _CONTAINERS:
        thing.container = True
        thing.lid = 0 if values[1].startswith("-") else bits(values[1].upper() if is_circle else values[1])
        thing.key = _vnum(next(iter(leading_numbers(values[2])), 0))
    elif kind.lower() == "portal":
        thing.portal_to = _vnum(next(iter(leading_numbers(values[3])), 0))
    elif is_circle and kind == _CIRCLE_NOTE:
        thing.description = fourth
    while True:
        _skip_figures(scanner, thing, _NEXT_EXTRA)
        if not _NEXT_EXTRA.match(scanner.text, scanner.at) or scanner.peek() != "E":
            return
        scanner.at += 1
        try:
            thing.extras.append(_extra(scanner))
        except Damage as damage:
            flaws.append(damage)


def _skip_figures(scanner: Scanner, owner: Entry, until: re.Pattern[str]) -> str:
    """Gives an owner the scripts among its figures, and returns the figures.

    It stops early at an entry that has lost its # line.
    """
    start, skipped = scanner.at, scanner.skip_to(until)
    figures = take_scripts(scanner, owner, skipped, start)
    if figures.count("~") >= 2:
        name_at = skipped.rfind("\n", 0, skipped.index("~"))
        scanner.at = start + max(0, skipped.rfind("\n", 0, max(0, name_at)))
    return figures


def _names(scanner: Scanner, thing: Thing) -> None:
    thing.keywords = _one_line(scanner, "its list of keywords")
    thing.name = _one_line(scanner, "its name")
    thing.presence = scanner.string("its long description")


def _extra(scanner: Scanner) -> Extra:
    return Extra(_one_line(scanner, "a list of keywords"), scanner.string("an extra description"))


def _one_line(scanner: Scanner, what: str) -> str:
    """Reads a short string, such as a name. Two lines are allowed, and more mean that its ~ is missing."""
    start, text = scanner.at, scanner.string(what).strip()
    is_several = scanner.area.source.family == "rom" and re.search(r"\S~\s|^~", text)
    if text.count("\n") > 1 or is_several:
        raise Damage(start + 1, f"{what} has no ~ to end it")
    return " ".join(text.split())


def _vnum(number: int, lowest: int = 1) -> int | None:
    return number if number >= lowest and number != 65535 else None  # which is -1, in 16 bits
