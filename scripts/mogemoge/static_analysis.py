"""Lists the names, tokens and calls that a script uses, so that it can be checked without running it."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields
from typing import NamedTuple

from scripts.errors import Place, Source
from scripts.mogemoge import syntax as s


class Call(NamedTuple):
    """A call of a function or a method by name."""

    name: str
    is_bare: bool  # f(x) and not a.f(x)
    args: tuple[s.Expression, ...]
    place: Place

    def text_at(self, position: int) -> str | None:
        """The argument at `position`, if it is a literal text."""
        arg = self.args[position] if position < len(self.args) else None
        return arg.value if isinstance(arg, s.Literal) and isinstance(arg.value, str) else None


@dataclass
class References:
    """Everything that one piece of code refers to or defines."""

    read: dict[str, Place] = field(default_factory=dict)  # bare names that are not locals, and where first
    assigned: set[str] = field(default_factory=set)  # likewise, but outside `object { }`
    members: set[str] = field(default_factory=set)  # assigned after a dot, or inside `object { }`
    awaited: dict[str, Place] = field(default_factory=dict)  # the tokens that its joins wait for
    thrown: set[str] = field(default_factory=set)
    calls: list[Call] = field(default_factory=list)
    texts: set[str] = field(default_factory=set)


def references_in(source: Source, block: s.Block, parameters: Iterable[str] = ()) -> References:
    """Collect the references in `block`. It must already have compiled, which limits its depth."""
    found = References()

    def walk(node: object, local: frozenset[str], in_object: bool) -> None:
        match node:
            case tuple():
                # A `my` counts for its whole block. That can hide a fault, but never invents one.
                inner = local.union(each.name for each in node if isinstance(each, s.My))
                for each in node:
                    walk(each, inner, in_object)
                return
            case s.Name(at, name) if name not in local:
                found.read.setdefault(name, Place(source, at))
            case s.Literal(_, str() as text):
                found.texts.add(text)
            case s.Assign(_, s.Name(_, name), value):
                if in_object or name not in local:
                    (found.members if in_object else found.assigned).add(name)
                walk(value, local, False)
                return
            case s.Assign(_, s.Property(_, _, name)):
                found.members.add(name)
            case s.Call(_, s.Name(at, name) | s.Property(at, _, name) as callee, args):
                if isinstance(callee, s.Property) or name not in local:
                    found.calls.append(Call(name, isinstance(callee, s.Name), args, Place(source, at)))
            case s.Throw(_, token):
                found.thrown.add(token)
            case s.ObjectLiteral():
                in_object = True
            case s.MethodLiteral(_, names):
                local, in_object = local.union(names), False
            case s.For(_, name):
                local = local | {name}
            case s.Join(_, patterns):
                local = local.union(*(pattern.variables for pattern in patterns))
                for pattern in patterns:
                    found.awaited.setdefault(pattern.token, Place(source, pattern.at))
        if isinstance(node, s.Node):
            for part in fields(node):
                walk(getattr(node, part.name), local, in_object)

    walk(block, frozenset(parameters), False)
    return found
