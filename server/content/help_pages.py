"""Reads a world's own help, which is one Markdown file for each topic."""

import re

from server.text.controls import without_controls

FOLDER = "help/"

_STARTS_A_LINE = re.compile(r"[-*+>|] |#+ |\d+[.)] |\s|[-=]{3}")


def is_help_page(name: str) -> bool:
    """Whether a path from the world's root is that of a page of help."""
    return name.startswith(FOLDER) and name.endswith(".md") and name.count("/") == 1


def topic_of(words: str) -> str:
    """Normalises a topic, so that the file `spring-tides.md` answers to `help Spring tides`."""
    return " ".join(re.sub(r"[-_]", " ", words.lower()).split())


def read_help_page(text: str) -> str:
    """Makes a page plain text, with the lines of each paragraph joined."""
    lines: list[str] = []
    is_code = is_open = False  # the latter says that the last line may be continued
    for line in without_controls(text.expandtabs(4)).split("\n"):
        line = line.rstrip()
        if line.startswith("```"):
            is_code, is_open = not is_code, False
        elif is_code:
            lines.append(f"  {line}".rstrip())
        elif is_open and line and not _STARTS_A_LINE.match(line):
            lines[-1] += f" {line}"
        else:
            lines.append(re.sub(r"^#+ ", "", line))
            is_open = line[:1] not in ("", " ", "#", "|", "=") and not line.startswith("---")
    return "\n".join(lines).strip("\n")
