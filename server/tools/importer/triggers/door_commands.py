"""Translates %door%, which changes an exit."""

from server.text.directions import exit_name
from server.tools.importer.records import Room
from server.tools.importer.triggers.calls import method_call, not_imported
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import id_for, room_for
from server.tools.importer.triggers.parser import Untranslatable, split_word
from server.tools.importer.triggers.scope import WAYS, Scope
from server.tools.importer.triggers.values import as_lower, quoted


def door(scope: Scope, rest: str) -> list[str]:
    place, rest = split_word(rest)
    written, rest = split_word(rest)
    field, rest = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return not_imported(Room, vnum, "its exit is not changed")
    direction = text_value(scope, written)
    name = next((each for each in WAYS if each.startswith(written.lower() or "?")), written)
    way = as_lower(direction) if direction.constant is None else quoted(exit_name(name) or "?")
    has_way = [f'{way} != ""'] * (direction.constant is None)
    match field.lower():
        case "purge":
            return method_call(scope, room, f"unlink({way})", *has_way)
        case "room":
            if not (id := id_for(scope, Room, to := text_value(scope, split_word(rest)[0]))):
                return not_imported(Room, to, "no exit is made to it")
            return method_call(scope, room, f"link({way}, {id.code})", *has_way, *scope.to_read(id))
        case "flags" if "%" not in rest:
            flags = split_word(rest)[0][:9]
            bits = (
                int(flags) if flags.isdecimal() else sum(1 << "abc".index(a) for a in set(flags) & set("abc"))
            )
            entry = scope.setting.find(Room, int(vnum.code)) if vnum.constant else None
            if bits & 4 and isinstance(entry, Room) and not _has_door(entry, name):
                raise Untranslatable("a locked door that is made in play")
            verb = "lock" if bits & 4 else "close" if bits & 2 else "open"
            return method_call(
                scope, scope.member(room, f"door({way})", "room", may_be_nil=True), f"{verb}()"
            )
        case "flags":
            raise Untranslatable("a door's computed flags")
    return [f"# An exit's {field} cannot be changed in play: {rest}"]


def _has_door(room: Room, way: str) -> bool:
    exit = room.exits.get(WAYS.index(way)) if way in WAYS else None
    return exit is not None and "isdoor" in exit.flags
