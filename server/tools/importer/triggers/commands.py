"""Translates the lines of a trigger that act on the world."""

import re
from collections.abc import Callable
from dataclasses import replace

from server.text.directions import DIRECTIONS, exit_name
from server.tools.importer.records import Entry, Mobile, Object, Room
from server.tools.importer.triggers.expressions import text_value
from server.tools.importer.triggers.fields import KIND_NAMES, id_for, room_for, target_for
from server.tools.importer.triggers.parser import Line, Untranslatable, split_word
from server.tools.importer.triggers.scope import HOUR, IN_SAME_ROOM, WAYS, Scope, indented
from server.tools.importer.triggers.values import (
    PRODUCT,
    Value,
    as_lower,
    as_number,
    as_text,
    bound,
    quoted,
    safe,
)

Command = Callable[[Scope, str], list[str]]

# The least and the most that a spell takes from its victim. One that heals takes less than nothing.
_SPELLS = {"magic missile": (2, 9), "chill touch": (2, 9), "burning hands": (6, 27), "acid blast": (20, 80)}
_SPELLS |= {"shocking grasp": (10, 45), "lightning bolt": (14, 63), "call lightning": (14, 63)}
_SPELLS |= {"color spray": (18, 81), "colour spray": (18, 81), "fireball": (22, 99), "harm": (16, 72)}
_SPELLS |= {"energy drain": (1, 10), "dispel evil": (12, 54), "dispel good": (12, 54), "flamestrike": (6, 48)}
_SPELLS |= {"cause light": (1, 8), "cause serious": (2, 16), "cause critical": (3, 24), "earthquake": (2, 16)}
_SPELLS |= {"cure light": (-9, -2), "cure serious": (-16, -2), "cure critic": (-27, -6), "heal": (-124, -103)}
_SPELLS |= {"cure critical": _SPELLS["cure critic"]}

_LACKING = """attach context dg_affect dg_letter extract hunt makeuid recho set setval transform
    log"""
_SKILLS = "backstab bash kick order quaff recite rescue steal track hide sneak pick"
_POSTURES = {"sleep": "lies down and falls asleep.", "wake": "wakes up."}
_OUR_WORDS = {"hold": "wear", "grab": "wear", "rem": "remove", "fol": "follow", "murder": "kill"}
_OUR_WORDS |= {"gossip": "shout", "holler": "shout", "yell": "shout", "mkill": "kill", "mfollow": "follow"}
DISTURBING = (
    "purge",
    "teleport",
    "force",
    "goto",
    "at",
    "junk",
    "door",
    "move",
    "damage",
)  # unfit for a veto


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
        return _cast(scope, scope.owner, line.rest)
    if name or (line.word in _LACKING.split() and line.word not in ("hunt", "log")):
        raise Untranslatable(f"the command {line.word}")
    written = f"{line.word} {line.rest}".strip()
    if scope.setting.kind != "mobile":
        return [f"# This was no command, and did nothing: {written}"]
    if scope.elsewhere:
        raise Untranslatable(f"{line.word} in another room")
    return _perform(scope, scope.owner, written)


def _missing(kind: type[Entry], vnum: Value, instead: str) -> list[str]:
    return [f"# The {KIND_NAMES[kind]} {vnum.constant} was not imported, so {instead}."]


def _message(scope: Scope, text: str) -> str:
    code = as_text(text_value(scope, text))
    return (
        f"sentence({code})" if code.startswith("the(") else re.sub(r'^"[a-z]', lambda a: a[0].upper(), code)
    )


def _call(scope: Scope, subject: Value, call: str, *tests: str) -> list[str]:
    is_bare = subject.code == "self" and call.startswith(("say(", "emote(", "do("))
    line = f"{call};" if is_bare else f"{bound(subject.code)}.{call};"
    is_lenient = call.startswith("tell(") and scope.is_player(subject)  # who may be logged out
    return scope.guarded((*(scope.to_read if is_lenient else scope.to_use)(subject), *tests), line)


def _for_target(
    scope: Scope, word: str, act: Callable[[Value], list[str]], is_local: bool = False
) -> list[str]:
    """Acts on what a word names. `all` is everyone here but the owner."""
    if word.lower() == "all":
        people = scope.member(scope.here, f"people({'self' * (scope.setting.kind == 'mobile')})", "person")
        body = act(Value("each", "person"))
        return scope.guarded(people.needs, f"for (each in {people.code}) {{", *indented(body), "}") * bool(
            body
        )
    value = text_value(scope, word)
    if value.type == "nil":
        return [f"# Nothing sets {word} here, so a line that needed it is left out."]
    target = target_for(scope, value, is_local)
    if target.field == "random":
        body = act(Value("each", "person", may_be_nil=True, is_found=True))
        return [f"for (each in [{safe(target)}]) {{", *indented(body), "}"]
    return act(target)


