"""Reads and writes an avatar's registers and variables, within their limits."""

from scripts.ap import formulas, limits, values
from scripts.ap.limits import LimitReached
from scripts.ap.owner import Owner
from scripts.ap.program_queue import holder_of, length, nodes, with_local, within_limits
from scripts.ap.syntax import Formula, Parameter, Reference, spell, spell_events
from scripts.ap.values import Value
from scripts.errors import ScriptError, quote

BUILT_IN = ("reg", "cnt", "pace", "program", "eprogram")


class Memory:
    """A machine's registers and variables. Each access adds its cost to the machine's `work`."""

    def __init__(self, machine: Owner) -> None:
        self._machine = machine

    def read(self, name: str) -> Value:
        """The value of a name: built in, local, the player's, the room's or a sense, else empty text."""
        value = self._look_up(name)
        self._machine.work += len(value) // 16 if isinstance(value, str) else 2 * len(value)
        return value

    def evaluate(self, parameter: Parameter) -> Value:
        """The value of a command's parameter, with each `#name` replaced."""
        parts = [part if isinstance(part, str) else self._value_of(part) for part in parameter]
        if len(parts) != 1:
            return self.fitting("".join(map(values.as_text, parts)))
        self._machine.work += len(parts[0]) // 16
        return parts[0]

    def set_reg(self, value: Value) -> None:
        self._machine.state.reg = self.fitting(value)

    def store(self, name: str, value: Value | None) -> None:
        """Set one of the player's variables, or a local one. A value of None destroys it."""
        state = self._machine.state
        if name in BUILT_IN:
            raise ScriptError(f"{name} is built in, so it cannot be stored to or destroyed")
        if frame := holder_of(state.active, name):
            self._machine.work += 10 + (length(state.active) - length(frame.rest)) // 8
            self._machine.work += len(frame.scope.stored) // 16
            state.active = within_limits(with_local(state.active, frame, name, value or ""), state.held)
            return
        self._machine.work += 1 + len(state.variables) // 64
        variables = dict(state.variables)
        total = state.variables_length - len(values.as_text(variables.get(name, "")))
        if value is None:
            variables.pop(name, None)
        else:
            variables[name] = value
            total += len(values.as_text(value))
        hint = "'destroy the variable NAME' removes one." if state.last_step else "k(name) destroys one."
        if len(variables) > limits.VARIABLES:
            raise LimitReached(f"you can have {limits.VARIABLES} variables, and no more", hint=hint)
        if total > limits.VARIABLES_LENGTH:
            raise LimitReached(f"your variables can hold {limits.VARIABLES_LENGTH:,} characters", hint=hint)
        state.variables, state.variables_length = variables, total

    def registers(self) -> str:
        """The values of reg and cnt, as a line for the player."""
        return f"reg = {values.shown(self.read('reg'))}, cnt = {values.shown(self.read('cnt'))}"

    def _value_of(self, part: Reference | Formula) -> Value:
        if isinstance(part, Reference):
            return self.read(part.name)
        if part.operator == "get":
            return self.read(variable_name(self.evaluate(part.operands[0])))
        if part.operator == "random":
            members = values.members_of(self.evaluate(part.operands[0]))
            self._machine.work += 6
            return self._machine.host.pick(members) if members else ""
        self._machine.work += 6 * len(part.operands)
        value = self.fitting(formulas.compute(part.operator, map(self.evaluate, part.operands)))
        self._machine.work += len(value) // 8
        return value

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
        if frame := holder_of(state.active, name):
            return frame.scope.variables[name]
        value = state.variables.get(name)
        if value is None:
            value = machine.host.room_variable(name)
        if value is None and "." in name:
            value = machine.host.sense(name)
        return "" if value is None else value

    def fitting(self, value: Value) -> Value:
        """Return `value`, or raise if it is too long."""
        if len(values.as_text(value)) > limits.TEXT_LENGTH:
            raise LimitReached(f"a value can be {limits.TEXT_LENGTH:,} characters long, and no longer")
        return value


def variable_name(argument: Value) -> str:
    """The name of the variable that a command's argument gives. Raises if it is empty or too long."""
    name = values.as_text(argument).strip()
    if not name:
        raise ScriptError("the variable's name is missing")
    if len(name) > limits.NAME_LENGTH:
        raise LimitReached(f"the name {quote(name)} is over {limits.NAME_LENGTH} characters")
    return name
