"""Reads the numbered entries of rooms, mobiles and objects, for all the games that have them.

Where the games differ, the shape of the entry itself mostly shows how. The rest is in dialects.py.
"""

import re
from functools import partial
from typing import Any

from server.tools.importer.colour_codes import single_spaced
from server.tools.importer.figures import named_flags, read_mobile_figures, read_object_figures
from server.tools.importer.records import Entry, Exit, Extra, Mobile, Object, Room, Thing, as_vnum
from server.tools.importer.report import Lost
from server.tools.importer.reset_reader import read_reset
from server.tools.importer.scanner import SECTION_NAMES, Damage, Scanner
from server.tools.importer.script_reader import take_scripts

_HEADER = re.compile(r"#[ \t]*([0-9]{1,10})[ \t]*(?!\S)")
_NEXT_ENTRY = re.compile(rf"^[ \t]*(?:#(?:[0-9]+|[A-Z$]+|{SECTION_NAMES})(?!\S)|\$~?[ \t]*$)", re.MULTILINE)
_NEXT_PART = re.compile(
    rf"{_NEXT_ENTRY.pattern}|^(?:D ?[0-9]+(?: [0-9]+)?|E(?: '.*')?|S)[ \t]*$", re.MULTILINE
)
_NEXT_EXTRA = re.compile(rf"{_NEXT_ENTRY.pattern}|^[ \t]*E(?=(?: '.*')?[ \t]*$|[ \t].*~)", re.MULTILINE)
_LETTER = re.compile(r"[A-Z](?![A-Za-z])")
# A zone, flags and terrain; the same with the terrain as a word; or flags and terrain alone.
_ROOM_FIGURES = re.compile(
    r"-?[0-9]+\s+([\w|&+-]+)(?:[ \t]+[\w|&-]+)*?\s+-?[0-9]+[ \t]*(?=\n|\Z|[DES]\d*\s)"
    r"|-?[0-9]+ ([\w|]+) '?[a-z_ ]+'?[ \t]*(?=\n)|([\w|-]+) -?[0-9]+[ \t]*(?=\n)"
)
_FIGURES_LINE = re.compile(r"^-?[0-9]+ [\w|]+(?: \w+){0,3} -?[0-9]+[ \t]*$", re.MULTILINE)
_AFTER_DESCRIPTION = re.compile(rf"{_FIGURES_LINE.pattern}|{_NEXT_PART.pattern}", re.MULTILINE)
_RACE = re.compile(r"[^\n~]*~|'[^'\n]*'")
_MOBILE_FIGURES = re.compile(r"(?:[\w|&+-]+\s+){3,11}[A-Z]\s")
_ROM_MOBILE_FIGURES = re.compile(r"(?:[\w|+-]+\s+){3}")
_OBJECT_FIGURES = re.compile(
    r"\s*(?:[\w'-]+)(?:[ \t]+[\w|&+'-]+){2,}[ \t]*\n\s*[\w'+-][^\n]*\n\s*-?[0-9][^\n]*"
)
_NO_FOURTH_TEXT = re.compile(r"\s*[0-9]+(?: -?[0-9]+){2,}[ \t]*\n\s*-?[0-9]+ -?[0-9][^~\n]*\n")
_SIZE_OR_NAME = re.compile(r"[ \t]+(?:[0-9]+|'[^'\n]*')[ \t]*(?=\n)")  # Shadow Realms's, after D0 or E
_POWERS = re.compile(r"(?m)^Q[ \t]*\n(?:[^~]*~){6}")  # GodWars's

