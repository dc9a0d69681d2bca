"""Rewrites a MOBprogram of ROM, Merc or SMAUG as a DG trigger, which says the same in other words."""

import re

from server.tools.importer.records import Object
from server.tools.importer.script_records import Program
from server.tools.importer.triggers.parser import LONGEST_LINE, TriggerText, Untranslatable
from server.tools.importer.triggers.scope import WAYS, Setting
from server.tools.importer.triggers.values import quoted

_EVENTS = {"rand": "random", "all_greet": "greet", "grall": "greet", "hpcnt": "hitprcnt", "hour": "time"}
_EVENTS |= {"exit": "leave", "exall": "leave", "repop": "load"}
_SAME_EVENTS = "act bribe death delay drop entry fight get greet leave random remove speech time wear"
_WHO = {"i": "self", "n": "actor", "r": "bystander", "q": "self.target", "o": "object", "p": "object"}
_PRONOUNS = {"e": "n", "m": "n", "s": "n", "j": "i", "k": "i", "l": "i", "J": "r", "K": "r", "L": "r"}
_PRONOUNS |= {"X": "q", "Y": "q", "Z": "q"}

# In these, {0} is the first word of what follows, {1} the rest, and {2} all of it.
_COMMANDS = {
    "echo": "%echo% {2}",
    "echoat": "%send% {0} {1}",
    "echoaround": "%echoaround% {0} {1}",
    "asound": "%asound% {2}",
    "zecho": "%zoneecho% %self.room% {2}",
    "mload": "%load% mob {0}",
    "purge": "%purge% {0}",
    "junk": "mjunk {0}",
    "kill": "mkill {0}",
    "assist": "assist {0}",
    "goto": "mgoto {0}",
    "damage": "%wound% {2}",
    "cast": "dg_cast {2}",
    "flee": "flee",
    "remember": "set target {0}\nremote target %self.id%",
    "forget": "rdelete target %self.id%",
    "delay": "%delay% {0}",
    "cancel": "%delay%",
}
# In these, {0} is the one who is asked about, and {1} the rest.
_CHECKS = {
    "ispc": "%{0}.is_pc%",
    "isnpc": "%{0}% && !%{0}.is_pc%",
    "isgood": "%{0}.align% >= 350",
    "isevil": "%{0}.align% < 0 - 349",
    "isneutral": "%{0}.align% < 350 && %{0}.align% > 0 - 350",
    "isimmort": "%{0}.is_immortal%",
    "isfight": "%{0}.fighting%",
    "hastarget": "%{0}.target% && %{0}.target.room% == %{0}.room%",
    "istarget": "%{0}% && %{0}% == %self.target%",
    "carries": "%{0}.has_item({1})%",
    "name": "%{0}.name% /= {1}",
    "class": "%{0}.class% == {1}",
    "race": "%{0}.race% == {1}",
    "clan": "%{0}.clan% == {1}",
    "pos": "%{0}.pos% == {1}",
    **dict.fromkeys(("exists", "isvisible", "isactive", "cansee"), "%{0}%"),
    **dict.fromkeys(("ischarm", "ischarmed"), "0"),
}
_FIGURES = {"level": "%{0}.level%", "align": "%{0}.align%", "vnum": "%{0}.vnum%", "number": "%{0}.vnum%"}
_FIGURES |= dict.fromkeys(("room", "inroom"), "%{0}.room.vnum%")
_FIGURES |= dict.fromkeys(("money", "goldamt"), "%{0}.gold%")
_FIGURES |= dict.fromkeys(("hpcnt", "hitprcnt"), "(%{0}.hitp% * 100 / %{0}.maxhitp%)")
_FIGURES |= {"sex": "((%{0}.sex% == male) + 2 * (%{0}.sex% == female))"}
_COUNTS = {"hour": "%time.hour%", **{name: f"%here_.{name}%" for name in ("people", "players", "mobs")}}


