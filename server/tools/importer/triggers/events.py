"""Makes the handlers for the events that a trigger is written for."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from server.tools.importer.records import HOUR
from server.tools.importer.triggers.command_triggers import command_word
from server.tools.importer.triggers.parser import (
    Block,
    Line,
    TriggerText,
    Untranslatable,
    lines_in,
    parse_body,
    returns_zero,
)
from server.tools.importer.triggers.scope import OwnerKind, Scope, Setting, indented
from server.tools.importer.triggers.statements import waits, write_body
from server.tools.importer.triggers.values import Value, all_of, constant, quoted

# The events of each kind of owner, by their letters in a .trg file
_SHARED = {"b": "random", "c": "command", "p": "cast", "q": "leave", "t": "time"}
_LETTERS: dict[OwnerKind, dict[str, str]] = {
    "mobile": _SHARED
    | {"d": "speech", "e": "act", "f": "death", "g": "greet", "h": "greet", "i": "entry", "j": "receive"}
    | {"k": "fight", "l": "hitprcnt", "m": "bribe", "n": "load", "o": "memory", "r": "door", "u": "damage"},
    "object": _SHARED
    | {"f": "timer", "g": "get", "h": "drop", "i": "give", "j": "wear", "l": "remove", "n": "load"}
    | {"s": "consume"},
    "room": _SHARED | {"d": "speech", "f": "reset", "g": "greet", "h": "drop", "r": "door", "s": "login"},
}
_UNHEARD = "gives drops gets puts opens closes wears wields says dead *"  # acts that no event stands for
_NO_CHANCE = ("speech", "act", "hitprcnt", "bribe", "time", "timer", "wear", "remove", "consume")


@dataclass(frozen=True)
class _Event:
    pattern: str
    tests: Sequence[str] = ()
    given: Mapping[str, Value] = field(default_factory=dict)
    veto: Literal["never", "if it blocks", "always"] = "never"
    first: Sequence[str] = ()  # lines for the top of the handler


_ACTOR, _ITEM = Value("actor", "person", may_be_nil=True), Value("item", "item", may_be_nil=True)


def events_of(kind: OwnerKind, bits: int) -> tuple[str, ...]:
    names = (name for letter, name in _LETTERS[kind].items() if bits >> ord(letter) - ord("a") & 1)
    return tuple(dict.fromkeys(names))


def handlers_for(name: str, source: TriggerText, setting: Setting, block: Block) -> list[str]:
    """Returns the top-level code with which a trigger answers one of its events."""
    parts = []
    if name == "load":
        parts.append(f'if (!self.{setting.name}_has_run) {{ after(0.1, "{setting.name}"); }}')
    if name in ("timer", "delay"):
        parts.append(
            f'if (self.{name}) {{ after(self.{name} * {HOUR if name == "timer" else 4}, "{name}"); }}'
        )
    chance = [f"random(1, 100) <= {source.number}"] * (source.number < 100 and name not in _NO_CHANCE)
    parts += (
        _handler(event, setting, block, [*source.tests, *chance]) for event in _events(name, source, setting)
    )
    return parts


def _handler(event: _Event, setting: Setting, block: Block, more: Sequence[str]) -> str:
    is_veto = event.veto == "always" or (event.veto == "if it blocks" and returns_zero(block))
    given = {"actor": _ACTOR} if re.search(r"\bactor\b", event.pattern) else {}
    names = re.findall(r"\b(?:actor|item|victim)\b", event.pattern) * ("die(" not in event.pattern)
    facts = {"self.room", *names, *(test for test in (*event.tests, *more) if test.endswith('== "player"'))}
    in_play = [f"{name}.room" for name in names]

    def written(known: Sequence[str]) -> list[str]:
        mode: Literal["veto", "handler"] = "veto" if is_veto else "handler"
        return write_body(Scope(setting, {**given, **event.given}, mode, facts={*facts, *known}), block)[0]

    lines = written(in_play)
    if not is_veto:  # an earlier handler of the event may have destroyed an NPC or an item
        doubtful = [f"{name}.room" for name in names if f'{name}.kind == "player"' not in facts]
        more = [*(test for test in doubtful if written([*{*in_play} - {test}]) != lines), *more]
    first = [
        line for line in event.first if not line.startswith("my ") or line.split()[1] in "\n".join(lines)
    ]
    # In DG a trigger does not fire again while it waits.
    tests = [*event.tests, *more, *["!is_waiting()"] * waits(lines)]
    pattern = event.pattern.replace(".", ".before_", is_veto)
    head = f"join *{pattern}" + (f" where {all_of(*tests)}" if tests else "")
    return "\n".join([f"{head} {{", *indented([*first, *lines]), "}"])


def _events(name: str, source: TriggerText, setting: Setting) -> Iterator[_Event]:
    kind = setting.kind
    others = ["actor != self"] * (kind == "mobile")
    own, mine = ["who == self"], ["item == self"]
    direction = {"direction": Value("direction", "text", field="lower")}
    match name:
        case "random":
            yield _Event("who.pulse")
        case "time":
            yield _Event(
                "who.new_hour", [f"hour() == {source.number}"], {"time": constant(str(source.number))}
            )
        case "reset":
            yield _Event("who.reset")
        case "load":
            yield _Event(f"who.{setting.name}", own, first=[f"self.{setting.name}_has_run = true;"])
        case "timer":
            yield _Event("who.timer", own)
        case "delay":
            yield _Event("who.delay", own)
        case "login":
            yield _Event("actor.login")
        case "speech":
            # Two NPCs that answered each other at once would never stop.
            is_slow = any(line.word == "wait" for line in lines_in(parse_body(source.body)))
            heard = _hears(source)
            speakers = others if is_slow and heard else ['actor.kind == "player"']
            yield _Event("actor.say(text)", speakers + heard, {"speech": Value("text", "text")})
        case "act":
            yield from _acts(source)
        case "greet":
            way = 'my direction = room.way_to(from) || "none";'
            # One that takes the actor away and back would set itself off again, unless it is for walkers.
            words = [each.word for each in parse_body(source.body) if isinstance(each, Line)]
            if words.count("%teleport%") > 1 and "wait" not in words:
                others.append("from && from.way_to(room)")
            yield _Event("actor.enter(from)", others, direction, "if it blocks", [way])
        case "memory":
            tests = ["contains(self.remembered || [], actor)"]
            yield _Event("actor.enter(from)", tests, first=["remove(self.remembered, actor);"])
        case "entry":
            if returns_zero(parse_body(source.body)):
                raise Untranslatable("an entry trigger that returns 0")
            yield _Event("who.enter(from)", own)
        case "leave":
            tests = others + ["self.holder == room"] * (kind == "object")
            yield _Event(
                "actor.leave(to)", tests, direction, "always", ['my direction = room.way_to(to) || "none";']
            )
        case "door":
            for verb in ("open", "close", "lock", "unlock"):
                given = {
                    "direction": Value("door.id", "text", field="lower"),
                    "cmd": command_word(verb, verb),
                }
                yield _Event(f"actor.{verb}(door)", [*others, 'door.kind == "door"'], given, "always")
        case "receive":
            yield _Event(
                "actor.give(item, to)", ["to == self", "!item.coins"], {"object": _ITEM}, "if it blocks"
            )
        case "bribe":
            tests = ["to == self", f"(item.coins || 0) >= {max(source.number, 1)}"]
            amount = {"amount": Value("amount", "number")}
            yield _Event("actor.give(item, to)", tests, amount, "always", ["my amount = item.coins;"])
        case "death":
            yield _Event("who.die(actor)", own)
        case "fight":
            yield _Event("who.hit(actor, damage)", own)
        case "hitprcnt":
            yield _Event(
                "who.hit(actor, damage)", [*own, f"self.health * 100 <= self.max_health * {source.number}"]
            )
        case "drop" if kind == "room":
            yield _Event("actor.drop(item)", given={"object": _ITEM}, veto="if it blocks")
        case "get" | "drop" | "wear" | "remove":
            yield _Event(f"actor.{'take' if name == 'get' else name}(item)", mine, veto="if it blocks")
        case "give":
            victim = {"victim": Value("victim", "person", may_be_nil=True)}
            yield _Event("actor.give(item, victim)", mine, victim, "if it blocks")
        case "consume" if "%command%" not in source.body.lower():
            yield _Event("actor.eat(item)", mine, veto="always")
        case _:
            raise Untranslatable(f"the event {name}")


def _phrases(source: TriggerText) -> list[str]:
    """Returns what a speech or an act must mention. With the number 0, the argument is one phrase."""
    if not source.number:
        return [source.argument]
    return [quote or word for quote, word in re.findall(r'"([^"]*)"?|([^\s"]+)', source.argument)]


def _mentions(phrases: Sequence[str]) -> str:
    listed = ", ".join(map(quoted, phrases))
    return f"mentions(text, {listed if len(phrases) == 1 else f'[{listed}]'})"


def _hears(source: TriggerText) -> list[str]:
    return [] if source.argument.startswith("*") else [_mentions(_phrases(source))]


def _acts(source: TriggerText) -> Iterator[_Event]:
    """An act trigger reads what its owner sees. Here that is an event, chosen by the words."""
    patterns: dict[str, list[str]] = {}
    for phrase in _phrases(source):
        words = set(re.findall(r"\w+|\*", phrase.lower()))
        if not words.isdisjoint(_UNHEARD.split()):
            raise Untranslatable(f"an act trigger on {phrase}")
        if words & {"entered", "reconnected"}:
            patterns["actor.login"] = []
        elif words & {"arrives", "arrived", "appears"}:
            patterns["actor.enter(from)"] = []
        elif "leaves" in words:
            patterns["actor.leave(to)"] = []
        else:  # a social does not tell scripts whom it is aimed at
            patterns.setdefault("actor.emote(text)", []).append(re.sub(r"(?i)\s+your?\b.*", "", phrase))
    for pattern, phrases in patterns.items():
        given = {"arg": Value("text", "text")} if phrases else {}
        if read := re.search(rf"(?i)%(victim|object|target{'' if phrases else '|arg'})\b", source.body):
            raise Untranslatable(f"%{read[1]}% in an act trigger")
        yield _Event(pattern, ['actor.kind == "player"', *([_mentions(phrases)] if phrases else [])], given)
