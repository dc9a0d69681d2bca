"""Runs the checks of scripts, and after an edit runs them only on the code that it can affect."""

from collections.abc import Iterable

from server.content.changes import changed_keys
from server.content.definitions import NO_WORLD, WorldDefinition
from server.content.faults import Fault
from server.scripting.script_index import ScriptedEntity, ScriptIndex
from server.tools.check.script_calls import CallChecker
from server.tools.check.script_mistakes import MistakeChecker
from server.tools.check.script_references import ReferenceChecker, asserted_by_agents


class ScriptChecker:
    """Remembers each entity's faults until its code changes, or the names that all code can use."""

    def __init__(self) -> None:
        self.scripts = ScriptIndex(NO_WORLD)  # of the world that was checked last
        self._shared: object = None
        self._faults: dict[ScriptedEntity, list[Fault]] = {}

    def faults(self, world: WorldDefinition, unread: Iterable[str] = ()) -> list[Fault]:
        """Returns the faults in a world's scripts.

        `unread` holds the words of the files that could not be read. They count as defined, since those files
        may define them.
        """
        scripts, words = ScriptIndex(world, self.scripts), set(unread)
        shared = _shared_names(scripts), words
        is_alike = shared == self._shared and _has_same_ids(self.scripts.world, world)
        known = self._faults if is_alike else {}
        checkers = ReferenceChecker(scripts, words), MistakeChecker(scripts, words), CallChecker(scripts)
        self._faults = {
            entity: known[entity]
            if entity in known
            else [fault for checker in checkers for fault in checker.faults_of(entity)]
            for entity in scripts.entities
        }
        self.scripts, self._shared = scripts, shared
        return sorted({fault for faults in self._faults.values() for fault in faults})


def _shared_names(scripts: ScriptIndex) -> tuple[object, ...]:
    """Returns all that the checks of one entity know of other code and of world.toml."""
    world, texts = scripts.world, scripts.texts if scripts.computes_tokens else None
    of_world = world.kits, world.has_markup, world.behaviour.scripts
    return scripts.globals, scripts.members, scripts.tokens, texts, asserted_by_agents(scripts), of_world


def _has_same_ids(old: WorldDefinition, new: WorldDefinition) -> bool:
    """Whether two versions of a world have the same zones, rooms, doors and things."""

    def doors(world: WorldDefinition, address: str) -> set[str] | None:
        room = world.rooms.get(address)
        return {name for name, exit in room.exits.items() if exit.door} if room else None

    return (
        old.zones.keys() == new.zones.keys()
        and all(id in old.things and id in new.things for id in changed_keys(old.things, new.things))
        and all(doors(old, each) == doors(new, each) for each in changed_keys(old.rooms, new.rooms))
    )
