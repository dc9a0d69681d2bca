"""Compiles ISL's functions and conditions, and the Mogemoge inside them, into Python closures.

A function pays for all of its own nodes as it is entered. The STATE functions and the `when` conditions run
in every cycle, so the cycle pays for all of those in one charge.
"""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from scripts.errors import Place, ScriptError, Source, placed, quote, suggest
from scripts.isl import syntax as s
from scripts.isl.limits import CODE_STEPS, MAX_NESTING, MAX_SECONDS
from scripts.isl.mistakes import bare_states
from scripts.isl.past_now_future import CONSTANTS, expand
from scripts.isl.script import Action, Context, Wish
from scripts.mogemoge import Value, describe, is_true
from scripts.mogemoge import syntax as moge
from scripts.mogemoge.compiler import compile_routine, giving_last_value
from scripts.mogemoge.runtime import Cell
from scripts.mogemoge.values import NUMBERS


def data_variables(code: s.Code) -> list[str]:
    """The names that a DATA assigns outside any block."""
    targets = (each.target for each in without_my(code).block if isinstance(each, moge.Assign))
    return [target.name for target in targets if isinstance(target, moge.Name)]


def without_my(code: s.Code) -> s.Code:
    """Rewrite `my n = 0` as `n = 0`, since the two mean the same in a DATA."""
    block = tuple(
        moge.Assign(each.at, moge.Name(each.at, each.name), each.value) if isinstance(each, moge.My) else each
        for each in code.block
    )
    return replace(code, block=block)


def too_deep(place: Place) -> ScriptError:
    return ScriptError(f"this is nested more than {MAX_NESTING} deep", place)


