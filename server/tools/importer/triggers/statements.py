"""Translates the body of a trigger: its blocks, its variables, its waits and what it returns."""

import re
from collections.abc import Sequence
from copy import deepcopy
from dataclasses import replace
from itertools import takewhile

from scripts.mogemoge.limits import MAX_TOKEN_ARGS
from server.tools.importer.triggers.commands import DISTURBING, command, script_command
from server.tools.importer.triggers.expressions import evaluate, text_value
from server.tools.importer.triggers.fields import LISTS, target_for
from server.tools.importer.triggers.parser import (
    VARIABLE,
    Block,
    If,
    Line,
    Statement,
    Untranslatable,
    While,
    lines_in,
    parse_expression,
    split_word,
)
from server.tools.importer.triggers.scope import ANSWERED, HOUR, TABLE, Scope, indented, local_name, var_name
from server.tools.importer.triggers.values import (
    DEFAULTS,
    OBJECTS,
    Value,
    as_lower,
    as_number,
    as_stored,
    as_test,
    bound,
    common_type,
    constant,
    negated,
    quoted,
    safe,
)

PASS = "result false;"
MOST_STATEMENTS = 10_000  # that are written for one trigger, with the copies that its jumps need

# The commands with which an NPC moves things, or itself
_HANDLING = """give drop get take put wear wield hold remove eat drink open close lock unlock flee
    north east south west up down n e s w u d"""
_ENDS = ("result;", PASS, "break;")
_LOOP_END = Line("done")  # in `following`, where a loop would go round again
_LONGEST_CHAIN = 25  # of `else if`, each of which nests deeper


def returns_zero(block: Sequence[Statement]) -> bool:
    return any(line.word == "return" and line.rest[:1] == "0" for line in lines_in(block))


def names_after(block: Sequence[Statement], *words: str) -> frozenset[str]:
    return frozenset(split_word(line.rest)[0].lower() for line in lines_in(block) if line.word in words)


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
            lines = writer.declarations() + writer.block(block, ())
        except Untranslatable:
            if scope.locals == known:
                raise
        if scope.locals == known:
            return lines[:-1] if lines[-1:] == ["result;"] else lines, scope


def _has_ended(lines: Sequence[str]) -> bool:
    return bool(lines) and lines[-1] in _ENDS


