"""Translates the commands that players type, when a trigger has someone give one."""

import re

from server.text.directions import DIRECTIONS, exit_name
from server.tools.importer.triggers.calls import method_call
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.health_commands import cast_spell
from server.tools.importer.triggers.message_commands import send
from server.tools.importer.triggers.parser import Untranslatable, split_word
from server.tools.importer.triggers.scope import IN_SAME_ROOM, Scope
from server.tools.importer.triggers.values import Value, as_text, quoted

_SKILLS = "backstab bash kick order quaff recite rescue steal track hide sneak pick"
_POSTURES = {"sleep": "lies down and falls asleep.", "wake": "wakes up."}
_OUR_WORDS = {"hold": "wear", "grab": "wear", "rem": "remove", "fol": "follow", "murder": "kill"}
_OUR_WORDS |= {"gossip": "shout", "holler": "shout", "yell": "shout", "mkill": "kill", "mfollow": "follow"}


def perform(scope: Scope, actor: Value, line: str) -> list[str]:
    """Translates a command of the kind that players type."""
    word, rest = split_word(line)
    if word[:1] in ("'", ":"):
        word, rest = "say" if word[0] == "'" else "emote", line[1:]
    word = _OUR_WORDS.get(word.lower(), word if "%" in word else word.lower())
    if word in _SKILLS.split():
        raise Untranslatable(f"the command {word}")
    match word:
        case "say" | "emote" if rest:
            return method_call(scope, actor, f"{word}({as_text(text_value(scope, rest))})")
        case "sleep" | "wake":
            return method_call(scope, actor, f"emote({quoted(_POSTURES[word])})")
        case "cast":
            return cast_spell(scope, actor, rest)
        case "tell" if actor.code == "self":
            name, words = split_word(rest)
            return send(scope, f'{name} %self.name% tells you, "{words}"')
        case "assist":
            name = split_word(rest)[0]
            if not re.fullmatch(r"%[\w.]+%", name):
                raise Untranslatable("assist with a name")
            word, rest = "kill", f"{name.removesuffix('%').removesuffix('.name')}.fighting%"
        case "give" if " to " not in rest and " " in rest.strip():
            rest = " to ".join(rest.strip().rsplit(" ", 1))
    lines = method_call(scope, actor, f"do({as_text(text_value(scope, f'{word} {rest}'.strip()))})")
    handled = scope.given.get("cmd")
    if scope.mode == "command" and handled and ("%" in word or exit_name(word) == handled.constant):
        scope.repeats_command = True
        lines = ["self.is_busy = true;", *lines, "if (self.room) { self.is_busy = nil; }"]
    if word in ("eat", "drink", "sell", "junk") or word.startswith("xx") or "%" in word:  # things may be gone
        kept = {f"{actor.code}.room", *["self.room"] * (scope.setting.kind == "mobile")}
        scope.facts = {fact for fact in scope.facts if fact in kept or not fact.endswith(".room")}
    if exit_name(word) in DIRECTIONS or word == "flee":
        scope.facts.discard(IN_SAME_ROOM)
    scope.forget_finds()
    return lines
