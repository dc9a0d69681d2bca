"""Holds the variables that one owner's Mogemoge code runs against."""

from collections.abc import Callable, Iterable, Mapping

from scripts.mogemoge.limits import MAX_KEPT
from scripts.mogemoge.memory_limit import MemoryLimited
from scripts.mogemoge.runtime import MISSING, Cell, Missing, Object, Receiver, Run, Value


class Instance(MemoryLimited):
    """One owner's globals, its `self`, and the names that the host provides.

    `Machine` adds the loading of scripts. ISL and PDL use an instance to hold their own variables.

    `receiver` is its `self`, by default a new object. `predefined` gives the host's value for a name. It is
    asked only for names that are not globals, so a host can add a name without breaking any script.
    `predefined_names` lists those names, for suggestions.

    With a `scope`, its handlers see only tokens with that same scope or none. It may be changed at any time.
    """

    def __init__(
        self,
        receiver: Receiver | None = None,
        predefined: Callable[[str], Value | Missing] = lambda name: MISSING,
        predefined_names: Callable[[], Iterable[str]] = tuple,
        scope: object = None,
    ) -> None:
        super().__init__(MAX_KEPT, "this script keeps")
        self.receiver = Object({}) if receiver is None else receiver
        self.predefined = predefined
        self.predefined_names = predefined_names
        self.scope = scope
        self.hints: Mapping[str, str] = {}  # for names that authors expect here, and that are not defined
        self.globals: dict[str, Value] = {}
        self._cells: list[Cell] = []

    def get(self, run: Run, name: str) -> Value | Missing:
        """Read a global for another script.

        Anything that script adds to it counts against this one's limit.
        """
        run.touched[self] = None
        return self.globals.get(name, MISSING)

    def lasting_cell(self) -> Cell:
        """Make a variable that is not a global, but is undone and counted towards the limit like one."""
        cell = Cell(None)
        cell.shared = True
        self._cells.append(cell)
        return cell

    def roots(self) -> Iterable[object]:
        return (self.receiver, *self.globals.values(), *self._cells)
