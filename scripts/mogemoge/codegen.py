"""Turns Mogemoge's syntax tree into Python closures, which all the machines of a script share.

A block pays for all of its own nodes as it is entered, so most nodes never touch the budget.
"""

from collections.abc import Callable, Mapping, Sequence
from enum import Enum, auto
from typing import Any

from scripts.errors import Place, ScriptError, Source, placed
from scripts.mogemoge import operators
from scripts.mogemoge import syntax as s
from scripts.mogemoge.frames import Closure, Code, Frame, Routine
from scripts.mogemoge.guard_analysis import plan_guard, token_about_self
from scripts.mogemoge.limits import (
    CALL_STEPS,
    CHANGE_STEPS,
    CREATE_STEPS,
    MAX_DEPTH,
    MAX_NESTING,
    NEW_ITEM_STEPS,
    TOKEN_STEPS,
)
from scripts.mogemoge.runtime import Cell, List, Map, Method, Object, Receiver, Run, Value, too_deep
from scripts.mogemoge.scopes import Scope
from scripts.mogemoge.script import Rule
from scripts.mogemoge.values import describe, keys_of, map_key, pay_for_text, show


class Flow(Enum):
    """Returned by a statement that leaves its block early, to say why."""

    BREAK = auto()
    CONTINUE = auto()
    RESULT = auto()