class _Writer:
    def __init__(self, scope: Scope, body: Block) -> None:
        self._scope, self._body = scope, body
        self._count = self._loops = 0
        self._unsent: Value | None = None  # what the next line's `remote` is to store

    def declarations(self) -> list[str]:
        scope = self._scope
        lines = [f"my {TABLE} = {{}};"] * scope.locals.has_table
        for name in sorted((scope.locals.hoisted | scope.given.keys()) & scope.assigned - scope.own):
            is_stored = name in scope.setting.survey.stored
            first = scope.given.get(name) or (scope.stored(scope.owner, name) if is_stored else constant(""))
            scope.note_type(name, first.type)
            scope.declared.add(name)
            if first.code != local_name(name):
                lines.append(f"my {local_name(name)} = {self._as_local(name, first)};")
        return lines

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
                lines = _without_first_step(lines, new, scope.following)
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
        walk = self._walk(loop, before)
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

    def _walk(self, loop: While, before: Block) -> tuple[str, Value, Block] | None:
        """Recognises DG's way through a list. Returns the variable, the list, and the rest of the body."""
        if not (isinstance(loop.test, str) and (found := re.fullmatch(r"%(\w+)%", loop.test.lower()))):
            return None
        name, scope = found[1], self._scope
        sets = {each: each.rest.lower().split() for each in loop.body if isinstance(each, Line)}
        nexts = (f"%{name}.next_in_room%", f"%{name}.next_in_list%")
        steps = {each: words[0] for each, words in sets.items() if len(words) == 2 and words[1] in nexts}
        moves = [
            each for each, words in sets.items() if words in [[name, f"%{to}%"] for to in steps.values()]
        ]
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
        before = self._step_aside(line)
        lines = self._simple(line)
        effects, scope.effects = scope.effects, []
        if lines[-1:] == ["self.destroy();"]:  # which ends a trigger
            lines += [PASS if scope.is_passing else "result;"]
        return before + effects + lines

    def _simple(self, line: Line) -> list[str]:
        scope, (word, rest) = self._scope, split_word(line.rest)
        match line.word:
            case "set" | "eval" if self._is_only_sent(word.lower()):
                self._unsent = self._value(line.word, rest)
                return []
            case "set" | "eval":
                return self._assign(word, self._value(line.word, rest))
            case "context" if line.rest.lower() in ("%self.id%", "0"):
                return []
            case "extract":
                number, text = split_word(rest)
                words, at = as_lower(text_value(scope, text)), bound(as_number(text_value(scope, number)))
                return self._assign(word, Value(f"join_text(slice(words({words}), {at} - 1, {at}))", "text"))
            case "unset":
                stored = word.lower() in scope.setting.survey.stored and word.lower() not in scope.own
                return (
                    self._store(scope.owner, word, constant(""))
                    if stored
                    else self._assign(word, constant(""))
                )
            case "global":
                if word.lower() in scope.given:
                    return self._store(scope.owner, word, scope.given[word.lower()])
                return []
            case "remote" | "rdelete":
                if (owner := text_value(scope, split_word(rest)[0])).type not in (*OBJECTS, "nil"):
                    raise Untranslatable(f"{line.word} with the id {rest}")
                value = (self._unsent or scope.variable(word.lower())) if line.word == "remote" else None
                self._unsent = None
                return self._store(owner, word, value or constant("")) if owner.type != "nil" else []
            case "attach" | "detach":
                return self._switch_trigger(line.word, word, text_value(scope, split_word(rest)[0]))
            case "nop":
                text_value(scope, line.rest)
                return []
        if (found := VARIABLE.fullmatch(line.word)) and "(" in found[2]:
            text_value(scope, line.word)
            return []
        return command(scope, line)

    def _switch_trigger(self, verb: str, vnum: str, owner: Value) -> list[str]:
        if (verb, vnum, owner.code) == ("detach", "all", "self"):
            return self._scope.guarded(self._scope.to_use(owner), "self.triggers_are_off = true;")
        is_fit = vnum.isdecimal() and owner.type in OBJECTS and (verb == "detach" or owner.code == "self")
        if not is_fit:
            raise Untranslatable(f"{verb} {vnum}" + " to another owner" * (verb == "attach"))
        change = (
            f"{bound(owner.code)}.trigger_{int(vnum)}_is_off = {'true' if verb == 'detach' else 'false'};"
        )
        return self._scope.guarded(self._scope.to_use(owner), change)

    # Variables

    def _is_only_sent(self, name: str) -> bool:
        """Whether a variable is set here only for a `remote` on the next line, and so needs no local."""
        if names_after([each for each in self._scope.following[:1] if isinstance(each, Line)], "remote") != {
            name
        }:
            return False
        uses = [line.word for line in lines_in(self._body) if split_word(line.rest)[0].lower() == name]
        return f"%{name}" not in repr(self._body).lower() and uses.count("remote") * 2 == len(
            uses
        ) - uses.count("rdelete")

    def _value(self, verb: str, text: str) -> Value:
        scope = self._scope
        if twice := re.fullmatch(r"%%(.*)%%", text.strip()):  # a variable whose name is computed
            inner = twice[1]
            if VARIABLE.fullmatch(f"%{inner}%"):
                return text_value(scope, f"%{inner}%")
            if dice := re.fullmatch(r"(?i)random\.(%.*%)", inner):
                return Value(f"random(1, max({as_number(text_value(scope, dice[1]))}, 1))", "number")
            if "." in VARIABLE.sub("", inner):
                raise Untranslatable(f"the computed field {text}")
            scope.locals.has_table = True
            type = scope.locals.types.get(TABLE.upper(), "nil")
            code = f"{TABLE}[{as_lower(text_value(scope, inner))}]"
            return Value(code, "any" if type == "nil" else type, may_be_nil=True)
        if verb == "set":
            return text_value(scope, text)
        try:
            expression = parse_expression(text)
        except Untranslatable:  # prose, in which no sum was meant
            expression = text
        return evaluate(scope, expression)

    def _as_local(self, name: str, value: Value) -> str:
        type = self._scope.locals.types[name]
        return DEFAULTS.get(type, "nil") if value.type == "nil" else safe(value)

    def _assign(self, written: str, value: Value) -> list[str]:
        scope, name, value = self._scope, written.lower(), as_stored(value)
        if name in scope.own:
            return self._store(scope.owner, name, value)
        if "%" in name or (scope.locals.has_table and name not in scope.locals.read):
            scope.locals.has_table = True
            scope.note_type(TABLE.upper(), value.type)
            return [f"{TABLE}[{as_lower(text_value(scope, written))}] = {safe(value)};"]
        if name not in scope.assigned or value.code == (local := local_name(name)):
            return []
        scope.note_type(name, value.type)
        code, is_new = self._as_local(name, value), name not in scope.declared
        is_sure = value.type in OBJECTS and not scope.to_read(value)
        facts = {local, *[f"{local}.room"] * (not scope.to_use(value))} if is_sure else set()
        scope.forget(local)
        scope.facts |= facts
        scope.declared.add(name)
        return [f"{'my ' * is_new}{local} = {code};"]

    def _store(self, owner: Value, name: str, value: Value) -> list[str]:
        scope, value, stored = self._scope, as_stored(value), self._scope.setting.survey.stored
        if "%" in name:
            raise Untranslatable(f"the computed name {name}")
        stored[name.lower()] = common_type(stored.get(name.lower(), "nil"), value.type)
        var = f"{bound(owner.code)}.{var_name(name)}"
        lines = scope.guarded(scope.to_use(owner), f"{var} = {safe(value)};")
        scope.forget(var)
        return lines

    # Time, and the fate of the action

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

    def _step_aside(self, line: Line) -> list[str]:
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


def _without_first_step(lines: list[str], loop: list[str], following: Block) -> list[str]:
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


def _with_entry(lines: list[str], entry: str) -> list[str]:
    """Adds an entry to the table, in one map with the entries just before it."""
    if lines[-1:] == ["};"]:
        return [*lines[:-2], f"{lines[-2]},", entry, "};"]
    return [*lines, f"{TABLE} = {TABLE} + {{", entry, "};"]
