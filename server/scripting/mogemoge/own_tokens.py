"""Finds the `before_` handlers that are no vetoes, because the world throws tokens of those names itself."""

import re
from collections.abc import Iterator

from scripts.errors import Place, Source
from scripts.mogemoge.static_analysis import references_in
from scripts.mogemoge.syntax import Join
from server.content.definitions import ScriptedLetter, WorldDefinition
from server.content.event_names import BEFORE
from server.scripting.script_index import ScriptIndex

_MAY_THROW_ONE = re.compile(rf'"{BEFORE}|\bthrow\s+{BEFORE}')


def handlers_not_vetoes(world: WorldDefinition) -> set[Place]:
    """Like `handlers_of_own_tokens`, but it indexes the scripts only if their text calls for that."""
    may_have_some = any(_MAY_THROW_ONE.search(source.text) for source in _sources(world))
    return handlers_of_own_tokens(ScriptIndex(world)) if may_have_some else set()


def handlers_of_own_tokens(scripts: ScriptIndex) -> set[Place]:
    """Find the handlers of `before_` tokens that the world throws itself, less those that refuse."""

    def is_thrown(name: str) -> bool:
        may_be_computed = scripts.computes_tokens and not scripts.texts.isdisjoint((name, BEFORE))
        return name in scripts.tokens or may_be_computed

    def refuses(source: Source, join: Join) -> bool:
        return bool(({"refuse", "block"} - scripts.globals) & references_in(source, (join,)).read.keys())

    return {
        Place(source, node.at)
        for entity in scripts.entities
        for source, node in entity.nodes
        if isinstance(node, Join)
        and (names := [each.token for each in node.patterns if each.token.startswith(BEFORE)])
        and all(map(is_thrown, names))
        and not refuses(source, node)
    }


def _sources(world: WorldDefinition) -> Iterator[Source]:
    """Yield all the code of a world that can throw a token."""
    for behaviour in world.behaviours():
        yield from (script.top_level.place.source for script in behaviour.scripts)
        yield from (code.routine.place.source for code in behaviour.commands.values())
        if behaviour.isl:
            yield behaviour.isl.source
    for room in world.rooms.values():
        letters = (each for each in room.letters.values() if isinstance(each, ScriptedLetter))
        yield from (letter.code.routine.place.source for letter in letters)
