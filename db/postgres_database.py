"""Checks, migrates and reads a PostgreSQL database. A database that is refused is left unchanged."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import sqlalchemy
from sqlalchemy.ext.asyncio import create_async_engine

from db.migrating import check_schema, upgrade
from db.postgres_connection import Connection, connected, explained, take_lock
from db.postgres_rows import OWNERSHIP, decode, own_tables
from db.postgres_statements import DIALECT, statement
from db.postgres_url import PostgresUrl
from db.rows import Saved
from db.store import DatabaseError, DatabaseNotEmpty
from db.tables import TABLES, rows_of

_ROWS_A_STATEMENT = 5000  # keeps far under the gigabyte that one message may have


@asynccontextmanager
async def upgraded(
    connection: Connection, url: PostgresUrl, *, create: bool, keep: bool = True
) -> AsyncIterator[int]:
    """Take the lock, and run the block in a transaction that has migrated and raised the epoch it yields.

    Without `create`, there must be a game already. Without `keep`, the transaction is rolled back.
    """

    async def the_connection() -> Connection:
        return connection

    def migrate(alchemy: sqlalchemy.Connection) -> int:
        revision = check_schema(alchemy, url)
        if not (revision or create):
            raise DatabaseError(f"the database {url} holds no game")
        upgrade(alchemy, revision)
        own_tables.create_all(alchemy)
        epoch: int = (alchemy.scalar(OWNERSHIP.delete().returning(OWNERSHIP.c.epoch)) or 0) + 1
        alchemy.execute(OWNERSHIP.insert().values(epoch=epoch, commits=0))
        return epoch

    encoding = connection.get_settings().server_encoding
    if encoding not in ("UTF8", "SQL_ASCII"):  # the second stores any bytes as they come
        raise DatabaseError(
            f"the database {url} is in {encoding}; make one with createdb -E UTF8 -T template0"
        )
    await take_lock(connection, url)
    # This pool never closes the connection, and so keeps the lock.
    engine = create_async_engine(
        "postgresql+asyncpg://", async_creator=the_connection, poolclass=sqlalchemy.StaticPool
    )
    async with engine.connect() as alchemy:
        yield await alchemy.run_sync(migrate)
        if keep:
            await alchemy.commit()


async def read_rows(connection: Connection) -> Saved:
    long_keys = {row["digest"]: row["text"] for row in await connection.fetch("SELECT * FROM long_keys")}
    saved = Saved()
    for kind, table in TABLES.items():
        records = await connection.fetch(str(table.select().compile(dialect=DIALECT)))
        setattr(saved, table.name, decode(kind, records, long_keys))
    return saved


@asynccontextmanager
async def read_game(url: PostgresUrl) -> AsyncIterator[Saved]:
    """Yields everything that is stored, changes nothing, and keeps servers off until the block ends."""
    async with connected(url) as connection:
        with explained(f"cannot open the database {url}"):
            async with upgraded(connection, url, create=False, keep=False):
                saved = await read_rows(connection)
        yield saved


async def write_game(url: PostgresUrl, saved: Saved) -> None:
    """Make the tables of an empty database and fill them, in one transaction."""
    async with connected(url) as connection:
        with explained(f"cannot write to the database {url}"):
            async with upgraded(connection, url, create=True):
                if rows_of(await read_rows(connection)):
                    raise DatabaseNotEmpty(url)
                rows = rows_of(saved)
                for start in range(0, len(rows), _ROWS_A_STATEMENT):
                    sql, values = statement(rows[start : start + _ROWS_A_STATEMENT], 0)
                    await connection.execute(sql, *values)
