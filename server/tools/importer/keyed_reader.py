"""Reads SmaugFUSS's format, which has blocks such as #ROOM, and a named field on each line."""

import re
from collections import defaultdict
from contextlib import suppress

from scripts.errors import quote
from server.content.faults import Fault
from server.tools.importer.colour_codes import single_spaced
from server.tools.importer.figures import kind_of_object, values_of
from server.tools.importer.records import Dice, Entry, Exit, Extra, Mobile, Object, Room, Thing
from server.tools.importer.report import Lost
from server.tools.importer.reset_reader import read_reset
from server.tools.importer.scanner import Damage, Scanner, leading_numbers
from server.tools.importer.script_reader import program, special
from server.tools.importer.shop_reader import add_shop

Fields = defaultdict[str, str]

_BLOCK = re.compile(r"#([A-Z]+)")
_KEY = re.compile(r"(\w+)[ \t]*")
_NEXT_ENTRY = re.compile(r"(?m)^#(?:ROOM|MOBILE|OBJECT|ENDAREA)[ \t]*$")
_ENTRIES: dict[str, type[Entry]] = {"ROOM": Room, "MOBILE": Mobile, "OBJECT": Object}
_PROSE = {"Desc", "Long", "Action", "ExDesc", "Comlist", "Arglist"}  # these can run over several lines
# All that the format has, whether or not an import has a use for it.
_FIELD_NAMES = """
    Actflags Action Affect AffectData Affected Arglist Attacks Attribs Author Bodyparts Class Climate Comlist
    Credits DefPos Defenses Desc Direction Distance Economy ExDesc ExDescKey Flags Gender Immune Key Keywords
    Long Name Neighbor Position Progtype Pull Race Ranges RepairData Reset ResetFreq ResetMsg Resist Saves
    Sector ShopData Short Speaking Speaks Specfun SpellLimit Spells Stats Stats1 Stats2 Stats3 Stats4 Suscept
    ToRoom Type Values Version Vnum WFlags WeatherX WeatherY
"""
_FIELDS = frozenset(_FIELD_NAMES.split())
_DIRECTIONS = "north east south west up down northeast northwest southeast southwest somewhere"


def read_keyed(scanner: Scanner) -> None:
    """Reads a whole area. Damage to one entry loses no other."""
    scanner.line()
    while scanner.peek():
        start = scanner.at
        try:
            match (block := scanner.take(_BLOCK)) and block[1]:
                case "ENDAREA":
                    return
                case "AREADATA":
                    _header(scanner, _fields(scanner, None))
                case str(name) if name in _ENTRIES:
                    _entry(scanner, _ENTRIES[name])
                case _:
                    scanner.at = start
                    raise scanner.expected("#ROOM, #MOBILE or #OBJECT")
        except Damage as damage:
            scanner.report_damage(damage, outcome="That entry is left out.")
            scanner.at = max(scanner.at, start + 1)
            scanner.skip_to(_NEXT_ENTRY)
    scanner.report_damage(Damage(scanner.at, "the file ends without #ENDAREA, so it may have been cut short"))


def _fields(scanner: Scanner, owner: Entry | None) -> Fields:
    """Reads a block to its end. The blocks inside it are given to `owner`."""
    fields: Fields = defaultdict(str)
    while scanner.peek() and not _NEXT_ENTRY.match(scanner.text, scanner.at):
        start = scanner.at
        if block := scanner.take(_BLOCK):
            if block[1].startswith("END"):
                return fields
            if owner is None:
                raise Damage(start, f"the block before {quote(block[0])} has no #END line")
            _part(scanner, owner, block[1], _fields(scanner, None), start)
        elif not (key := scanner.take(_KEY)):
            raise scanner.expected("the name of a field")
        elif key[1] == "Reset":
            read_reset(scanner)
        elif key[1] in _PROSE or "~" in scanner.rest_of_line():
            read = scanner.raw_string if key[1] in ("Comlist", "Arglist") else scanner.string
            fields[key[1]] = read(f"its {key[1]}")
            if "\n#END" in fields[key[1]] or (key[1] not in _PROSE and "\n" in fields[key[1]]):
                scanner.at = start
                raise Damage(start, f"its {key[1]} has no ~ at the end of a line to end it")
        else:
            fields[key[1]] = scanner.rest_of_line()
            scanner.at += len(fields[key[1]])
        if not block and key and key[1] not in _FIELDS:
            _warn_of_field(scanner, key[1], start)
    raise scanner.expected("a line such as #ENDROOM")


