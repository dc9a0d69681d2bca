"""Reads the old games' help, and converts the entries that are still true to pages in help/."""

import re
from collections.abc import Sequence

from server.commands.help import is_help_topic
from server.content.help_pages import FOLDER
from server.text.directions import OPPOSITE
from server.text.matching import words_of
from server.tools.importer import names, prose
from server.tools.importer.colour_codes import marked_up
from server.tools.importer.kit_tables import command_words
from server.tools.importer.records import Area, Extra, Help
from server.tools.importer.report import ImportReport, Kept, Lost
from server.tools.importer.scanner import Scanner

_NOTICES = {"credits", "diku", "merc", "rom"}
_SCREENS = {"greeting", "motd", "imotd", "summary", "help", "commands"}  # of the old game itself
_LOWEST_STAFF = 31  # CircleMUD's. Games with more levels give no player's help one so high
_USAGE = re.compile(r"(?im)^[ \t]*(?:(?:syntax|usage)[ \t]*:\s*|> *)([^\W\d]+)")
_TYPED = re.compile(r"(?i)\btyp(?:e|ing) ['\"]?(\w+)|\b(\w+)['\"]? (?:command|toggle)\b")
_SKILL = re.compile(r"(?i)\b(?:this (?:spell|skill)|these (?:spells|skills))\b|\A\s*\w+(?: \w+)? only\.")
_CIRCLE_END = re.compile(r"(?m)^#([0-9]{0,4})[ \t]*$")


def read_help_section(scanner: Scanner) -> None:
    scanner.any_tilde = False
    while scanner.peek() not in ("", "#"):
        level = scanner.number("a help entry's level")
        keywords = scanner.string("a help entry's list of keywords").strip()
        if keywords.startswith("$"):
            return
        _add(scanner.area, keywords, scanner.string("a help entry"), level)


def read_help_file(scanner: Scanner) -> None:
    """Reads a .hlp file, in which an entry is a line of keywords, its text, and # with its level."""
    parts = _CIRCLE_END.split(scanner.text)
    for entry, level in zip(parts[::2], parts[1::2], strict=False):
        keywords, _, text = entry.strip().partition("\n")
        _add(scanner.area, scanner.cleaned(keywords), scanner.cleaned(text), int(level or 0))


def _add(area: Area, keywords: str, text: str, level: int) -> None:
    if _NOTICES.intersection(keywords.lower().split()):
        area.notices.append(Extra(keywords, text))
    else:
        area.helps.append(Help(keywords, text, level))


def help_files(areas: Sequence[Area], report: ImportReport) -> dict[str, str]:
    """Returns the pages by their paths."""
    files: dict[str, str] = {}
    for entry in (entry for area in areas for entry in area.helps):
        topics = [
            "".join(each).lower() for each in re.findall(r"'([^']+)'|\"([^\"]+)\"|(\S+)", entry.keywords)
        ]
        ids = [names.slug(topic).replace("_", "-") for topic in topics]
        # A world's page would win over our own, which is the true one.
        ids = [
            f"old-{id}" if _is_ours(id.replace("-", " ")) or names.is_reserved(id) else id for id in ids if id
        ]
        path = next((path for id in ids if (path := f"{FOLDER}{id}.md") not in files), None)
        if path and _is_true(entry) and _SCREENS.isdisjoint(topics[:1]):
            files[path] = (
                f"# {names.title(', '.join(topics))}\n\n{marked_up(prose.tidy(entry.text), entry.text)}\n"
            )
            report.add(Kept.HELP)
        else:
            report.add(Lost.HELP)
    return files


def _is_true(entry: Help) -> bool:
    """Whether an entry is for players, and is about no skill and no command that we lack."""
    is_for_staff = max(entry.level, -1 - entry.level) >= _LOWEST_STAFF  # ROM hides a title with a minus
    if is_for_staff or not words_of(entry.text) or _SKILL.search(entry.text):
        return False
    typed = {"".join(each).lower() for each in _TYPED.findall(entry.text)} & set(words_of(entry.keywords))
    return all(_is_ours(word.lower()) for word in (*_USAGE.findall(entry.text), *typed))


def _is_ours(word: str) -> bool:
    return is_help_topic(word) or word in command_words() or word in OPPOSITE
