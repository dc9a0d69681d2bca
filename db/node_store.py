"""The interface to a database that several nodes share, each holding the locks of its own zones."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

from db.rows import NodeMessageRow, Saved, SessionRow
from db.store import Committer

LOBBY = ""  # is locked and addressed like a zone, and stands for all that belongs to no zone


class Claim(NamedTuple):
    """The zones that a node runs, or wants to."""

    zones: frozenset[str]
    is_whole: bool  # whether it also runs any zone that is added later

    def is_like(self, other: "Claim") -> bool:
        return self.zones == other.zones or (self.is_whole and other.is_whole)


class Holder(NamedTuple):
    """A node that has locks which another wants."""

    id: int
    claim: Claim | None  # None while it is still taking them
    beats: int  # 0 until it has loaded its world


class NodeStore(Committer, Protocol):
    """The database, for as long as a node holds its locks. Afterwards every method raises DatabaseLost."""

    epoch: int  # higher than that of any node before it

    async def read(self) -> Saved:
        """Read everything that is stored, as it was at one moment."""

    async def messages_for(self, zones: Collection[str] | None) -> list[NodeMessageRow]:
        """Read the messages that wait for those zones, or with None for any."""

    async def sessions(self, ids: Collection[int]) -> list[SessionRow]: ...

    async def served_zones(self) -> set[str]:
        """Return the zones whose locks some node holds."""

    async def beat(self) -> None:
        """Show standbys that this node still works."""

    async def close(self) -> None:
        """Give the locks up."""


class ZoneLocks(Protocol):
    """Its methods raise DatabaseError, and may be called again after that."""

    async def take(self, claim: Claim) -> NodeStore | list[Holder]:
        """Take all the locks of a claim, or else none, and say who has any of them."""

    async def evict(self, holder: Holder) -> None:
        """End a holder's connection. That frees its locks, and it can commit nothing more."""

    async def close(self) -> None: ...
