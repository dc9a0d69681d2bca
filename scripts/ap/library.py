"""AP's basic commands, one function for each letter.

`STANDARD` maps each letter to its function. A command that raises has changed nothing.
"""

from collections.abc import Callable, Iterator
from decimal import Decimal
from functools import partial
from typing import Any, Protocol

from scripts.ap import compass, limits, values
from scripts.ap.limits import LimitReached
from scripts.ap.memory import Memory, variable_name
from scripts.ap.owner import Owner
from scripts.ap.parser import TOKENS_A_SLICE, parse_in_slices
from scripts.ap.program_queue import prepend
from scripts.ap.syntax import Events, spell_events
from scripts.ap.values import EXACT, Value, as_number, as_text, from_number
from scripts.errors import ScriptError, Source, quote


class Context(Owner, Protocol):
    """The parts of a machine that a basic command works on."""

    memory: Memory
    parsing: tuple[str, str, Iterator[object]] | None  # a text, how it is read, and its half-done parse


Action = Callable[[Context, Value], None]

STANDARD: dict[str, Action] = {}

_PARSING_STEPS_A_TOKEN = 12


class Unfinished(Exception):
    """Raised by a command that has done only part of its work, so that the machine runs it again."""


def _means(letter: str) -> Callable[[Action], Action]:
    """Register the decorated function as the standard meaning of `letter`."""
    return lambda action: STANDARD.setdefault(letter, action)


def _hop(letter: str, machine: Context, _: Value) -> None:
    machine.host.await_pace()
    machine.host.hop(compass.absolute(letter, machine.host.facing))


def _record(letter: str, machine: Context, _: Value) -> None:
    machine.state.recorder, machine.state.recording = letter, ""


STANDARD |= {letter: partial(_hop, letter) for letter in compass.ABSOLUTE + compass.RELATIVE}
STANDARD |= {letter: partial(_record, letter) for letter in "HT"}


@_means("K")
def _step_or_turn(machine: Context, key: Value) -> None:
    host = machine.host
    match as_text(key).strip():
        case "t" | "b" as step:
            host.await_pace()
            host.step(compass.absolute("f" if step == "t" else "b", host.facing))
        case "h" | "f" as turn:
            host.facing = compass.absolute("r" if turn == "h" else "l", host.facing)
        case other:
            hint = "K(t) steps ahead, K(b) steps back, K(h) turns right and K(f) turns left."
            raise ScriptError(f"K does not know {quote(other)}", hint=hint)


@_means("Q")
def _stop_recording(machine: Context, _: Value) -> None:
    machine.state.recorder, machine.state.reg = "", machine.state.recording


@_means("s")
def _set(machine: Context, value: Value) -> None:
    machine.memory.set_reg(value)


@_means("+")
def _add(machine: Context, value: Value) -> None:
    machine.memory.set_reg(from_number(EXACT.add(_reg_number(machine), as_number(value))))


@_means("-")
def _subtract(machine: Context, value: Value) -> None:
    machine.memory.set_reg(from_number(EXACT.subtract(_reg_number(machine), as_number(value))))


@_means("z")
def _put_before(machine: Context, value: Value) -> None:
    machine.memory.set_reg(as_text(value) + as_text(machine.memory.read("reg")))


@_means("Z")
def _put_after(machine: Context, value: Value) -> None:
    machine.memory.set_reg(as_text(machine.memory.read("reg")) + as_text(value))


@_means("A")
def _add_member(machine: Context, value: Value) -> None:
    machine.memory.set_reg(values.added(machine.memory.read("reg"), value))


@_means("D")
def _remove_member(machine: Context, value: Value) -> None:
    machine.memory.set_reg(values.removed(machine.memory.read("reg"), value))


@_means("u")
def _address(machine: Context, _: Value) -> None:
    machine.memory.set_reg(machine.host.address())


@_means("x")
def _program_to_reg(machine: Context, _: Value) -> None:
    machine.memory.set_reg(machine.memory.read("program"))


@_means("X")
def _reg_to_program(machine: Context, _: Value) -> None:
    state = machine.state
    state.active = prepend(_parse_reg(machine, "program"), None)
    state.held = state.held_question = None


