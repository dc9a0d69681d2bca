"""Says which names a file can have, and which files an author may read and write."""

import re
from dataclasses import dataclass

from scripts.errors import quote
from server.content.file_names import zone_of
from server.content.file_search import folded, has_ending, is_foreign
from server.content.help_pages import is_help_page
from server.content.reading import ENDINGS
from server.editing.errors import EditRefused, Forbidden
from server.text.english import listed
from server.text.home_ids import is_home

EDITABLE_ENDINGS = (*ENDINGS, ".play")
LONGEST_PART = 200  # bytes in the name of one file or folder
MOST_PARTS = 6

# Windows takes these for devices, whatever their ending, so git could not check such a file out there.
DEVICE_NAMES = frozenset(
    {"con", "prn", "aux", "nul", *(f"{port}{number}" for port in ("com", "lpt") for number in range(10))}
)

_PART = re.compile(r"\w(?:[\w.-]*[\w-])?")


@dataclass(frozen=True, slots=True)
class Author:
    """Whoever reads or writes files. The caller has checked that they may build at all."""

    name: str
    zones: frozenset[str] | None  # to which they are confined, if they are

    def may_use(self, file: str) -> bool:
        # A zone can be called help, but the pages in that folder are the whole world's.
        return self.zones is None or (zone_of(file) in self.zones and not is_help_page(file))


def checked_name(author: Author, written: str) -> str:
    """Return a path from the world's root as the name of a file, or raise EditRefused."""
    name = folded(written)
    parts = name.split("/")
    is_own_home = is_home(parts[0]) and author.zones == frozenset(parts[:1])
    if len(parts) > MOST_PARTS or not all(map(_is_plain, parts[is_own_home:])):
        raise Forbidden(
            f"{quote(written)} cannot be a file's name. Use letters, digits, _ and -, as in town/inn.toml."
        )
    if not author.may_use(name):
        zones = ("your home" if is_home(zone) else zone for zone in sorted(author.zones or ()))
        raise Forbidden(f"You can build only in {listed(list(zones))}.")
    is_under_a_file = any(part.endswith(EDITABLE_ENDINGS) for part in parts[:-1])
    if is_foreign(name) or is_under_a_file or not has_ending(name, EDITABLE_ENDINGS):
        endings = listed([each for each in EDITABLE_ENDINGS if each != ".md"], "or")
        raise EditRefused(f"{quote(written)} is not one of a world's files. A zone's end in {endings}.")
    return name


def _is_plain(part: str) -> bool:
    return (
        _PART.fullmatch(part) is not None
        and len(part.encode()) <= LONGEST_PART
        and part.partition(".")[0] not in DEVICE_NAMES
    )
