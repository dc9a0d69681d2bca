"""Finds and removes the characters that would let a user's text control someone else's screen."""

import re

# Control characters other than the newline, and the marks that reorder or break the text round them.
CONTROLS = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ufeff]")


def without_controls(text: str) -> str:
    return text if text.isprintable() else CONTROLS.sub("", text)
