"""Marks the keys of a schema whose text is more than prose, so that editors can complete and follow it."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Holds:
    """Goes in a key's `Annotated`, and also covers the entries of a list. Validation ignores it.

    | `what`   | `kind`                                                                    |
    | "id"     | "room", "item", "npc", or "same" for the kind of the file itself          |
    | "script" | the ending of the file that the path names                                |
    | "code"   | "ap", "val", or for Mogemoge "command" or "letter", which bind some names |
    """

    what: Literal["id", "script", "code"]
    kind: str