def _echo(scope: Scope, text: str) -> list[str]:
    return _call(scope, scope.here, f"tell({_message(scope, text)})")


def _send(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    return _for_target(scope, word, lambda target: _call(scope, target, f"tell({_message(scope, text)})"))


def _echoaround(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    return _for_target(
        scope,
        word,
        lambda who: _call(scope, scope.room_of(who), f"tell({_message(scope, text)}, {who.code})"),
    )


def _zoneecho(scope: Scope, rest: str) -> list[str]:
    word, text = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, word))):
        return _missing(Room, vnum, f"its zone is not told: {text}")
    zone = Value("zone", "room") if room.code == "room" else scope.member(room, "zone", "room")
    return _call(scope, zone, f"tell({_message(scope, text)})")


def _asound(scope: Scope, text: str) -> list[str]:
    here = scope.here
    tell = f"  {here.code}.exit(each).tell({_message(scope, text)});"
    return scope.guarded(scope.to_use(here), f"for (each in {here.code}.exits()) {{", tell, "}")


def _load(scope: Scope, rest: str) -> list[str]:
    sort, rest = split_word(rest)
    word, rest = split_word(rest)
    receiver, place = split_word(rest)
    if not sort or sort.lower() not in ("mob"[: len(sort)], "obj"[: len(sort)]):
        return [f"# This named neither mob nor obj, and did nothing: %load% {sort} {word}"]
    kind = Mobile if sort.lower().startswith("m") else Object
    if not (id := id_for(scope, kind, vnum := text_value(scope, word))):
        return _missing(kind, vnum, "none is made here")

    def spawn(holder: Value) -> list[str]:
        made, tests = f"spawn({id.code})", scope.to_read(id)
        if holder.type in ("item", "thing"):
            if holder.type == "item":
                raise Untranslatable("%load% into a container")
            tests += (f'{bound(holder.code)}.kind != "item"',)
        if holder.type != "room" and place and not place.lower().startswith("inv"):
            if scope.setting.kind == "object" and scope.mode == "veto":  # which wearing may set off again
                raise Untranslatable("%load% onto a place of the body, in a trigger that can block")
            return _call(scope, holder, f'do("wear " + {bound(holder.code)}.{made}.name)', *tests)
        return _call(scope, holder, made, *tests)

    if kind is Mobile:
        return spawn((receiver and room_for(scope, text_value(scope, receiver))) or scope.here)
    if receiver and receiver != "room":
        return _for_target(scope, receiver, spawn)
    item = scope.setting.find(Object, int(vnum.code)) if vnum.constant else None
    is_fixed = isinstance(item, Object) and not item.portable
    return spawn(scope.owner if scope.setting.kind == "mobile" and not (is_fixed or receiver) else scope.here)


def _destroy(scope: Scope, target: Value) -> list[str]:
    if target.type == "room":
        return []
    is_thing = target.type == "item" or target.code == "self"
    lines = _call(scope, target, "destroy()", *[f'{bound(target.code)}.kind != "player"'] * (not is_thing))
    scope.facts.discard(f"{target.code}.room")
    scope.forget_finds()
    return lines


def _purge(scope: Scope, rest: str) -> list[str]:
    if not (word := split_word(rest)[0]):
        things = scope.member(scope.here, "contents()", "thing")
        scope.facts = {fact for fact in scope.facts if fact == "self.room" or not fact.endswith(".room")}
        loop = f"for (each in {things.code}) {{", "  if (each != self) { each.destroy(); }", "}"
        return scope.guarded(things.needs, *loop)
    if "%" not in word and word.lower() not in ("self", "me") and scope.setting.kind == "mobile":
        found = f"{bound(scope.here.code)}.find({quoted(word)}) || self.find({quoted(word)})"
        return _destroy(scope, Value(found, "thing", scope.to_use(scope.here), True, is_found=True))
    return _for_target(scope, word, lambda target: _destroy(scope, target), is_local=True)


def _junk(scope: Scope, rest: str) -> list[str]:
    word = split_word(rest)[0]
    if word.lower().partition(".")[0] == "all":
        each = Value("each", "item", is_found=True)
        tests = [f"each.is_called({as_text(text_value(scope, word[4:]))})"] if word[4:] else []
        return ["for (each in self.items()) {", *indented(_call(scope, each, "destroy()", *tests)), "}"]
    value = text_value(scope, word)
    if value.type == "item" or (value.about and value.about.type == "item"):
        return _destroy(scope, value.about or value)
    return _destroy(
        scope, replace(scope.member(scope.owner, f"find({as_text(value)})", "item", True), is_found=True)
    )


