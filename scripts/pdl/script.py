"""A compiled PDL program, as the compiler hands it to a machine."""

from dataclasses import dataclass

from scripts.errors import ScriptError
from scripts.pdl.state import Function
from scripts.pdl.static_analysis import Connection


@dataclass(frozen=True, slots=True)
class Script:
    """A compiled program. It holds no state, so any number of machines can run it."""

    top_level: Function
    functions: dict[str, Function]
    connections: tuple[Connection, ...]  # only those whose paths are literals
    mistakes: tuple[ScriptError, ...]  # sure to be wrong, though the program loads with them
    warnings: tuple[ScriptError, ...]  # likely to be wrong
