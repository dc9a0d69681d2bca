"""The registry of running scripts, in every language."""

from collections import defaultdict
from typing import TypeVar, cast

from server.scripting.runner import Runner
from server.world.entities import Entity

Kind = TypeVar("Kind", bound=Runner)


class Registry:
    def __init__(self) -> None:
        self._tables: dict[str, dict[str, Runner]] = defaultdict(dict)

    def table(self, kind: type[Kind]) -> dict[str, Kind]:
        """Return the runners of one language, by their owner's id. Only their scheduler or loader edits it.

        A thing keeps its id when a reset makes it anew, so an entry may belong to its predecessor.
        """
        return cast(dict[str, Kind], self._tables[kind.language])

    def get(self, owner: Entity, kind: type[Kind]) -> Kind | None:
        runner = self._tables[kind.language].get(owner.id)
        return cast(Kind, runner) if runner and runner.owner is owner else None

    def has(self, runner: Runner) -> bool:
        return self._tables[runner.language].get(runner.owner.id) is runner
