"""The table of how the games' files differ. There is one reader, and it asks here.

Only a difference that an entry's own shape does not show is listed. The shapes are in entry_reader.py and
figures.py.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from server.tools.importer.records import Family

# Flags by their bits, and types of object by their numbers. The names are SMAUG's.
_ROOM = {"dark": 0, "nomob": 2}
_MOBILE = {"sentinel": 1, "aggressive": 5, "stayarea": 6, "wimpy": 7}
_TYPES = {1: "light", 5: "weapon", 9: "armor", 15: "container", 17: "drinkcon", 19: "food", 20: "money"}


@dataclass(frozen=True)
class Dialect:
    name: str
    evidence: str = ""  # a pattern that only its files match
    room_flags: Mapping[str, int] = field(default_factory=lambda: _ROOM | {"safe": 10})
    mobile_flags: Mapping[str, int] = field(default_factory=lambda: _MOBILE)
    object_types: Mapping[int, str] = field(default_factory=lambda: _TYPES | {25: "fountain"})
    wear_flags_at: int = 2  # in the line that starts with an object's type
    has_exit_flags: bool = False  # else a door's kind is a small number
    somewhere: int | None = None  # the direction of exits that are taken by their keywords
    armour_scale: int = 1  # of a mobile's armour class, against the first Diku's 10 to -10
    has_weapon_dice: bool = False  # else a weapon has its least and its most damage
    is_bilingual: bool = False
    is_keyed: bool = False  # each line names its field


_MERC = Dialect("Merc")
_ROM = Dialect(
    "ROM",
    r"(?m)^[0-9-]+ [0-9-]+ [0-9-]+ [PGAWDBR][ \t]*$|[0-9]d[0-9]+\+[0-9]+ [0-9]+d[0-9]+\+[0-9]+ [0-9]+d[0-9]",
    mobile_flags=_MOBILE | {"train": 9, "practice": 10, "healer": 26, "changer": 29},
    has_weapon_dice=True,
)
_SMAUG = Dialect(
    "SMAUG",
    r"(?m)^#(?:RANGES|ECONOMY|CLIMATE)\b|^R [MOD] [0-9]+ [0-9]",
    mobile_flags=_MOBILE | {"pacifist": 26},
    has_exit_flags=True,
    somewhere=10,
    armour_scale=10,
    has_weapon_dice=True,
)
_CIRCLE = Dialect(
    "CircleMUD",
    room_flags=_ROOM | {"safe": 4},
    object_types=_TYPES | {16: "note", 23: "fountain"},
    has_weapon_dice=True,
)

# A file is in the first of its family's dialects that it has the evidence for.
_DIALECTS: dict[Family, tuple[Dialect, ...]] = {
    "rom": (
        replace(_SMAUG, name="SmaugFUSS", evidence=r"\A\s*#FUSSAREA", is_keyed=True),
        _SMAUG,
        replace(_ROM, name="Shadow Realms", evidence=r"@(?:eng|rus) ", is_bilingual=True),
        replace(_MERC, name="ACK!", evidence=r"(?m)^V [0-9]+ [0-9]+\s+^[XF] [0-9]", has_exit_flags=True),
        replace(_MERC, name="Eye of the Storm", evidence=r"(?m)^#ROOMDATA", wear_flags_at=4),
        _ROM,
        _MERC,
    ),
    "circle": (
        replace(
            _CIRCLE,
            name="tbaMUD",
            evidence=r"(?m)^\w+(?: \w+){7} -?[0-9]+ [ES][ \t]*$|^[0-9]+(?: \w+){12}[ \t]*$",
            mobile_flags=_MOBILE | {"pacifist": 18},
            wear_flags_at=5,
        ),
        _CIRCLE,
    ),
}

# Formats that are known, and are too unlike the rest to be read.
_UNREADABLE = {
    "AckFUSS": r"\A\s*#AREA\s+Revision\s",
    "AFKMud": r"\A\s*#AFKAREA",
    "SmaugWiz": r"(?m)^#VERSION\s+1000\b",
    "JSON": r"\A\s*(?:\[\s*)?\{\s*\"",
    "XML": r"\A\s*<(?:\?xml|area)",
    "AwakeMUD": r"\A\s*#[0-9]+\s+(?:Keywords|Name):\t",
}


def dialect_of(family: Family, text: str) -> Dialect:
    return next(each for each in _DIALECTS[family] if re.search(each.evidence, text))


def unreadable_format(text: str) -> str | None:
    """Returns the name of a file's format, if it is one that cannot be read."""
    start = text[:4000]
    return next((name for name, evidence in _UNREADABLE.items() if re.search(evidence, start)), None)
