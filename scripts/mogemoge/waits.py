"""Lets a command or a handler stop at `wait(seconds);`, and go on from there later.

A wait ends its run, as `result` does, and hands the host the locals that are still needed. To go on, the host
gives them back. The rest of the innermost block then runs, then the rest of the loop or block round that, and
so on outwards. So nothing of Python's stack is kept, and code with no wait is compiled as it always is.
"""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from scripts.errors import Place, ScriptError, Source, placed
from scripts.grammar import nodes_in
from scripts.mogemoge import syntax as s
from scripts.mogemoge.codegen import COMPILERS, CodeGenerator, Flow, looped_over
from scripts.mogemoge.expression_codegen import Compilers
from scripts.mogemoge.frames import Code, Frame, Routine, WaitPoint
from scripts.mogemoge.limits import MAX_NESTING
from scripts.mogemoge.runtime import Cell, List, Method, Receiver, Run, Value, fit
from scripts.mogemoge.scopes import Local, Scope

WAIT = "wait"
LOOP = "for"  # the name of the local that holds a loop's remaining items. No script can use it
MISPLACED = "wait() cannot work here"
WHERE_IT_WORKS = "It is a statement of its own in the body of a command or a handler, and not in a method."


class Wait(Method):
    """The value that a host gives to the name `wait`. A script's own `wait` is an ordinary method.

    `begin` gets the frame that stops, the point at which it does, and the seconds.
    """

    __slots__ = ("begin",)

    def __init__(self, begin: Callable[[Frame, WaitPoint, Value], None]) -> None:
        self.begin = begin

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        raise ScriptError(MISPLACED, hint=WHERE_IT_WORKS)


@dataclass(slots=True)
class _Block:
    """A block that has a wait somewhere in it. It is filled in once it has been compiled."""

    statements: tuple[Code, ...] = ()
    steps: int = 0
    next_turn: Code | None = None  # if it is a loop's body: runs the turns that are left


class _Loop(NamedTuple):
    at: int
    first_slot: int  # locals from this one on are made anew in each turn
    is_while: bool = False


@dataclass(eq=False)
class _Point:
    """A WaitPoint."""

    place: Place
    _end: int  # names after this offset are used after it
    _path: list[tuple[_Block, int]]  # the blocks round it, outermost first, and its position in each
    _loops: Sequence[_Loop]
    _open_blocks: Sequence[object]
    _locals: Sequence[Local]
    _size: int  # how many of those had been declared
    _last_uses: Mapping[str, int]

    @cached_property
    def _slots(self) -> dict[str, int]:
        """The locals that later code may use. One that hides another gets a number after its name."""
        slots, counts = {}, Counter[str]()
        for slot, (name, block) in enumerate(self._locals[: self._size]):
            if any(block is each for each in self._open_blocks):
                counts[name] += 1
                start = next((loop.at for loop in self._loops if slot < loop.first_slot), self._end)
                if name == LOOP or self._last_uses.get(name, -1) > start:
                    slots[name if counts[name] == 1 else f"{name} {counts[name]}"] = slot
        return slots

    @property
    def is_in_while(self) -> bool:
        return any(loop.is_while for loop in self._loops)

    def locals_in(self, frame: Frame) -> dict[str, Value]:
        return {name: frame.cells[slot].value for name, slot in self._slots.items()}

    def resume(self, frame: Frame, saved: Mapping[str, Value]) -> None:
        for name, slot in self._slots.items():
            frame.cells[slot] = Cell(saved.get(name))
        flow = None
        for block, position in reversed(self._path):
            frame.run.budget.charge(block.steps)
            for statement in block.statements[position + 1 :]:
                if flow is not None:
                    break
                flow = statement(frame)
            if block.next_turn and flow is not Flow.RESULT:
                flow = None if flow is Flow.BREAK else block.next_turn(frame)


