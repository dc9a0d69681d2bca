"""Runs one ISL script for one owner, a cycle at a time."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import chain

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, placed, quote, suggest
from scripts.isl.constraint_network import pack
from scripts.isl.cycle_runner import CycleRunner
from scripts.isl.decision import Decision
from scripts.isl.explain import explain
from scripts.isl.past_now_future import CONSTANTS, LETTERS, NOW, WORD_OF
from scripts.isl.script import Script, When
from scripts.isl.state import Saved, initial_state, restore_state, save_state
from scripts.mogemoge import Instance, Run, Value
from scripts.mogemoge.runtime import Cell


@dataclass(frozen=True, slots=True)
class Cycle:
    """A report of what one cycle saw and did. States are written P, N, F, PN, NF, PF or PNF."""

    script: Script
    state_vector: int
    desired_vector: int
    started: list[str]
    stopped: list[str]
    forgotten: list[str]
    changes: list[tuple[str, str]]  # each interval that has become "future", "now" or "past"

    @property
    def state(self) -> dict[str, str]:
        return _by_name(self.script, self.script.network.unpack(self.state_vector))

    @property
    def desired(self) -> dict[str, str]:
        return _by_name(self.script, self.script.network.unpack(self.desired_vector))


class Machine:
    """One running ISL script. Its embedded Mogemoge runs on `instance`.

    Call `begin` once, then `restore` if there is a saved state, and then `cycle` repeatedly. After a
    ScriptError, roll back `run.undo`.

    `at_rest` tells the host that it may sleep: until `next_deadline`, another cycle would do nothing unless
    embedded code read something new from the host.
    """

    def __init__(self, script: Script, instance: Instance) -> None:
        self.script = script
        self.instance = instance
        self.at_rest = False
        self._memory = initial_state(script)
        self._now = float("-inf")
        self._last: tuple[Decision, list[When]] | None = None
        self._runner: CycleRunner | None = None
        self._data: dict[str, Cell] = {}
        self._cells: dict[int | None, list[Cell]] = {}  # the DATA that each interval's code sees
        predefined, names = instance.predefined, instance.predefined_names
        instance.predefined = lambda name: name if name in CONSTANTS else predefined(name)
        instance.predefined_names = lambda: chain(CONSTANTS, names())

    def begin(self, run: Run) -> None:
        """Run the script's DECLARE and DATA code."""
        for number, interval in enumerate(self.script.intervals):
            cells = self._cells.get(interval.parent, [])
            for name in interval.variables:
                cell = self._data[f"{interval.name}.{name}"] = self.instance.lasting_cell()
                cells = [*cells, cell]
            if cells:
                self._cells[number] = cells
        runner = self._new_runner(run)
        for action in self.script.setup:
            run.touched[self.instance] = None
            run.enter(None, action, runner)

    def cycle(self, run: Run, now: float, idle: Iterable[str] = ()) -> Cycle:
        """Run one cycle at the time `now`, in seconds.

        `idle` names the intervals that have finished the work that the host gave them. Each of those ends,
        unless it has a STATE function or parts.
        """
        script, before, mark = self.script, self._memory, run.undo.mark()
        chance = run.random.getstate() if script.uses_chance else None
        runner = self._runner = self._new_runner(run)
        self.at_rest = False
        run.touched[self.instance] = None
        try:
            decision, held, after = run.enter(None, runner.run_cycle, now, idle)
        except ScriptError as error:
            if isinstance(error, OutOfBudget) and error.place is None:
                error.hint = "One cycle has too many wishes, conditions and STATE functions to work through."
            raise placed(error, script.place(0)) from None
        finally:
            self._runner = None
        self._memory, self._now, self._last = after, now, (decision, held)
        self.at_rest = (
            not (decision.starts or decision.stops or runner.forgotten)
            and after == before
            and not self._variables_changed(run, mark)
            and (chance is None or chance == run.random.getstate())
        )
        members, intervals = script.network.members, script.intervals
        changed = members(pack(after.announced) ^ pack(before.announced))
        return Cycle(
            script,
            decision.state,
            decision.desired,
            self._names(members(decision.starts)),
            self._names(members(decision.stops)),
            self._names(runner.forgotten),
            [(intervals[number].name, WORD_OF[after.announced[number]]) for number in changed],
        )

    @property
    def current(self) -> str | None:
        """The name of the interval whose function is running, if any."""
        if self._runner is None or self._runner.current is None:
            return None
        return self.script.intervals[self._runner.current].name

    @property
    def acting(self) -> str:
        """ "START" or "STOP" while that function is running, and otherwise empty."""
        return self._runner.acting if self._runner else ""

    @property
    def next_deadline(self) -> float | None:
        """The next time at which a running interval reaches its least or its most duration."""
        memory = self._memory
        running = (timing for number, timing in memory.timings.items() if memory.states[number] == NOW)
        return min(
            (time for timing in running for time in timing.deadlines() if time > self._now), default=None
        )

    def states(self) -> dict[str, str]:
        """Each interval's state in the last cycle, or before any cycle as it was restored."""
        states = self.script.network.unpack(self._last[0].state) if self._last else self._memory.states
        return _by_name(self.script, states)

    def why(self, name: str) -> list[str]:
        """Explain in sentences why the interval is not starting, or not stopping."""
        if name not in self.script.numbers:
            raise ScriptError(f"there is no interval {quote(name)}", hint=suggest(name, self.script.numbers))
        if self._last is None:
            return ["The script has not run a cycle yet."]
        return explain(self.script, self.script.numbers[name], *self._last, self._memory)

    def save(self) -> Saved:
        """The machine's state as data for JSON. The variables are left to `variables`."""
        return save_state(self.script, self._memory)

    def restore(self, saved: Saved) -> None:
        """Continue from a state that `save` returned, even if the script has since been edited."""
        self._memory, self._last, self.at_rest = restore_state(self.script, saved), None, False

    def variables(self) -> dict[str, Value]:
        """The script's variables: globals by their names, and DATA as `INTERVAL.NAME`."""
        return self.instance.globals | {key: cell.value for key, cell in self._data.items()}

    def set_variables(self, values: Mapping[str, Value]) -> None:
        """Restore saved variables. Call it after `begin`. DATA that the script no longer has is dropped."""
        self.at_rest = False
        for key, value in values.items():
            if key in self._data:
                self._data[key].value = value
            elif "." not in key:
                self.instance.globals[key] = value

    def _new_runner(self, run: Run) -> CycleRunner:
        return CycleRunner(self.script, self._memory, run, self.instance, self._cells)

    def _names(self, numbers: Iterable[int]) -> list[str]:
        return [self.script.intervals[number].name for number in numbers]

    def _variables_changed(self, run: Run, mark: int) -> bool:
        """Whether anything has changed since `mark`. Giving a variable the same value does not count."""
        variables = self.instance.globals
        for undo, args in run.undo.entries[mark:]:
            owner = getattr(undo, "__self__", None)
            if isinstance(owner, Cell):
                value = owner.value
            elif undo == variables.__setitem__:
                value = variables[args[0]]
            else:
                return True
            if type(value) is not type(args[-1]) or value != args[-1]:
                return True
        return False


def _by_name(script: Script, states: bytes) -> dict[str, str]:
    return dict(zip(script.numbers, map(LETTERS.__getitem__, states), strict=True))
