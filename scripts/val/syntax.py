"""The nodes of a parsed VAL script. compiler.py turns them into the classes of statements.py."""

from typing import NamedTuple

from scripts.val.terms import Term

AND = "\0and"  # names the node of any number of terms with commas between them


class Node(NamedTuple):
    """A term as it is written. For a number, `name` is its value."""

    name: Term
    args: tuple["Node", ...]
    offset: int
    depth: int = 0
    is_variable: bool = False
    is_bracketed: bool = False


class ClauseNode(NamedTuple):
    head: Node
    body: Node | None


class AbilityNode(NamedTuple):
    head: Node
    preconditions: Node | None
    effects: Node | None


class AgentNode(NamedTuple):
    name: Node
    abilities: list[AbilityNode]
    knowledge: list[ClauseNode]
    goals: list[Node]
