"""The macros that every player has. They are written in words, in ready_made.do."""

from collections.abc import Mapping
from functools import cache
from importlib.resources import files

LISTED = ("explore", "find", "patrol", "tour", "greet")  # the others are their parts


@cache
def ready_made() -> Mapping[str, str]:
    """The text of each macro, by its name."""
    text = files("scripts.ap.words").joinpath("ready_made.do").read_text(encoding="utf-8")
    return {macro.split()[1].rstrip(":"): f"{macro.rstrip()}\n" for macro in text.split("\n\n")}