def as_trigger(program: Program, setting: Setting) -> TriggerText:
    kind, event, argument = setting.kind, program.event, str(program.uncoloured(program.argument))
    if event == "give" and kind == "mobile":
        name = "receive"
    elif event == "entry" and kind == "room":
        name = "greet"
    elif not (name := _EVENTS.get(event, event if event in _SAME_EVENTS.split() else "")):
        raise Untranslatable(f"the event {event or 'of a program that nothing uses'}")
    number, tests = int(argument) if re.fullmatch("[0-9]{1,9}", argument) else 100, list[str]()
    body = _body(program.uncoloured(program.body))
    if "%bystander" in body:
        body = f"set bystander %random.player%\n{body}"
    if name in ("speech", "act"):  # ROM's argument is a phrase, and so is Merc's after a `p`
        is_phrase = program.vnum is not None or argument.lower().startswith("p ")
        number, argument = int(not is_phrase), re.sub(r"(?i)^p ", "", argument)
    elif name == "receive":
        if argument.isdecimal():
            item = setting.find(Object, number)
            tests.append(
                f"item.is_a({quoted(setting.address(item))})" if item else f"item.vnum() == {number}"
            )
        elif argument.lower() != "all":
            words = argument.split() if program.vnum is not None else [argument]
            tests.append(" || ".join(f"item.is_called({quoted(word)})" for word in words[:20]) or "false")
        number = 100
    elif event in ("exit", "exall"):  # the program runs instead of the move
        body = f"if %direction% == {WAYS[number] if number < len(WAYS) else 'nowhere'}\nreturn 0\n{body}\nend"
        number = 100
    if name == "greet" or event in ("exit", "exall"):
        tests.append('actor.kind == "player"')
    return TriggerText((name,), number, argument, body, tuple(tests))


def _body(written: str) -> str:
    lines: list[str] = []
    for line in filter(None, map(str.strip, written.splitlines())):
        word, _, rest = line[: LONGEST_LINE + 1].partition(" ")
        match word.lower():
            case "if":
                lines.append(f"if ({_check(rest)})")
            case "or" | "and" if lines and lines[-1].startswith("if "):  # which work from left to right
                lines[-1] = f"if ({lines[-1][3:]} {'||' if word.lower() == 'or' else '&&'} ({_check(rest)}))"
            case "else" | "endif":
                lines.append(word)
            case "break" | "end":
                lines.append("halt")
            case _:
                lines.append(line if line.startswith("*") else _command(line))
    return "\n".join(lines)


def _command(line: str) -> str:
    found = re.fullmatch(r"(?i)(?:(?:mob|obj|room)\s+|mp)(\w+)\s*(.*)", line)
    if not found:
        return _text(line)
    name, rest = found[1].lower(), found[2]
    if name in ("echo", "echoat", "echoaround", "asound"):
        rest = re.sub(r"^_[a-z]{3}\s+", "", rest)  # SMAUG's colour
    first, _, others = rest.partition(" ")
    target = f"%{_who(first)}%" if re.fullmatch(r"\$[inrqINRQ]", first) else _text(first)
    match name:
        case "oload":
            return f"%load% obj {first}" + (" room" if re.search(r"(?i)\br(oom)?$", others) else "")
        case "remove" if others.strip().isdecimal():
            return f"%purge% %{_who(first)}.inventory({others.strip()})%"
        case "transfer" | "gtransfer":
            return f"%teleport% {target} {_text(others.strip()) or '%self.room%'}"
        case "force" | "at":
            return f"%{name}% {target} {_command(others.strip())}"
        case _ if name in _COMMANDS:
            return _COMMANDS[name].format(target, _text(others.strip()), _text(rest))
    raise Untranslatable(f"the command {line.removesuffix(found[2]).strip()}")


def _who(code: str) -> str:
    if code[1:].lower() not in _WHO:
        raise Untranslatable(f"the variable {code}")
    return _WHO[code[1].lower()]


def _text(text: str) -> str:
    def variable(found: re.Match[str]) -> str:
        if (letter := found[1]) not in _PRONOUNS:
            return "$" if letter == "$" else f"%{_who(found[0])}.name%"
        return "them" if letter in "mkKY" else "their" if letter in "slLZ" else _text(f"${_PRONOUNS[letter]}")

    return re.sub(r"\$([A-Za-z$])", variable, text.replace("%", "%%"))


def _check(written: str) -> str:
    """Rewrites a test: ROM's `level $n > 5`, or Merc's `level($n) > 5`."""
    name, first, *others = [*re.sub(r"[()']", " ", re.sub(r"([=!<>]=?=?)", r" \1 ", written)).split(), "", ""]
    name, rest = name.lower(), " ".join(others).strip()
    if name == "rand" and first.isdecimal():
        return f"%random.100% <= {first}"
    if name in ("mobhere", "objhere"):
        return f"%here_.{name}({first})%"
    if name in _COUNTS:
        return f"{_COUNTS[name]} {first} {rest}"
    if name in _FIGURES:
        return f"{_FIGURES[name].format(_who(first))} {rest}"
    if name not in _CHECKS:
        raise Untranslatable(f"the test {name}")
    check = _CHECKS[name].format(_who(first), rest.lstrip("=! "))
    return f"!({check})" if rest.startswith("!") else check