def _warn_of_field(scanner: Scanner, name: str, at: int) -> None:
    if name not in scanner.unknown_fields:
        scanner.unknown_fields.add(name)
        message = f"the field {quote(name)} is not known, and is left out wherever this file has it"
        scanner.report.warnings.append(Fault(str(scanner.file), scanner.line_at(at), message))


def _header(scanner: Scanner, fields: Fields) -> None:
    area = scanner.area
    area.name = fields["Name"].strip() or area.name
    area.credits += [f"Built by {fields['Author'].strip()}."] if fields["Author"].strip() else []
    area.credits += [fields["Credits"]] if fields["Credits"].strip() else []
    area.reset_minutes = max(_numbers(fields["ResetFreq"], 1)[0], 0) or area.reset_minutes


def _entry(scanner: Scanner, kind: type[Entry]) -> None:
    area, start = scanner.area, scanner.at
    entry = kind(area=area, file=scanner.file, line=scanner.line_at(start), vnum=0)
    fields = _fields(scanner, entry)
    entry.vnum = _numbers(fields["Vnum"], 1)[0]
    if entry.vnum <= 0:
        raise Damage(start, f"this {kind.__name__.lower()} has no Vnum")
    entry.name, entry.description = single_spaced(fields["Name"] or fields["Short"]), fields["Desc"]
    if isinstance(entry, Thing):
        entry.keywords, entry.presence = fields["Keywords"], fields["Long"]
    if isinstance(entry, Room):
        entry.flags = frozenset(fields["Flags"].split())
        area.rooms.append(entry)
    elif isinstance(entry, Mobile):
        _mobile(scanner, entry, fields)
        area.mobiles.append(entry)
    elif isinstance(entry, Object):
        entry.kind = kind_of_object(scanner, fields["Type"].strip())
        entry.wear = tuple(fields["WFlags"].split())
        entry.values = values_of(scanner, fields["Values"].split())
        _, entry.cost, _, entry.level = _numbers(fields["Stats"], 4)
        area.objects.append(entry)


def _mobile(scanner: Scanner, mobile: Mobile, fields: Fields) -> None:
    mobile.flags = frozenset(fields["Actflags"].split())
    _, mobile.level, _, armour_class, mobile.coins = _numbers(fields["Stats1"], 5)
    mobile.health, mobile.damage = Dice(*_numbers(fields["Stats2"], 3)), Dice(*_numbers(fields["Stats3"], 3))
    if armour_class:
        mobile.armour_class = armour_class // scanner.dialect.armour_scale
    if fields["Specfun"].strip():
        mobile.scripts.append(special(fields["Specfun"].strip()))
    if fields["ShopData"]:
        add_shop(scanner.area, [mobile.vnum, *_numbers(fields["ShopData"], 9)])


def _part(scanner: Scanner, owner: Entry, name: str, fields: Fields, at: int) -> None:
    if name == "EXDESC":
        owner.extras.append(Extra(fields["ExDescKey"], fields["ExDesc"]))
    elif name == "MUDPROG":
        owner.scripts.append(
            program(scanner, at, fields["Progtype"], fields["Arglist"], fields["Comlist"], None)
        )
    elif name == "EXIT" and isinstance(owner, Room):
        flags = fields["Flags"].split()
        (key,), (to,) = _numbers(fields["Key"], 1), _numbers(fields["ToRoom"], 1)
        with suppress(ValueError):
            direction = _DIRECTIONS.split().index(fields["Direction"].strip())
            exit = Exit(
                direction, fields["Desc"], fields["Keywords"], frozenset(flags), max(key, 0) or None, to
            )
            owner.add_exit(exit, scanner.dialect.somewhere)
            return
        scanner.report_damage(Damage(at, f"there is no direction {quote(fields['Direction'])}"))
    else:
        scanner.report.add(Lost.ROOM_PART)


def _numbers(text: str, count: int) -> list[int]:
    return (leading_numbers(text) + [0] * count)[:count]