@_means("e")
def _replace_events(machine: Context, _: Value) -> None:
    machine.state.events = _parse_reg(machine, "events")


@_means("E")
def _append_events(machine: Context, _: Value) -> None:
    set_events(machine, machine.state.events + _parse_reg(machine, "events"))


def set_events(machine: Context, events: Events) -> None:
    """Replace the event program, unless the new one is too long."""
    size = len(spell_events(events))
    machine.work += size // 2
    if size > limits.TEXT_LENGTH:
        raise LimitReached(f"the event program would be over {limits.TEXT_LENGTH:,} characters")
    machine.state.events = events


@_means("i")
def _increase(machine: Context, _: Value) -> None:
    machine.state.cnt = EXACT.add(machine.state.cnt, 1)


@_means("d")
def _decrease(machine: Context, _: Value) -> None:
    machine.state.cnt = EXACT.subtract(machine.state.cnt, 1)


@_means("c")
def _reg_to_cnt(machine: Context, _: Value) -> None:
    machine.state.cnt = _reg_number(machine)


@_means("C")
def _cnt_to_reg(machine: Context, _: Value) -> None:
    machine.memory.set_reg(machine.memory.read("cnt"))


@_means("P")
def _set_pace(machine: Context, value: Value) -> None:
    machine.state.pace = max(_milliseconds(value), Decimal(limits.FASTEST_PACE_MS))


@_means("S")
def _store(machine: Context, name: Value) -> None:
    machine.memory.store(variable_name(name), machine.memory.read("reg"))


@_means("G")
def _get(machine: Context, name: Value) -> None:
    machine.memory.set_reg(machine.memory.read(variable_name(name)))


@_means("k")
def _destroy(machine: Context, name: Value) -> None:
    machine.memory.store(variable_name(name), None)


@_means("v")
def _show_variable(machine: Context, argument: Value) -> None:
    name = variable_name(argument)
    _show(machine, f"{name} = {values.shown(machine.memory.read(name))}")


@_means("t")
def _show(machine: Context, value: Value) -> None:
    machine.host.await_output()
    machine.host.show(as_text(value))


@_means("w")
def _wait(machine: Context, value: Value) -> None:
    machine.state.wake_at = machine.host.now() + float(_milliseconds(value)) / 1000


@_means("j")
def _jump(machine: Context, address: Value) -> None:
    machine.host.await_pace()
    machine.host.jump(as_text(address).strip())


@_means("J")
def _jump_to_reg(machine: Context, _: Value) -> None:
    _jump(machine, machine.memory.read("reg"))


@_means("M")
def _world_command(machine: Context, line: Value) -> None:
    machine.host.await_output()
    machine.host.perform(as_text(line))


def _reg_number(machine: Context) -> Decimal:
    machine.work += 2
    return as_number(machine.memory.read("reg"))


def _milliseconds(value: Value) -> Decimal:
    number = as_number(value)
    if not 0 <= number <= limits.LONGEST_WAIT_MS:
        raise LimitReached(f"a time is from 0 to {limits.LONGEST_WAIT_MS:,} milliseconds")
    return number


def _parse_reg(machine: Context, start: str) -> Any:
    """Parse the text in reg as a program or as events."""
    text = as_text(machine.state.reg)
    return parse_a_slice(machine, Source("reg", text), start, partial(parse_in_slices, start=start))


def parse_a_slice(
    machine: Context, source: Source, how: str, parse: Callable[[Source], Iterator[object]]
) -> Any:
    """Go on parsing a text, and return the result if this slice was the last.

    Raises Unfinished while there is more to parse, which keeps the command at the head of the program.
    """
    text = source.text
    if machine.parsing is None or machine.parsing[:2] != (text, how):
        machine.parsing = text, how, parse(source)
    parsing, machine.parsing = machine.parsing, None
    machine.work += 30 + _PARSING_STEPS_A_TOKEN * min(len(text), TOKENS_A_SLICE)
    try:
        result = next(parsing[2])
    except ScriptError as error:
        message = f"{source.name} has a syntax error: {error.message}"
        raise ScriptError(message, error.place, error.hint) from None
    if result is None:
        machine.parsing = parsing
        raise Unfinished
    return result
