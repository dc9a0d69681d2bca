"""Translates the lines of a trigger that set, keep and drop variables, or turn other triggers on and off."""

import re

from server.tools.importer.triggers.expressions import evaluate, text_value
from server.tools.importer.triggers.parser import (
    VARIABLE,
    Block,
    Line,
    Untranslatable,
    lines_in,
    names_after,
    parse_expression,
    split_word,
)
from server.tools.importer.triggers.scope import TABLE, Scope, local_name, var_name
from server.tools.importer.triggers.values import (
    DEFAULTS,
    OBJECTS,
    Value,
    as_lower,
    as_number,
    as_stored,
    bound,
    common_type,
    constant,
    safe,
)


class Variables:
    def __init__(self, scope: Scope, body: Block) -> None:
        self._scope, self._body = scope, body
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

    def line(self, line: Line) -> list[str] | None:
        """Translates a line, or returns None if it is not about variables."""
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
        return None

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

    def _is_only_sent(self, name: str) -> bool:
        """Whether a variable is set here only for a `remote` on the next line, and so needs no local."""
        next_line = [each for each in self._scope.following[:1] if isinstance(each, Line)]
        if names_after(next_line, "remote") != {name} or f"%{name}" in repr(self._body).lower():
            return False
        uses = [line.word for line in lines_in(self._body) if split_word(line.rest)[0].lower() == name]
        return uses.count("remote") * 2 == len(uses) - uses.count("rdelete")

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
