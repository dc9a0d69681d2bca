"""Turns Mogemoge's statements and handlers into Python closures, which all machines of a script share."""

from enum import Enum, auto
from typing import Any

from scripts.errors import Place, ScriptError, Source, placed
from scripts.mogemoge import operators
from scripts.mogemoge import syntax as s
from scripts.mogemoge.expression_codegen import EXPRESSIONS, Compilers, ExpressionGenerator, located
from scripts.mogemoge.frames import Code, Frame, Routine
from scripts.mogemoge.guard_analysis import plan_guard, token_about_self
from scripts.mogemoge.limits import CALL_STEPS, CHANGE_STEPS, TOKEN_STEPS
from scripts.mogemoge.runtime import Cell, List, Map, Run, Value
from scripts.mogemoge.scopes import Scope
from scripts.mogemoge.script import Rule
from scripts.mogemoge.values import describe, keys_of, pay_for_text, show


class Flow(Enum):
    """Returned by a statement that leaves its block early, to say why."""

    BREAK = auto()
    CONTINUE = auto()
    RESULT = auto()


class CodeGenerator(ExpressionGenerator):
    """Compiles a whole source. waits.py and PDL's compiler extend it, and pass tables of their own."""

    def __init__(self, source: Source, compilers: Compilers | None = None) -> None:
        super().__init__(source, compilers or COMPILERS)
        self.rules: list[Rule] = []

    def top_level(self, block: s.Block) -> Routine:
        """Compile a script's top-level statements, and collect its `join`s in `rules`."""
        statements = []
        for node in block:
            if isinstance(node, s.Join):
                self.rules.append(self.rule(node))
            else:
                statements.append(self.compile(node))
        return Routine(Place(self.source, 0), tuple(statements), self.steps, 0, self.top.size, ())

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
        return located(self.place(node), store)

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

        return located(self.place(node), code)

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

        return located(self.place(node), code)

    def dispose(self, node: s.Dispose) -> Code:
        self.steps += TOKEN_STEPS // 2
        token = node.token

        def code(frame: Frame) -> None:
            frame.run.host.dispose(frame.receiver, token)

        return located(self.place(node), code)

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

        return located(self.place(node), code)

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


def _assign_cell(slot: int, value: Code) -> Code:
    def code(frame: Frame) -> None:
        new, cell = value(frame), frame.cells[slot]
        if cell.shared:
            frame.run.undo.record(cell.put, cell.value)
        cell.value = new

    return code


COMPILERS: Compilers = {
    **EXPRESSIONS,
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
