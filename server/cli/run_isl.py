"""Runs an interval script alone, with a CSV file for its sensors."""

import json
import shutil
import sys
from argparse import Namespace
from collections import UserDict
from collections.abc import Iterable, Iterator
from typing import Any

from scripts.budget import Budget
from scripts.errors import ScriptError, Source, quote
from scripts.isl import CYCLE_SECONDS, STATE_HINTS, Cycle, Machine, compile_script, draw_timeline, mistakes_in
from scripts.mogemoge import MISSING, HostObject, Run, StandaloneHost, Value
from scripts.undo import UndoLog
from server.cli.failure import Failure
from server.content.csv_table import Row, read_csv_table
from server.text.controls import CONTROLS

DEFAULT_STEPS = 40_000  # for each cycle, as in the world
MOST_CYCLES = 6_000  # where nothing says how many
_BANDS = 4


class _Hints(UserDict[str, str]):
    """Hints for the names that are not defined here, such as those that only a world has."""

    def get(self, name: str, default: Any = None) -> Any:
        # These take longer to import than most scripts take to run, so they wait for an error.
        from server.scripting.interface.members import INTERFACE
        from server.scripting.interface.names import PREDEFINED
        from server.scripting.isl.functions import FUNCTIONS

        if name in (*PREDEFINED, *FUNCTIONS, *INTERFACE["npc"], *INTERFACE["room"], *INTERFACE["zone"]):
            return "It is there only in a world."
        return self.data.get(name, default)


class _Input(HostObject):
    """The script's `input` object, which reads the CSV row of the current cycle."""

    def __init__(self) -> None:
        self.columns: tuple[str, ...] = ()
        self.row: Row | None = None

    def has(self, name: str) -> bool:
        return False

    def get(self, run: Run, name: str) -> Value:
        if self.row is None:
            raise ScriptError(f"input.{name} has nothing to read", hint="Name a CSV file with --inputs.")
        value = self.row.get(name)
        if value is None:
            hint = (
                run.suggest(name, self.columns) or f"Its columns are {quote(', '.join(self.columns), 200)}."
            )
            raise ScriptError(f"the inputs have no column {quote(name)}", hint=CONTROLS.sub(" ", hint))
        return value

    def set(self, run: Run, name: str, value: Value) -> None:
        raise ScriptError("an input can only be read")

    def names(self) -> Iterable[str]:
        return self.columns

    def text(self) -> str:
        return "<input>"


def run(source: Source, options: Namespace) -> int:
    script = compile_script(source)
    if mistakes := mistakes_in(script):
        raise mistakes[0]
    printed = sys.stderr if options.json else sys.stdout
    host = StandaloneHost(lambda line: print(CONTROLS.sub(" ", line), file=printed), Budget(0), UndoLog())
    inputs = _Input()
    host.instance.predefined = lambda name: inputs if name == "input" else MISSING
    host.instance.predefined_names = lambda: ["input"]
    host.instance.hints = _Hints(STATE_HINTS)
    cycles = enumerate(_cycles(Machine(script, host.instance), host.run, inputs, options))
    if options.json:
        for number, cycle in cycles:
            record = {"cycle": number, "state": cycle.state, "desired": cycle.desired}
            print(json.dumps(record | {"started": cycle.started, "stopped": cycle.stopped}))
    else:
        for row in draw_timeline(cycles, script.displayed, shutil.get_terminal_size().columns, _BANDS):
            print(row)
    return 0


def _cycles(engine: Machine, run: Run, inputs: _Input, options: Namespace) -> Iterator[Cycle]:
    """Runs a cycle for each row of the inputs. If --cycles asks for more, the last row is used again."""
    rows = []
    if options.inputs:
        table = read_csv_table(options.inputs)
        if not table.rows:
            raise Failure(f"{options.inputs} has no rows under its header")
        rows, inputs.columns, inputs.row = table.rows, table.columns, table.rows[0]
    steps, wanted = options.steps or DEFAULT_STEPS, options.cycles or len(rows)
    run.budget = Budget(steps)
    engine.begin(run)
    for number in range(wanted or MOST_CYCLES):
        if number < len(rows):
            inputs.row = rows[number]
        run.budget = Budget(steps)
        run.undo.forget()
        try:
            yield engine.cycle(run, number * CYCLE_SECONDS)
        except ScriptError as error:
            row = f", on line {inputs.row.line} of {options.inputs}" if inputs.row else ""
            error.message += f" (in cycle {number}{row})"
            raise
        if not wanted and engine.at_rest and engine.next_deadline is None:
            return
    if not wanted:
        print(f"It was still going after {MOST_CYCLES:,} cycles; --cycles says how many.", file=sys.stderr)
