"""Helpers for running PDL programs in tests, without a server."""

import pytest

from scripts.budget import Budget
from scripts.errors import ScriptError, Source
from scripts.mogemoge import StandaloneHost
from scripts.pdl import Machine, compile_script
from scripts.pdl.limits import WORLD_STEPS
from scripts.undo import UndoLog


def compiled(text):
    return compile_script(Source("t.pdl", text))


class RunningScript:
    """A started machine, which gets a fresh budget for each call."""

    def __init__(self, text, seed=0):
        self.log = []
        self._run = StandaloneHost(self.log.append, Budget(0), UndoLog(), seed).run
        self.machine = Machine(compiled(text) if isinstance(text, str) else text)
        self.machine.start(self.run)

    @property
    def run(self):
        self._run.budget = Budget(WORLD_STEPS)
        return self._run

    @property
    def values(self):
        return {name: quantity.value for name, quantity in self.machine.quantities.items()}

    def loop(self, **readings):
        return [quantity.name for quantity in self.machine.loop(self.run, readings)]


def program(process, main="", top=""):
    """Line 1 has `top`, line 2 `main` and line 3 the process."""
    return (
        f"{top}\nfunction pdl_main() {{ add_sensor('wind', 10, 0, 0); add_actuator('sail', 100, -100, 0); "
        f"add_quantity('wear', 100, 0, 0); add_process('work'); {main} }}\nfunction work() {{ {process}\n}}"
    )


def fault(work, *args, **more):
    with pytest.raises(ScriptError) as caught:
        work(*args, **more)
    return caught.value
