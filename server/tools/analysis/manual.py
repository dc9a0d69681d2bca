"""Finds what the manual's tables say of a built-in name, so that editors need no second description."""

import re
from functools import cache
from pathlib import Path

_PAGES = {
    "interface": "scripting-reference.md",
    "kits": "kits.md",
    "mogemoge": "languages/mogemoge.md",
    "isl": "languages/isl-reference.md",
    "val": "languages/val-reference.md",
    "pdl": "languages/pdl-reference.md",
}
_INSTALLED, _IN_SOURCE = Path(__file__).with_name("builders"), Path(__file__).parents[3] / "docs/builders"
_FORM = re.compile(r"`(([\w.-]+)[^`]*)`")
_LINK = re.compile(r"\[([^]]+)\]\([^)]+\)")


@cache
def entries_of(subject: str, are_events: bool = False) -> dict[str, list[tuple[str, str]]]:
    """Returns, by name, each way in which a page's tables write it, with what that row says."""
    path = (_INSTALLED if _INSTALLED.is_dir() else _IN_SOURCE) / _PAGES[subject]
    entries: dict[str, list[tuple[str, str]]] = {}
    for table in re.findall(r"(?m)(?:^\|.*\n)+", path.read_text(encoding="utf-8") if path.is_file() else ""):
        head, *rows = (line.strip("| ").split(" | ") for line in table.splitlines())
        for row in rows if (head[0] == "Event") == are_events else ():
            cells = [f"{title}: {cell}" for title, cell in zip(head[1:], row[1:], strict=False)]
            said = _LINK.sub(r"\1", "\n\n".join(reversed(cells)))
            for form, name in _FORM.findall(row[0]):
                entries.setdefault(name, []).append((form, said))
    return entries
