"""Parses a `.play` file into steps."""

import re
from dataclasses import dataclass
from typing import Literal, cast

from scripts.errors import quote, suggest
from server.content.faults import Fault, FileFaults
from server.content.pasted_text import foreign_line

Kind = Literal[">", "<", "!", "wait", "restart", "builder"]

DEFAULT_PLAYER = "Tester"
LONGEST_WAIT = 7 * 24 * 60 * 60
MOST_PLAYERS = 20

_NAME = r"[A-Za-z][A-Za-z0-9]{1,19}"
_SIGNED = re.compile(rf"({_NAME})?([><!])\s*(.*)")
_HOW = "A line starts with >, < or !, or is 'wait SECONDS', 'restart', 'builder NAME' or a # comment."


@dataclass(frozen=True, slots=True)
class Step:
    """One line of a transcript: something to type, to expect or to forbid, a wait, a restart or a role."""

    line: int
    kind: Kind
    player: str = ""
    text: str = ""
    seconds: float = 0.0


def parse(file: str, text: str) -> list[Step]:
    """Returns the steps in a transcript's text. Raises FileFaults, with every faulty line."""
    steps, faults = [], []
    for number, line in enumerate(text.split("\n"), 1):
        if (line := line.strip()) and not line.startswith("#"):
            try:
                steps.append(_step(number, line))
            except ValueError as error:
                faults.append(Fault(file, number, str(error)))
    if len(players_in(steps)) > MOST_PLAYERS:
        faults.append(Fault(file, 1, f"a transcript can have {MOST_PLAYERS} players"))
    if faults:
        raise FileFaults(faults)
    return steps


def players_in(steps: list[Step]) -> list[str]:
    return list(dict.fromkeys(step.player for step in steps if step.player))


def _step(number: int, line: str) -> Step:
    if line.startswith("<<<<<<< "):
        raise ValueError(foreign_line(line))
    if signed := _SIGNED.fullmatch(line):
        name, sign, text = signed.groups()
        if sign != ">" and not text.replace("...", "").strip():
            raise ValueError(f"{sign} needs some text after it")
        return Step(number, cast(Kind, sign), (name or DEFAULT_PLAYER).capitalize(), text)
    word, *rest = line.lower().split()
    if word == "restart" and not rest:
        return Step(number, "restart")
    if word == "builder" and re.fullmatch(f"(?:{_NAME})?", " ".join(rest)):
        return Step(number, "builder", (rest[0] if rest else DEFAULT_PLAYER).capitalize())
    if word == "wait":
        seconds = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?(?:s|seconds?)?", " ".join(rest))
        if not seconds or float(seconds[1]) > LONGEST_WAIT:
            raise ValueError(f"wait takes a number of seconds, up to {LONGEST_WAIT:,}")
        return Step(number, "wait", seconds=float(seconds[1]))
    if re.match(rf"{_NAME}\s+[><!]", line):
        hint = "Write the player's name and the sign with no space between them, as in Bob> look."
    elif re.match(r"[^\s><!]+[><!]", line):
        hint = "A player's name is 2 to 20 plain letters and digits, and starts with a letter."
    elif word in ("restart", "builder"):
        hint = "restart stands alone, and builder takes one name. A comment needs a line of its own."
    else:
        hint = suggest(word, {"wait", "restart", "builder"}) or _HOW
    raise ValueError(foreign_line(line) or f"{quote(line)} is no step of a transcript. {hint}")
