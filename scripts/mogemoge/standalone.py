"""Runs a Mogemoge script on its own, without a world."""

from collections.abc import Callable
from random import Random

from scripts.budget import Budget
from scripts.errors import Source
from scripts.mogemoge.compiler import compile_script
from scripts.mogemoge.ignition import ignite
from scripts.mogemoge.limits import STANDALONE_STEPS
from scripts.mogemoge.machine import Machine
from scripts.mogemoge.runtime import Receiver, Run, Value
from scripts.mogemoge.tokens import Pool, Token
from scripts.mogemoge.waits import WAIT
from scripts.undo import UndoLog


class StandaloneHost:
    """The smallest host: one machine, one pool and one run. `write` gets each printed line."""

    def __init__(self, write: Callable[[str], object], budget: Budget, undo: UndoLog, seed: int = 0) -> None:
        self._write = write
        self.instance = Machine()
        self.instance.hints = {WAIT: "It needs the clock of a world."}
        self.pool = Pool(undo)
        self.run = Run(budget, undo, Random(seed), self)

    def print(self, text: str) -> None:
        self._write(text)

    def throw(self, owner: Receiver, name: str, args: tuple[Value, ...]) -> Token:
        return self.pool.throw(owner, name, args)

    def dispose(self, owner: Receiver, name: str) -> None:
        self.pool.dispose(owner, name)

    def exists(self, owner: Receiver, name: str) -> bool:
        return self.pool.exists(owner, name)

    def ignite(self) -> None:
        ignite(self.run, self.pool, self.instance.handlers)


class _NoUndo(UndoLog):
    """An undo log that records nothing, for a program that ends at its first error."""

    def record(self, undo: Callable[..., object], *args: object) -> None:
        pass


def run_alone(
    source: Source, write: Callable[[str], object], budget: Budget | None = None, seed: int = 0
) -> None:
    """Run a whole program, or raise ScriptError. `write` gets each printed line without a line break."""
    host = StandaloneHost(write, budget or Budget(STANDALONE_STEPS), _NoUndo(), seed)
    host.run.caps_kept = False
    host.instance.load(host.run, compile_script(source))
