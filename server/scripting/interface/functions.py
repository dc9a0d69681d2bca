"""The functions that have no subject: the answers of commands and vetoes, texts, and the time."""

import re

from scripts.errors import ScriptError, quote
from scripts.mogemoge import List, Value, describe
from scripts.mogemoge.values import check_text
from server.scripting.interface.arguments import paid_text, text_of
from server.scripting.interface.table import method
from server.scripting.mogemoge.proxies import EntityProxy
from server.scripting.mogemoge.verbs import ScriptRefusal
from server.scripting.mogemoge.vetoes import ScriptBlock
from server.scripting.runtime import Runtime
from server.text import colours, english
from server.world.entities import Thing

_WORD = re.compile(r"\w+")


@method("")
def refuse(runtime: Runtime, _: None, text: Value) -> None:
    if runtime.execution.purpose not in ("command", "veto"):
        hint = "By the time of any other event, the deed is done."
        raise ScriptError("refuse() is for commands, and for handlers such as before_take", hint=hint)
    raise ScriptRefusal(paid_text(runtime, "You can't do that." if text is None else text, 1))


@method("")
def block(runtime: Runtime, _: None) -> None:
    _require_veto(runtime, "block")
    if runtime.execution.purpose == "veto":
        raise ScriptBlock


@method("")
def allow(runtime: Runtime, _: None) -> None:
    _require_veto(runtime, "allow")
    if runtime.execution.purpose == "veto":
        runtime.execution.purpose = "decided"


def _require_veto(runtime: Runtime, name: str) -> None:
    if runtime.execution.purpose in ("command", "loading"):
        raise ScriptError(f"{name}() is for handlers such as before_take")


@method("")
def is_waiting(runtime: Runtime, _: None) -> bool:
    runtime.world.subscriptions.read_time()
    runner, place = runtime.execution.runner, runtime.run.call_place
    return bool(runner and place and runtime.waits.is_waiting(runner.owner, place.source))


@method("")
def the(runtime: Runtime, _: None, subject: Value) -> str:
    if subject is None:
        return "someone"
    if not isinstance(subject, EntityProxy):
        raise ScriptError(f"the() needs a thing or a player, not {describe(subject)}")
    return subject.owner.name if isinstance(subject.owner, Thing) else subject.owner.label


@method("")
def sentence(runtime: Runtime, _: None, text: Value) -> str:
    return english.sentence(paid_text(runtime, text, 0))


@method("")
def mentions(runtime: Runtime, _: None, text: Value, phrases: Value) -> bool:
    def spaced(value: Value) -> str:
        line = text_of(value, "mentions")
        runtime.execution.charge(4 + len(line) // 8)
        return f" {' '.join(_WORD.findall(colours.without_colour(line).casefold()))} "

    said = spaced(text)
    wanted = map(spaced, phrases.items if isinstance(phrases, List) else [phrases])
    return any(phrase.strip() and phrase in said for phrase in wanted)


@method("")
def colour(runtime: Runtime, _: None, look: Value, text: Value) -> str:
    names = tuple(dict.fromkeys(text_of(look, "colour")[:200].split()))
    if unknown := [name for name in names if not colours.is_known(name)]:
        known = english.listed((*colours.COLOURS, *colours.EMPHASES))
        raise ScriptError(
            f"there is no colour {quote(unknown[0])}", hint=f"The first argument can be {known}."
        )
    if text is None:
        raise ScriptError("colour() needs a colour and a text", hint='For example: colour("red", "Stop!")')
    result = colours.coloured(paid_text(runtime, text, 0), names)
    check_text(len(result))
    return result


@method("")
def now(runtime: Runtime, _: None) -> float:
    runtime.world.subscriptions.read_time()
    return runtime.world.clock.now()


@method("")
def hour(runtime: Runtime, _: None) -> int:
    return runtime.world.hour()
