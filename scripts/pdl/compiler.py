"""Compiles PDL text into a `Script`.

It extends Mogemoge's code generator with JavaScript's variables, loops and operators. Every name is resolved
at compile time.
"""

import re
from collections.abc import Callable, Iterator
from itertools import chain
from typing import Any

from scripts.errors import Place, ScriptError, Source, placed, suggest
from scripts.mogemoge import syntax as s
from scripts.mogemoge.codegen import COMPILERS, CodeGenerator, Flow
from scripts.mogemoge.expression_codegen import Compilers, applied
from scripts.mogemoge.frames import Code, Frame
from scripts.mogemoge.limits import CALL_STEPS
from scripts.mogemoge.runtime import List, Value
from scripts.mogemoge.scopes import Scope
from scripts.pdl import codegen, operators
from scripts.pdl import syntax as p
from scripts.pdl.library import CONSTANTS, LIBRARY, METHODS, Native, Site
from scripts.pdl.mistakes import Mistakes
from scripts.pdl.name_hints import member_hint, name_hint, property_hint
from scripts.pdl.parser import parse_program
from scripts.pdl.quantity_functions import QUANTITY_FUNCTIONS
from scripts.pdl.script import Script
from scripts.pdl.state import Function
from scripts.pdl.static_analysis import References, spelled

_NATIVES = QUANTITY_FUNCTIONS | LIBRARY
_HYPHENATED = re.compile(r"\w+(?:-\w+)+")


def compile_script(source: Source) -> Script:
    """Compile a PDL program. Raises ScriptError at the first fault."""
    return _Compiler(source).program(parse_program(source))


