"""Reads a speedwalk such as 3n2e, and starts the AP program that walks it."""

import re

from server.commands.ap_parsing import typed_program
from server.scripting.ap.route_programs import hop_through
from server.scripting.ap.runner import ApRunner
from server.text.directions import SHORT_FORMS

_LEG = re.compile(r"([0-9]*)(.)")


def is_speedwalk(word: str) -> bool:
    """Whether a word is a speedwalk such as 3n2e. It needs a digit, or words such as `news` would walk."""
    return not word.isalpha() and re.fullmatch(r"(?:(?:[1-9][0-9]{0,2})?[nsewud]){1,200}", word) is not None


def moves_of(word: str) -> list[str]:
    """List the directions of a speedwalk, one for each step."""
    return [SHORT_FORMS[way] for times, way in _LEG.findall(word) for _ in range(int(times or 1))]


def speedwalk(runner: ApRunner, word: str) -> None:
    legs = _LEG.findall(word)
    text = "".join(f"{times}{hop_through(runner.player.room, SHORT_FORMS[way]).text}" for times, way in legs)
    runner.start(typed_program(runner, text))
    runner.tell(f"Walking with: ap {text}")
