"""Vars as scripts read and write them. A change to a list or a map from a var is stored too."""

from scripts.errors import ScriptError
from scripts.mogemoge import List, Map, Run, Value
from server.scripting import limits
from server.scripting.execution import Execution
from server.scripting.mogemoge.proxies import Proxies
from server.scripting.mogemoge.stored_values import to_data, to_value
from server.scripting.principal import require_permission
from server.world.entities import Entity
from server.world.variables import Data, is_map
from server.world.world import World


class Vars:
    def __init__(self, world: World, execution: Execution, proxies: Proxies) -> None:
        self._world, self._journal, self._variables = world, world.journal, world.variables
        self._execution, self._proxies = execution, proxies
        # Within one chain, every read of a var gives the same list, for as long as the var holds that data.
        self._lists: dict[tuple[Entity, str], tuple[Data, Value]] = {}

    def read(self, owner: Entity, name: str) -> Value:
        data = self._variables.get(owner, name)
        if data is None or isinstance(data, (int, float, str)):  # most reads
            return data
        if not (isinstance(data, list) or is_map(data)):
            return to_value(self._proxies, data)
        key = owner, name
        if key not in self._lists or self._lists[key][0] is not data:
            self._execution.charge(8 + len(repr(data)) // 4)
            held = data, self._tied(owner, name, data)
            if key in self._lists:
                self._journal.put(self._lists, key, held)
            else:  # with nothing to undo, a script that only reads can be seen to be at rest
                self._lists[key] = held
        return self._lists[key][1]

    def write(self, owner: Entity, name: str, value: Value) -> None:
        run = self._execution.run
        run.budget.charge(limits.STORE_STEPS)
        is_new = value is not None and not self._variables.has(owner, name)
        if is_new and self._variables.count(owner) >= limits.VARS:
            raise ScriptError(f"one thing can have {limits.VARS:,} vars", hint="Assigning nil removes one.")
        self._variables.set(owner, name, to_data(run.budget, value))

    def end_chain(self) -> None:
        """Untie the lists from their vars. One that a script still holds is its own from now on."""
        if self._lists:
            self._journal.assign(self, "_lists", {})

    def _tied(self, owner: Entity, name: str, data: Data) -> Value:
        """Make a list or a map of a var's data, such that changing it changes the var."""

        def store(run: Run) -> None:
            held = self._lists.get((owner, name))
            if held and held[1] is whole and held[0] is self._variables.get(owner, name):
                require_permission(self._world, run, owner)
                self.write(owner, name, whole)
                tie(whole)
                self._journal.put(self._lists, (owner, name), (self._variables.get(owner, name), whole))

        def tie(value: object) -> None:
            if isinstance(value, List | Map):
                value.on_change = store
                for item in value.contents():
                    tie(item)

        whole = to_value(self._proxies, data, store)
        return whole
