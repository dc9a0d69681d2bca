"""Finds the mistakes with which a PDL program still loads, since JavaScript would give them a meaning."""

import re
from collections.abc import Container, Sequence

from scripts.errors import Place, ScriptError, Source, quote
from scripts.mogemoge import syntax as s
from scripts.pdl.operators import COMPARISONS
from scripts.pdl.static_analysis import spelled

_ORDERS = ("<", "<=", ">", ">=")
_ARITHMETIC = ("-", "*", "/", "%", "**")
_READERS = ("value", "actuator_value")
# What is left of `n // 2;` once it has been read as a comment
_FLOOR_DIVISION = re.compile(r"^[^\n/]*[\w)\]] ?(//) ?[\w.]+;[ \t]*\r?$", re.MULTILINE)


class Mistakes:
    """Is shown a program's operators and calls as they are compiled, and then says which are wrong."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._as_numbers: list[s.Expression] = []
        self._pairs: list[tuple[s.Expression, s.Expression]] = []  # compared with each other
        self._chains: list[s.Binary] = []

    def note(self, node: s.Binary | s.Unary) -> None:
        """Record how an operator uses its operands."""
        if isinstance(node, s.Unary):
            self._as_numbers.append(node.operand)
        elif node.operator in _ARITHMETIC:
            self._as_numbers += node.left, node.right
        elif node.operator == "&&":
            self._as_numbers.append(node.left)
        elif node.operator in COMPARISONS:
            sides = (node.left, node.right), (node.right, node.left)
            self._as_numbers += [one for one, other in sides if _is_number(other)]
            if node.operator in _ORDERS:
                self._pairs.append(sides[0])
                if isinstance(node.left, s.Binary) and node.left.operator in _ORDERS:
                    self._chains.append(node)

    def note_call(self, function: str, args: Sequence[s.Expression]) -> None:
        """Record the arguments of a built-in function that should be numbers."""
        numbers = args if function.startswith("Math.") else args[1:] if function == "add_value" else ()
        for each in numbers:
            if isinstance(each, s.Binary) and each.operator == "+":
                self._as_numbers += each.left, each.right
            else:
                self._as_numbers.append(each)

    def names_as_numbers(self, quantities: Container[str]) -> tuple[ScriptError, ...]:
        """An error for each place where the name of a quantity stands for its value."""
        compared = [pair[0] for pair in self._pairs if all(spelled(side) in quantities for side in pair)]
        return tuple(
            ScriptError(
                f"{quote(name)} is the name of a quantity, and not its value",
                Place(self._source, node.at),
                f"Write value('{name}').",
            )
            for node in sorted([*self._as_numbers, *compared], key=lambda node: node.at)
            if (name := spelled(node)) is not None and name in quantities
        )

    def warnings(self) -> tuple[ScriptError, ...]:
        """A warning for each piece of Python that means something else here."""
        text = self._source.text
        chains = [
            ScriptError(
                "this compares true or false with a number",
                Place(self._source, node.at),
                "For a < b < c, write a < b && b < c.",
            )
            for node in self._chains
        ]
        divisions = [
            ScriptError(
                "'//' starts a comment",
                Place(self._source, found.start(1)),
                "To divide and round down, write Math.floor(a / b).",
            )
            for found in _FLOOR_DIVISION.finditer(text)
        ]
        return (*chains, *divisions)


def _is_number(node: s.Expression) -> bool:
    """Whether an expression is plainly a number."""
    match node:
        case s.Literal(value=float()):
            return True
        case s.Binary(operator=operator):
            return operator in _ARITHMETIC
        case s.Call(callee=s.Name(name=name)):
            return name in _READERS or name.startswith("Math.")
    return False
