"""Counts what an import kept, changed and lost, and collects the faults in its files, for the user."""

import re
from collections import Counter
from enum import Enum

from server.content.faults import Fault


class ImportAborted(Exception):
    """Raised when nothing can be imported. Its text is one line that names the cause."""


# In each phrase, [one|many] is chosen by the count.
class Kept(Enum):
    ZONE = "zone[|s]"
    ROOM = "room[|s]"
    EXIT = "exit[|s]"
    PORTAL = "[portal, as an exit|portals, as exits]"
    DOOR = "door[|s]"
    KEYHOLE = "[lock with its key|locks with their keys]"
    EXTRA = "extra description[|s]"
    EXIT_VIEW = "[exit's description|exits' descriptions]"
    ITEM = "item[|s]"
    CONTAINER = "container[|s] among the items"
    NPC = "NPC[|s]"
    VARIANT = "more file[|s] for NPCs and containers that hold other things elsewhere"
    PLACED_ITEM = "item[|s] put in place"
    PLACED_NPC = "NPC[|s] put in place"
    FIGHTER = "NPC[|s] with figures for combat"
    WANDERER = "wanderer[|s]"
    SHOP = "shop[|s]"
    DARK_ROOM = "dark room[|s]"
    SPECIAL = "special procedure[|s]"
    PROGRAM = "[program or trigger|programs and triggers]"
    SOCIAL = "social[|s]"
    HELP = "help entr[y|ies]"
    UNREACHABLE_ROOM = "room[|s] that no exits lead to from the start"
    CREDITS = "zone['s|s'] credits"


class Changed(Enum):
    COLOUR = "text[|s] with colour codes, now markup"
    ONE_SIDED_DOOR = "door[|s] with one side, now with two"
    UNEVEN_DOOR = "door[|s] whose sides differed, now alike"
    PICKED = "pickable lock[|s] with no key, now unlocked"
    SEALED = "pickproof lock[|s] with no key, now shut for good"
    CUT = "overlong text[|s], now cut short"


class Lost(Enum):
    DAMAGED = "damaged part[|s]"
    UNLISTED = "file[|s] that area.lst or an index does not list"
    DEAD_END = "[exit that leads|exits that lead] nowhere"
    EXIT_TO_MISSING_ROOM = "[exit to a room that is|exits to rooms that are] not in these files"
    KEY = "[key that is|keys that are] not in these files"
    RESET = "reset[|s] of a room, door or thing that is not in these files"
    OVERFLOW = "thing[|s] beyond what one place can hold"
    SHUFFLE = "[reset that shuffles|resets that shuffle] exits"
    EXTRA = "extra description[|s] with no keyword, no text or no space left"
    OTHER_RESET = "reset[|s] of a trap or a variable"
    ROOM_PART = "setting[|s] of a room, such as its clan"
    SHOP = "shop[|s] whose keeper is not in these files"
    SPECIAL = "special procedure[|s]"
    PROGRAM = "[program or trigger|programs and triggers]"
    ATTACHMENT = "use[|s] of a script that is not in these files, or by an owner that is not"
    QUEST = "quest[|s]"
    HELP = "help entr[y|ies] for staff, or on what the game lacks"
    SOCIAL = "social[|s] with a name that is taken, or with no line that can be used"
    SECTION = "section[|s] of another kind"


# In JSON a kind is its name in the plural, so those names are public. These are always there.
_USUAL_KINDS = ("rooms", "shops", "triggers", "specials", "socials", "helps")
_JSON_NAMES = {"PROGRAM": "triggers", "CREDITS": "credits", "DAMAGED": "damaged_parts"}
_JSON_NAMES |= {"UNLISTED": "unlisted_files", "EXIT_TO_MISSING_ROOM": "exits_to_missing_rooms"}


class ImportReport:
    """The counts, damage and warnings of one import."""

    def __init__(self) -> None:
        self.counts: Counter[Kept | Changed | Lost] = Counter()
        self.damage: list[Fault] = []
        self.warnings: list[Fault] = []

    def add(self, kind: Kept | Changed | Lost, number: int = 1) -> None:
        self.counts[kind] += number

    def summary(self) -> str:
        width = len(f"{max(self.counts.values(), default=0):,}")
        lines: list[str] = []
        for heading, kinds in (("Kept:", Kept), ("Changed:", Changed), ("Not kept:", Lost)):
            rows = [
                f"  {self.counts[kind]:{width},} {self._phrase(kind)}" for kind in kinds if self.counts[kind]
            ]
            lines += [heading, *rows] if rows else []
        return "\n".join(lines)

    def as_json(self) -> dict[str, dict[str, int]]:
        """Returns the counts of what was kept and what was dropped, by their kinds."""
        summary = {}
        for heading, kinds in (("kept", Kept), ("dropped", Lost)):
            counts = summary[heading] = dict.fromkeys(_USUAL_KINDS, 0)
            for kind in kinds:
                name = _JSON_NAMES.get(kind.name, f"{kind.name.lower()}s")
                counts[name] = counts.get(name, 0) + self.counts[kind]
        return summary

    def _phrase(self, kind: Kept | Changed | Lost) -> str:
        return re.sub(r"\[(.*?)\|(.*?)\]", r"\1" if self.counts[kind] == 1 else r"\2", kind.value)
