"""The scripts of the old games, as plain data. Each room, mobile and object lists its own in `scripts`."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple


@dataclass(frozen=True, kw_only=True)
class Code:
    """What a trigger and a program have in common. Its texts are as written, with their colour codes."""

    file: Path
    line: int
    vnum: int | None  # None for a program that is written inside its owner
    argument: str
    body: str
    uncoloured: Callable[[str], str] = field(compare=False, repr=False)  # removes its file's colour codes


@dataclass(frozen=True, kw_only=True)
class Trigger(Code):
    """A DG trigger, of tbaMUD and its relatives. Several owners may share one."""

    name: str
    made_for: Literal["mobile", "object", "room"]
    events: int  # bits, whose meaning depends on `made_for`. The file's `a` is 1
    number: int  # a chance in percent, or whatever else its events take


@dataclass(frozen=True, kw_only=True)
class Program(Code):
    """A MOBprogram, or its like on an object or a room.

    One with a vnum is in ROM's syntax (`mob echo`), and one without is in Merc's and SMAUG's (`mpecho`).
    """

    event: str  # in lower case and without _prog: "greet", "all_greet", "speech"


@dataclass(frozen=True)
class Special:
    """A special procedure, which was compiled into the old game. An area gives only its name."""

    name: str  # in lower case and without spec_: "janitor", "breath_fire"


Script = Trigger | Program | Special


class Attachment(NamedTuple):
    """An owner's mention of a script by its vnum. Only ROM's programs have an event and an argument here."""

    vnum: int
    event: str = ""
    argument: str = ""
