"""Every script of a world with whose it is, and all that the scripts together can bring about."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, fields, is_dataclass
from functools import lru_cache

from scripts.errors import Source
from scripts.isl import parser as isl_parser
from scripts.isl.syntax import Code
from scripts.mogemoge.mentions import Mentions, mentions_of
from scripts.mogemoge.parser import parse_snippet
from server.content.compiling import COMMAND_PARAMETERS, LETTER_PARAMETERS
from server.content.definitions import Behaviour, ScriptedLetter, WorldDefinition
from server.scripting.interface.objects import Kind

# The methods that take a token's name, and at which position
_THROWERS = {"throw": 0, "after": 1, "every": 1}


@dataclass(frozen=True, slots=True)
class Author:
    """A zone, a room, an item or an NPC that has code."""

    kind: Kind
    zone: str
    behaviour: Behaviour
    mogemoge: list[Mentions]  # which share one set of globals
    isl: list[Mentions]  # likewise


class Inventory:
    def __init__(self, plan: WorldDefinition) -> None:
        self.authors = list(_authors(plan))
        everything = [each for author in self.authors for each in (*author.mogemoge, *author.isl)]
        self.texts = {text for each in everything for text in each.texts}
        self.globals = {name for each in everything for name in each.assigned}
        self.members = {name for each in everything for name in each.members}
        for behaviour in (author.behaviour for author in self.authors):
            for wire in behaviour.pdl.connections if behaviour.pdl else ():
                self.members.add(wire.path.partition(".")[2])
        for source in {author.behaviour.val.source for author in self.authors if author.behaviour.val}:
            self.members.update(re.findall(r"\w+", source.text) if "var(" in source.text else ())
        names = [
            call.text_at(_THROWERS[call.name])
            for each in everything
            for call in each.calls
            if call.name in _THROWERS
        ]
        self.tokens = {name for name in names if name}.union(*(each.thrown for each in everything))
        self.computes_tokens = None in names


def _authors(plan: WorldDefinition) -> Iterator[Author]:
    zone_letters: dict[str, dict[Source, None]] = {}
    for room in plan.rooms.values():
        own = []
        for letter in room.letters.values():
            if isinstance(letter, ScriptedLetter) and letter.of_zone:
                zone_letters.setdefault(room.zone, {})[letter.code.routine.place.source] = None
            elif isinstance(letter, ScriptedLetter):
                own.append(letter.code.routine.place.source)
        yield from _author("room", room.zone, room.behaviour, own)
    for zone in plan.zones.values():
        yield from _author("zone", zone.id, zone.behaviour, list(zone_letters.get(zone.id, ())))
    for thing in plan.things.values():
        zone_id = thing.id.partition(":")[2].partition("/")[0]
        yield from _author("npc" if thing.is_npc else "item", zone_id, thing.behaviour, [])


def _author(kind: Kind, zone: str, behaviour: Behaviour, letters: list[Source]) -> Iterator[Author]:
    if behaviour.scripts or behaviour.commands or behaviour.performs or letters:
        code = [_mogemoge(script.top_level.place.source, ()) for script in behaviour.scripts]
        code += (
            _mogemoge(each.routine.place.source, COMMAND_PARAMETERS) for each in behaviour.commands.values()
        )
        code += (_mogemoge(source, LETTER_PARAMETERS) for source in letters)
        yield Author(kind, zone, behaviour, code, _isl(behaviour.isl.source) if behaviour.isl else [])


@lru_cache(maxsize=4096)
def _mogemoge(source: Source, parameters: tuple[str, ...]) -> Mentions:
    return mentions_of(source, parse_snippet(source), parameters)


@lru_cache(maxsize=512)
def _isl(source: Source) -> list[Mentions]:
    found, waiting = [], list[object](isl_parser.parse_script(source))
    while waiting:
        node = waiting.pop()
        if isinstance(node, Code):
            found.append(mentions := mentions_of(node.source, node.block))
            mentions.assigned.update(re.findall(r"\bmy\s+(\w+)", node.source.text))  # in DATA, those last
        elif isinstance(node, tuple | list):
            waiting += node
        elif is_dataclass(node):
            waiting += (getattr(node, part.name) for part in fields(node))
    return found
