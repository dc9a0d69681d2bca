"""Declares the keys that each kind of world file may have. docs/builders/rooms.md describes them.

The classes' docstrings and the fields' descriptions are published in the JSON Schemas, and editors show
them to builders.
"""

import math
import re
from typing import Annotated, Any

from pydantic import AfterValidator, BeforeValidator, ConfigDict, Field, StringConstraints, WithJsonSchema

from server.content.holds import Holds
from server.content.socials import SocialsFile
from server.content.validation import EXIT_KEY_HINT, PLACEHOLDER, Table

LONGEST_NAME = 200
LONGEST_PROSE = 16_000
LONGEST_VAR = 4096

_SCALARS = ["string", "number", "boolean"]
_LIST_SCHEMA = {"type": [*_SCALARS, "array"], "items": {"type": _SCALARS}}
_VAR_SCHEMA = {**_LIST_SCHEMA, "type": [*_SCALARS, "array", "object"], "additionalProperties": _LIST_SCHEMA}


def _one_line(name: str) -> str:
    if name != PLACEHOLDER and re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        raise ValueError("must be one line, with no control characters")
    return name


Name = Annotated[
    str,
    StringConstraints(strip_whitespace=True, min_length=1, max_length=LONGEST_NAME),
    AfterValidator(_one_line),
]
Prose = Annotated[str, StringConstraints(max_length=LONGEST_PROSE)]
Pace = Annotated[float, Field(ge=50, le=86_400_000)]  # in milliseconds
Ids = Annotated[list[Name], Field(max_length=500)]
Command = Annotated[str, Holds("code", "command")]


def _var(value: Any) -> Any:
    parts = value.values() if isinstance(value, dict) else [value]
    for each in (item for part in parts for item in (part if isinstance(part, list) else [part])):
        if not isinstance(each, str | int | float):
            raise ValueError("must be text, a number, true, false, or a list or a table of those")
        if isinstance(each, float) and not math.isfinite(each):
            raise ValueError("must be a finite number")
    if len(str(value)) > LONGEST_VAR:
        raise ValueError(f"can be {LONGEST_VAR:,} characters long, and no longer")
    return value


def _pair(size: list[int]) -> list[int]:
    if len(size) != 2 or not all(1 <= side <= 1000 for side in size):
        raise ValueError("must be two numbers from 1 to 1,000, such as [3, 5]")
    return size


def _one_or_more(value: Any) -> Any:
    return [value] if isinstance(value, str) else value


def _exit(value: Any) -> Any:
    if not isinstance(value, str | dict):
        raise ValueError('must be a room in quotes, or a table such as { to = "vault", door = "gate" }')
    return {"to": value} if isinstance(value, str) else value


def _switch_or_room(value: Any) -> Any:
    if not isinstance(value, bool | str):
        raise ValueError("must be true, false, or a room's address in quotes")
    return value


def _letter(value: Any) -> Any:
    if isinstance(value, str):
        return {"ap": value}
    if not isinstance(value, dict) or len(value) != 1:
        raise ValueError('must be AP in quotes, or Mogemoge as { moge = "..." }')
    return value


_ONE_OR_MORE = BeforeValidator(_one_or_more, json_schema_input_type=str | list[str])
Vars = dict[str, Annotated[Any, AfterValidator(_var), WithJsonSchema(_VAR_SCHEMA)]]


Scripts = Annotated[list[Name], Field(max_length=20), _ONE_OR_MORE, Holds("script", ".moge")]


