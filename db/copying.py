"""Copies a whole game into an empty database, which may be of the other kind. The source is not changed."""

from contextlib import AsyncExitStack
from pathlib import Path

from db.opening import Location
from db.rows import Saved
from db.sqlite_file import open_database
from db.sqlite_store import SqliteStore
from db.store import DatabaseError, DatabaseNotEmpty
from db.tables import rows_of


async def copy_game(source: Location, target: Location) -> Saved:
    """Copy all of it or none, while no server is using either database. Returns what was copied."""
    if source == target:
        raise DatabaseError(f"{source} cannot be copied to itself")
    async with AsyncExitStack() as stack:
        if not isinstance(source, Path):
            from db.postgres_database import read_game

            saved = await stack.enter_async_context(read_game(source))
        elif _has_contents(source):
            saved = stack.enter_context(open_database(source, keep_upgrade=False))
        else:
            raise DatabaseError(f"there is no database {source}")
        if isinstance(target, Path):
            await _write_file(target, saved)
        else:
            from db.postgres_database import write_game

            await write_game(target, saved)
    return saved


async def _write_file(path: Path, saved: Saved) -> None:
    if _has_contents(path):
        with open_database(path, keep_upgrade=False) as present:  # so that a refusal changes nothing
            if rows_of(present):
                raise DatabaseNotEmpty(path)
    async with SqliteStore(path, sync=True) as store:
        if rows_of(store.load()):
            raise DatabaseNotEmpty(path)
        try:
            await store.commit(rows_of(saved))
        except (DatabaseError, UnicodeEncodeError) as error:
            raise DatabaseError(f"cannot write to the database {path}: {error}") from None


def _has_contents(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0
