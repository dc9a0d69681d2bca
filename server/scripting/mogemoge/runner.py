"""One entity's Mogemoge: its globals and its handlers."""

from collections.abc import Callable
from itertools import islice

from scripts.mogemoge import Handler, Machine, Script
from server.scripting.execution import Execution
from server.scripting.mogemoge.display import MOST_LISTED, heading, preview
from server.scripting.mogemoge.timers import Timers
from server.scripting.runner import Runner
from server.world.entities import Entity, Thing, Zone


class MogemogeRunner(Runner):
    """An entity that has commands and no script gets an empty one, which holds the commands' globals."""

    language = "mogemoge"

    def __init__(
        self,
        execution: Execution,
        timers: Timers,
        owner: Entity,
        machine: Machine,
        scripts: tuple[Script, ...],
        principals: tuple[tuple[object, ...], ...],
    ) -> None:
        """`principals` has those of each script."""
        super().__init__(owner)
        self._execution, self._timers = execution, timers
        self.machine = machine
        self.scripts = scripts  # the newest that were tried, which are not the loaded ones if they failed
        self.order = firing_order(owner)
        self.has_thrown = False  # a token that one of the script's own objects owns
        self.principals = principals
        self.set_off: set[str] = set()  # the tokens and the single timers that its top level threw and set
        self.restarted: set[int] = set()  # the ranks of the handlers that those have brought to a wait
        self._top_levels: list[Callable[[], object]] = []
        for script, own in zip(scripts, principals, strict=True):
            with execution.run.on_behalf_of(own):
                self._top_levels.append(machine.register(execution.run, script))
        self.handlers_by_token: dict[str, list[tuple[int, Handler]]] = {}  # each with its rank in the scripts
        for rank, handler in enumerate(machine.handlers):
            for name in handler.names:
                self.handlers_by_token.setdefault(name, []).append((rank, handler))

    def begin(self) -> None:
        top_levels, self._top_levels = self._top_levels, []
        with self._execution.running(self, "loading"):
            for run_top_level, own in zip(top_levels, self.principals, strict=False):
                # A file's code has its own authority, also when a confined builder has spawned its owner.
                with self._execution.run.on_behalf_of(own):
                    run_top_level()

    def describe(self, width: int) -> list[str]:
        variables = list(islice(self.machine.globals.items(), MOST_LISTED))
        lines = [f"global {name} = {preview(self._execution, value)}" for name, value in variables]
        return lines + [f"handler {heading(handler)}" for handler in self.machine.handlers[:MOST_LISTED]]

    def retire(self) -> None:
        self._timers.cancel_set_by(self)


def firing_order(owner: Entity) -> tuple[int, str, str]:
    """Return the key that orders handlers: items first, then NPCs, the room and the zone, with ties by id."""
    if isinstance(owner, Thing):
        return int(owner.definition.is_npc), owner.definition.id, owner.id
    return 3 if isinstance(owner, Zone) else 2, owner.id, ""
