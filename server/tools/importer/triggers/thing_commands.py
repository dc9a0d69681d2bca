"""Translates the commands that make, destroy and move things and people."""

import re
from dataclasses import replace

from server.tools.importer.records import Mobile, Object, Room
from server.tools.importer.triggers.calls import for_target, method_call, not_imported
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import id_for, room_for
from server.tools.importer.triggers.parser import Untranslatable, split_word
from server.tools.importer.triggers.scope import IN_SAME_ROOM, Scope, indented
from server.tools.importer.triggers.values import Value, as_text, bound, quoted


def load(scope: Scope, rest: str) -> list[str]:
    sort, rest = split_word(rest)
    word, rest = split_word(rest)
    receiver, place = split_word(rest)
    if not sort or sort.lower() not in ("mob"[: len(sort)], "obj"[: len(sort)]):
        return [f"# This named neither mob nor obj, and did nothing: %load% {sort} {word}"]
    kind = Mobile if sort.lower().startswith("m") else Object
    if not (id := id_for(scope, kind, vnum := text_value(scope, word))):
        return not_imported(kind, vnum, "none is made here")

    def spawn(holder: Value) -> list[str]:
        made, tests = f"spawn({id.code})", scope.to_read(id)
        if holder.type in ("item", "thing"):
            if holder.type == "item":
                raise Untranslatable("%load% into a container")
            tests += (f'{bound(holder.code)}.kind != "item"',)
        if holder.type != "room" and place and not place.lower().startswith("inv"):
            if scope.setting.kind == "object" and scope.mode == "veto":  # which wearing may set off again
                raise Untranslatable("%load% onto a place of the body, in a trigger that can block")
            return method_call(scope, holder, f'do("wear " + {bound(holder.code)}.{made}.name)', *tests)
        return method_call(scope, holder, made, *tests)

    if kind is Mobile:
        return spawn((receiver and room_for(scope, text_value(scope, receiver))) or scope.here)
    if receiver and receiver != "room":
        return for_target(scope, receiver, spawn)
    item = scope.setting.find(Object, int(vnum.code)) if vnum.constant else None
    is_fixed = isinstance(item, Object) and not item.portable
    return spawn(scope.owner if scope.setting.kind == "mobile" and not (is_fixed or receiver) else scope.here)


def _destroy(scope: Scope, target: Value) -> list[str]:
    if target.type == "room":
        return []
    is_thing = target.type == "item" or target.code == "self"
    lines = method_call(
        scope, target, "destroy()", *[f'{bound(target.code)}.kind != "player"'] * (not is_thing)
    )
    scope.facts.discard(f"{target.code}.room")
    scope.forget_finds()
    return lines


def purge(scope: Scope, rest: str) -> list[str]:
    if not (word := split_word(rest)[0]):
        things = scope.member(scope.here, "contents()", "thing")
        scope.facts = {fact for fact in scope.facts if fact == "self.room" or not fact.endswith(".room")}
        loop = f"for (each in {things.code}) {{", "  if (each != self) { each.destroy(); }", "}"
        return scope.guarded(things.needs, *loop)
    if "%" not in word and word.lower() not in ("self", "me") and scope.setting.kind == "mobile":
        found = f"{bound(scope.here.code)}.find({quoted(word)}) || self.find({quoted(word)})"
        return _destroy(scope, Value(found, "thing", scope.to_use(scope.here), True, is_found=True))
    return for_target(scope, word, lambda target: _destroy(scope, target), is_local=True)


def junk(scope: Scope, rest: str) -> list[str]:
    word = split_word(rest)[0]
    if word.lower().partition(".")[0] == "all":
        each = Value("each", "item", is_found=True)
        tests = [f"each.is_called({as_text(text_value(scope, word[4:]))})"] if word[4:] else []
        return ["for (each in self.items()) {", *indented(method_call(scope, each, "destroy()", *tests)), "}"]
    value = text_value(scope, word)
    if value.type == "item" or (value.about and value.about.type == "item"):
        return _destroy(scope, value.about or value)
    return _destroy(
        scope, replace(scope.member(scope.owner, f"find({as_text(value)})", "item", True), is_found=True)
    )


def _move(scope: Scope, target: Value, place: str) -> list[str]:
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return not_imported(Room, vnum, "nobody is moved there")
    if target.type == "room":
        return []
    to = found[1] if (found := re.fullmatch(r"zone\.room\((.*)\)", room.code)) else room.code
    lines = method_call(scope, target, f"move({to})", *scope.to_read(room))
    scope.forget_finds()
    scope.facts = scope.facts - {IN_SAME_ROOM} | {f"#{target.code} has seen the room"}
    return lines


def teleport(scope: Scope, rest: str) -> list[str]:
    word, place = split_word(rest)
    return for_target(scope, word, lambda target: _move(scope, target, split_word(place)[0]))


def goto(scope: Scope, rest: str) -> list[str]:
    return _move(scope, scope.owner, split_word(rest)[0])
