"""What is stored of homes. Their files stay unparsed until someone comes, so starting stays quick."""

import json
from collections.abc import Mapping
from typing import Literal

from db.encoding import as_json
from db.rows import HomeFilesRow, HomeRow, HomeStayRow, Saved
from server.text.home_ids import home_id
from server.world.journal import Journal
from server.world.stored import StoredMap

Access = Literal["open", "closed", "barred"]  # to visitors. Only an admin bars a home, and to its owner too


class Records:
    """A home goes by its zone's id, which no later home gets. So nothing stored can come to mean another."""

    def __init__(self, journal: Journal, saved: Saved) -> None:
        self._journal = journal
        self._rows: StoredMap[str, HomeRow] = StoredMap(
            journal, lambda home, row: row, ((row.zone, row) for row in saved.homes)
        )
        self._by_owner = {row.player: row.zone for row in saved.homes if row.player}
        self._files: StoredMap[str, str] = StoredMap(journal, HomeFilesRow, saved.home_files)
        self.stays: StoredMap[str, HomeStayRow] = StoredMap(  # by the player's key
            journal, lambda player, row: row, ((row.player, row) for row in saved.home_stays)
        )

    def home_of(self, owner: str) -> str | None:
        return self._by_owner.get(owner)

    def owner_of(self, home: str) -> str | None:
        return self._rows[home].player

    def access_to(self, home: str) -> str:
        return self._rows[home].access

    def set_access(self, home: str, access: Access) -> None:
        self._rows[home] = self._rows[home]._replace(access=access)

    def add(self, owner: str) -> str:
        home = home_id(len(self._rows) + 1)
        while home in self._rows:  # an operator has deleted a row by hand
            home += "0"
        self._rows[home] = HomeRow(home, None, "closed")
        self.set_owner(home, owner)
        return home

    def set_owner(self, home: str, owner: str | None) -> None:
        """With None, the home is deleted. Its row stays, to keep its id from being used again."""
        if old := self.owner_of(home):
            self._journal.remove(self._by_owner, old)
        self._rows[home] = self._rows[home]._replace(player=owner)
        if owner:
            self._journal.put(self._by_owner, owner, home)
        else:
            self._files.pop(home, None)

    def files_of(self, home: str) -> dict[str, str]:
        """Return each file's text by its path in the home. A damaged row counts as no files."""
        try:
            files = json.loads(self._files.get(home, "{}"))
        except ValueError:
            return {}
        return {name: str(text) for name, text in files.items()} if isinstance(files, dict) else {}

    def set_files(self, home: str, files: Mapping[str, str]) -> None:
        if (text := as_json(dict(sorted(files.items())))) != self._files.get(home):
            self._files[home] = text
