"""PDL's own built-in functions, which declare quantities and processes, read values and propose changes."""

from collections.abc import Collection, Mapping

from scripts.errors import ScriptError, quote, suggest
from scripts.mogemoge.limits import MAX_NAME, MAX_NUMBER
from scripts.mogemoge.runtime import Run, Value
from scripts.pdl.library import Native, Site
from scripts.pdl.limits import DECLARE_STEPS, MAX_QUANTITIES
from scripts.pdl.operators import describe, to_number, to_text
from scripts.pdl.state import Function, Kind, Phase, Quantity, State

DECLARES: dict[str, Kind] = {"add_sensor": "sensor", "add_actuator": "actuator", "add_quantity": "inner"}

# The functions whose first argument names a quantity, and the kinds that each takes.
USES: dict[str, tuple[Kind, ...]] = {
    "value": ("sensor", "actuator", "inner"),
    "actuator_value": ("actuator",),
    "add_value": ("actuator", "inner"),
    "connect_sensor": ("sensor",),
    "connect_actuator": ("actuator",),
}

_KINDS = {"sensor": "a sensor", "actuator": "an actuator", "inner": "an inner quantity"}


def misuse(function: str, name: str, kinds: Mapping[str, Kind]) -> ScriptError:
    """The error for passing `function` a quantity that does not exist or is of the wrong kind."""
    if name not in kinds:
        hint = suggest(name, kinds) or "Declare it first, with add_sensor, add_actuator or add_quantity."
        return ScriptError(f"there is no quantity {quote(name)}", hint=hint)
    if function == "add_value":
        message = f"{quote(name)} is a sensor, so no change can be proposed to it"
        return ScriptError(message, hint="Only the world sets a sensor.")
    message = f"{function} needs {_KINDS[USES[function][0]]}, and {quote(name)} is {_KINDS[kinds[name]]}"
    return ScriptError(message, hint="value reads any quantity." if function == "actuator_value" else "")


def no_such_process(name: str, functions: Collection[str]) -> ScriptError:
    return ScriptError(f"there is no function {quote(name)} to be a process", hint=suggest(name, functions))


def _name(site: Site, name: Value) -> str:
    if not isinstance(name, str):
        raise ScriptError(f"{site.name} needs a name in quotes, not {describe(name)}")
    return name


def _quantity(state: State, site: Site, name: Value) -> Quantity:
    quantity = state.quantities.get(name := _name(site, name))
    if quantity is None or quantity.kind not in USES[site.name]:
        raise misuse(site.name, name, {each.name: each.kind for each in state.quantities.values()})
    return quantity


def _finite(site: Site, value: Value) -> float:
    number = to_number(value, site.name)
    if abs(number) > MAX_NUMBER:
        raise ScriptError(f"{site.name} needs a finite number, not Infinity")
    return number


def _declaring(run: Run, state: State, site: Site) -> None:
    """Pay for a declaration, or raise if the program has finished starting."""
    if state.phase is not Phase.STARTING:
        where = "a process" if state.phase is Phase.LOOPING else "pdl_quit"
        raise ScriptError(f"{site.name} cannot be called inside {where}", hint="It belongs in pdl_main.")
    run.budget.charge(DECLARE_STEPS)


def _add_quantity(run: Run, state: State, site: Site, name: Value, *numbers: Value) -> None:
    _declaring(run, state, site)
    name = _name(site, name)
    upper, lower, initial = (_finite(site, number) for number in numbers)
    if len(name) > MAX_NAME or not name.strip() or not name.isprintable():
        raise ScriptError(f"a quantity's name must have from 1 to {MAX_NAME} characters, all of them visible")
    if first := state.quantities.get(name):
        raise ScriptError(f"{quote(name)} is declared twice", hint=f"See line {first.place.line}.")
    if upper < lower:
        message = f"the bounds of {quote(name)} are the wrong way round"
        raise ScriptError(message, hint=f"The upper one comes first: {lower:g}, {upper:g}.")
    if len(state.quantities) >= MAX_QUANTITIES:
        raise ScriptError(f"a program may have at most {MAX_QUANTITIES:,} quantities")
    quantity = state.quantities[name] = Quantity(name, DECLARES[site.name], upper, lower, initial, site.place)
    quantity.value = quantity.clamp(initial)


def _add_process(run: Run, state: State, site: Site, process: Value) -> None:
    _declaring(run, state, site)
    name = process.name if isinstance(process, Function) else _name(site, process)
    if name not in state.functions:
        raise no_such_process(name, state.functions)
    if name in state.processes:
        raise ScriptError(f"the process '{name}' is added twice")
    state.processes[name] = state.functions[name]


def _connect(run: Run, state: State, site: Site, name: Value, path: Value) -> None:
    _declaring(run, state, site)
    quantity = _quantity(state, site, name)
    if quantity.path is not None:
        raise ScriptError(
            f"{quote(quantity.name)} is connected twice", hint=f"See line {quantity.place.line}."
        )
    quantity.path, quantity.place = to_text(run, path), site.place


def _run_pdl(run: Run, state: State, site: Site, count: Value) -> None:
    _declaring(run, state, site)
    number = _finite(site, count)
    if number > 0 and not number.is_integer():
        raise ScriptError(f"run_pdl needs a whole number of loops, not {number:g}")
    state.count = None if number < 0 else int(number)


def _value(run: Run, state: State, site: Site, name: Value) -> Value:
    return _quantity(state, site, name).value


def _add_value(run: Run, state: State, site: Site, name: Value, change: Value) -> None:
    if state.phase is Phase.STARTING:
        hint = "A quantity starts at the last number in its declaration."
        raise ScriptError("add_value belongs in a process, or in pdl_quit", hint=hint)
    state.proposals.setdefault(_quantity(state, site, name), []).append(_finite(site, change))


QUANTITY_FUNCTIONS = {
    **dict.fromkeys(DECLARES, Native(_add_quantity, "name, upper, lower, initial")),
    **dict.fromkeys(("connect_sensor", "connect_actuator"), Native(_connect, "name, path")),
    **dict.fromkeys(("value", "actuator_value"), Native(_value, "name")),
    "add_process": Native(_add_process, "name"),
    "add_value": Native(_add_value, "name, change"),
    "init_pdl": Native(lambda run, state, site: None, ""),
    "run_pdl": Native(_run_pdl, "loops"),
}
