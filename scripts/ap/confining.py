"""Marks AP that may act only in certain zones, because whoever wrote it can build only there.

A room's AP is mixed into a visitor's own program, so each of its letters is followed by a mark. The mark
is stored with the program, and the host reads it as the letter is done. Even a harmless letter needs one,
because a room can give it another meaning.
"""

from collections.abc import Collection
from dataclasses import replace

from scripts.ap import limits
from scripts.ap.program_queue import ProgramQueue
from scripts.ap.syntax import Basic, Choice, Group, GuideEnd, Loop, Node, Program, Repeat
from scripts.errors import ScriptError, quote

_MAKING_AP = frozenset("XeE")  # out of text, which has no marks
_SIGN = "~"  # no room's address starts with it


def confined(program: Program, zones: Collection[str]) -> Program:
    """Return a program with its marks. Raises ScriptError if it has a command that could shed them."""
    mark = GuideEnd(_SIGN + ",".join(sorted(zones)))

    def group(old: Group) -> Group:
        return Group(tuple(map(marked, old.body)))

    def marked(node: Node) -> Node:
        match node:
            case Basic() if node.letter not in _MAKING_AP:
                return Group((node, mark))
            case Group():
                return group(node)
            case Repeat():
                return replace(node, body=marked(node.body))
            case Loop():
                return replace(node, body=group(node.body))
            case Choice(_, _, then, otherwise):
                return replace(node, then=then and group(then), otherwise=otherwise and group(otherwise))
        raise ScriptError(f"a confined zone's AP cannot use {quote(node.text)}, which could outlast a visit")

    result = tuple(map(marked, program))
    if any(node.depth > limits.NESTING for node in result):
        raise ScriptError(f"a confined zone's AP can nest {limits.NESTING - 1} deep")
    return result


def zones_of_command(rest: ProgramQueue) -> frozenset[str] | None:
    """Return the zones of the command that is being done, given the program after it. None means any."""
    if rest and type(mark := rest[0]) is GuideEnd and mark.room.startswith(_SIGN):
        return frozenset(mark.room.removeprefix(_SIGN).split(","))
    return None
