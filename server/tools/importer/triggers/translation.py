"""Translates a whole trigger: a handler or some commands for each of its events."""

from collections.abc import Callable
from dataclasses import dataclass, field

from scripts.errors import ScriptError, Source
from scripts.mogemoge.compiler import compile_command, compile_script
from server.tools.importer.triggers.command_triggers import commands_for
from server.tools.importer.triggers.events import handlers_for
from server.tools.importer.triggers.parser import TriggerText, Untranslatable, parse_body
from server.tools.importer.triggers.scope import Setting
from server.tools.importer.triggers.statements import PASS


@dataclass
class Translation:
    script: str = ""
    commands: dict[str, str] = field(default_factory=dict)


def translate(source: TriggerText, setting: Setting) -> Translation:
    """Raises Untranslatable unless all of the trigger can be translated."""
    if not source.events:
        raise Untranslatable("a trigger with no event")
    block, result = parse_body(source.body), Translation()
    parts: list[str] = []
    for name in source.events:
        if name == "command":
            result.commands = commands_for(source, setting, block, source.tests, parts)
            continue
        parts += handlers_for(name, source, setting, block)
    result.script = "\n\n".join(dict.fromkeys(parts))
    _require_within_limits(compile_script, result.script)
    for code in result.commands.values():
        _require_within_limits(compile_command, code)
    return result


def chained(first: str, second: str) -> str:
    """Returns the code of a command that runs `second` wherever `first` would pass."""
    rest = second.splitlines() + ["result;"] * (second.splitlines()[-1] not in (PASS, "result;"))
    lines = []
    for line in first.splitlines():
        lines += [line.removesuffix(PASS) + each for each in rest] if line.strip() == PASS else [line]
    _require_within_limits(compile_command, code := "\n".join(lines))
    return code


def _require_within_limits(compile: Callable[[Source], object], code: str) -> None:
    try:
        compile(Source("the translation", code))
    except ScriptError as error:
        raise Untranslatable(f"a limit of Mogemoge ({error.message})") from None
