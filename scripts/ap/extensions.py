"""Runs the commands that words need beyond the letters, one function for each sign.

As with the letters, a command that raises has changed nothing, and most of them only rewrite the head of the
program.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import Protocol

from scripts.ap import formulas, library, limits, values
from scripts.ap.limits import LimitReached
from scripts.ap.memory import variable_name
from scripts.ap.program_queue import frames, holder_of, length, prepend
from scripts.ap.syntax import Events, Extension, Formula, Group, Handler, Node, Repeat, Scope, literal
from scripts.ap.values import Value, as_text
from scripts.ap.words.compiler import Macro, macro_in_slices
from scripts.errors import ScriptError, Source, quote

_COMPILED_MACROS = 16  # kept for each avatar
_SCOPE_STEPS = 25


class Context(library.Context, Protocol):
    """The parts of a machine that these commands work on."""

    macros: dict[tuple[str, str], Macro]


def run(machine: Context, command: Extension) -> bool:
    """Do or expand a command. True if it was done, which ends a step of the debugger."""
    if command.sign[0] != "=":
        _CONTROLS[command.sign](machine, command)
        return False
    if machine.state.tracing:
        machine.host.await_output()
    name = _assign(machine, command)
    if machine.state.tracing:
        machine.trace(command, f"{name} = {values.shown(machine.memory.read(name))}")
    return True


def recover(machine: Context) -> bool:
    """After a command has failed, go on with the `otherwise` of the nearest `try`. False if it is in none."""
    for frame in frames(machine.state.active):
        if frame.scope.kind == "event":
            break
        if frame.scope.kind == "try":
            machine.state.active = prepend(_commands(frame.scope.body), frame.rest)
            machine.work += _SCOPE_STEPS
            return True
    return False


def next_round(machine: Context, loop: Scope) -> None:
    """Run the body of a `for each` with its next member."""
    (name,) = loop.variables
    # Taking the first mug makes `2.mug` plain `mug`, so a thing is named anew when its turn comes.
    member = (loop.ids and machine.host.name_in(loop.name, loop.ids[0])) or loop.members[0]
    machine.work += _SCOPE_STEPS + len(loop.stored) // 16
    scope = replace(loop, variables={name: member}, members=loop.members[1:], ids=loop.ids[1:])
    machine.insert((*_commands(loop.body), scope))


def add_handlers(machine: library.Context, new: Events) -> None:
    """Add handlers to the event program, in place of any old ones with the same headers."""
    headers = {(each.event, each.detail.casefold()) for each in new}
    kept = tuple(old for old in machine.state.events if (old.event, old.detail.casefold()) not in headers)
    library.set_events(machine, kept + new)


def _assign(machine: Context, command: Extension) -> str:
    memory = machine.memory
    target, value = map(memory.evaluate, command.parameters)
    name, operator = variable_name(target), command.sign[1:]
    if operator in ("+", "-"):
        machine.work += 8
        value = formulas.compute(operator, (memory.read(name), value))
    elif operator:
        change = values.added if operator == "A" else values.removed
        value = change(values.members_of(memory.read(name)), value)
    if name == "reg":
        memory.set_reg(value)
    elif name == "cnt":
        machine.state.cnt = values.as_number(memory.fitting(value))
    elif name == "pace":
        library.STANDARD["P"](machine, value)
    elif isinstance(value, tuple) and holder_of(machine.state.active, name):
        memory.store(name, value)  # a local set is held only to the limit on all local names
    else:
        memory.store(name, memory.fitting(value))
    return name


def _holds(machine: Context, command: Extension) -> bool:
    ((test,),) = command.parameters
    assert isinstance(test, Formula)
    machine.work += 4 + len(test.text) // 4
    return formulas.holds(command.parameters[0], machine.memory.evaluate, machine.host)


def _if(machine: Context, command: Extension) -> None:
    machine.insert(_commands(command.body if _holds(machine, command) else command.otherwise))


def _while(machine: Context, command: Extension) -> None:
    if _holds(machine, command):
        machine.insert((*_commands(command.body), command))


def _times(machine: Context, command: Extension) -> None:
    count = values.as_number(machine.memory.evaluate(command.parameters[0]))
    if count >= 10**limits.COUNT_DIGITS:
        raise LimitReached(f"a count has at most {limits.COUNT_DIGITS} digits")
    if count != count.to_integral_value():
        raise ScriptError(f"a count is a whole number, and {quote(values.from_number(count))} is not")
    if count > 0 and command.body:
        machine.work += 5 + len(command.text) // 256
        machine.insert((Repeat(int(count), command.body, span=command.span),))


def _for_each(machine: Context, command: Extension) -> None:
    target, source = command.parameters
    name = variable_name(machine.memory.evaluate(target))
    if members := values.members_of(machine.memory.evaluate(source)):
        sense = literal(source[0].operands[0]) if isinstance(source[0], Formula) else ""
        ids = machine.host.ids_in(sense) if sense and machine.host.sense(sense) == members else ()
        loop = Scope("each", sense, {name: ""}, members, ids, command.body, span=command.span)
        next_round(machine, loop)


def _try(machine: Context, command: Extension) -> None:
    machine.work += _SCOPE_STEPS
    machine.insert((*_commands(command.body), Scope("try", body=command.otherwise, span=command.span)))


def _call(machine: Context, command: Extension) -> None:
    first, *arguments = map(machine.memory.evaluate, command.parameters)
    name = as_text(first).strip().lower()
    macro = _compiled(machine, name)
    if len(arguments) != len(macro.parameters):
        wanted = " with " + " and ".join(macro.parameters).upper() if macro.parameters else ""
        count = f"{len(macro.parameters)} value{'' if len(macro.parameters) == 1 else 's'}"
        raise ScriptError(f"{name} takes {count}, not {len(arguments)}", hint=f"Write: run {name}{wanted}")
    if macro.key and macro.key not in machine.state.sources:
        machine.work += length(machine.state.active) // 16
        machine.state.keep_source(macro.key, macro.source)
    variables: dict[str, Value] = dict(zip(macro.parameters, arguments, strict=True))
    scope = Scope("call", name, variables, span=command.span)
    machine.work += _SCOPE_STEPS + scope.locals_size // 16
    machine.insert((*macro.body, scope))


def _compiled(machine: Context, name: str) -> Macro:
    key = name, machine.host.macro(name)
    if key not in machine.macros:
        machine.macros[key] = library.parse_a_slice(machine, Source(*key), f"macro {name}", macro_in_slices)
        if len(machine.macros) > _COMPILED_MACROS:
            del machine.macros[next(iter(machine.macros))]
    return machine.macros[key]


def _go_to(machine: Context, command: Extension) -> None:
    machine.host.await_pace()
    machine.insert(machine.host.route_to(as_text(machine.memory.evaluate(command.parameters[0])).strip()))


def _stop(machine: Context, _: Extension) -> None:
    state = machine.state
    state.active = state.held = state.held_question = None


def _when(machine: Context, command: Extension) -> None:
    ((event,),) = command.parameters
    assert isinstance(event, Formula)
    add_handlers(machine, (Handler.of(event, _commands(command.body), command.span),))


def _commands(group: Group | None) -> tuple[Node, ...]:
    return group.body if group else ()


_CONTROLS: dict[str, Callable[[Context, Extension], None]] = {
    "?": _if,
    "!": _while,
    "/": _times,
    "%": _for_each,
    "~": _try,
    "|": _call,
    ">": _go_to,
    ".": _stop,
    "_": _when,
}
