"""Decides which node runs which zones, with one of PostgreSQL's advisory locks for each zone.

A node also shares the lock that a single server, `copy` or a migration takes alone. The table `nodes` says
what each holder of locks has claimed, and counts its beats.
"""

import asyncio
from hashlib import sha256

import asyncpg

from db.migrating import known_revisions
from db.node_store import Claim, Holder
from db.postgres_connection import (
    ADVISORY_LOCKS,
    DATABASE_LOCK,
    Connection,
    connect,
    connected,
    disconnect,
    explained,
    seconds_to_answer,
)
from db.postgres_database import upgraded
from db.postgres_node_store import PostgresNodeStore
from db.postgres_url import PostgresUrl
from db.store import DatabaseError, DatabaseInUse, DatabaseTooNew

_ALL_ZONES = "*"  # a node of the whole world has this lock alone, and any other shares it
_MIGRATING = int.from_bytes(b"Migrates")  # the lock by which nodes that start together take turns
_TRIES = 10  # a fifth of a second apart, since a server that is being refused also holds the lock up

_HOLDERS = f"""
SELECT DISTINCT pid, zones, is_whole, coalesce(beats, 0) FROM {ADVISORY_LOCKS} LEFT JOIN nodes USING (pid)
WHERE key = ANY($1) OR (key = $2 AND ($3 OR mode = 'ExclusiveLock'))
"""
# It follows the clock, so that it also rises when the game is restored or copied to another database.
_RAISE_EPOCH = """
UPDATE ownership SET epoch = greatest(epoch + 1, (extract(epoch FROM now()) * 1000)::bigint) RETURNING epoch
"""


class PostgresZoneLocks:
    def __init__(self, url: PostgresUrl) -> None:
        self._url = url
        self._connection: Connection | None = None  # which goes to the store once it has the locks

    async def take(self, claim: Claim) -> PostgresNodeStore | list[Holder]:
        with explained(f"cannot open the database {self._url}"):
            if self._connection is None or self._connection.is_closed():
                self._connection = await connect(self._url)
            connection = self._connection
            try:
                if not await self._migrate(connection):
                    return []
                async with asyncio.timeout(seconds_to_answer(len(claim.zones))):
                    if (holders := await self._lock(connection, claim)) is not None:
                        return holders
                    epoch = await connection.fetchval(_RAISE_EPOCH)
            except BaseException:
                connection.terminate()
                raise
        self._connection = None
        return PostgresNodeStore(connection, self._url, epoch)

    async def evict(self, holder: Holder) -> None:
        assert self._connection is not None
        sql = f"SELECT pg_terminate_backend($1) WHERE $1 IN (SELECT pid FROM {ADVISORY_LOCKS})"
        with explained(str(self._url)):
            try:
                await self._connection.execute(sql, holder.id, timeout=seconds_to_answer(0))
            except asyncpg.InsufficientPrivilegeError:
                raise DatabaseError(
                    "PostgreSQL does not let this node's role end the connection of the node that has its "
                    "zones; give all nodes the same role"
                ) from None

    async def close(self) -> None:
        if self._connection:
            await disconnect(self._connection)

    async def _migrate(self, connection: Connection) -> bool:
        """Bring the schema up to date. False if another node is doing so, however long that takes."""
        if await self._is_current(connection):
            return True
        async with connected(self._url) as other:
            if not await other.fetchval("SELECT pg_try_advisory_lock($1)", _MIGRATING):
                return False
            if await self._is_current(other):
                return True
            try:
                async with upgraded(other, self._url, create=True):
                    return True
            except DatabaseInUse:
                if await self._is_current(other):  # a single server was quicker, which `_lock` reports
                    return True
        raise DatabaseInUse(
            f"the database {self._url} is in use by an older version of Interspace, and needs a migration; "
            "stop all nodes, and then start the new ones"
        )

    async def _lock(self, connection: Connection, claim: Claim) -> list[Holder] | None:
        """Returns None if it has taken the locks."""
        keys, all_zones = sorted(map(_key, claim.zones)), _key(_ALL_ZONES)
        if records := await connection.fetch(_HOLDERS, keys, all_zones, claim.is_whole):
            return [
                Holder(pid, None if zones is None else Claim(frozenset(zones), is_whole), beats)
                for pid, zones, is_whole, beats in records
            ]
        if not await self._share_database(connection):
            return []
        # The rows of nodes that have gone, one of which may have had our pid.
        await connection.execute(
            f"DELETE FROM nodes WHERE pid = pg_backend_pid() OR pid NOT IN (SELECT pid FROM {ADVISORY_LOCKS})"
        )
        try_lock = "pg_try_advisory_lock" if claim.is_whole else "pg_try_advisory_lock_shared"
        is_taken = (
            await connection.fetchval("SELECT pg_try_advisory_lock($1)", keys[0])  # which settles most races
            and await connection.fetchval(f"SELECT {try_lock}($1)", all_zones)
            and await connection.fetchval(
                "SELECT bool_and(pg_try_advisory_lock(unnest)) FROM unnest($1::bigint[])", keys
            )
            and await self._is_current(connection)  # it may have been migrated since the last look
        )
        if not is_taken:
            await connection.execute("SELECT pg_advisory_unlock_all()")
            return []
        await connection.execute(
            "INSERT INTO nodes VALUES (pg_backend_pid(), $1, $2, 0)", sorted(claim.zones), claim.is_whole
        )
        return None

    async def _share_database(self, connection: Connection) -> bool:
        """False if a node that is migrating has the lock."""
        for _ in range(_TRIES):
            if await connection.fetchval("SELECT pg_try_advisory_lock_shared($1)", DATABASE_LOCK):
                return True
            if await connection.fetchval(f"SELECT true FROM {ADVISORY_LOCKS} WHERE key = $1", _MIGRATING):
                return False
            await asyncio.sleep(0.2)
        raise DatabaseInUse(
            f"the database {self._url} is in use by a single server, `copy` or `account`; stop that first"
        )

    async def _is_current(self, connection: Connection) -> bool:
        """Raises DatabaseTooNew without taking a lock, so an old standby never holds the new nodes up."""
        try:
            revision: str | None = await connection.fetchval(
                "SELECT version_num FROM alembic_version", timeout=seconds_to_answer(0)
            )
        except asyncpg.UndefinedTableError:
            return False
        if revision and revision not in known_revisions():
            raise DatabaseTooNew(self._url, revision)
        return revision == known_revisions()[-1]


def _key(zone: str) -> int:
    return int.from_bytes(sha256(f"zone {zone}".encode()).digest()[:8]) >> 1