# The parts of a room that hold scripts: Merc's programs, and a line that names one of ROM's.
_ROOM_SCRIPTS = re.compile(r"(?:>\s*(?:in_file_prog|[^~]*~)[^~]*~\s*)+\|?|R +\w+ +[0-9]+ [^~\n]*~")
_ROOM_RESET = re.compile(r"R +(?=[A-Z] +-?[0-9])")
# The parts that mean nothing here.
_OTHER_ROOM_PART = re.compile(
    r"""[HM]\s*-?[0-9]+(?:(?:[ ]-?[0-9]+){2}[ ]\S)?  # rates of healing; SMAUG's place on a map
    | C\s+-?[0-9]+[ ]-?[0-9]+(?=[ \t]*\n)  # Luminari's coordinates
    | [COLG][ \t]*(?:'[^'\n]*'|\s?[^~\n]*~)  # a clan, an owner or a guild
    | Rd[ \t]+-?[0-9]+  # Envy's damage
    | T[ \t]*\n(?:[^~]*~){4}\s*-?[0-9]+[ ]-?[0-9]+[ ]-?[0-9]+  # GodWars's answer to speech""",
    re.VERBOSE,
)

_LAST_DIRECTION = 11
_END_OF_OLD_FILE = 99999
_EXIT_FLAGS = {"isdoor": 0, "closed": 1, "locked": 2, "secret": 3, "pickproof": 5, "hidden": 11}
_KINDS_OF_DOOR = {
    "rom": ("", "isdoor", "isdoor pickproof", "isdoor", "isdoor pickproof"),
    "circle": ("", "isdoor", "isdoor pickproof", "isdoor hidden", "isdoor pickproof hidden"),
}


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
        resets = len(area.resets)
        entry, flaws, end = _attempt(scanner, make(), header.end(), any_tilde=False)
        if flaws:
            first_resets, area.resets[resets:] = area.resets[resets:], []  # a room may hold some
            if (second := _attempt(scanner, make(), header.end(), any_tilde=True))[1]:
                area.resets[resets:] = first_resets
            else:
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
                _mobile(scanner, entry, flaws)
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
            if _other_part(scanner, room):
                continue
            match (letter := scanner.take(_LETTER)) and letter[0]:
                case "S":
                    _skip_figures(scanner, room, _NEXT_ENTRY)
                    return
                case "D":
                    room.add_exit(_exit(scanner, lowest), scanner.dialect.somewhere)
                case "E":
                    room.extras.append(_extra(scanner))
                case _:
                    scanner.at = start
                    raise scanner.expected("D for an exit, E for an extra description, or S")
        except Damage as damage:
            flaws.append(damage)
            scanner.at = start + 1
            scanner.skip_to(_NEXT_PART)
    if not flaws:
        flaws.append(scanner.expected("S to end it"))


def _other_part(scanner: Scanner, room: Room) -> bool:
    """Reads a part of a room that only some games have. Returns False if none comes next."""
    if scanner.take(_ROOM_RESET):
        read_reset(scanner)
    elif scripts := scanner.take(_ROOM_SCRIPTS):
        take_scripts(scanner, room, scripts[0], scripts.start())
    elif scanner.take(_OTHER_ROOM_PART):
        scanner.report.add(Lost.ROOM_PART)
    else:
        return False
    return True


def _room_description(scanner: Scanner, room: Room, flaws: list[Damage]) -> str:
    """Reads a room's description, and returns the line of figures that follows it.

    Other rooms lead here, so as much as possible of a damaged description is kept.
    """
    start = scanner.at
    try:
        room.description = scanner.string("its description")
        scanner.peek()
        if figures := scanner.take(_ROOM_FIGURES):
            flags = scanner.flags(figures[1] or figures[2] or figures[3])
            room.flags = named_flags(flags, scanner.dialect.room_flags)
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
    scanner.take(_SIZE_OR_NAME)
    description = scanner.string("an exit's description")
    keywords = _one_line(scanner, "an exit's list of keywords")
    flags = _exit_flags(scanner, scanner.word("an exit's door, key and room, such as 0 -1 3001"))
    key, to = scanner.number("the number of an exit's key"), scanner.number("the number of an exit's room")
    if re.match(r"[ \t]+[-0-9*]", scanner.text[scanner.at : scanner.at + 20]):
        scanner.at = (scanner.text.find("\n", scanner.at) + 1) or len(scanner.text)
    return Exit(direction, description, keywords, flags, as_vnum(key), as_vnum(to, lowest_room))


