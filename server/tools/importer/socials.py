"""Reads the old games' socials, and converts them to socials.toml."""

import re
from collections.abc import Sequence

from server.content.socials import LONGEST_LINE, MOST_SOCIALS, SLOT, WORD
from server.tools.importer import toml_writer
from server.tools.importer.colour_codes import marked_up, single_spaced
from server.tools.importer.kit_tables import command_words
from server.tools.importer.records import Area, Social
from server.tools.importer.report import ImportReport, Kept, Lost
from server.tools.importer.scanner import Scanner

# What each line is for, in the order that all the games share. The sixth is for a target who is not there.
_LINES = ("alone.you", "alone.others", "at.you", "at.others", "at.target", "", "self.you", "self.others")
_SMAUG_KEYS = "CharNoArg,OthersNoArg,CharFound,OthersFound,VictFound,,CharAuto,OthersAuto"
_CODE = re.compile(r"\$(?:[mM]self|[eE](?:'s| is| has| was| does)\b|.)")
# Players have no sex here, so the actor is "they" where that needs no other form of a verb.
_WORDS = {"$n": "{actor}", "$e": "{actor}", "$m": "them", "$s": "their", "$mself": "themselves", "$$": "$"}
_WORDS |= {"$e's": "they're", "$e is": "they are", "$e has": "they have", "$e was": "they were"}
_WORDS |= {"$e does": "they do", "$Mself": "themselves", "$S": "{target}'s"}
_WORDS |= {f"$E{verb}": f"{{target}}{verb}" for verb in ("", "'s", " is", " has", " was", " does")}
_WORDS |= {"$N": "{target}", "$M": "{target}"}


def read_socials(scanner: Scanner, text: str) -> None:
    """Reads the socials in a section or a file, in any of the games' layouts."""
    found: list[tuple[str, Sequence[str]]] = []
    if text.lstrip().startswith("#SOCIAL"):  # SMAUG's, with named fields
        for block in text.split("#SOCIAL")[1:]:
            fields = dict(re.findall(r"(?m)^(\w+)[ \t]+([^~\n]*)~", block))
            found.append((fields.get("Name", ""), [fields.get(key, "") for key in _SMAUG_KEYS.split(",")]))
    elif text.lstrip().startswith("~"):  # tbaMUD's, with every line there
        for block in re.split(r"(?m)^~", text)[1:]:
            name, *lines = block.split("\n")
            found.append((name.partition(" ")[0], lines))
    else:  # ROM's and CircleMUD's, which may end early
        rows = iter(filter(None, map(str.strip, text.split("\n"))))
        is_rom = scanner.area.source.family == "rom"
        while (name := next(rows, "$"))[0] != "$" and name != "#0":
            lines = []
            while name != "#" and len(lines) < len(_LINES):
                lines.append(next(rows, "#"))
                if lines[-1] == "#" and (is_rom or len(lines) == 3):
                    break
            found += [(name.split()[0], lines)] if lines else []
    for name, written in found:
        shown = [single_spaced(scanner.cleaned(line)) for line in written[: len(_LINES)]]
        scanner.area.socials.append(
            Social(name.lower(), ["" if line in "#$" else marked_up(line, line) for line in shown])
        )


def socials_file(areas: Sequence[Area], report: ImportReport) -> dict[str, str]:
    """Returns socials.toml by its path, or nothing if no social can be kept."""
    tables: dict[str, dict[str, str]] = {}
    for name, lines in (social for area in areas for social in area.socials):
        table = {key: _line(line, key) for key, line in zip(_LINES, lines, strict=False) if key}
        table = {key: line for key, line in table.items() if line and table[f"{key.partition('.')[0]}.you"]}
        is_free = WORD.fullmatch(name) and name not in tables and name not in command_words()
        if is_free and table.keys() & {"alone.you", "at.you"} and len(tables) < MOST_SOCIALS:
            tables[name] = table
            report.add(Kept.SOCIAL)
        else:
            report.add(Lost.SOCIAL)
    return {"socials.toml": toml_writer.dotted_tables(tables)} if tables else {}


def _line(written: str, key: str) -> str:
    """Converts one line. It is empty if it needs what ours lack, such as a part of the body."""
    if any(code not in _WORDS for code in _CODE.findall(written)):
        return ""
    line = _CODE.sub(lambda code: _WORDS[code[0]], SLOT.sub(r"(\1)", written))
    if not key.startswith("at."):
        line = line.replace("{target}", "{actor}")
    return line if line.isprintable() and len(line) <= LONGEST_LINE else ""
