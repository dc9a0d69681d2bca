"""Opens the database that an operator has named, by a file's name for SQLite or by a URL for PostgreSQL."""

from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, AsyncExitStack, asynccontextmanager
from importlib.util import find_spec
from pathlib import Path

from db.location import is_url
from db.lone_node_store import LoneNodeStore
from db.node_store import ZoneLocks
from db.postgres_url import PostgresUrl, parse_url
from db.sqlite_file import require_file
from db.sqlite_store import SqliteStore
from db.store import DatabaseError, DatabaseInUse, DatabaseLost, Store

Location = Path | PostgresUrl  # as text, neither shows a password


def locate(text: str) -> Location:
    """Read a database's name. PostgreSQL's modules can be imported once this has returned a URL."""
    if not is_url(text):
        return Path(text)
    url = parse_url(text)
    if not (find_spec("asyncpg") and find_spec("greenlet")):
        raise DatabaseError(
            "PostgreSQL needs the extra interspace[cluster]; in the checkout, run: pip install '.[cluster]'"
        )
    return url


def open_store(
    location: Location,
    *,
    sync: bool,
    create: bool = True,
    on_lost: Callable[[DatabaseLost], None] = lambda _: None,
) -> AbstractAsyncContextManager[Store]:
    """With `sync`, SQLite waits for the disk, as PostgreSQL always does. `create` allows a new game."""
    if isinstance(location, PostgresUrl):
        from db.postgres_store import PostgresStore

        return PostgresStore(location, create, on_lost)
    if not create:
        require_file(location)
    return SqliteStore(location, sync)


@asynccontextmanager
async def open_zone_locks(location: Location, *, sync: bool) -> AsyncIterator[ZoneLocks]:
    """Open a database for a node of a cluster."""
    if isinstance(location, PostgresUrl):
        from db.postgres_zone_locks import PostgresZoneLocks

        locks = PostgresZoneLocks(location)
        try:
            yield locks
        finally:
            await locks.close()
    else:
        async with AsyncExitStack() as stack:
            try:
                store = await stack.enter_async_context(SqliteStore(location, sync))
            except DatabaseInUse as error:
                raise DatabaseInUse(
                    f"{error}; a SQLite file serves one node, and more need PostgreSQL"
                ) from None
            yield LoneNodeStore(store)
