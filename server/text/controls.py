"""Finds and removes the characters that would let a user's text control someone else's screen."""

import re

# Control characters other than the newline, the marks that reorder or break the text round them, and the
# marks of colours.py.
CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufdd0-\ufdef\ufeff]")

_KEY_SEQUENCE = re.compile(r"\x1b\[[0-?]*[ -/]*[@-~]|\x1bO[A-Z]")  # arrow keys, colours and the like
_BREAKS = re.compile(r"[\t\n\r]+")
_ERASE, _ERASE_LINE = "\b\x7f", "\x15"
# Spaces of every width, and the characters that are drawn as a gap or not at all.
_BLANK = (
    r" \xa0\xad\u034f\u061c\u115f\u1160\u1680\u17b4\u17b5\u180b-\u180f\u2000-\u200f\u202f\u205f-\u206f"
    r"\u2800\u3000\u3164\ufe00-\ufe0f\uffa0"
)
_INDENT_IN_A_HOME = rf"(?<=^\|) {{1,33}}[^{_BLANK}]"  # of code, after the mark that starts a home's lines
_PADDING = re.compile(rf"(?<=[^\n{_BLANK}])(?!{_INDENT_IN_A_HOME})[{_BLANK}]{{9,}}")


def without_controls(text: str) -> str:
    return text if text.isprintable() else CONTROLS.sub("", text)


def on_one_line(text: str) -> str:
    """Make a text into one that could have been typed, so that no part of it can start a row."""
    return text if text.isprintable() else without_controls(_BREAKS.sub(" ", text))


def without_padding(text: str) -> str:
    """Make one space of each long run of blanks, which could push the words after it onto a new row."""
    return _PADDING.sub(" ", text)


def edited_line(keys: str) -> str:
    """The line that these keys leave, once the erasing keys have acted and other controls are dropped."""
    if keys.isprintable():
        return keys
    kept: list[str] = []
    for char in _KEY_SEQUENCE.sub("", keys.rpartition(_ERASE_LINE)[2]).replace("\t", " "):
        if char not in _ERASE:
            kept.append(char)
        elif kept:
            kept.pop()
    return CONTROLS.sub("", "".join(kept))