def _move(scope: Scope, target: Value, place: str) -> list[str]:
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return _missing(Room, vnum, "nobody is moved there")
    if target.type == "room":
        return []
    to = found[1] if (found := re.fullmatch(r"zone\.room\((.*)\)", room.code)) else room.code
    lines = _call(scope, target, f"move({to})", *scope.to_read(room))
    scope.forget_finds()
    scope.facts = scope.facts - {IN_SAME_ROOM} | {f"#{target.code} has seen the room"}
    return lines


def _teleport(scope: Scope, rest: str) -> list[str]:
    word, place = split_word(rest)
    return _for_target(scope, word, lambda target: _move(scope, target, split_word(place)[0]))


def _goto(scope: Scope, rest: str) -> list[str]:
    return _move(scope, scope.owner, split_word(rest)[0])


def _at(scope: Scope, rest: str) -> list[str]:
    place, rest = split_word(rest)
    word, rest = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return _missing(Room, vnum, f"this is not done there: {word} {rest}")
    before, scope.elsewhere = scope.elsewhere, room
    lines = command(scope, Line(word.lower(), rest))
    scope.elsewhere = before
    return lines


def _harm(scope: Scope, target: Value, amount: str, is_gain: bool | None, by: str = "") -> list[str]:
    """Changes someone's health by an amount, of which `is_gain` is None if it may have either sign."""
    if target.type in ("item", "room"):
        return []
    health = f"{bound(target.code)}.health"
    tests = () if scope.is_player(target) else (health,)
    if is_gain is False:
        return _call(scope, target, f"hurt({amount}{by})", *tests)
    change = f"{health} = {health} {'+' if is_gain else '-'} {bound(amount, PRODUCT)};"
    return scope.guarded((*scope.to_use(target), *tests), change)


def _damage(scope: Scope, rest: str) -> list[str]:
    word, rest = split_word(rest)
    amount = as_number(value := text_value(scope, split_word(rest)[0]))
    is_gain = amount.startswith("-") if value.constant is not None or amount.startswith("random(") else None
    amount = amount[1:] if is_gain else amount
    return _for_target(scope, word, lambda target: _harm(scope, target, amount, is_gain))


def _wound(scope: Scope, rest: str) -> list[str]:
    """Translates ROM's `mob damage`, which kills only if it is told to."""
    word, least, most, *kill = [*rest.split(), "", "", ""]
    low, high = sorted(int(each) if re.fullmatch("[0-9]{1,9}", each) else 0 for each in (least, most))

    def harm(target: Value) -> list[str]:
        roll = f"random({low}, {high})"
        return _harm(
            scope,
            target,
            roll if any(kill) else f"min({roll}, max({bound(target.code)}.health - 1, 0))",
            False,
        )

    return _for_target(scope, word, harm)


def _cast(scope: Scope, caster: Value, rest: str) -> list[str]:
    found = re.fullmatch(r"""\s*(?:['"]([^'"]*)['"]?|(\S+))\s*(.*)""", rest)
    name = (found[1] or found[2] or "").lower() if found else ""
    if not (found and name and (spell := next((each for each in _SPELLS if each.startswith(name)), None))):
        raise Untranslatable(f"the spell '{name}'")
    low, high = _SPELLS[spell]
    amount = f"random({low}, {high})" if low > 0 else f"random({-high}, {-low})"

    def strike(target: Value) -> list[str]:
        if low < 0:
            return _harm(scope, target, amount, True) + _call(scope, target, 'tell("You feel better.")')
        told = _call(scope, target, f'tell("You are struck by {spell}!")')
        return told + _harm(scope, target, amount, False, f", {caster.code}" * (caster.type == "person"))

    if word := split_word(found[3])[0]:
        return _for_target(scope, word, strike)
    return strike(caster) if low < 0 else _for_target(scope, "%self.fighting%", strike)


