"""Undoes the line breaks in a world file's prose, so that it can be wrapped to each player's window."""

import re
import textwrap


def reflow(prose: str) -> str:
    """Joins the lines that an editor wrapped. Blank lines and indented lines stay as they are."""
    if (
        "\t" not in prose
        and "\n " not in prose
        and " \n" not in prose
        and "\n\n" not in prose
        and prose[:1].strip()
    ):
        return prose.rstrip().replace("\n", " ")  # as nearly always
    text = re.sub(r"[ \t]+\n", "\n", textwrap.dedent(prose.expandtabs(4))).strip("\n").rstrip()
    lines: list[str] = []
    for line in text.split("\n"):
        if line[:1].strip() and lines and lines[-1][:1].strip():
            lines[-1] += f" {line}"
        else:
            lines.append(line)
    return "\n".join(lines)