class CodeGenerator:
    """Compiles the nodes of one source, with a method for each kind of node.

    PDL's compiler extends this class, and puts a table of its own in `compilers`.
    """

    def __init__(self, source: Source) -> None:
        self.source = source
        self.compilers: Mapping[type[s.Node], Callable[[Any, Any], Code]] = COMPILERS
        self.rules: list[Rule] = []
        self.top = self.scope = Scope((), None)
        self.steps = 0  # of the block being compiled
        self.nesting = 0  # nodes above this one in the source
        self.depth = 0  # the Python frames between its routine and this node when it runs

    def place(self, node: s.Node) -> Place:
        return Place(self.source, node.at)

    # Routines and blocks

    def top_level(self, block: s.Block) -> Routine:
        """Compile a script's top-level statements, and collect its `join`s in `rules`."""
        statements = []
        for node in block:
            if isinstance(node, s.Join):
                self.rules.append(self.rule(node))
            else:
                statements.append(self.compile(node))
        return Routine(Place(self.source, 0), tuple(statements), self.steps, 0, self.top.size, ())

    def routine(self, at: int, parameters: Sequence[str], body: s.Block) -> Routine:
        return self.routine_in(Scope(parameters, self.scope), at, len(parameters), body)

    def routine_in(self, scope: Scope, at: int, parameters: int, body: s.Block) -> Routine:
        before = self.scope, self.depth
        self.scope, self.depth = scope, 0
        statements, steps = self.block(body)
        self.scope, self.depth = before
        captures = tuple(reversed(scope.captures))
        return Routine(
            Place(self.source, at), statements, steps, parameters, scope.size - parameters, captures
        )

    def body(self, scope: Scope, at: int, parameters: int, body: s.Block) -> Routine:
        """Compile the body of a handler or a command. waits.py extends this."""
        return self.routine_in(scope, at, parameters, body)

    def rule(self, node: s.Join) -> Rule:
        variables = [name for pattern in node.patterns for name in pattern.variables]
        scope = self.scope = Scope(variables, self.top)
        guard, guard_steps = self.priced(node.guard) if node.guard else (None, 0)
        self.scope = self.top
        body = self.body(scope, node.at, len(variables), node.body)
        return Rule(node.patterns, guard, guard_steps, plan_guard(node), token_about_self(node), body)

    def block(self, body: s.Block) -> tuple[tuple[Code, ...], int]:
        """Compile a block. Returns its statements, and the steps to charge on entering it."""
        outer, self.steps = self.steps, 1
        with self.scope.block():
            statements = tuple(map(self.compile, body))
        steps, self.steps = self.steps, outer
        return statements, steps

    def priced(self, node: s.Expression) -> tuple[Code, int]:
        """Compile an expression that is paid for each time it runs. Returns its code and its price."""
        outer, self.steps = self.steps, 0
        code = self.compile(node)
        steps, self.steps = self.steps, outer
        return code, steps

    def compile(self, node: s.Node) -> Code:
        """Compile any node, counting it towards the price of its block and the limit on nesting."""
        if max(self.nesting, self.depth) >= MAX_NESTING:
            hint = "Break it into several statements."
            raise ScriptError("this is too long or too deeply nested", self.place(node), hint)
        self.steps += 1
        self.nesting += 1
        self.depth += 1
        code = self.compilers[type(node)](self, node)
        self.nesting -= 1
        self.depth -= 1
        return code

    # Expressions

    def literal(self, node: s.Literal) -> Code:
        value = node.value
        return lambda frame: value

    def self_(self, node: s.Self) -> Code:
        return lambda frame: frame.receiver

    def name(self, node: s.Name) -> Code:
        name, place, slot = node.name, self.place(node), self.scope.resolve(node.name)
        if slot is not None:
            return lambda frame: frame.cells[slot].value
        local_names = self.scope.open_blocks()

        def code(frame: Frame) -> Value:
            try:
                return frame.find(name, local_names)[0]
            except ScriptError as error:
                raise placed(error, place) from None

        return code

    def list_(self, node: s.ListLiteral) -> Code:
        self.steps += CREATE_STEPS
        items = tuple(map(self.compile, node.items))

        def code(frame: Frame) -> Value:
            values = []
            for item in items:  # a comprehension would be a Python frame that `depth` does not count
                values.append(item(frame))
            return List(values)

        return code

    def map_(self, node: s.MapLiteral) -> Code:
        self.steps += CREATE_STEPS + NEW_ITEM_STEPS * len(node.entries)
        entries = [(self.compile(key), self.compile(value), self.place(key)) for key, value in node.entries]

        def code(frame: Frame) -> Value:
            made = []
            for key, value, place in entries:
                try:
                    made.append((map_key(frame.run, key(frame)), value(frame)))
                except ScriptError as error:
                    raise placed(error, place) from None
            return Map().fill(made)

        return code

    def object_(self, node: s.ObjectLiteral) -> Code:
        with self.scope.block():
            self.scope.in_loop, self.scope.object_start = False, self.scope.size
            statements, steps = self.block(node.body)
        self.steps += CREATE_STEPS + steps

        def code(frame: Frame) -> Value:
            outer, made = frame.receiver, Object({})
            frame.receiver = made
            for statement in statements:
                statement(frame)
            frame.receiver = outer
            return made

        return code

    def method(self, node: s.MethodLiteral) -> Code:
        routine = self.routine(node.at, node.parameters, node.body)
        self.steps += CREATE_STEPS + len(routine.captures)
        return lambda frame: frame.run.with_principals(
            Closure(routine, frame.instance, frame.receiver, routine.capture(frame.cells))
        )

    def unary(self, node: s.Unary) -> Code:
        apply, operand, place = operators.UNARY[node.operator], self.compile(node.operand), self.place(node)

        def code(frame: Frame) -> Value:
            try:
                return apply(frame.run, operand(frame))
            except ScriptError as error:
                raise placed(error, place) from None

        return code

    def binary(self, node: s.Binary) -> Code:
        left, right = self.compile(node.left), self.compile(node.right)
        if node.operator == "&&":
            return lambda frame: a if (a := left(frame)) is None or a is False else right(frame)
        if node.operator == "||":
            return lambda frame: right(frame) if (a := left(frame)) is None or a is False else a
        return applied(operators.BINARY[node.operator], left, right, self.place(node))

    def choice(self, node: s.Choice) -> Code:
        condition, then, otherwise = map(self.compile, (node.condition, node.then, node.otherwise))
        return lambda frame: (
            otherwise(frame) if (a := condition(frame)) is None or a is False else then(frame)
        )

    def property_(self, node: s.Property) -> Code:
        name = node.name
        return applied(operators.get_property, self.compile(node.target), lambda _: name, self.place(node))

    def index(self, node: s.Index) -> Code:
        return applied(
            operators.get_item, self.compile(node.target), self.compile(node.index), self.place(node)
        )

    def call(self, node: s.Call) -> Code:
        self.steps += CALL_STEPS
        find, args, place = self.callee(node.callee), tuple(map(self.compile, node.args)), self.place(node)
        name = node.callee.name if isinstance(node.callee, s.Name | s.Property) else None
        depth = self.depth + 1

        def code(frame: Frame) -> Value:
            run = frame.run
            try:
                method, receiver = find(frame)
            except ScriptError as error:
                raise placed(error, place) from None
            if not isinstance(method, Method):
                raise _not_callable(run, name, method, receiver, place)
            values = []
            for arg in args:
                values.append(arg(frame))
            frames = depth if type(method) is Closure else depth + 1
            run.depth += frames
            run.caller, run.call_place = frame.instance, place
            try:
                if run.depth > MAX_DEPTH:
                    raise too_deep()
                return method.invoke(run, values, receiver)
            except ScriptError as error:
                if error.place is None:
                    error.place = place
                else:
                    error.calls.append((name or "a method", place))
                raise
            finally:
                run.depth -= frames

        return code

    def callee(self, node: s.Expression) -> Callable[[Frame], tuple[Value, Receiver | None]]:
        """Code that finds what is called, and the receiver if the call gives it one."""
        if isinstance(node, s.Name) and self.scope.resolve(node.name) is None:
            name, local_names = node.name, self.scope.open_blocks()
            return lambda frame: frame.find(name, local_names)
        self.depth += 1
        code = self.compile(node.target if isinstance(node, s.Property) else node)
        self.depth -= 1
        if isinstance(node, s.Property):
            name = node.name
            return lambda frame: (operators.get_method(frame.run, target := code(frame), name), target)
        return lambda frame: (code(frame), None)

    def exist(self, node: s.Exist) -> Code:
        self.steps += CALL_STEPS
        token = node.token
        return _at(self.place(node), lambda frame: frame.run.host.exists(frame.receiver, token))

    # Statements

    def evaluate(self, node: s.Evaluate) -> Code:
        value = self.compile(node.value)

        def code(frame: Frame) -> None:
            value(frame)

        return code

    def assign(self, node: s.Assign) -> Code:
        self.steps += CHANGE_STEPS
        target = node.target
        if isinstance(target, s.Name):
            slot, start = self.scope.resolve(target.name), self.scope.object_start
            if slot is not None and (start is None or slot >= start):
                return _assign_cell(slot, self.compile(node.value))
        self.depth += 1
        store = self.store(target, self.compile(node.value))
        self.depth -= 1
        return _at(self.place(node), store)

    def store(self, target: s.Name | s.Property | s.Index, value: Code) -> Code:
        """Compile an assignment to an item, a property, or a name that is not a local."""
        if isinstance(target, s.Index):
            items, index = self.compile(target.target), self.compile(target.index)
            return lambda frame: operators.set_item(frame.run, items(frame), index(frame), value(frame))
        name = target.name
        if isinstance(target, s.Property):
            owner = self.compile(target.target)
            return lambda frame: operators.set_property(frame.run, owner(frame), name, value(frame))
        if self.scope.object_start is not None:
            return lambda frame: frame.receiver.set(frame.run, name, value(frame))
        return lambda frame: frame.assign(name, value(frame))

    def my(self, node: s.My) -> Code:
        self.steps += CHANGE_STEPS
        if isinstance(node.value, s.MethodLiteral):  # declared first, so that it can call itself
            slot, value = self.scope.declare(node.name), self.compile(node.value)
        else:
            value, slot = self.compile(node.value), self.scope.declare(node.name)
        if self.scope is self.top and len(self.top.blocks) == 1:
            return _assign_cell(slot, value)  # its cell was made at load, for the handlers to capture

        def code(frame: Frame) -> None:
            cell = frame.cells[slot] = Cell(None)
            cell.value = value(frame)

        return code

    def print_(self, node: s.Print) -> Code:
        self.steps += CALL_STEPS
        self.depth += 1
        value = self.compile(node.value)
        self.depth -= 1

        def code(frame: Frame) -> None:
            run = frame.run
            text = show(run, value(frame))
            pay_for_text(run, len(text))
            if not run.muted:
                run.host.print(text)

        return _at(self.place(node), code)

    def result(self, node: s.Result) -> Code:
        if self.scope is self.top or self.scope.object_start is not None:
            raise ScriptError("'result' belongs inside a method or a handler", self.place(node))
        value, flow = self.compile(node.value), Flow.RESULT

        def code(frame: Frame) -> Flow:
            frame.result = value(frame)
            return flow

        return code

    def jump(self, node: s.Jump) -> Code:
        if not self.scope.in_loop:
            raise ScriptError(f"'{node.word}' belongs inside a loop", self.place(node))
        flow = Flow.BREAK if node.word == "break" else Flow.CONTINUE
        return lambda frame: flow

    def if_(self, node: s.If) -> Code:
        branches = [(*self.priced(branch.condition), *self.block(branch.body)) for branch in node.branches]
        if node.otherwise:
            branches.append((lambda frame: True, 0, *self.block(node.otherwise)))
        place = self.place(node)

        def code(frame: Frame) -> Any:
            budget = frame.run.budget
            try:
                for condition, condition_steps, statements, steps in branches:
                    budget.charge(condition_steps)
                    if (value := condition(frame)) is not None and value is not False:
                        budget.charge(steps)
                        for statement in statements:
                            if (flow := statement(frame)) is not None:
                                return flow
                        break
            except ScriptError as error:
                raise placed(error, place) from None
            return None

        return code

    def while_(self, node: s.While) -> Code:
        self.depth += 1
        condition, steps = self.priced(node.condition)
        self.depth -= 1

        def turns(frame: Frame) -> Any:
            budget = frame.run.budget
            while True:
                budget.charge(steps)
                if (value := condition(frame)) is None or value is False:
                    return
                yield

        with self.scope.block():
            return self.loop(node, turns, node.body)

    def for_(self, node: s.For) -> Code:
        self.depth += 1
        items, place = self.compile(node.items), self.place(node.items)
        self.depth -= 1

        def turns(frame: Frame) -> Any:
            for value in looped_over(frame.run, items(frame), place):
                frame.cells[slot] = Cell(value)
                yield

        with self.scope.block():
            slot = self.scope.declare(node.name)
            return self.loop(node, turns, node.body)

    def loop(self, node: s.Node, turns: Code, body: s.Block) -> Code:
        """Code that runs `body` each time that the generator `turns` yields."""
        self.steps += CALL_STEPS
        self.scope.in_loop = True
        (statements, steps), place = self.block(body), self.place(node)

        def code(frame: Frame) -> Flow | None:
            budget = frame.run.budget
            try:
                for _ in turns(frame):
                    budget.charge(steps)
                    for statement in statements:
                        if (flow := statement(frame)) is not None:
                            if flow is Flow.CONTINUE:
                                break
                            return None if flow is Flow.BREAK else Flow.RESULT
            except ScriptError as error:
                raise placed(error, place) from None
            return None

        return code

    def throw(self, node: s.Throw) -> Code:
        self.steps += TOKEN_STEPS
        self.depth += 2
        token, args = node.token, tuple(map(self.compile, node.args))
        self.depth -= 2

        def code(frame: Frame) -> None:
            thrown = frame.run.host.throw(frame.receiver, token, tuple([arg(frame) for arg in args]))
            if thrown:
                frame.run.touched[thrown.pool] = None

        return _at(self.place(node), code)

    def dispose(self, node: s.Dispose) -> Code:
        self.steps += TOKEN_STEPS // 2
        token = node.token

        def code(frame: Frame) -> None:
            frame.run.host.dispose(frame.receiver, token)

        return _at(self.place(node), code)

    def ignition(self, node: s.Ignition) -> Code:
        self.steps += CALL_STEPS
        depth = self.depth

        def code(frame: Frame) -> None:
            run = frame.run
            run.check_not_igniting()
            run.depth += depth
            try:
                run.host.ignite()
            finally:
                run.depth -= depth

        return _at(self.place(node), code)

    def join(self, node: s.Join) -> Code:
        raise ScriptError("'join' belongs at the top level of a script file", self.place(node))