def _door(scope: Scope, rest: str) -> list[str]:
    place, rest = split_word(rest)
    written, rest = split_word(rest)
    field, rest = split_word(rest)
    if not (room := room_for(scope, vnum := text_value(scope, place))):
        return _missing(Room, vnum, "its exit is not changed")
    direction = text_value(scope, written)
    name = next((each for each in WAYS if each.startswith(written.lower() or "?")), written)
    way = as_lower(direction) if direction.constant is None else quoted(exit_name(name) or "?")
    has_way = [f'{way} != ""'] * (direction.constant is None)
    match field.lower():
        case "purge":
            return _call(scope, room, f"unlink({way})", *has_way)
        case "room":
            if not (id := id_for(scope, Room, to := text_value(scope, split_word(rest)[0]))):
                return _missing(Room, to, "no exit is made to it")
            return _call(scope, room, f"link({way}, {id.code})", *has_way, *scope.to_read(id))
        case "flags" if "%" not in rest:
            flags = split_word(rest)[0][:9]
            bits = (
                int(flags) if flags.isdecimal() else sum(1 << "abc".index(a) for a in set(flags) & set("abc"))
            )
            entry = scope.setting.find(Room, int(vnum.code)) if vnum.constant else None
            if bits & 4 and isinstance(entry, Room) and not _has_door(entry, name):
                raise Untranslatable("a locked door that is made in play")
            verb = "lock" if bits & 4 else "close" if bits & 2 else "open"
            return _call(scope, scope.member(room, f"door({way})", "room", may_be_nil=True), f"{verb}()")
        case "flags":
            raise Untranslatable("a door's computed flags")
    return [f"# An exit's {field} cannot be changed in play: {rest}"]


def _has_door(room: Room, way: str) -> bool:
    exit = room.exits.get(WAYS.index(way)) if way in WAYS else None
    return exit is not None and "isdoor" in exit.flags


def _timer(scope: Scope, rest: str) -> list[str]:
    hours = as_number(text_value(scope, split_word(rest)[0]))
    if hours.isdigit():
        return _call(scope, scope.owner, f'after({min(max(int(hours), 1), 10**5) * HOUR}, "timer")')
    return _call(scope, scope.owner, f'after(min(max({hours}, 1), 1e5) * {HOUR}, "timer")')


def _delay(scope: Scope, pulses: str) -> list[str]:
    """Translates ROM's `mob delay`, which counts in fours of seconds, or with no time `mob cancel`."""
    seconds = 4 * int(pulses) if re.fullmatch("[0-9]{1,6}", pulses) else 0
    return _call(scope, scope.owner, f'after({seconds}, "delay")' if seconds else 'cancel("delay")')


def _remember(scope: Scope, rest: str) -> list[str]:
    word, command = split_word(rest)
    if command:
        raise Untranslatable("mremember with a command")

    def add(who: Value) -> list[str]:
        tests = (*scope.to_use(who), f"!contains(self.remembered || [], {who.code})")
        return scope.guarded(tests, f"self.remembered = slice(self.remembered || [], -99) + [{who.code}];")

    return _for_target(scope, word, add)


def _forget(scope: Scope, rest: str) -> list[str]:
    return _for_target(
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
        return _perform(scope, replace(target, needs=(*scope.to_read(target), *tests)), line)

    return _for_target(scope, word, force)


def _perform(scope: Scope, actor: Value, line: str) -> list[str]:
    """Translates a command of the kind that players type."""
    word, rest = split_word(line)
    if word[:1] in ("'", ":"):
        word, rest = "say" if word[0] == "'" else "emote", line[1:]
    word = _OUR_WORDS.get(word.lower(), word if "%" in word else word.lower())
    if word in _SKILLS.split():
        raise Untranslatable(f"the command {word}")
    match word:
        case "say" | "emote" if rest:
            return _call(scope, actor, f"{word}({as_text(text_value(scope, rest))})")
        case "sleep" | "wake":
            return _call(scope, actor, f"emote({quoted(_POSTURES[word])})")
        case "cast":
            return _cast(scope, actor, rest)
        case "tell" if actor.code == "self":
            name, words = split_word(rest)
            return _send(scope, f'{name} %self.name% tells you, "{words}"')
        case "assist":
            name = split_word(rest)[0]
            if not re.fullmatch(r"%[\w.]+%", name):
                raise Untranslatable("assist with a name")
            word, rest = "kill", f"{name.removesuffix('%').removesuffix('.name')}.fighting%"
        case "give" if " to " not in rest and " " in rest.strip():
            rest = " to ".join(rest.strip().rsplit(" ", 1))
    lines = _call(scope, actor, f"do({as_text(text_value(scope, f'{word} {rest}'.strip()))})")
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


_COMMANDS: dict[str, Command] = {
    "asound": _asound,
    "at": _at,
    "damage": _damage,
    "delay": _delay,
    "door": _door,
    "echo": _echo,
    "echoaround": _echoaround,
    "force": _force,
    "forget": _forget,
    "remember": _remember,
    "goto": _goto,
    "junk": _junk,
    "load": _load,
    "move": _goto,
    "purge": _purge,
    "send": _send,
    "teleport": _teleport,
    "timer": _timer,
    "wound": _wound,
    "zoneecho": _zoneecho,
}
