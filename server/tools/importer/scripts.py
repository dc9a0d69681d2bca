"""Decides what becomes of the old games' scripts. The converter asks here, and the report is told here."""

import re
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple

from server.content.faults import Fault
from server.tools.importer import names
from server.tools.importer.records import HOUR, Area, Entry, Mobile, Object, Room
from server.tools.importer.report import ImportReport, Kept, Lost
from server.tools.importer.script_records import Program, Special, Trigger
from server.tools.importer.toml_writer import Value, document
from server.tools.importer.triggers import specials
from server.tools.importer.triggers.events import events_of
from server.tools.importer.triggers.parser import TriggerText, Untranslatable
from server.tools.importer.triggers.programs import as_trigger
from server.tools.importer.triggers.scope import OwnerKind, Setting, Survey
from server.tools.importer.triggers.translation import Translation, chained, translate
from server.tools.importer.vnum_index import VnumIndex

FOLDER = "scripts"
_MOST_SCRIPTS = 20  # that one file can list
_KINDS: dict[type[Entry] | None, OwnerKind] = {Mobile: "mobile", Object: "object", Room: "room"}
_SWITCH = re.compile(r"(?im)^[ \t]*(at|de)tach[ \t]+([0-9]{1,10})\b")


@dataclass
class ScriptParts:
    """What scripts add to the file of a room, an item, an NPC or the world."""

    keys: dict[str, Value] = field(default_factory=dict)  # such as `script`
    tables: dict[str, dict[str, Value]] = field(default_factory=dict)  # such as `commands` and `vars`
    files: dict[str, str] = field(default_factory=dict)  # by their paths from the world's folder


class _Result(NamedTuple):
    """What one trigger or program has become."""

    file: str  # "" if it has only commands
    commands: dict[str, str]
    is_whole: bool


