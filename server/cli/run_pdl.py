"""Runs a PDL program alone, and prints its quantities as CSV or as plots."""

import csv
import shutil
import sys
from argparse import Namespace
from array import array
from collections.abc import Callable, Iterable, Iterator, Mapping
from pathlib import Path

from scripts.budget import Budget
from scripts.errors import Source, quote, suggest
from scripts.mogemoge import StandaloneHost
from scripts.mogemoge.values import show_plain
from scripts.pdl import Machine, Quantity, compile_script
from scripts.pdl.limits import STANDALONE_STEPS, WORLD_STEPS
from scripts.pdl.plot import plot
from scripts.undo import UndoLog
from server.content.csv_table import read_csv_table
from server.content.faults import failure
from server.text.controls import CONTROLS

DEFAULT_LOOPS = 1000  # for a program that neither ends nor comes to rest


class _BudgetedRun:
    """Runs a program's start, each loop and its quit on a fresh budget, and warns if a world allows less."""

    def __init__(self, source: Source, steps: int) -> None:
        self.name = source.name
        self.steps = steps
        self.run = StandaloneHost(_note, Budget(steps), UndoLog()).run
        self.warned = False

    def do(self, work: Callable[..., object], *args: object) -> None:
        budget = self.run.budget = Budget(self.steps)
        work(self.run, *args)
        if (spent := self.steps - budget.left) > WORLD_STEPS and not self.warned:
            self.warned = True
            _note(f"{self.name}: warning: {spent:,} steps at one go; a world allows {WORLD_STEPS:,}")


def run(source: Source, options: Namespace) -> int:
    script = compile_script(source)
    if script.mistakes:
        raise script.mistakes[0]
    for warning in script.warnings:
        _note(f"{warning.place}: warning: {warning.summary()}")
    machine, budgeted = Machine(script), _BudgetedRun(source, options.steps or STANDALONE_STEPS)
    budgeted.do(machine.start)
    kinds: dict[str, list[Quantity]] = {"sensor": [], "actuator": [], "inner": []}
    for quantity in machine.quantities.values():
        kinds[quantity.kind].append(quantity)
    if options.inputs:
        rows: Iterable[Mapping[str, float]] = _read_inputs(options.inputs, kinds["sensor"])[: options.cycles]
    else:
        rows = ({} for _ in range(options.cycles)) if options.cycles else _until_done(source, machine)

    def loops() -> Iterator[None]:
        for readings in rows:
            if machine.loops_left == 0:
                return
            budgeted.do(machine.loop, readings)
            yield

    if options.plot:
        _print_plots(kinds["sensor"] + kinds["actuator"] + kinds["inner"], loops())
    else:
        _print_table(kinds["actuator"] + kinds["inner"], loops())
    budgeted.do(machine.quit)
    return 0


def _until_done(source: Source, machine: Machine) -> Iterator[Mapping[str, float]]:
    for _ in range(machine.loops_left or DEFAULT_LOOPS):
        yield {}
        if machine.at_rest:
            return
    _note(f"{source.name}: not at rest after {DEFAULT_LOOPS:,} loops; --cycles runs more")


def _read_inputs(path: Path, sensors: list[Quantity]) -> list[dict[str, float]]:
    table = read_csv_table(path)
    names = [sensor.name for sensor in sensors]
    columns = {column.casefold(): column for column in table.columns}
    # Case is ignored, unless it is all that tells two sensors apart.
    fed = [
        name
        for name in names
        if (column := columns.get(name.casefold())) and (column == name or column not in names)
    ]
    spare = [columns[key] for key in sorted(columns.keys() - map(str.casefold, fed))]
    for sensor in sensors:
        if sensor.name not in fed:
            message = f"no column is named {quote(sensor.name)}, so that sensor stays at {sensor.value:g}."
            near = suggest(sensor.name, spare).replace("Did you mean", "Is it the column")
            _note(f"{path}: warning: {message} {near}".rstrip())
    rows = []
    for row in table.rows:
        readings = {}
        for name in fed:
            if isinstance(cell := row.get(name), float):
                readings[name] = cell
            elif cell:
                message = f"the sensor {quote(name)} needs a number, not {quote(CONTROLS.sub(' ', cell))}"
                raise failure(str(path), row.line, message)
        rows.append(readings)
    return rows


def _print_table(quantities: list[Quantity], loops: Iterator[None]) -> None:
    writer = csv.writer(sys.stdout, lineterminator="\n")
    writer.writerow(quantity.name for quantity in quantities)
    for _ in loops:
        writer.writerow([show_plain(quantity.value) for quantity in quantities])


def _print_plots(quantities: list[Quantity], loops: Iterator[None]) -> None:
    histories = {quantity: array("d") for quantity in quantities}
    for _ in loops:
        for quantity, history in histories.items():
            history.append(quantity.value)
    width = shutil.get_terminal_size().columns if sys.stdout.isatty() else 80
    plots = [
        "\n".join([f"{each.name} ({each.kind}, {each.lower:g} to {each.upper:g})", *plot(history, width)])
        for each, history in histories.items()
        if history
    ]
    print("\n\n".join(plots) or "There is nothing to plot: the program has no quantity, or ran no loop.")


def _note(text: str) -> None:
    sys.stdout.flush()
    print(CONTROLS.sub(" ", text), file=sys.stderr)
