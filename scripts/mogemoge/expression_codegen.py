"""Turns Mogemoge's expressions into Python closures, and counts what each block costs.

A block pays for all of its own nodes as it is entered, so most nodes never touch the budget.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

from scripts.errors import Place, ScriptError, Source, placed
from scripts.mogemoge import operators
from scripts.mogemoge import syntax as s
from scripts.mogemoge.frames import Closure, Code, Frame, Routine
from scripts.mogemoge.limits import CALL_STEPS, CREATE_STEPS, MAX_DEPTH, MAX_NESTING, NEW_ITEM_STEPS
from scripts.mogemoge.runtime import List, Map, Method, Object, Receiver, Run, Value, too_deep
from scripts.mogemoge.scopes import Scope
from scripts.mogemoge.values import describe, map_key

Compilers = Mapping[type[s.Node], Callable[[Any, Any], Code]]  # the method for each kind of node


class ExpressionGenerator:
    """Compiles the nodes of one source, with a method for each kind. codegen.py adds the statements."""

    def __init__(self, source: Source, compilers: Compilers) -> None:
        self.source = source
        self.compilers = compilers
        self.top = self.scope = Scope((), None)
        self.steps = 0  # of the block being compiled
        self.nesting = 0  # nodes above this one in the source
        self.depth = 0  # the Python frames between its routine and this node when it runs

    def place(self, node: s.Node) -> Place:
        return Place(self.source, node.at)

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
        return located(self.place(node), lambda frame: frame.run.host.exists(frame.receiver, token))


def located(place: Place, inner: Code) -> Code:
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


def _not_callable(
    run: Run, name: str | None, value: Value, receiver: Receiver | None, place: Place
) -> ScriptError:
    hint = "To copy an object, write 'new' and its name with no ( )." if isinstance(value, Object) else ""
    if name and receiver and value is None:  # a host's object may answer nil for a name that it lacks
        hint = run.suggest(name, (other for other in receiver.names() if other != name))
    subject = f"'{name}'" if name else "this"
    return ScriptError(f"{subject} is {describe(value)}, not a method", place, hint)


EXPRESSIONS: Compilers = {
    s.Literal: ExpressionGenerator.literal,
    s.Self: ExpressionGenerator.self_,
    s.Name: ExpressionGenerator.name,
    s.ListLiteral: ExpressionGenerator.list_,
    s.MapLiteral: ExpressionGenerator.map_,
    s.ObjectLiteral: ExpressionGenerator.object_,
    s.MethodLiteral: ExpressionGenerator.method,
    s.Unary: ExpressionGenerator.unary,
    s.Binary: ExpressionGenerator.binary,
    s.Choice: ExpressionGenerator.choice,
    s.Property: ExpressionGenerator.property_,
    s.Index: ExpressionGenerator.index,
    s.Call: ExpressionGenerator.call,
    s.Exist: ExpressionGenerator.exist,
}