def _exit_flags(scanner: Scanner, word: str) -> frozenset[str]:
    """Reads an exit's first figure, which is a kind of door or else a set of flags."""
    number, family = scanner.flags(word), scanner.area.source.family
    kinds = _KINDS_OF_DOOR[family][: 3 if scanner.dialect.has_exit_flags else None]
    if word.isdecimal() and number < len(kinds):
        return frozenset(kinds[number].split())
    if family == "circle":
        return frozenset({"isdoor"} if number else ())
    flags = named_flags(max(number, 0), _EXIT_FLAGS)
    return flags if scanner.dialect.somewhere else flags - {"secret", "hidden"}  # which only SMAUG has there


def _mobile(scanner: Scanner, mobile: Mobile, flaws: list[Damage]) -> None:
    _names(scanner, mobile)
    mobile.description = scanner.string("its description")
    scanner.peek()
    has_race = mobile.area.source.family == "rom" and scanner.take(_RACE) and scanner.peek()
    if not (_ROM_MOBILE_FIGURES if has_race else _MOBILE_FIGURES).match(scanner.text, scanner.at):
        raise scanner.expected("its flags and alignment")
    start = scanner.at
    if not read_mobile_figures(scanner, mobile, _skip_figures(scanner, mobile, _NEXT_ENTRY)):
        flaws.append(Damage(start, "expected its level, and then its dice for health and damage"))


def _object(scanner: Scanner, thing: Object, flaws: list[Damage]) -> None:
    _names(scanner, thing)
    is_short = _NO_FOURTH_TEXT.match(scanner.text, scanner.at)  # as ACK!'s are
    fourth = "" if is_short else scanner.string("its material or action text")
    read_object_figures(scanner, thing, _object_lines(scanner))
    thing.area.has_weapon_dice = scanner.dialect.has_weapon_dice
    if thing.kind == "note":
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


def _object_lines(scanner: Scanner) -> list[str]:
    """Reads an object's three lines of figures. The games read words, so those may be laid out otherwise."""
    is_circle = scanner.area.source.family == "circle"
    first = scanner.next_line()
    if not re.fullmatch(r"[\w|&\s+'-]+", first) or (is_circle and not first[0].isdecimal()):
        raise scanner.expected("its type and flags" + (", such as 15 0 1" if is_circle else ""))
    if lines := scanner.take(_OBJECT_FIGURES):
        return [line for line in lines[0].split("\n") if line.strip()]
    counts = {"its type and flags": 3, "its four values": 4, "its weight and cost": 2}
    return [" ".join(scanner.word(what) for _ in range(count)) for what, count in counts.items()]


def _skip_figures(scanner: Scanner, owner: Entry, until: re.Pattern[str]) -> str:
    """Gives an owner the scripts among its figures, and returns the figures.

    It stops early at an entry that has lost its # line.
    """
    start, skipped = scanner.at, scanner.skip_to(until)
    figures = _POWERS.sub("", take_scripts(scanner, owner, skipped, start))
    if figures.count("~") >= 2:
        name_at = skipped.rfind("\n", 0, skipped.index("~"))
        scanner.at = start + max(0, skipped.rfind("\n", 0, max(0, name_at)))
    return figures


def _names(scanner: Scanner, thing: Thing) -> None:
    thing.keywords = _one_line(scanner, "its list of keywords")
    thing.name = _one_line(scanner, "its name")
    thing.presence = scanner.string("its long description")


def _extra(scanner: Scanner) -> Extra:
    scanner.take(_SIZE_OR_NAME)
    return Extra(_one_line(scanner, "a list of keywords"), scanner.string("an extra description"))


def _one_line(scanner: Scanner, what: str) -> str:
    """Reads a short string, such as a name. Two lines are allowed, and more mean that its ~ is missing."""
    start, written = scanner.at, scanner.string(what)
    text = written.strip()
    is_several = scanner.area.source.family == "rom" and re.search(r"\S~\s|^~", text)
    if text.count("\n") > 1 or is_several:
        raise Damage(start + 1, f"{what} has no ~ to end it")
    return single_spaced(written)