def looped_over(run: Run, values: Value, place: Place) -> list[Value]:
    """Return a copy of what a `for` goes through: a list's items, or a map's keys."""
    if isinstance(values, List):
        run.budget.charge(len(values.items))
        return values.items.copy()
    if isinstance(values, Map):
        return keys_of(run, values)
    hint = "To count, write: for (i in range(10))"
    raise ScriptError(f"'for' needs a list or a map, not {describe(values)}", place, hint)


def _at(place: Place, inner: Code) -> Code:
    """Wrap `inner` so that an error without a place gets this one."""

    def code(frame: Frame) -> Any:
        try:
            return inner(frame)
        except ScriptError as error:
            raise placed(error, place) from None

    return code


def applied(apply: operators.Operator, left: Code, right: Code, place: Place) -> Code:
    """Code that applies an operator to two operands, with its errors pointing at `place`."""

    def code(frame: Frame) -> Value:
        try:
            return apply(frame.run, left(frame), right(frame))
        except ScriptError as error:
            raise placed(error, place) from None

    return code


def _assign_cell(slot: int, value: Code) -> Code:
    def code(frame: Frame) -> None:
        new, cell = value(frame), frame.cells[slot]
        if cell.shared:
            frame.run.undo.record(cell.put, cell.value)
        cell.value = new

    return code