class WorldFile(Table):
    """world.toml, at the root of a world."""

    file_kind = "world"
    name: Name = Field(description="The world's name, which greets players.")
    description: Annotated[str, StringConstraints(max_length=2000)] = Field(
        default="", description="A few sentences that tell visitors what this world is, before they log in."
    )
    start: Annotated[Name, Holds("id", "room")] = Field(
        description='The address of the room where new players begin, such as "town/square".'
    )
    day: Annotated[float, Field(ge=24, le=31_536_000)] = Field(
        default=86_400, description="How many seconds the world's day lasts."
    )
    recall: Annotated[bool | str, BeforeValidator(_switch_or_room), Holds("id", "room")] = Field(
        default=False,
        description="Turns on the command `recall`: true leads to the start, and an address to that room.",
    )
    homes: bool = Field(
        default=False, description="Whether each player has a zone of their own to build in, with `home`."
    )
    kits: Annotated[list[Name], Field(max_length=50)] = Field(
        default_factory=list,
        description='The optional rules of play that are on, such as ["money", "light"].',
    )
    questions: bool = Field(
        default=False,
        description="Whether a player is asked which thing they mean, when a name fits several.",
    )
    markup: bool = Field(
        default=False, description="Whether [red]...[/] and the like colour the files' text."
    )
    script: Scripts = Field(
        default_factory=list,
        description="A Mogemoge file, or a list of them, that every zone loads before its own.",
    )
    commands: dict[str, Command] = Field(
        default_factory=dict, description="Verbs that work everywhere, in Mogemoge. A zone's own come first."
    )


class Latched(Table):
    """The keys that a door and a container share."""

    closed: bool | None = Field(
        default=None,
        description="Whether it starts closed. A door does by default, and a container does not.",
    )
    locked: bool | None = Field(default=None, description="Whether it starts locked.")
    key: Annotated[Name | None, Holds("id", "item")] = Field(
        default=None, description="The id of the item that locks and unlocks it."
    )


class ExitTable(Latched):
    """An exit with more to it than a room."""

    misplaced_keys = dict.fromkeys(
        ("description", "desc"), "To describe an exit, give [details] an entry with the exit's name."
    )

    to: Annotated[Name, Holds("id", "room")] = Field(
        description='The room that it leads to: an id in this zone, or "zone/id".'
    )
    door: Name | None = Field(default=None, description="The name of its door.")
    hidden: bool = Field(
        default=False, description="Whether it is left out of lists and maps. It still works."
    )
    one_way: bool = Field(
        default=False,
        description="Says that no exit leads back on purpose, so that `check` does not warn of it.",
    )


class LetterTable(Table):
    """What an AP letter means here."""

    ap: Annotated[str | None, Holds("code", "ap")] = Field(default=None, description="In AP.")
    moge: Annotated[str | None, Holds("code", "letter")] = Field(default=None, description="In Mogemoge.")


Exit = Annotated[
    ExitTable, BeforeValidator(_exit, json_schema_input_type=str | ExitTable), Holds("id", "room")
]
Letter = Annotated[
    LetterTable, BeforeValidator(_letter, json_schema_input_type=str | LetterTable), Holds("code", "ap")
]


class ZoneAp(Table):
    """What a zone does to AP."""

    commands: dict[str, Letter] = Field(default_factory=dict, description="Meanings for basic letters.")


class RoomAp(ZoneAp):
    """What a room does to AP."""

    program: Annotated[str, Holds("code", "ap")] = Field(
        default="", description="AP that is put before a visitor's program."
    )
    events: Annotated[str, Holds("code", "ap")] = Field(
        default="", description="An event program that is put before a visitor's own."
    )


_NO_AP = RoomAp()  # shared, because pydantic would make a deep copy of a default for each room


class Scripted(Table):
    vars: Vars = Field(default_factory=dict, description="Its state, the same to all five languages.")
    script: Scripts = Field(
        default_factory=list,
        description="Its Mogemoge file, or a list of them. Paths start at the zone's folder.",
    )
    isl: Annotated[Name | None, Holds("script", ".isl")] = Field(
        default=None, description="Its interval script."
    )
    pdl: Annotated[Name | None, Holds("script", ".pdl")] = Field(default=None, description="Its PDL program.")
    pdl_pace: Pace = Field(default=1000, description="Milliseconds between that program's loops.")
    open_source: bool = Field(
        default=False, description="Whether players can read its scripts with `source`."
    )
    commands: dict[str, Command] = Field(
        default_factory=dict,
        description='Its own verbs, such as "pull lever", in Mogemoge. player, room and args are bound.',
    )


class ZoneFile(Scripted):
    """zone.toml, in a zone's folder."""

    file_kind = "zone"
    name: Name | None = Field(default=None, description="The zone's name.")
    credits: Prose = Field(default="", description="Who made it, for the command `credits`.")
    reset: Annotated[float, Field(ge=1, le=31_536_000)] | None = Field(
        default=None, description="Seconds between resets."
    )
    confined_to: Annotated[Ids, _ONE_OR_MORE] = Field(
        default_factory=list,
        description="The only zones that its code can reach. Set when a builder with zones writes here.",
    )
    ap: ZoneAp = ZoneAp()


