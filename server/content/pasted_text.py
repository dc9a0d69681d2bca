"""Recognises the lines that other tools leave in a file, to explain why the file cannot be read there."""

import re

_MARKS = {
    r"```|~~~": "this line is a Markdown fence, copied from a page. Delete it, and the one at the other end.",
    r"<{7} |={7}$|>{7} ": "this line marks a conflict in a merge. Keep one version, and delete the marks.",
    r"\x1b\[": "this line has a terminal's colour codes in it. Copy the text again, without colour.",
    r"\{\\rtf": "this file is rich text (RTF). Save it as plain text.",
    r"(?i:<!doctype|<html|<\?xml)": "this file is a web page or XML. Save only its text, as plain text.",
}


def foreign_line(line: str) -> str:
    """Says what the line is and what to do about it, if another tool left it. Otherwise returns ""."""
    return next((message for mark, message in _MARKS.items() if re.match(mark, line.strip())), "")
