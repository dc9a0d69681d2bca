"""Translates the commands that show text, such as %echo% and %send%."""

import re

from server.tools.importer.records import Room
from server.tools.importer.triggers.calls import for_target, method_call, not_imported
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import room_for
from server.tools.importer.triggers.parser import split_word
from server.tools.importer.triggers.scope import Scope
from server.tools.importer.triggers.values import Value, as_text


def _message(scope: Scope, text: str) -> str:
    code = as_text(text_value(scope, text))
    return (
        f"sentence({code})" if code.startswith("the(") else re.sub(r'^"[a-z]', lambda a: a[0].upper(), code)
    )


def echo(scope: Scope, text: str) -> list[str]:
    return method_call(scope, scope.here, f"tell({_message(scope, text)})")


def send(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    return for_target(
        scope, word, lambda target: method_call(scope, target, f"tell({_message(scope, text)})")
    )


def echoaround(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    return for_target(
        scope,
        word,
        lambda who: method_call(scope, scope.room_of(who), f"tell({_message(scope, text)}, {who.code})"),
    )


def zoneecho(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, word))):
        return not_imported(Room, vnum, f"its zone is not told: {text}")
    zone = Value("zone", "room") if room.code == "room" else scope.member(room, "zone", "room")
    return method_call(scope, zone, f"tell({_message(scope, text)})")


def asound(scope: Scope, text: str) -> list[str]:
    here = scope.here
    tell = f"  {here.code}.exit(each).tell({_message(scope, text)});"
    return scope.guarded(scope.to_use(here), f"for (each in {here.code}.exits()) {{", tell, "}")
