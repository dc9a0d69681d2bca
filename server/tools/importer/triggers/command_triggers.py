"""Makes a command for each verb that a command trigger answers."""

import re
from collections.abc import Sequence
from dataclasses import replace

from server.content.compiling import RESERVED_VERBS
from server.text.directions import exit_name
from server.tools.importer.triggers.parser import Block, TriggerText, Untranslatable
from server.tools.importer.triggers.scope import IN_SAME_ROOM, Scope, Setting
from server.tools.importer.triggers.statements import PASS, waits, write_body
from server.tools.importer.triggers.values import Value, constant, negated

# A command's argument is the start of a word. These are the words that it may stand for.
_VERBS = """north east south west up down look get take drop put give open close lock unlock enter leave drink
    eat examine follow kill list buy sell value wear wield remove read say sit stand sleep rest wake quaff use
    push pull climb search flee recall inventory pick pour fill tell whisper cast hold"""
_OTHER_VERB = "\0"


def commands_for(
    source: TriggerText, setting: Setting, block: Block, tests: Sequence[str], handlers: list[str]
) -> dict[str, str]:
    """Returns the code for each verb that a command trigger answers, and adds the handlers that it needs."""
    start = source.argument.lower()
    if not start:
        raise Untranslatable("a command trigger with no command")
    named = re.findall(r"%cmd(?:\.mudcommand)?%\s*[=!/]=\s*(\w+)|(\w+)\s*[=/]=\s*%cmd", source.body.lower())
    verbs = [one or other for one, other in named if start == "*" or (one or other).startswith(start)]
    if start.startswith("*"):
        if _command(_OTHER_VERB, source, setting, block, [], []):
            raise Untranslatable("a trigger that catches every command")
    elif not verbs:
        verbs = [_completed(start)]
    commands: dict[str, str] = {}
    for verb in dict.fromkeys([*verbs, *map(_completed, verbs)]):
        if not re.fullmatch(r"[a-z0-9][\w'-]{0,40}", verb, re.ASCII):
            raise Untranslatable(f"the command word {verb}")
        if code := _command(verb, source, setting, block, tests, handlers):
            if verb in RESERVED_VERBS:
                raise Untranslatable(f"a trigger on {verb}")
            commands.setdefault("take" if verb == "get" else exit_name(verb), code)
    return commands


def command_word(typed: str, meant: str) -> Value:
    return replace(constant(typed), about=constant(meant), field="command")


def _completed(start: str) -> str:
    verbs = _VERBS.split()
    return start if start in verbs else next((verb for verb in verbs if verb.startswith(start)), start)


def _command(
    verb: str, source: TriggerText, setting: Setting, block: Block, tests: Sequence[str], handlers: list[str]
) -> str:
    """Returns the code for one verb, or "" if that would only pass."""
    given = {
        "actor": Value("player", "person", may_be_nil=True),
        "arg": Value("args", "text"),
        "cmd": command_word(verb, _completed(verb)),
    }
    is_for_npcs = verb in setting.survey.performed
    facts = {
        "self.room",
        "player",
        "player.room",
        IN_SAME_ROOM,
        *['player.kind == "player"'] * (not is_for_npcs),
    }
    lines, scope = write_body(Scope(setting, given, "command", facts=facts), block)
    if [line for line in lines if not line.startswith("#")] == [PASS]:
        return ""
    handlers += scope.handlers
    needed = [*tests, *_place_of_object(source.number if setting.kind == "object" else 7)]
    needed += ["player != self"] * (is_for_npcs and setting.kind == "mobile")
    needed += ["!self.is_busy"] * scope.repeats_command + ["!is_waiting()"] * waits(lines)
    passes = " || ".join(negated(Value(test, "test")).code for test in needed)
    return "\n".join([*([f"if ({passes}) {{", f"  {PASS}", "}"] if passes else []), *(lines or ["result;"])])


def _place_of_object(bits: int) -> list[str]:
    """An object's command works while it is worn (1), carried (2) or in the room (4)."""
    worn, held, lying = "self.worn", "self.holder == player", "self.holder == room"
    tests = [["false"], [worn], [held, f"!{worn}"], [held], [lying], [f"{worn} || {lying}"], [f"!{worn}"], []]
    return tests[bits & 7]