class CodeGenerator:
    """Compiles the code inside the interval numbered `owner`, or at top level if that is None."""

    def __init__(
        self, source: Source, numbers: Mapping[str, int], owner: int | None, variables: Sequence[str]
    ) -> None:
        self.source = source
        self.numbers = numbers
        self.owner = owner
        self.variables = variables  # the DATA variables in scope, outermost first
        self.nodes = 0
        self.nesting = 0
        self.sets_duration = False
        self.mistakes: list[ScriptError] = []

    def number_of(self, name: s.Name) -> int:
        if name.text not in self.numbers:
            message = f"there is no interval {quote(name.text)}"
            raise ScriptError(message, Place(self.source, name.at), suggest(name.text, self.numbers))
        return self.numbers[name.text]

    def own_number(self, node: s.Node, what: str) -> int:
        """The number of the enclosing interval. At top level it raises an error about `what`."""
        if self.owner is None:
            hint = 'Put it between the braces of one: "name" = { ... }.'
            raise ScriptError(f"{what} belongs inside an interval", Place(self.source, node.at), hint)
        return self.owner

    def wishes(self, request: s.Request) -> list[Wish]:
        self.nodes += 2 * len(request.names)
        return [Wish(name.at, request.verb, self.number_of(name)) for name in request.names]

    def price(self) -> int:
        """The cost in steps of everything compiled since the last call."""
        steps, self.nodes = 1 + self.nodes // 3, 0
        return steps

    def priced(self, node: s.Node, action: Action) -> Action:
        """Wrap `action` so that it pays its price, and so that its errors point at `node`."""
        steps, place = self.price(), Place(self.source, node.at)

        def paid(context: Context) -> object:
            try:
                context.run.budget.charge(steps)
                return action(context)
            except ScriptError as error:
                raise placed(error, place) from None

        return paid

    @contextmanager
    def inside(self, node: s.Node) -> Iterator[None]:
        """Count `node` towards the price and the depth of nesting while it is compiled."""
        if self.nesting >= MAX_NESTING:
            raise too_deep(Place(self.source, node.at))
        self.nodes += 1
        self.nesting += 1
        yield
        self.nesting -= 1

    def block(self, nodes: Sequence[s.Step]) -> Action:
        steps = [self.step(node) for node in nodes]
        if len(steps) == 1:
            return steps[0]

        def block(context: Context) -> None:
            for step in steps:
                step(context)

        return block

    def step(self, node: s.Step) -> Action:
        owner = self.own_number(node, "a function")
        with self.inside(node):
            match node:
                case s.Code():
                    return self.code(node)
                case s.Request():
                    wishes = self.wishes(node)
                    return lambda context: context.wish_later(wishes)
                case s.SetState(_, s.Code() as code):  # as below, but one call faster for most sensors
                    value, place = self.value(code), Place(self.source, code.at)
                    return lambda context: context.set_state(owner, _as_state(value(context), place))
                case s.SetState():
                    state = self.state(node.state)
                    return lambda context: context.set_state(owner, state(context))
                case s.Bounds():
                    bounds, self.sets_duration = self.bounds(node), True
                    return lambda context: context.set_duration(owner, bounds(context))
                case s.If():
                    holds = self.condition(node.condition)
                    then, otherwise = self.block(node.then), self.block(node.otherwise)
                    return lambda context: then(context) if holds(context) else otherwise(context)

    def condition(self, node: s.Condition) -> Action:
        with self.inside(node):
            match node:
                case s.Code():
                    value = self.value(node)
                    return lambda context: is_true(value(context))
                case s.Is(_, s.Name() as name, states):
                    number = self.number_of(name)
                    return lambda context: context.states[number] in states
                case s.Is(_, subject, states):
                    state = self.state(subject)
                    return lambda context: state(context) in states
                case s.Not():
                    operand = self.condition(node.operand)
                    return lambda context: not operand(context)
                case _:
                    if isinstance(node, s.AnyOf):
                        self.mistakes += bare_states(node, self.source)
                    operands = [self.condition(operand) for operand in node.operands]
                    return _joined(operands, decisive=isinstance(node, s.AnyOf))

    def state(self, node: s.State) -> Action:
        match node:
            case s.Tag(_, state):
                return lambda context: state
            case s.Code():
                value, place = self.value(node), Place(self.source, node.at)
                return lambda context: _as_state(value(context), place)
            case s.Name():
                number = self.number_of(node)
            case s.OwnState():
                number = self.own_number(node, "'expanded-state'" if node.expanded else "'current-state'")
                if node.expanded:
                    return lambda context: expand(context.states[number])
        return lambda context: context.states[number]

    def bounds(self, node: s.Bounds) -> Action:
        place = Place(self.source, node.at)
        if not isinstance(node.least, s.Code) and not isinstance(node.most, s.Code):
            fixed = _in_order(node.least, node.most, place)
            return lambda context: fixed
        least, most = self.seconds(node.least), self.seconds(node.most)
        return lambda context: _in_order(least(context), most(context), place)

    def seconds(self, number: float | s.Code) -> Action:
        if not isinstance(number, s.Code):
            return lambda context: number
        value, place = self.value(number), Place(self.source, number.at)
        return lambda context: _as_seconds(value(context), place)

    def value(self, node: s.Code) -> Action:
        """Compile embedded Mogemoge whose last expression is its value."""
        block = giving_last_value(node.block)
        if not block:
            raise ScriptError("this code is empty, but a value is needed", Place(self.source, node.at))
        match block:
            case [
                moge.Result(at, moge.Choice(_, _, moge.Name() as then, moge.Name() as other) as choice)
            ] if (
                then.name in CONSTANTS and other.name in CONSTANTS
            ):  # `test ? _N_ : P_F` runs in every cycle, and need not look its answer up
                answers = (moge.Literal(each.at, each.name) for each in (then, other))
                block = (moge.Result(at, moge.Choice(choice.at, choice.condition, *answers)),)
        return self.code(replace(node, block=block))

    def code(self, node: s.Code) -> Action:
        """Compile embedded Mogemoge.

        The DATA variables in scope are compiled as parameters, which are bound to their lasting cells at run
        time.
        """
        routine, owner = compile_routine(node.source, self.variables, node.block), self.owner
        statements, spare = routine.statements, [Cell(None)] * routine.locals
        has_cells = bool(self.variables or spare)
        self.nodes += 3 * (CODE_STEPS + routine.steps + (len(self.variables) + len(spare)) // 16)

        def code(context: Context) -> Value:
            frame = context.frame
            frame.result = None
            if has_cells:
                frame.cells = context.cells.get(owner, []) + spare
            for statement in statements:
                if statement(frame):
                    break
            return frame.result

        return code


def _joined(operands: list[Action], decisive: bool) -> Action:
    """Combine conditions with `or` if `decisive` is true, and otherwise with `and`."""

    def joined(context: Context) -> bool:
        for operand in operands:
            if bool(operand(context)) == decisive:
                return decisive
        return not decisive

    return joined


def _as_state(value: Value, place: Place) -> int:
    if type(value) is str and value in CONSTANTS:
        return CONSTANTS[value]
    hint = f"The states are {' '.join(CONSTANTS)}. For a test, write: test ? _N_ : P_F"
    raise ScriptError(f"this code gave {describe(value)} where a state is needed", place, hint)


def _as_seconds(value: Value, place: Place) -> Value:
    if type(value) not in NUMBERS:
        raise ScriptError(f"this code gave {describe(value)} where a number of seconds is needed", place)
    return value


def _in_order(least: float, most: float, place: Place) -> tuple[float, float]:
    """Return the bounds of a duration, or raise if they are reversed or out of range."""
    if not 0 <= least <= most <= MAX_SECONDS:
        hint = f"The least comes first and the most second, both from 0 to {MAX_SECONDS:,.0f} seconds."
        raise ScriptError(f"nothing can last from {least:g} to {most:g} seconds", place, hint)
    return least, most