class Scripts:
    """The scripts of one import. `address` gives the "zone/id" of any record that `vnums` finds."""

    def __init__(
        self, areas: Sequence[Area], vnums: VnumIndex, address: Callable[[Entry], str], report: ImportReport
    ) -> None:
        self._areas, self._vnums, self._address, self._report = areas, vnums, address, report
        self._files: dict[str, str] = {}
        self._results: dict[tuple[Trigger | Program, OwnerKind], _Result] = {}
        self._counted: set[object] = set()
        self._named: dict[str, Entry | None] = {}
        for thing in (thing for area in areas for thing in (*area.mobiles, *area.objects)):
            for word in set(thing.keywords.lower().split()):
                self._named[word] = None if word in self._named else thing
        self._survey = Survey()
        self._take_survey()

    def of(self, owner: Entry) -> ScriptParts:
        """Converts `owner.scripts`. It is called once for each room, object and mobile."""
        vars = self._figures_of(owner) if isinstance(owner, Object) else {}
        files = [self._special(name, vars) for name in self._specials_of(owner, vars)]
        commands: dict[str, str] = {}
        for code in self._code_of(owner, vars):
            result = self._result(code, _KINDS[type(owner)], owner.area)
            files.append(result.file)
            for verb, text in result.commands.items():
                try:
                    commands[verb] = chained(commands[verb], text) if verb in commands else text
                except Untranslatable:
                    self._overflow(owner, f"too many triggers on the command {verb}, so the later are")
        listed = [f"../{file}" for file in dict.fromkeys(files) if file]
        if listed[_MOST_SCRIPTS:]:
            self._overflow(owner, f"more than {_MOST_SCRIPTS} scripts, so the rest are")
        script: Value = listed[0] if len(listed) == 1 else listed[:_MOST_SCRIPTS]
        return ScriptParts({"script": script}, {"vars": vars, "commands": {**commands}})

    def of_world(self) -> ScriptParts:
        """Returns what goes in and beside world.toml. It is called once, after all the owners."""
        for area in self._areas:
            for (kind, _), code in area.code.items():
                if _identity(code) not in self._counted:
                    self._keep_unused(
                        code, code.made_for if isinstance(code, Trigger) else _KINDS[kind], area
                    )
        keys: dict[str, Value] = {}
        if any("who.pulse" in text or "who.new_hour" in text for text in self._files.values()):
            keys = {"script": self._ready_made("clock")}
        return ScriptParts(keys | ({"day": 24 * HOUR} if self._counted else {}), files=self._files)

    def _figures_of(self, item: Object) -> dict[str, Value]:
        """Returns as vars the old figures that some trigger reads, and that no kit keeps."""
        figures: dict[str, Value] = {"type": "liq container" if item.kind == "drinkcon" else item.kind}
        figures |= {f"val{at}": value for at, value in enumerate(item.values)}
        wanted = {*self._survey.of_items, *["timer"] * bool(item.scripts)}
        figures["timer"] = min(max(item.timer, 0), 100_000)
        return {name: value for name, value in figures.items() if value and name in wanted}

    def _overflow(self, owner: Entry, what: str) -> None:
        self._report.warnings.append(
            Fault(str(owner.file), owner.line, f"#{owner.vnum} has {what} left out.")
        )

    # Specials

    def _specials_of(self, owner: Entry, vars: dict[str, Value]) -> list[str]:
        found = [each.name for each in owner.scripts if isinstance(each, Special)]
        found += specials.compiled_in(owner)
        has_triggers = any(isinstance(each, Trigger) for each in owner.scripts)
        if isinstance(owner, Mobile) and owner.vnum in specials.GUILDS and not has_triggers:
            guild, vnum = specials.GUILDS[owner.vnum]
            room = self._vnums.find(Room, vnum, owner.area)
            if room and room.area is owner.area and re.search(r"(?i)\b(bar|guild)\b", room.name):
                vars |= {"guild": guild, "guarded": self._address(room)}
                found.append("guild_guard")
        if not isinstance(owner, Mobile):
            self._report.add(Lost.SPECIAL, len(found))
            return []
        return list(dict.fromkeys(found))

    def _special(self, name: str, vars: dict[str, Value]) -> str:
        script = specials.script_for(name)
        if script is None or (script == "guild_guard" and "guild" not in vars):
            self._report.add(Lost.SPECIAL)
            return ""
        if script == "breath" and name != "breath_any":
            vars["breath"] = name.removeprefix("breath_")
        self._report.add(Kept.SPECIAL)
        return self._ready_made(script)

    def _ready_made(self, script: str) -> str:
        if (path := f"{FOLDER}/{script}.moge") not in self._files:
            self._files[path] = specials.text_of(script)
        return path

    # Triggers and programs

    def _take_survey(self) -> None:
        """Learns what triggers leave for each other, which takes a trial translation of those that do."""
        survey, storing = self._survey, []
        survey.stored["target"] = "person"  # whom a MOBprogram remembers
        for area in self._areas:
            for owner in area.entries:
                triggers = [each for each in owner.scripts if isinstance(each, Trigger)]
                if any("detach all" in each.body.lower() for each in triggers):
                    survey.detached.update(each.vnum for each in triggers)
            for code in (each for each in area.code.values() if isinstance(each, Trigger)):
                body = code.body.lower()
                survey.switched.update(int(vnum) for _, vnum in _SWITCH.findall(body))
                survey.of_items.update(re.findall(r"\.(type|val[0-3])\b", body))
                survey.detached.update([code.vnum] * ("detach all" in body))
                survey.performed.update(re.findall(r"force%? +\S+ +(\w+)", body))
                if code.made_for == "mobile":
                    survey.performed.update(re.findall(r"(?m)^[ \t]*(\w+)", body))
                if kept := re.findall(r"(?m)^[ \t]*(?:remote|global) +(\S+)", body):
                    survey.stored |= dict.fromkeys(kept, "nil")
                    storing.append((code, area))
        for code, area in storing * 2:  # since one may store what it has read from a later one
            with suppress(Untranslatable):
                self._translate(code, code.made_for, area, "trial")

    def _code_of(self, owner: Entry, vars: dict[str, Value]) -> Iterable[Trigger | Program]:
        """Lists an owner's triggers and programs, and those that they attach to it, which start as off."""
        found = list(dict.fromkeys(each for each in owner.scripts if not isinstance(each, Special)))
        for code in found:
            is_whole = self._result(code, _KINDS[type(owner)], owner.area).is_whole
            for verb, vnum in _SWITCH.findall(code.body) if is_whole else ():
                other = self._vnums.find_code(None, int(vnum), owner.area)
                if verb.lower() == "at" and other and other not in found:
                    vars[f"trigger_{other.vnum}_is_off"] = True
                    found.append(other)
        return found

    def _result(self, code: Trigger | Program, kind: OwnerKind, area: Area) -> _Result:
        if (code, kind) not in self._results:
            self._results[code, kind] = self._convert(code, kind, area)
        return self._results[code, kind]

    def _convert(self, code: Trigger | Program, kind: OwnerKind, area: Area) -> _Result:
        number = code.vnum if code.vnum is not None else f"{names.slug(code.file.stem)}_{code.line}"
        if isinstance(code, Trigger):
            name, title = f"trigger_{number}", f"Trigger {number}: {code.uncoloured(code.name)}"
            stem = f"{number}_{names.slug(code.uncoloured(code.name))}".rstrip("_")
        else:
            name, title = f"program_{number}", f"Program {number}: {code.event} {code.argument}"
            stem = f"{number}_{names.slug(code.event) or 'program'}"
        path = self._free_path(stem, "moge")
        heading = _comment(" ".join(f"{title} (from {code.file.name})".split())[:200])
        try:
            translation = self._translate(code, kind, area, name[:40])
        except Untranslatable as reason:
            self._files[path] = "\n".join(
                [
                    heading,
                    _comment(f"Not translated, because of {reason}. It was:\n\n{code.body[:90_000]}"),
                    "",
                ]
            )[:190_000]
            self._count(code, f"{title.partition(':')[0].lower()} is left as a comment, because of {reason}.")
            return _Result(path, {}, False)
        self._count(code, "")
        if translation.script:
            self._files[path] = f"{heading}\n\n{translation.script}\n"
        commands = {verb: f"{heading}\n{text}" for verb, text in translation.commands.items()}
        return _Result(path if translation.script else "", commands, True)

    def _translate(self, code: Trigger | Program, kind: OwnerKind, area: Area, name: str) -> Translation:
        setting = Setting(
            self._survey,
            kind,
            name,
            lambda sort, vnum: self._vnums.find(sort, vnum, area),
            self._address,
            self._named.get,
        )
        if isinstance(code, Program):
            return translate(as_trigger(code, setting), setting)
        # The game reads a trigger's bits by the kind of its owner, whatever it was made for.
        argument, body = (str(code.uncoloured(text)) for text in (code.argument, code.body))
        tests = [f"!self.trigger_{code.vnum}_is_off"] * (code.vnum in self._survey.switched)
        tests += ["!self.triggers_are_off"] * (code.vnum in self._survey.detached)
        return translate(
            TriggerText(events_of(kind, code.events), code.number, argument, body, tuple(tests)), setting
        )

    def _keep_unused(self, code: Trigger | Program, kind: OwnerKind, area: Area) -> None:
        """Converts a script that nothing has. Its commands go into a text, for a builder to paste."""
        if commands := self._result(code, kind, area).commands:
            path = self._free_path(f"{code.vnum}_commands", "txt")
            note = "Nothing had this trigger. To use it, copy this table into a file."
            self._files[path] = document([note], {}, commands=commands)

    def _free_path(self, stem: str, ending: str) -> str:
        paths = (f"{FOLDER}/{stem}{f'_{n}' * (n > 1)}.{ending}" for n in range(1, len(self._files) + 2))
        return next(path for path in paths if path not in self._files)

    def _count(self, code: Trigger | Program, problem: str) -> None:
        if _identity(code) not in self._counted:
            self._counted.add(_identity(code))
            self._report.add(Lost.PROGRAM if problem else Kept.PROGRAM)
            if problem:
                self._report.warnings.append(Fault(str(code.file), code.line, problem[:300]))


def _identity(code: Trigger | Program) -> object:
    """What stays the same when a numbered program is given to an owner, with an event."""
    return code if code.vnum is None else (code.file, code.line)


def _comment(text: str) -> str:
    lines = ("".join(each for each in line.expandtabs(2) if each.isprintable()) for line in text.splitlines())
    return "\n".join(f"# {line}".rstrip() for line in lines)
