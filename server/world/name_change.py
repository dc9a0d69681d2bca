"""Describes the renaming or deleting of a character, for each part that stores anything about players."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class NameChange:
    """A logged-out character's change of name. With no new name, the character is deleted."""

    old_name: str
    new_name: str | None
    is_carried: Callable[[str], bool]  # whether the thing with an id is on the character, at any depth

    @property
    def old_key(self) -> str:
        return self.old_name.lower()

    @property
    def new_key(self) -> str | None:
        return self.new_name and self.new_name.lower()

    @property
    def old_id(self) -> str:
        return f"player:{self.old_key}"

    @property
    def new_id(self) -> str | None:
        return self.new_key and f"player:{self.new_key}"

    def affected(self, owners: Iterable[str]) -> list[str]:
        """Pick the ids whose data goes to `new_id`: the character's, and in a deletion their things' too."""
        return [id for id in owners if id == self.old_id or (self.new_name is None and self.is_carried(id))]

    def in_json(self, text: str) -> str:
        """Rewrite a script's stored references to the character. In a deletion they become null."""
        new = f'{{"id":"{self.new_id}"}}' if self.new_id else "null"
        return re.sub(rf'\{{"id": ?"{re.escape(self.old_id)}"\}}', new, text)
