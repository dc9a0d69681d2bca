"""The machine, as its parts see it. They cannot import it, because it imports them."""

from collections.abc import Sequence
from typing import Protocol

from scripts.ap.host import Host
from scripts.ap.state import State
from scripts.ap.syntax import Node, Program


class Owner(Protocol):
    host: Host
    state: State  # which may be replaced at any time
    work: int

    def insert(self, program: Sequence[Node]) -> None: ...

    def interrupt(self, program: Program) -> None: ...

    def set_apart(self, program: Sequence[Node]) -> Sequence[Node]: ...

    def pause(self) -> None: ...

    def trace(self, command: Node, result: str = "") -> None: ...
