"""Helpers for running ISL scripts in tests, without a server."""

from scripts.budget import Budget
from scripts.errors import Source
from scripts.isl import Machine, compile_script
from scripts.isl.timeline import mark
from scripts.mogemoge import MISSING, Object, StandaloneHost
from scripts.undo import UndoLog


def load(text):
    return compile_script(Source("scene.isl", text))


def sensors(*names):
    return " ".join(
        f'"{name}" = {{ STATE: set-state pnf-expression [> world.{name} ? _N_ : P_F <]; }}.' for name in names
    )


class World(Object):
    def get(self, run, name):
        return self.variables.get(name)


class RunningScript:
    """A script on a virtual clock. Its code reads `world.NAME`, which is nil until a test sets it."""

    def __init__(self, script, origin=0.0):
        self.script = load(script) if isinstance(script, str) else script
        self.origin, self.tick, self.printed, self.history = origin, 0, [], []
        self.world = World({})
        host = StandaloneHost(self.printed.append, Budget(40_000), UndoLog())
        host.instance.predefined = lambda name: self.world if name == "world" else MISSING
        self.run, self.machine = host.run, Machine(self.script, host.instance)
        self.machine.begin(self.run)

    @property
    def now(self):
        return self.origin + self.tick * 0.1

    def cycle(self, **world):
        self.world.variables.update(world)
        self.run.budget = Budget(40_000)
        self.run.undo.forget()
        cycle = self.machine.cycle(self.run, self.now)
        self.history.append(cycle)
        self.tick += 1
        return cycle

    def wait(self, cycles):
        for _ in range(cycles):
            self.cycle()
        return self

    def play(self, **tracks):
        """A track has `#` for each cycle in which that part of the world is true."""
        for column in zip(*tracks.values(), strict=True):
            self.cycle(**{name: char == "#" for name, char in zip(tracks, column, strict=True)})
        return self

    def row(self, name):
        return "".join(mark(cycle, name) for cycle in self.history)
