"""Chooses the translation for a line of a trigger that acts on the world."""

import re
from collections.abc import Callable
from dataclasses import replace

from server.tools.importer.records import HOUR, Room
from server.tools.importer.triggers.calls import for_target, method_call, not_imported
from server.tools.importer.triggers.door_commands import door
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import room_for
from server.tools.importer.triggers.health_commands import cast_spell, damage, wound
from server.tools.importer.triggers.message_commands import asound, echo, echoaround, send, zoneecho
from server.tools.importer.triggers.parser import Line, Untranslatable, split_word
from server.tools.importer.triggers.player_commands import perform
from server.tools.importer.triggers.scope import Scope
from server.tools.importer.triggers.thing_commands import goto, junk, load, purge, teleport
from server.tools.importer.triggers.values import Value, as_number, bound, safe

Command = Callable[[Scope, str], list[str]]


_LACKING = """attach context dg_affect dg_letter extract hunt makeuid recho set setval transform
    log"""
# Those that move or destroy things, and so are unfit for a veto
DISTURBING = ("purge", "teleport", "force", "goto", "at", "junk", "door", "move", "damage")


def script_command(word: str) -> str:
    """Returns the name of a command for scripts, which is written as in %echo%, mecho, oecho or wecho."""
    name = word.strip("%") if word.startswith("%") else word[1:] if word[:1] in "mow" else ""
    name = "echoaround" if name == "echoround" else name
    return name if name in _COMMANDS or name in _LACKING.split() else word if word == "junk" else ""


def command(scope: Scope, line: Line) -> list[str]:
    name = script_command(line.word)
    if name in _COMMANDS:
        return _COMMANDS[name](scope, line.rest)
    if line.word == "dg_cast":
        return cast_spell(scope, scope.owner, line.rest)
    if name or (line.word in _LACKING.split() and line.word not in ("hunt", "log")):
        raise Untranslatable(f"the command {line.word}")
    written = f"{line.word} {line.rest}".strip()
    if scope.setting.kind != "mobile":
        return [f"# This was no command, and did nothing: {written}"]
    if scope.elsewhere:
        raise Untranslatable(f"{line.word} in another room")
    return perform(scope, scope.owner, written)


def _at(scope: Scope, rest: str) -> list[str]:
    place, rest = split_word(rest)
    word, rest = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return not_imported(Room, vnum, f"this is not done there: {word} {rest}")
    before, scope.elsewhere = scope.elsewhere, room
    lines = command(scope, Line(word.lower(), rest))
    scope.elsewhere = before
    return lines


def _timer(scope: Scope, rest: str) -> list[str]:
    hours = as_number(text_value(scope, split_word(rest)[0]))
    if hours.isdigit():
        return method_call(scope, scope.owner, f'after({min(max(int(hours), 1), 10**5) * HOUR}, "timer")')
    return method_call(scope, scope.owner, f'after(min(max({hours}, 1), 1e5) * {HOUR}, "timer")')


def _delay(scope: Scope, pulses: str) -> list[str]:
    """Translates ROM's `mob delay`, which counts in fours of seconds, or with no time `mob cancel`."""
    seconds = 4 * int(pulses) if re.fullmatch("[0-9]{1,6}", pulses) else 0
    return method_call(scope, scope.owner, f'after({seconds}, "delay")' if seconds else 'cancel("delay")')


def _remember(scope: Scope, rest: str) -> list[str]:
    word, command = split_word(rest)
    if command:
        raise Untranslatable("mremember with a command")

    def add(who: Value) -> list[str]:
        tests = (*scope.to_use(who), f"!contains(self.remembered || [], {who.code})")
        return scope.guarded(tests, f"self.remembered = slice(self.remembered || [], -99) + [{who.code}];")

    return for_target(scope, word, add)


def _forget(scope: Scope, rest: str) -> list[str]:
    return for_target(
        scope, split_word(rest)[0], lambda who: [f"remove(self.remembered || [], {safe(who)});"]
    )


def _force(scope: Scope, rest: str) -> list[str]:
    word, line = split_word(rest)
    if script_command(split_word(line)[0].lower()) not in ("", "junk"):
        raise Untranslatable(f"%force% with {split_word(line)[0]}")

    def force(target: Value) -> list[str]:
        has_looked = line.lower().strip() == "look" and f"#{target.code} has seen the room" in scope.facts
        if target.type in ("item", "room") or has_looked:
            return []
        tests = (f'{bound(target.code)}.kind != "item"',) * (target.type == "thing")
        return perform(scope, replace(target, needs=(*scope.to_read(target), *tests)), line)

    return for_target(scope, word, force)


_COMMANDS: dict[str, Command] = {
    "asound": asound,
    "at": _at,
    "damage": damage,
    "delay": _delay,
    "door": door,
    "echo": echo,
    "echoaround": echoaround,
    "force": _force,
    "forget": _forget,
    "remember": _remember,
    "goto": goto,
    "junk": junk,
    "load": load,
    "move": goto,
    "purge": purge,
    "send": send,
    "teleport": teleport,
    "timer": _timer,
    "wound": wound,
    "zoneecho": zoneecho,
}
