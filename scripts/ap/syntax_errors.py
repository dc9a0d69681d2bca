"""Words AP's syntax errors for the player who typed the program."""

import re

from scripts.ap.syntax import TAKES_VALUE

_FORMS = {
    "=": "=(name)(value)",
    ">": ">(room)",
    "|": "|(macro),(value)",
    "/": "/(count)(program)",
    "%": "%(name)(#set)(program)",
    "_": "_[event](program)",
    "~": "~(program):(program)",
}


def diagnose(text: str, offset: int, expected: set[str], start: str) -> tuple[int, str, str]:
    """Explain why parsing stopped at `offset`. Returns the offset to point at, a message and a hint.

    `expected` has the terminals that could have come next, and `start` is "program" or "events".
    """
    found = text[offset:].lstrip()[:1]
    before = text[:offset].rstrip()[-1:]
    if "TEXT" in expected:
        hint = "To put a lone parenthesis in a parameter, write \\( or \\)."
        return _last_open(text), "this parameter is never closed", hint
    if "RSQB" in expected and text.count("[", 0, offset) > text.count("]", 0, offset):
        return offset, "a formula needs an operand or its closing ]", "For example, [+(#n)(1)]."
    if (form := _FORMS.get(before)) and "PLAIN" not in expected:
        return offset, f"{before} is not complete", f"Write it as {form}."
    if "EVENT" in expected:
        return offset, "an event goes here", "The events are i o m f b r l, as in i^t(Hello)."
    if "CIRCUMFLEX" in expected:
        return offset, "a ^ goes between the event and its program", "For example, i^t(Hello)."
    if "WAY" in expected:
        return offset, "? needs something to test", "Write one of f b r l F B R L s, or a (value)."
    if "PLAIN" not in expected and expected & {"OPEN", "LPAR"}:
        if "ELSE_OPEN" in expected:
            return offset, "a choice needs a branch", "Write (then), :(else) or (then):(else)."
        if before in TAKES_VALUE or before == "@":
            return offset, f"{before} needs a parameter", f"Write it as {before}(...)."
        if before != "!":
            return offset, "parentheses go here", "They hold the command's next parameter, or its program."
        return offset, "! needs a program in parentheses", "For example, !(fd)."
    if before in tuple("*0123456789") and found in ("", ")", "&"):
        return offset, "there is nothing here to repeat", "For example, 3f or *(fr)."
    if not found or (found == "&" and start == "events"):
        return _last_open(text[:offset]), "this parenthesis is never closed", ""
    if found == ")":
        return offset, "this parenthesis closes nothing", ""
    if found == ":":
        return offset, "a colon belongs between the branches of a choice", "For example, ?f(f):(r)."
    if found in "^&" and start == "program":
        return offset, f"{found} belongs in an event program", "Set one with 'ap on'."
    return offset, f"{found!r} is not an AP command", ""


def _last_open(text: str) -> int:
    """Where the innermost parenthesis that is still open began."""
    opened = []
    for match in re.finditer(r"\\[\s\S]|[()]", text):
        if match[0] == "(":
            opened.append(match.start())
        elif match[0] == ")" and opened:
            opened.pop()
    return opened[-1] if opened else len(text)
