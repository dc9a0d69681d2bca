"""Reads and writes an avatar's registers and variables, within their limits."""

from typing import Protocol

from scripts.ap import limits, values
from scripts.ap.host import Host
from scripts.ap.program_queue import nodes
from scripts.ap.state import State
from scripts.ap.syntax import Parameter, Reference, spell, spell_events
from scripts.ap.values import Value
from scripts.errors import ScriptError, quote

BUILT_IN = ("reg", "cnt", "pace", "program", "eprogram")


class _Owner(Protocol):
    """The parts of a machine that its memory uses. Its `state` may be replaced at any time."""

    host: Host
    state: State
    work: int


class Memory:
    """A machine's registers and variables. Each access adds its cost to the machine's `work`."""

    def __init__(self, machine: _Owner) -> None:
        self._machine = machine

    def read(self, name: str) -> Value:
        """The value of a name: a built-in variable, else the player's, else the room's, else empty text."""
        value = self._look_up(name)
        self._machine.work += len(value) // 16 if isinstance(value, str) else 2 * len(value)
        return value

    def evaluate(self, parameter: Parameter) -> Value:
        """The value of a command's parameter, with each `#name` replaced."""
        parts = [self.read(part.name) if isinstance(part, Reference) else part for part in parameter]
        if len(parts) != 1:
            return self._fitting("".join(map(values.as_text, parts)))
        self._machine.work += len(parts[0]) // 16
        return parts[0]

    def set_reg(self, value: Value) -> None:
        self._machine.state.reg = self._fitting(value)

    def store(self, name: str, value: Value | None) -> None:
        """Set one of the player's variables. A value of None destroys it."""
        state = self._machine.state
        if name in BUILT_IN:
            raise ScriptError(f"{name} is built in, so it cannot be stored to or destroyed")
        self._machine.work += 1 + len(state.variables) // 64
        variables = dict(state.variables)
        total = state.variables_length - len(values.as_text(variables.get(name, "")))
        if value is None:
            variables.pop(name, None)
        else:
            variables[name] = value
            total += len(values.as_text(value))
        hint = "k(name) destroys one."
        if len(variables) > limits.VARIABLES:
            raise ScriptError(f"you can have {limits.VARIABLES} variables, and no more", hint=hint)
        if total > limits.VARIABLES_LENGTH:
            raise ScriptError(f"your variables can hold {limits.VARIABLES_LENGTH:,} characters", hint=hint)
        state.variables, state.variables_length = variables, total

    def registers(self) -> str:
        """The values of reg and cnt, as a line for the player."""
        return f"reg = {values.shown(self.read('reg'))}, cnt = {values.shown(self.read('cnt'))}"

    def _look_up(self, name: str) -> Value:
        machine, state = self._machine, self._machine.state
        match name:
            case "reg":
                return state.reg
            case "cnt":
                return values.from_number(state.cnt)
            case "pace":
                return values.from_number(state.pace)
            case "program" | "eprogram":
                if name == "program":
                    text = spell([*nodes(state.active), *nodes(state.held)])
                else:
                    text = spell_events(state.all_events())
                machine.work += len(text) // 2
                return text
        value = state.variables.get(name)
        if value is None:
            value = machine.host.room_variable(name)
        return "" if value is None else value

    def _fitting(self, value: Value) -> Value:
        """Return `value`, or raise if it is too long."""
        if len(values.as_text(value)) > limits.TEXT_LENGTH:
            raise ScriptError(f"a value can be {limits.TEXT_LENGTH:,} characters long, and no longer")
        return value


def variable_name(argument: Value) -> str:
    """The name of the variable that a command's argument gives. Raises if it is empty or too long."""
    name = values.as_text(argument).strip()
    if not name:
        raise ScriptError("the variable's name is missing")
    if len(name) > limits.NAME_LENGTH:
        raise ScriptError(f"the name {quote(name)} is over {limits.NAME_LENGTH} characters")
    return name
