"""Checks the names of quantities and processes at compile time, where calls give them as literals."""

from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

from scripts.errors import Place, placed
from scripts.mogemoge import syntax as s
from scripts.pdl.library import Site
from scripts.pdl.quantity_functions import DECLARES, USES, misuse, no_such_process
from scripts.pdl.state import Kind, assigned_in_a_process


class Connection(NamedTuple):
    """A call of connect_sensor or connect_actuator whose path the host can check before it runs."""

    kind: Kind
    path: str
    place: Place


def spelled(node: s.Expression) -> str | None:
    """The text of `node`, if it is a literal text."""
    return node.value if isinstance(node, s.Literal) and isinstance(node.value, str) else None


class References:
    """Collects the quantities and processes that a program declares and uses, and checks that they agree."""

    def __init__(self) -> None:
        self.connections: list[Connection] = []
        self._kinds: dict[str, Kind] = {}
        self._certain = True  # false once a declaration's name or kind cannot be known
        self._uses: list[tuple[Site, str]] = []
        self._processes: list[tuple[Site, str]] = []

    def note(self, site: Site, args: Sequence[s.Expression]) -> None:
        """Record a call of a built-in function."""
        name = spelled(args[0]) if args else None
        if kind := DECLARES.get(site.name):
            if name is None or self._kinds.setdefault(name, kind) != kind:
                self._certain = False
        elif name is not None and site.name in USES:
            self._uses.append((site, name))
        elif name is not None and site.name == "add_process":
            self._processes.append((site, name))
        if site.name.startswith("connect_") and (path := spelled(args[1])) is not None:
            self.connections.append(Connection(USES[site.name][0], path, site.place))

    def check(self, functions: Collection[str], assigns: Mapping[str, tuple[str, Place]]) -> None:
        """Raise for a missing process, a process that assigns a global, or a misused quantity.

        `assigns` maps a function to the first global that its own body assigns.
        """
        for site, name in self._processes:
            if name not in functions:
                raise placed(no_such_process(name, functions), site.place)
            if name in assigns:
                raise assigned_in_a_process(*assigns[name])
        for site, name in self._uses:
            if self._certain and self._kinds.get(name) not in USES[site.name]:
                raise placed(misuse(site.name, name, self._kinds), site.place)

    @property
    def quantities(self) -> Collection[str]:
        return self._kinds.keys()

    def hint(self, name: str) -> str:
        """A hint for an undefined variable, if a quantity has that name."""
        return f"It is a quantity: put it in quotes, as in value('{name}')." if name in self._kinds else ""