class _Compiler(CodeGenerator):
    """Compiles one program, with a method for each node that PDL adds or treats differently."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, _COMPILERS)
        self.references = References()
        self.mistakes = Mistakes(source)
        self.functions: dict[str, Function] = {}
        self.globals: dict[str, str] = {}  # each with the word that declares it
        self.assigned: set[str] = set()  # as in JavaScript, assigning an undeclared name makes a global
        self.undeclared: list[tuple[s.Name, list[dict[str, int]]]] = []  # read, with the locals in scope
        self.assigns: dict[str, tuple[str, Place]] = {}  # for each function, the first global that it assigns
        self.constants: set[tuple[Scope, int]] = set()
        self.function = ""  # the one being compiled
        self.switches = 0  # how many enclose this node

    def fault(self, node: s.Node, message: str, hint: str = "") -> ScriptError:
        return ScriptError(message, self.place(node), hint)

    # The program

    def program(self, block: s.Block) -> Script:
        definitions = [node for node in block if isinstance(node, p.Function)]
        statements = tuple(node for node in block if not isinstance(node, p.Function))
        self.declare_globals(definitions, statements)
        top_level = Function("")
        top_level.routine = self.routine_in(self.top, 0, 0, statements)
        for node in definitions:
            self.function, scope = node.name, Scope(node.parameters, None)
            for name in p.hoisted(node.body):
                if scope.resolve(name) is None:
                    scope.declare(name)
            self.functions[node.name].routine = self.routine_in(
                scope, node.at, len(node.parameters), node.body
            )
        self.check_names()
        if "pdl_main" not in self.functions:
            hint = "A program starts there: function pdl_main() { ... }"
            raise ScriptError("there is no function pdl_main", Place(self.source, 0), hint)
        self.references.check(self.functions, self.assigns)
        return Script(
            top_level,
            self.functions,
            tuple(self.references.connections),
            self.mistakes.names_as_numbers(self.references.quantities),
            self.mistakes.warnings(),
        )

    def declare_globals(self, definitions: list[p.Function], statements: s.Block) -> None:
        self.globals = dict.fromkeys(p.hoisted(statements), "var")
        for node in statements:
            if isinstance(node, p.Declare) and node.word != "var":
                for name, _ in node.variables:
                    self.declare_global(name, node.word)
        for definition in definitions:
            self.declare_global(definition, "function")
            self.functions[definition.name] = Function(definition.name)

    def declare_global(self, node: s.Name | p.Function, word: str) -> None:
        if node.name in self.globals:
            raise self.fault(node, f"'{node.name}' is declared twice")
        self.globals[node.name] = word

    def check_names(self) -> None:
        """Raise for the first name that is read but never declared or assigned."""
        for node, blocks in self.undeclared:
            if node.name not in self.assigned:
                raise self.not_defined(node, blocks)

    def not_defined(self, node: s.Name, blocks: list[dict[str, int]]) -> ScriptError:
        known = chain(*blocks, self.globals, self.assigned, _NATIVES, CONSTANTS)
        hint = self.hyphen_hint(node) or self.references.hint(node.name) or name_hint(node.name)
        return self.fault(node, f"'{node.name}' is not defined", hint or suggest(node.name, known))

    def hyphen_hint(self, node: s.Name) -> str:
        """A hint for a name that starts a longer one with hyphens, which has been read as a subtraction."""
        words = _HYPHENATED.match(self.source.text, node.at)
        joined = words[0].replace("-", "_") if words else ""
        is_known = joined in _NATIVES or self.is_declared(joined)
        return f"A name cannot hold '-'. Did you mean '{joined}'?" if is_known else ""

    # Variables

    def is_declared(self, name: str) -> bool:
        return name in self.globals or self.scope.resolve(name) is not None

    def name(self, node: s.Name) -> Code:
        name = node.name
        if self.scope.resolve(name) is not None:
            return super().name(node)
        if function := self.functions.get(name):
            return lambda frame: function
        if name not in self.globals:
            if name in CONSTANTS:
                return self.literal(s.Literal(node.at, CONSTANTS[name]))
            if name in _NATIVES:
                raise self.fault(
                    node, f"'{name}' can only be called", f"Write {name}({_NATIVES[name].parameters})."
                )
            self.undeclared.append((node, self.scope.open_blocks()))
        return lambda frame: frame.instance.globals.get(name)

    def declare(self, node: p.Declare) -> Code:
        stores = []
        for name, value in node.variables:
            if value is None and node.word == "const":
                raise self.fault(name, f"the constant '{name.name}' needs a value")
            if value is not None or node.word == "let":
                self.depth += 1
                code = self.compile(value or s.Literal(name.at, None))
                self.depth -= 1
                stores.append(
                    self.introduce(name, node.word, code, self.scope is self.top and self.nesting == 1)
                )

        def declared(frame: Frame) -> None:
            for store in stores:
                store(frame)

        return declared

    def introduce(self, node: s.Name, word: str, value: Code, is_global: bool = False) -> Code:
        """Code that gives a variable its first value."""
        if word == "var":
            return self.set_variable(node, value)
        if is_global:
            return codegen.set_global(node.name, value, self.place(node))
        if node.name in self.scope.blocks[-1]:
            raise self.fault(node, f"'{node.name}' is declared twice")
        slot = self.scope.declare(node.name)
        if word == "const":
            self.constants.add((self.scope, slot))
        return codegen.set_local(slot, value)

    def set_variable(self, node: s.Name, value: Code) -> Code:
        name, slot = node.name, self.scope.resolve(node.name)
        if slot is not None:
            if (self.scope, slot) not in self.constants:
                return codegen.set_local(slot, value)
            raise self.fault(node, f"'{name}' is a constant, and cannot be assigned")
        built_in = "function" if name in _NATIVES else "const" if name in CONSTANTS or "." in name else "var"
        if (word := self.globals.get(name, built_in)) in ("const", "function"):
            what = "a constant" if word == "const" else "a function"
            raise self.fault(node, f"'{name}' is {what}, and cannot be assigned")
        self.assigned.add(name)
        self.assigns.setdefault(self.function, (name, self.place(node)))
        return codegen.set_global(name, value, self.place(node))

    def change(self, node: p.Change) -> Code:
        target, symbol, place = node.target, node.operator, self.place(node)
        self.steps += 2
        self.depth += 1
        value = self.compile(node.value)
        self.depth -= 1
        if isinstance(target, s.Index):
            array, index = self.compile(target.target), self.compile(target.index)
            return codegen.change_item(array, index, symbol, value, node.gives_old, place)
        if symbol is None:
            return self.set_variable(target, value)
        read = self.name(target)
        code = self.set_variable(target, codegen.operation(symbol, read, value, place))
        return codegen.giving_old(read, code) if node.gives_old else code

    # Expressions

    def unary(self, node: s.Unary) -> Code:
        self.mistakes.note(node)
        operand = self.compile(node.operand)
        # Python's truth is JavaScript's here, since an array has no len().
        if node.operator == "!":
            return lambda frame: not operand(frame)
        if node.operator == "!!":
            return lambda frame: bool(operand(frame))
        return applied(operators.SIGNS[node.operator], operand, _nothing, self.place(node))

    def binary(self, node: s.Binary) -> Code:
        self.mistakes.note(node)
        left = self.compile(node.left)
        try:
            right = self.compile(node.right)
        except ScriptError:
            # In `add-value('a', 1)`, the fault is not that `value` has two arguments.
            if self.undeclared and self.hyphen_hint(self.undeclared[-1][0]):
                raise self.not_defined(*self.undeclared[-1]) from None
            raise
        if node.operator == "&&":
            return lambda frame: left(frame) and right(frame)
        if node.operator == "||":
            return lambda frame: left(frame) or right(frame)
        return codegen.operation(node.operator, left, right, self.place(node))

    def property_(self, node: s.Property) -> Code:
        if node.name in METHODS:
            raise self.fault(node, f"'{node.name}' can only be called")
        if node.name != "length":
            raise self.no_property(node)
        return applied(operators.get_length, self.compile(node.target), _nothing, self.place(node))

    def no_property(self, node: s.Property) -> ScriptError:
        owner = node.target
        if isinstance(owner, s.Name) and not self.is_declared(owner.name) and owner.name not in self.assigned:
            hint = self.references.hint(owner.name) or member_hint(owner.name, node.name)
            if hint or owner.name not in (*_NATIVES, *CONSTANTS):
                known = chain(*self.scope.open_blocks(), self.globals, ("Math", "console"))
                return self.fault(owner, f"'{owner.name}' is not defined", hint or suggest(owner.name, known))
        return self.fault(node, f"nothing in PDL has '{node.name}'", property_hint(node.name))

    def index(self, node: s.Index) -> Code:
        return applied(
            operators.get_item, self.compile(node.target), self.compile(node.index), self.place(node)
        )

    def call(self, node: s.Call) -> Code:
        match node.callee:
            case s.Property(target=target, name=name) as callee if name != "length":
                if name not in METHODS:
                    raise self.no_property(callee)
                site = self.site(node, name, METHODS[name])
                array, *args = map(self.compile, (target, *node.args))
                return codegen.call_method(METHODS[name], site, array, tuple(args))
            case s.Name(name=name) if name in _NATIVES and not self.is_declared(name):
                return self.call_native(node, name)
        return super().call(node)

    def call_native(self, node: s.Call, function: str) -> Code:
        native = _NATIVES[function]
        site, args = self.site(node, function, native), tuple(map(self.compile, node.args))
        self.references.note(site, node.args)
        self.mistakes.note_call(function, node.args)
        if args and (name := spelled(node.args[0])) is not None:
            if function in ("value", "actuator_value"):
                self.steps -= CALL_STEPS
                return codegen.read_quantity(native, site, name)
            if function == "add_value":
                return codegen.propose(native, site, name, args[1])
        return codegen.call_native(native, site, args)

    def site(self, node: s.Call, name: str, native: Native) -> Site:
        """Check the number of arguments in a call of a built-in function, and add the call to the price."""
        if not native.takes(len(node.args)):
            message = f"{name} cannot take {len(node.args)} argument{'s' * (len(node.args) != 1)}"
            raise self.fault(node, message, f"Write {name}({native.parameters}).")
        self.steps += CALL_STEPS
        return Site(name, self.place(node))

    def callee(self, node: s.Expression) -> Callable[[Frame], tuple[Value, None]]:
        self.depth += 1
        code = self.compile(node)
        self.depth -= 1
        subject = f"'{node.name}'" if isinstance(node, s.Name | s.Property) else "this"

        def find(frame: Frame) -> tuple[Value, None]:
            if not isinstance(function := code(frame), Function):
                raise ScriptError(f"{subject} is {operators.describe(function)}, not a function")
            return function, None

        return find

    # Statements

    def function_(self, node: p.Function) -> Code:
        hint = "Move it to the top level, or look for a missing '}' before it."
        raise self.fault(node, "a function cannot be inside a function or a block", hint)

    def result(self, node: s.Result) -> Code:
        if self.scope is self.top:
            raise self.fault(node, "'return' belongs inside a function")
        return super().result(node)

    def jump(self, node: s.Jump) -> Code:
        if node.word == "break" and self.switches:
            return lambda frame: Flow.BREAK
        return super().jump(node)

    def loop_(self, node: p.Loop) -> Code:
        def turns(frame: Frame) -> Iterator[None]:
            for statement in start:
                statement(frame)
            charge, skips_test = frame.run.budget.charge, not node.tests_first
            charge(steps)
            while skips_test or condition(frame):
                yield
                skips_test = False
                charge(steps)
                for statement in step:
                    statement(frame)

        with self.scope.block():
            self.depth += 1
            start = tuple(map(self.compile, node.start))
            (condition, steps), (step, step_steps) = self.priced(node.condition), self.block(node.step)
            steps += step_steps
            self.depth -= 1
            return self.loop(node, turns, node.body)

    def each(self, node: p.Each) -> Code:
        def turns(frame: Frame) -> Iterator[None]:
            array = items(frame)
            if not isinstance(array, List):
                raise ScriptError(f"'for ... of' needs an array, not {operators.describe(array)}")
            for item in array.items:
                frame.cells[slot].value = item
                store(frame)
                yield

        self.depth += 1
        items = self.compile(node.items)
        self.depth -= 1
        with self.scope.block():
            slot, [(variable, _)] = self.scope.declare("the item"), node.variable.variables
            store = self.introduce(variable, node.variable.word, lambda frame: frame.cells[slot].value)
            return self.loop(node, turns, node.body)

    def switch(self, node: p.Switch) -> Code:
        subject, place = self.compile(node.subject), self.place(node)
        tests: list[tuple[Code, int]] = []
        statements: list[Code] = []
        default = None
        self.switches += 1
        with self.scope.block():
            for case in node.cases:
                if case.value is None:
                    default = len(statements)
                else:
                    tests.append((self.compile(case.value), len(statements)))
                statements += map(self.compile, case.body)
        self.switches -= 1

        def code(frame: Frame) -> Any:
            value, first = subject(frame), len(statements) if default is None else default
            try:
                for test, start in tests:
                    if operators.identical(frame.run, value, test(frame)):
                        first = start
                        break
            except ScriptError as error:
                raise placed(error, place) from None
            for statement in statements[first:]:
                if (flow := statement(frame)) is not None:
                    return None if flow is Flow.BREAK else flow
            return None

        return code


def _nothing(frame: Frame) -> None:
    return None


_COMPILERS: Compilers = {
    **COMPILERS,
    s.Name: _Compiler.name,
    s.Unary: _Compiler.unary,
    s.Binary: _Compiler.binary,
    s.Property: _Compiler.property_,
    s.Index: _Compiler.index,
    s.Call: _Compiler.call,
    s.Result: _Compiler.result,
    s.Jump: _Compiler.jump,
    p.Change: _Compiler.change,
    p.Declare: _Compiler.declare,
    p.Function: _Compiler.function_,
    p.Loop: _Compiler.loop_,
    p.Each: _Compiler.each,
    p.Switch: _Compiler.switch,
}