def _not_callable(
    run: Run, name: str | None, value: Value, receiver: Receiver | None, place: Place
) -> ScriptError:
    hint = "To copy an object, write 'new' and its name with no ( )." if isinstance(value, Object) else ""
    if name and receiver and value is None:  # a host's object may answer nil for a name that it lacks
        hint = run.suggest(name, (other for other in receiver.names() if other != name))
    subject = f"'{name}'" if name else "this"
    return ScriptError(f"{subject} is {describe(value)}, not a method", place, hint)


COMPILERS: dict[type[s.Node], Callable[[Any, Any], Code]] = {
    s.Literal: CodeGenerator.literal,
    s.Self: CodeGenerator.self_,
    s.Name: CodeGenerator.name,
    s.ListLiteral: CodeGenerator.list_,
    s.MapLiteral: CodeGenerator.map_,
    s.ObjectLiteral: CodeGenerator.object_,
    s.MethodLiteral: CodeGenerator.method,
    s.Unary: CodeGenerator.unary,
    s.Binary: CodeGenerator.binary,
    s.Choice: CodeGenerator.choice,
    s.Property: CodeGenerator.property_,
    s.Index: CodeGenerator.index,
    s.Call: CodeGenerator.call,
    s.Exist: CodeGenerator.exist,
    s.Evaluate: CodeGenerator.evaluate,
    s.Assign: CodeGenerator.assign,
    s.My: CodeGenerator.my,
    s.Print: CodeGenerator.print_,
    s.Result: CodeGenerator.result,
    s.Jump: CodeGenerator.jump,
    s.If: CodeGenerator.if_,
    s.While: CodeGenerator.while_,
    s.For: CodeGenerator.for_,
    s.Throw: CodeGenerator.throw,
    s.Dispose: CodeGenerator.dispose,
    s.Ignition: CodeGenerator.ignition,
    s.Join: CodeGenerator.join,
}