def _required_unless_inherited(schema: dict[str, Any]) -> None:
    schema["anyOf"] = [{"required": schema.pop("required")}, {"required": ["like"]}]


class Described(Scripted):
    model_config = ConfigDict(json_schema_extra=_required_unless_inherited)

    like: Annotated[Name | None, Holds("id", "same")] = Field(
        default=None, description="The id of a file of the same kind, whose keys this one starts from."
    )
    vnum: Annotated[int, Field(ge=0, le=9_999_999_999)] | None = Field(
        default=None, description="Its number in the game that it was imported from, which works as an id."
    )
    name: Name = Field(description="What it is called.")
    description: Prose = Field(description="What `look` shows.")
    items: Annotated[Ids, Holds("id", "item")] = Field(
        default_factory=list, description="The ids of the items that start in it."
    )


class RoomFile(Described):
    """A room."""

    file_kind = "room"
    misplaced_keys = dict.fromkeys(
        ("keywords", "here", "portable", "container", "lid", "use", "val", "agent", "goals", "pace"),
        "This file is a room: items and NPCs go in items/ and npcs/.",
    ) | {
        "start": "That is a key of world.toml, which goes beside the zones' folders.",
        **dict.fromkeys(
            ("reset", "credits", "confined_to"), "That is a key of a zone, whose file is called zone.toml."
        ),
        **dict.fromkeys(("door", "locked", "closed", "key"), EXIT_KEY_HINT),
    }

    size: Annotated[list[int], AfterValidator(_pair)] = Field(
        default_factory=lambda: [1, 1], description="Steps from west to east, and from south to north."
    )
    landmark: bool = Field(default=False, description="Whether AP may jump here.")
    npcs: Annotated[Ids, Holds("id", "npc")] = Field(
        default_factory=list, description="The ids of the NPCs that start here."
    )
    exits: dict[str, Exit] = Field(
        default_factory=dict, description="Any word, and the room that it leads to."
    )
    details: dict[str, Prose] = Field(
        default_factory=dict, description="Words that can be looked at, and what is seen."
    )
    ap: RoomAp = Field(default_factory=lambda: _NO_AP)


_FOR_ROOMS = dict.fromkeys(
    ("exits", "details", "npcs", "landmark"), "Only a room can have that. Rooms go in the zone's own folder."
)


class ThingFile(Described):
    keywords: Ids = Field(
        default_factory=list, description="What it answers to. By default, the words of its name."
    )
    here: Prose = Field(default="", description="A line that shows it in a room, in place of its name.")


class NpcFile(ThingFile):
    """An NPC, in a zone's npcs folder."""

    file_kind = "npc"
    misplaced_keys = _FOR_ROOMS | dict.fromkeys(
        ("portable", "container", "lid", "use", "closed", "locked", "key"), "Only an item can have that."
    )

    val: Annotated[Name | None, Holds("script", ".val")] = Field(
        default=None, description="The file of its abilities."
    )
    agent: Name | None = Field(default=None, description="Which agent of that file it is.")
    goals: Annotated[list[str], Field(max_length=50), _ONE_OR_MORE, Holds("code", "val")] = Field(
        default_factory=list, description='What it wants, most important first, such as "at(vault)".'
    )
    pace: Pace = Field(default=1000, description="Milliseconds between its steps.")


class ItemFile(ThingFile, Latched):
    """An item, in a zone's items folder."""

    file_kind = "item"
    misplaced_keys = _FOR_ROOMS | dict.fromkeys(
        ("val", "agent", "goals", "pace"), "Only an NPC can have that."
    )

    portable: bool = Field(default=True, description="Whether it can be taken.")
    container: bool = Field(default=False, description="Whether things can be put in it.")
    lid: bool = Field(default=True, description="Whether a container can be closed.")
    use: Prose = Field(default="", description="What a player is told on using it.")


MODELS: dict[str, type[Table]] = {
    "world": WorldFile,
    "zone": ZoneFile,
    "room": RoomFile,
    "item": ItemFile,
    "npc": NpcFile,
    "socials": SocialsFile,
}
