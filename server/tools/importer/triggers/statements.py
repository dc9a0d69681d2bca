"""Translates the body of a trigger: its blocks, its waits and what it returns."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import takewhile

from scripts.mogemoge.limits import MAX_TOKEN_ARGS
from server.tools.importer.records import HOUR
from server.tools.importer.triggers.commands import DISTURBING, command, script_command
from server.tools.importer.triggers.expressions import evaluate, text_value
from server.tools.importer.triggers.list_loops import list_loop, without_first_step
from server.tools.importer.triggers.parser import (
    Block,
    If,
    Line,
    Untranslatable,
    While,
    lines_in,
    names_after,
    returns_zero,
)
from server.tools.importer.triggers.scope import ANSWERED, TABLE, Scope, indented, local_name, var_name
from server.tools.importer.triggers.values import Value, as_number, as_test, negated, quoted
from server.tools.importer.triggers.variables import Variables

PASS = "result false;"
MOST_STATEMENTS = 10_000  # that are written for one trigger, with the copies that its jumps need

# The commands with which an NPC moves things, or itself
_HANDLING = """give drop get take put wear wield hold remove eat drink open close lock unlock flee
    north east south west up down n e s w u d"""
_ENDS = ("result;", PASS, "break;")
_LOOP_END = Line("done")  # in `following`, where a loop would go round again
_LONGEST_CHAIN = 25  # of `else if`, each of which nests deeper


def waits(lines: Sequence[str]) -> bool:
    return any(line.lstrip().startswith("wait(") for line in lines)


def write_body(start: Scope, block: Block) -> tuple[list[str], Scope]:
    """Returns the lines of a handler or a command, and the scope as they left it."""
    start = replace(
        start, assigned=names_after(block, "set", "eval", "extract"), own=names_after(block, "global")
    )
    while True:  # what is learnt only grows, so this ends
        known = deepcopy(start.locals)
        scope = replace(start, facts=set(start.facts), declared=set(), effects=[], handlers=[])
        writer = _Writer(scope, block)
        try:
            lines = writer.variables.declarations() + writer.block(block, ())
        except Untranslatable:
            if scope.locals == known:
                raise
        if scope.locals == known:
            return lines[:-1] if lines[-1:] == ["result;"] else lines, scope


def _has_ended(lines: Sequence[str]) -> bool:
    return bool(lines) and lines[-1] in _ENDS


class _Writer:
    def __init__(self, scope: Scope, body: Block) -> None:
        self._scope, self.variables = scope, Variables(scope, body)
        self._count = self._loops = 0

    def block(self, block: Block, following: Block) -> list[str]:
        scope, lines = self._scope, list[str]()
        declared, guard = set(scope.declared), None
        for at, statement in enumerate(block):
            self._count += 1
            if self._count > MOST_STATEMENTS:
                raise Untranslatable("its size")
            scope.following = (*block[at + 1 :], *following)
            if isinstance(statement, If):
                new = self._if(statement)
            elif isinstance(statement, While):
                new = self._while(statement, block[:at])
            else:
                new = self._line(statement)
            is_guarded = len(new) == 3 and isinstance(statement, Line) and new[0].startswith("if (")
            if isinstance(statement, While):
                lines = without_first_step(lines, new, scope.following)
            if is_guarded and new[0] == guard:  # lines share a test, unless one may change its answer
                lines.insert(-1, new[1])
            elif new and (entry := re.fullmatch(rf'{TABLE}\[(".*?")\] = ("[^"]*"|[0-9]+);', new[0])):
                lines = _with_entry(lines, f"  {entry[1]}: {entry[2]}")
            else:
                lines += new
            is_lasting = is_guarded and not re.search(r"\b(destroy|do|move|hurt|spawn|unlink)\(", new[1])
            guard = new[0] if is_lasting else None if new else guard
            if _has_ended(lines):
                break
        scope.declared = declared
        return lines

    # Blocks

    def _test(self, statement: While | If, at: int = 0) -> Value:
        expression = statement.test if isinstance(statement, While) else statement.branches[at][0]
        test = as_test(evaluate(self._scope, expression))
        if self._scope.effects:
            raise Untranslatable("a test that changes a figure")
        return test

    def _if(self, statement: If) -> list[str]:
        scope, following, otherwise = self._scope, self._scope.following, statement.otherwise
        branches: list[tuple[Value, list[str]]] = []
        outcomes = []
        for at, (_, body) in enumerate(statement.branches):
            test, facts = self._test(statement, at), set(scope.facts)
            if test.constant == "1":
                otherwise = body
                break
            if test.constant is None:
                scope.facts = facts | test.if_true
                branches.append((test, self.block(body, following)))
                outcomes += [scope.facts] * (not _has_ended(branches[-1][1]))
                scope.facts = facts | test.if_false
        last = self.block(otherwise, following)
        scope.facts = set.intersection(*outcomes, *[scope.facts] * (not (_has_ended(last) and outcomes)))
        if not branches:
            return last
        if len(branches) == 1 and not branches[0][1]:
            branches, last = [(negated(branches[0][0]), last)], []
        if len(branches) > _LONGEST_CHAIN:
            return self._flat_chain(branches, last)
        lines = []
        for at, (test, inner) in enumerate(branches):
            lines += [f"{'} else ' * bool(at)}if ({test.code}) {{", *indented(inner)]
        return [*lines, *(["} else {", *indented(last)] if last else []), "}"]

    def _flat_chain(self, branches: list[tuple[Value, list[str]]], last: list[str]) -> list[str]:
        """Writes a long chain as a loop that runs once, which needs no nesting."""
        if self._loops and any("break;" in line for _, inner in branches for line in (*inner, *last)):
            raise Untranslatable("a break in a very long chain of tests")
        lines = []
        for test, inner in branches:
            lines += [f"if ({test.code}) {{", *indented(inner + ["break;"] * (not _has_ended(inner))), "}"]
        return ["while (true) {", *indented([*lines, *last, "break;"]), "}"]

    def _while(self, loop: While, before: Block) -> list[str]:
        scope, following = self._scope, (_LOOP_END, *self._scope.following)
        walk = list_loop(scope, loop, before)
        start = set(scope.facts)
        while True:  # until what is known at the top is also known on coming round
            scope.facts = set(start)
            if walk:
                name, things, body = walk
                head = f"for ({local_name(name)} in {things.code}) {{"
                scope.forget(local_name(name))
                scope.facts.add(local_name(name))
                if any(line.word == "wait" for line in lines_in(body)):
                    scope.facts.remove(local_name(name))
                scope.declared.add(name)
            else:
                test, body = self._test(loop), loop.body
                head = f"while ({test.code}) {{"
                scope.facts |= test.if_true
            self._loops += 1
            lines = [head, *indented(self.block(body, following)), "}"]
            self._loops -= 1
            if start <= scope.facts:
                break
            start &= scope.facts
        scope.facts = start
        return scope.guarded(walk[1].needs, *lines) if walk else lines

    # Lines

    def _line(self, line: Line) -> list[str]:
        scope = self._scope
        match line.word:
            case "*":
                return [f"# {line.rest}"] if line.rest else []
            case "done":
                raise Untranslatable("a command's return inside a loop")
            case "halt":
                return [PASS if scope.is_passing else "result;"]
            case "break":
                return ["break;"] * bool(self._loops)
            case "return":
                return self._return(line.rest)
            case "wait":
                return self._wait(line.rest)
        before = self._let_action_go_first(line)
        if (lines := self.variables.line(line)) is None:
            lines = command(scope, line)
        effects, scope.effects = scope.effects, []
        if lines[-1:] == ["self.destroy();"]:  # which ends a trigger
            lines += [PASS if scope.is_passing else "result;"]
        return before + effects + lines

    # Waits and returns

    def _return(self, written: str) -> list[str]:
        scope, following = self._scope, self._scope.following
        if (value := text_value(scope, written)).constant is None:
            raise Untranslatable("a computed return")
        is_zero = as_number(value) == "0"
        if not written or scope.mode == "handler" or ANSWERED in scope.facts:
            return []
        if scope.mode == "veto":
            if is_zero and any(
                line.word == "return" and not returns_zero([line]) for line in lines_in(following)
            ):
                raise Untranslatable("a return that takes back another")
            scope.facts |= {ANSWERED} if is_zero else set()
            return ["block();"] * is_zero
        if is_zero == scope.is_passing:
            return []
        # DG goes on after a return, so all that follows comes before the result.
        scope.is_passing = is_zero
        lines = self.block(following, ())
        scope.is_passing = not is_zero
        return lines + [PASS if is_zero else "result;"] * (not _has_ended(lines))

    def _let_action_go_first(self, line: Line) -> list[str]:
        """Lets the action go first, if a veto that will not block it is about to move things."""
        scope = self._scope
        is_disturbing = script_command(line.word) in DISTURBING or line.word in _HANDLING.split()
        if scope.mode != "veto" or ANSWERED in scope.facts or not is_disturbing:
            return []
        soon = takewhile(lambda each: not (isinstance(each, Line) and each.word == "wait"), scope.following)
        return [] if returns_zero(list(soon)) else self._pause("0")

    def _wait(self, written: str) -> list[str]:
        scope = self._scope
        if until := re.fullmatch(r"(?i)until\s+([0-9]{1,2}):?([0-9]{2})?", written):
            return self._pause(f"({int(until[1])} - hour()) % 24 * {HOUR}")
        if not (found := re.fullmatch(r"(?i)(%\S+%|[0-9]{1,6})\s*([a-z]?).*", written)):
            return [f"# This gave no time, and did nothing: wait {written}"]
        amount, unit = as_number(text_value(scope, found[1])), {"s": 1, "t": HOUR}.get(found[2].lower(), 0.1)
        if amount.isdigit():
            return self._pause(f"{min(int(amount) * unit, 10**7):.10g}")
        amount = amount if amount.startswith("random(") else f"max({amount}, 0)"
        return self._pause(amount if unit == 1 else f"{amount} * {unit}")

    def _pause(self, seconds: str) -> list[str]:
        scope = self._scope
        lines = ["allow();"] * (scope.mode == "veto" and ANSWERED not in scope.facts)
        scope.pass_time()
        scope.facts.add(ANSWERED)
        return self._hand_over(seconds) if scope.is_passing else [*lines, f"wait({seconds});"]

    def _hand_over(self, seconds: str) -> list[str]:
        """Leaves the rest of a command to a timer's handler, since a command that waits cannot pass."""
        scope = self._scope
        kept = ["player", "args", *map(local_name, sorted(scope.declared)), *[TABLE] * scope.locals.has_table]
        if len(kept) > MAX_TOKEN_ARGS:
            raise Untranslatable("a wait with many variables, in a command that has returned 0")
        verb = scope.given["cmd"].constant or ""
        timer, names = var_name(f"{scope.setting.name} {verb} {len(scope.handlers) + 1}"), ", ".join(kept)
        scope.is_passing, scope.mode = False, "handler"
        rest = self.block(scope.following, ())
        scope.is_passing, scope.mode = True, "command"
        scope.handlers.append(
            "\n".join([f"join *who.{timer}({names}) where who == self {{", *indented(rest), "}"])
        )
        return [f"self.after({seconds if seconds != '0' else 0.1}, {quoted(timer)}, {names});", PASS]


def _with_entry(lines: list[str], entry: str) -> list[str]:
    """Adds an entry to the table, in one map with the entries just before it."""
    if lines[-1:] == ["};"]:
        return [*lines[:-2], f"{lines[-2]},", entry, "};"]
    return [*lines, f"{TABLE} = {TABLE} + {{", entry, "};"]