class WaitingGenerator(CodeGenerator):
    """Compiles the bodies of handlers and commands so that they can wait."""

    def __init__(self, source: Source) -> None:
        super().__init__(source, _COMPILERS)
        # Nodes are keyed by identity, since hashing one would walk all that is in it.
        self._paths: dict[int, list[tuple[_Block, int]]] = {}
        self._blocks: dict[int, _Block] = {}
        self._loops: list[_Loop] = []
        self._found: dict[int, WaitPoint] = {}
        self._last_uses: dict[str, int] = {}

    def body(self, scope: Scope, at: int, parameters: int, body: s.Block) -> Routine:
        self._paths, self._blocks, self._found = {}, {}, {}
        self._find_waits(body, [])
        self._last_uses = _last_uses(body) if self._paths else {}
        routine = super().body(scope, at, parameters, body)
        return replace(routine, waits=self._found)

    def _find_waits(self, body: s.Block, outer: list[tuple[_Block, int]]) -> None:
        if len(outer) >= MAX_NESTING:  # compiling it will fail
            return
        block, waits_before = _Block(), len(self._paths)
        for position, node in enumerate(body):
            match node:
                case s.Evaluate(_, s.Call(_, s.Name(_, "wait"))):
                    self._paths[id(node)] = [*outer, (block, position)]
                case s.If(_, branches, otherwise):
                    for inner in (*(branch.body for branch in branches), otherwise):
                        self._find_waits(inner, [*outer, (block, position)])
                case s.While() | s.For():
                    self._find_waits(node.body, [*outer, (block, position)])
        if len(self._paths) > waits_before:
            self._blocks[id(body)] = block

    def block(self, body: s.Block) -> tuple[tuple[Code, ...], int]:
        compiled = super().block(body)
        if block := self._blocks.get(id(body)):
            block.statements, block.steps = compiled
        return compiled

    def evaluate(self, node: s.Evaluate) -> Code:
        ordinary, call = super().evaluate(node), node.value
        if id(node) not in self._paths or self.scope.resolve(WAIT) is not None:
            return ordinary
        assert isinstance(call, s.Call)
        self.depth += 1
        args = [self.priced(arg)[0] for arg in call.args]  # `ordinary` has paid for them
        self.depth -= 1
        scope, place = self.scope, self.place(call)
        point = self._found[call.at] = _Point(
            place,
            max(_last_uses(call).values()),
            self._paths[id(node)],
            [*self._loops],
            [*scope.blocks],
            scope.locals,
            scope.size,
            self._last_uses,
        )

        def code(frame: Frame) -> Any:
            try:
                wait = frame.find(WAIT, ())[0]
                if isinstance(wait, Wait):
                    wait.begin(frame, point, fit([arg(frame) for arg in args], 1)[0])
                    return Flow.RESULT
            except ScriptError as error:
                raise placed(error, place) from None
            return ordinary(frame)

        return code

    def while_(self, node: s.While) -> Code:
        if (block := self._blocks.get(id(node.body))) is None:
            return super().while_(node)
        self._loops.append(_Loop(node.at, self.scope.size, is_while=True))
        block.next_turn = super().while_(node)
        self._loops.pop()
        return block.next_turn

    def for_(self, node: s.For) -> Code:
        if (block := self._blocks.get(id(node.body))) is None:
            return super().for_(node)
        self.depth += 1
        items, place = self.compile(node.items), self.place(node.items)

        def turns(frame: Frame) -> Iterator[None]:
            remaining = frame.cells[rest].value
            assert isinstance(remaining, List)
            while remaining.items:
                frame.cells[slot] = Cell(remaining.items.pop())
                yield

        with self.scope.block():
            rest = self.scope.declare(LOOP)
            # The list is not read again, so only what is named after it counts as being used in the loop.
            start = max(_last_uses(node.items).values(), default=node.at)
            self._loops.append(_Loop(start, self.scope.size))
            slot = self.scope.declare(node.name)
            next_turn = block.next_turn = self.loop(node, turns, node.body)
        self._loops.pop()
        self.depth -= 1

        def code(frame: Frame) -> Any:
            frame.cells[rest] = Cell(List(looped_over(frame.run, items(frame), place)[::-1]))
            return next_turn(frame)

        return code


def _last_uses(body: s.Block | s.Node) -> dict[str, int]:
    """Find the offset at which each name is last written."""
    uses: dict[str, int] = {}
    for node in nodes_in(body, s.Node):
        if isinstance(node, s.Name):
            uses[node.name] = max(node.at, uses.get(node.name, 0))
    return uses


_COMPILERS: Compilers = {
    **COMPILERS,
    s.Evaluate: WaitingGenerator.evaluate,
    s.While: WaitingGenerator.while_,
    s.For: WaitingGenerator.for_,
}
