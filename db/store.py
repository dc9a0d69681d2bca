"""The interface to a database. The game and its sessions do not know which kind is behind it."""

from collections.abc import Sequence
from typing import Protocol

from db.rows import Change, Saved


class DatabaseError(Exception):
    """The database cannot be opened, read or written. The text is one line for the operator."""


class DatabaseInUse(DatabaseError):
    """A server has the database open."""


class DatabaseTooNew(DatabaseError):
    def __init__(self, name: object, revision: str) -> None:
        super().__init__(
            f"the database {name} is from a newer version of Interspace (format {revision}); "
            "upgrade the server to open it"
        )


class DatabaseNotEmpty(DatabaseError):
    def __init__(self, name: object) -> None:
        super().__init__(f"the database {name} holds a game already, and a copy goes only into an empty one")


class DatabaseLost(DatabaseError):
    """The database no longer matches the game in memory, so this Store will never commit again."""


class Committer(Protocol):
    async def commit(self, changes: Sequence[Change]) -> None:
        """Store all of `changes`, or raise DatabaseError and store none.

        Of several changes to one row, the last counts. If the database's answer is lost, the error is raised
        though all may be stored. So after an error, commit the same changes again, which does no harm.
        """


class Store(Committer, Protocol):
    def load(self) -> Saved:
        """Read everything that is stored, each table in the order of its keys. It blocks until it is done."""
