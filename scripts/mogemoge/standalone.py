"""Runs one script with no world round it."""

from collections.abc import Callable
from random import Random

from scripts.budget import Budget
from scripts.errors import Source
from scripts.mogemoge.instance import Instance, compile_script
from scripts.mogemoge.limits import STANDALONE_STEPS
from scripts.mogemoge.matcher import ignite
from scripts.mogemoge.run import Run
from scripts.mogemoge.tokens import Pool, Token
from scripts.mogemoge.values import Receiver, Value
from scripts.undo import UndoLog


class StandaloneHost:
    """A host with one instance, one pool and one run."""

    def __init__(self, write: Callable[[str], object], budget: Budget, undo: UndoLog, seed: int = 0) -> None:
        self._write = write
        self.instance = Instance()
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
    """An error ends the program, so nothing is ever taken back."""

    def record(self, undo: Callable[..., object], *args: object) -> None:
        pass


def run_alone(
    source: Source, write: Callable[[str], object], budget: Budget | None = None, seed: int = 0
) -> None:
    """Run a whole program, or raise ScriptError. `write` gets each printed line without a line break."""
    host = StandaloneHost(write, budget or Budget(STANDALONE_STEPS), _NoUndo(), seed)
    host.run.caps_kept = False
    host.instance.load(host.run, compile_script(source))
