"""A node's hold on PostgreSQL: one connection, which has the locks of its zones and makes all its commits.

So a node that has lost its locks cannot commit, and a commit that was under way has ended, one way or the
other, before anyone else can take them.
"""

import asyncio
from collections.abc import AsyncIterator, Collection, Sequence
from contextlib import asynccontextmanager

import asyncpg

from db.postgres_connection import ADVISORY_LOCKS, Connection, disconnect, explained, seconds_to_answer
from db.postgres_database import read_rows
from db.postgres_rows import decode
from db.postgres_statements import statement
from db.postgres_url import PostgresUrl
from db.rows import Change, NodeMessageRow, Saved, SessionRow
from db.store import DatabaseError, DatabaseLost

_SECONDS_TO_READ = 300  # or a node would wait for ever for a machine that has vanished


class PostgresNodeStore:
    def __init__(self, connection: Connection, url: PostgresUrl, epoch: int) -> None:
        self.epoch = epoch
        self._connection, self._url = connection, url
        self._turn = asyncio.Lock()  # to use the connection

    async def read(self) -> Saved:
        async with (
            self._answering(_SECONDS_TO_READ) as connection,
            connection.transaction(isolation="repeatable_read", readonly=True),
        ):
            return await read_rows(connection)

    async def commit(self, changes: Sequence[Change]) -> None:
        sql, values = statement(changes, None)
        async with self._answering(seconds_to_answer(len(changes))) as connection:
            await connection.execute(sql, *values)

    async def messages_for(self, zones: Collection[str] | None) -> list[NodeMessageRow]:
        sql = "SELECT zone, stamp, epoch, body FROM node_messages"
        records = await (
            self._fetch(sql) if zones is None else self._fetch(f"{sql} WHERE zone = ANY($1)", [*zones])
        )
        return decode(NodeMessageRow, records, {})

    async def sessions(self, ids: Collection[int]) -> list[SessionRow]:
        sql = f"SELECT {', '.join(SessionRow._fields)} FROM sessions WHERE id = ANY($1)"
        return decode(SessionRow, await self._fetch(sql, [*ids]), {})

    async def served_zones(self) -> set[str]:
        sql = f"SELECT unnest(zones) FROM nodes WHERE pid IN (SELECT pid FROM {ADVISORY_LOCKS})"
        return {zone for (zone,) in await self._fetch(sql)}

    async def beat(self) -> None:
        await self._fetch("UPDATE nodes SET beats = beats + 1 WHERE pid = pg_backend_pid()")

    async def close(self) -> None:
        await disconnect(self._connection)

    async def _fetch(self, sql: str, *values: object) -> list[asyncpg.Record]:
        async with self._answering(seconds_to_answer(0)) as connection:
            return await connection.fetch(sql, *values)

    @asynccontextmanager
    async def _answering(self, seconds: float) -> AsyncIterator[Connection]:
        """Only a refusal leaves the connection open. With any other failure, what was stored is unknown."""
        async with self._turn:
            try:
                with explained(str(self._url)):
                    try:
                        async with asyncio.timeout(seconds):
                            yield self._connection
                    except BaseException as error:
                        if not isinstance(error, asyncpg.PostgresError):
                            self._connection.terminate()
                        raise
            except DatabaseError as error:
                raise DatabaseLost(str(error)) if self._connection.is_closed() else error from None
