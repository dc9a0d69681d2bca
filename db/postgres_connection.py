"""Connects to PostgreSQL, takes the lock that keeps other servers off, and words what goes wrong."""

import os
import ssl
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress
from typing import TypeAlias
from urllib.parse import urlencode

import asyncpg
from sqlalchemy.exc import DBAPIError

from db.postgres_url import PostgresUrl
from db.store import DatabaseError, DatabaseInUse

Connection: TypeAlias = "asyncpg.Connection[asyncpg.Record]"

DATABASE_LOCK = int.from_bytes(b"Interspc")  # any would do. Each database has its own advisory locks
ADVISORY_LOCKS = """(
    SELECT pid, mode, classid::bigint << 32 | objid::bigint AS key FROM pg_locks WHERE locktype = 'advisory'
    AND granted AND database = (SELECT oid FROM pg_database WHERE datname = current_database())
) AS locks"""
_LOCK_WAIT = "500ms"  # PostgreSQL needs a moment to notice that the last holder was killed

# These are set after connecting, so that they win over the URL and over the settings of a role or a database.
_SESSION = """
SELECT set_config(name, value, false) FROM (VALUES
    -- Every other level waits for the disk too, and some also wait for a replica.
    ('synchronous_commit', replace(current_setting('synchronous_commit'), 'off', 'on')),
    ('statement_timeout', '0'), ('idle_session_timeout', '0'), ('idle_in_transaction_session_timeout', '0'),
    -- A plan is made once, maybe while its table is empty, and must still go by the key when that has grown.
    ('plan_cache_mode', 'force_generic_plan'), ('jit', 'off'),
    ('enable_seqscan', 'off'), ('enable_hashjoin', 'off'), ('enable_mergejoin', 'off'),
    -- These free the lock of a machine that has vanished, after about 25 seconds.
    ('tcp_keepalives_idle', '10'), ('tcp_keepalives_interval', '5'), ('tcp_keepalives_count', '3')
) AS wanted (name, value) JOIN pg_settings USING (name)
"""
_FAILURES = (OSError, DBAPIError, asyncpg.PostgresError, asyncpg.InterfaceError, asyncpg.InternalClientError)


async def connect(url: PostgresUrl) -> Connection:
    """Call it inside `explained`."""
    try:
        connection = await asyncpg.connect(
            f"postgresql://?{urlencode({'application_name': 'interspace'} | url.options)}",
            host=url.hosts or None,
            port=url.ports or None,
            timeout=url.connect_seconds or float("inf"),
            statement_cache_size=512,
            max_cached_statement_lifetime=0,
        )
    except (ValueError, OverflowError) as error:  # from an option, or a variable such as PGPORT
        raise DatabaseError(f"cannot open the database {url}: {_cause(error)}") from None
    try:
        await connection.execute(_SESSION, timeout=url.connect_seconds or None)
    except BaseException:
        connection.terminate()
        raise
    return connection


def seconds_to_answer(rows: int) -> float:
    """How long a statement may take. It grows with the rows, so that no batch is too large to succeed."""
    return 10 + rows / 1000


async def disconnect(connection: Connection) -> None:
    with suppress(*_FAILURES):
        await connection.close(timeout=1)


async def take_lock(connection: Connection, url: PostgresUrl) -> None:
    """The lock is held until the connection ends."""
    try:
        await connection.execute(
            f"SET LOCAL lock_timeout = '{_LOCK_WAIT}'; SELECT pg_advisory_lock({DATABASE_LOCK})"
        )
    except asyncpg.LockNotAvailableError:
        shared = f"SELECT true FROM {ADVISORY_LOCKS} WHERE key = {DATABASE_LOCK} AND mode = 'ShareLock'"
        user = "the nodes of a cluster" if await connection.fetchval(shared) else "another Interspace server"
        raise DatabaseInUse(f"the database {url} is in use by {user}") from None


@asynccontextmanager
async def connected(url: PostgresUrl) -> AsyncIterator[Connection]:
    """A connection for one job."""
    with explained(f"cannot open the database {url}"):
        connection = await connect(url)
    try:
        yield connection
    finally:
        await disconnect(connection)


@contextmanager
def explained(what: str) -> Iterator[None]:
    """Turns any failure of PostgreSQL, or of the way to it, into a DatabaseError that starts with `what`."""
    try:
        yield
    except _FAILURES as error:
        raise DatabaseError(f"{what}: {_cause(error)}") from None


def _cause(error: BaseException) -> str:
    match error:
        case DBAPIError(orig=BaseException() as inner):
            return _cause(inner.__cause__ or inner)
        case asyncpg.InvalidPasswordError():
            return "PostgreSQL refused the user's name or password"
        case asyncpg.InvalidCatalogNameError():
            return f"{error}; make it with createdb"
        case TimeoutError():
            return "PostgreSQL did not answer in time"
        case FileNotFoundError():
            return "there is no such socket or certificate file; is PostgreSQL running there?"
        case ConnectionRefusedError():
            return "the connection was refused; is PostgreSQL running there?"
        case OSError(errno=int(number)) if number > 0 and not isinstance(error, ssl.SSLError):
            return os.strerror(number)
    return str(error).partition("\n")[0][:200] or type(error).__name__  # later lines can quote a whole row
