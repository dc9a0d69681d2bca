"""Recognises the `while` with which DG goes through a list, so that it can be written as a `for`."""

import re

from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import LISTS, target_for
from server.tools.importer.triggers.parser import Block, Line, While, names_after
from server.tools.importer.triggers.scope import Scope
from server.tools.importer.triggers.values import Value


def list_loop(scope: Scope, loop: While, before: Block) -> tuple[str, Value, Block] | None:
    """Returns the variable, the list and the rest of the body, or None for any other loop."""
    if not (isinstance(loop.test, str) and (found := re.fullmatch(r"%(\w+)%", loop.test.lower()))):
        return None
    name = found[1]
    sets = {each: each.rest.lower().split() for each in loop.body if isinstance(each, Line)}
    nexts = (f"%{name}.next_in_room%", f"%{name}.next_in_list%")
    steps = {each: words[0] for each, words in sets.items() if len(words) == 2 and words[1] in nexts}
    moves = [each for each, words in sets.items() if words in [[name, f"%{to}%"] for to in steps.values()]]
    firsts = [
        each for each in before if isinstance(each, Line) and names_after([each], "set", "eval") == {name}
    ]
    first = re.fullmatch(r"\S+\s+%(.+)\.(\w+)%", firsts[-1].rest) if firsts else None
    if not (first and first[2].lower() in LISTS and (moves or name in steps.values())):
        return None
    holder, field = target_for(scope, text_value(scope, f"%{first[1]}%")), first[2].lower()
    if field == "people":
        holder = scope.room_of(holder)
    body = tuple(each for each in loop.body if each not in (*steps, *moves))
    things = scope.member(holder, LISTS[field], "person" if field == "people" else "item")
    scope.note_type(name, things.type)
    return name, things, body


def without_first_step(lines: list[str], loop: list[str], following: Block) -> list[str]:
    """Drops the line that took the first of a list, if a `for` through that list is all that needs it."""
    head = next((found for line in loop[:2] if (found := re.match(r"\s*for \((\w+) in", line))), None)
    last = next((line for line in reversed(lines) if not line.startswith("#")), "")
    if (
        head
        and last.startswith(f"my {head[1]} = ")
        and head[1].removeprefix("the_") not in repr(following).lower()
    ):
        return [line for line in lines if line is not last]
    return lines
