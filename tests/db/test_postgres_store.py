import asyncio
import random
from contextlib import asynccontextmanager, suppress

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import MetaData, NullPool, create_engine, inspect
from sqlalchemy.ext.asyncio import create_async_engine

from db import postgres_store
from db.migrating import known_revisions, upgrade
from db.postgres_connection import connect
from db.postgres_rows import own_tables
from db.postgres_url import parse_url
from db.rows import Deletion, FactRow, VarRow, VisitRow
from db.store import DatabaseError, DatabaseLost
from db.tables import TABLES, metadata
from tests.support.databases import new_database, opened, psql, stored
from tests.support.live import PATIENCE

FIRST, SECOND, THIRD = (VisitRow("ann", room) for room in "abc")
CUT_OFF = "SELECT pg_terminate_backend(pid, 9000) FROM pg_locks WHERE locktype = 'advisory'"


async def with_alchemy(url, work):
    engine = create_async_engine(
        "postgresql+asyncpg://", async_creator=lambda: connect(parse_url(url)), poolclass=NullPool
    )
    async with engine.begin() as connection:
        return await connection.run_sync(work)


@pytest.fixture
def unwatched(monkeypatch):
    """Only a commit reconnects, so the test decides when."""
    monkeypatch.setattr(postgres_store, "_WATCH_SECONDS", 3600)


async def commit_at_last(store, changes):
    """The first try may be the one that finds the connection gone."""
    try:
        await store.commit(changes)
    except DatabaseError:
        await store.commit(changes)


async def test_the_migrations_make_the_tables_that_the_rows_declare(postgres_url):
    def check(connection):
        def is_compared(name, kind, _):
            return kind != "table" or name not in own_tables.tables

        options = {"include_name": is_compared, "compare_type": False}
        assert compare_metadata(MigrationContext.configure(connection, opts=options), metadata) == []
        types = {str: 'TEXT COLLATE "C"', int: "BIGINT", float: "DOUBLE PRECISION", bool: "BOOLEAN"}
        found = inspect(connection)
        for table in TABLES.values():
            key = found.get_pk_constraint(table.name)["constrained_columns"]
            assert key == table.primary_key.columns.keys() and len(key) <= 5
            for column in found.get_columns(table.name):
                assert str(column["type"]) == types[table.columns[column["name"]].type.python_type]

    await stored(postgres_url)
    await with_alchemy(postgres_url, check)


async def test_each_migration_does_the_same_to_the_rows_of_both_databases(postgres_url):
    def migrate_with_rows(connection):
        samples = {str: "[]", int: 2**40, float: 0.1, bool: True}
        history = []
        for revision in known_revisions():
            upgrade(connection, None, to=revision)
            tables = MetaData()
            tables.reflect(connection, only=lambda name, _: name != "alembic_version")
            rows = {name: set(connection.execute(table.select())) for name, table in tables.tables.items()}
            history.append(rows)
            for name, table in tables.tables.items():
                if not rows[name]:
                    connection.execute(table.insert(), {c.name: samples[c.type.python_type] for c in table.c})
        return history

    with create_engine("sqlite://", poolclass=NullPool).begin() as sqlite:
        expected = migrate_with_rows(sqlite)
    assert expected[-1]["accounts"] and await with_alchemy(postgres_url, migrate_with_rows) == expected


async def test_half_of_a_surrogate_pair_is_kept(postgres_url):
    rows = [
        VarRow("\ud7ff", "\udc00", "\ud83d\ude00"),
        VarRow("\ud800", "a", "\0"),
        VarRow("\ue000", "a", ""),
    ]
    async with opened(postgres_url) as store:
        await store.commit(rows)
    assert (await stored(postgres_url)).vars == rows


async def test_a_long_key_leaves_nothing_behind(postgres, postgres_url):
    row = FactRow("ann", random.Random(1).randbytes(9000).hex(), True)
    async with opened(postgres_url) as store:
        await store.commit([row])
        assert psql(postgres, postgres_url, "SELECT count(*) FROM long_keys") == "1"
        await store.commit([Deletion(row)])
    assert psql(postgres, postgres_url, "SELECT count(*) FROM long_keys") == "0"


@pytest.mark.parametrize(("asked", "used"), [("off", "on"), ("remote_apply", "remote_apply")])
async def test_commits_are_synchronous_whatever_is_asked_for(postgres, postgres_url, asked, used):
    async with opened(f"{postgres_url}&options=-c%20synchronous_commit%3D{asked}") as store:
        check = f"CHECK (current_setting('synchronous_commit') = '{used}')"
        psql(postgres, postgres_url, f"ALTER TABLE visits ADD {check}")
        await store.commit([FIRST])
        assert store.load().visits == [FIRST]


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        ("UPDATE alembic_version SET version_num = '9999'", r"newer version of Interspace \(format 9999\)"),
        ("DROP TABLE alembic_version", "not an Interspace database"),
        ("DROP TABLE doors", '"doors" does not exist'),
    ],
)
async def test_a_database_is_refused_in_one_line_and_left_untouched(postgres, postgres_url, spoil, why):
    await stored(postgres_url)
    psql(postgres, postgres_url, spoil)
    with pytest.raises(DatabaseError, match=why) as caught:
        await stored(postgres_url)
    assert (
        "\n" not in str(caught.value) and psql(postgres, postgres_url, "SELECT epoch FROM ownership") == "1"
    )


async def test_an_encoding_that_lacks_characters_is_refused(postgres):
    with pytest.raises(DatabaseError, match="is in LATIN1"):
        await stored(new_database(postgres, "ENCODING LATIN1 TEMPLATE template0"))


async def test_the_lock_is_taken_again_with_nothing_to_commit(postgres, postgres_url):
    async with opened(postgres_url), asyncio.timeout(PATIENCE):
        assert psql(postgres, postgres_url, CUT_OFF) == "t"
        while (
            psql(postgres, postgres_url, "SELECT count(*) FROM pg_locks WHERE locktype = 'advisory'") == "0"
        ):
            await asyncio.sleep(0.05)
        with pytest.raises(DatabaseError, match="in use"):
            await stored(postgres_url)


@pytest.mark.parametrize("other_stays", [True, False])
async def test_nothing_is_committed_after_another_has_had_the_lock(
    postgres, postgres_url, unwatched, other_stays
):
    losses = []
    async with opened(postgres_url, on_lost=losses.append) as store:
        await store.commit([FIRST])
        psql(postgres, postgres_url, CUT_OFF)
        async with opened(postgres_url) as other:
            await other.commit([SECOND])
            if other_stays:
                with pytest.raises(DatabaseLost):
                    await commit_at_last(store, [THIRD])
        with pytest.raises(DatabaseLost, match="opened by another server"):
            await commit_at_last(store, [THIRD])
    assert len(losses) == 1 and (await stored(postgres_url)).visits == [FIRST, SECOND]


@pytest.mark.parametrize("change", ["UPDATE ownership SET commits = commits - 1", "DROP TABLE ownership"])
async def test_nor_to_a_database_that_has_lost_commits(postgres, postgres_url, unwatched, change):
    async with opened(postgres_url) as store:
        await store.commit([FIRST])
        psql(postgres, postgres_url, CUT_OFF, change)
        with pytest.raises(DatabaseLost, match="set back"):
            await commit_at_last(store, [SECOND])


@asynccontextmanager
async def relay(postgres):
    """A way to PostgreSQL. Once its event is set, it drops the next answer, and leaves both ends open."""
    drops, writers = asyncio.Event(), []

    async def carry(reader, writer, is_answer):
        writers.append(writer)
        with suppress(ConnectionError):
            while data := await reader.read(65536):
                if is_answer and drops.is_set():
                    drops.clear()
                    return
                writer.write(data)

    async def serve(reader, writer):
        far_reader, far_writer = await asyncio.open_unix_connection(postgres.folder / ".s.PGSQL.5432")
        await asyncio.gather(carry(reader, far_writer, False), carry(far_reader, writer, True))

    async with await asyncio.start_unix_server(serve, postgres.folder / ".s.PGSQL.1"):
        try:
            yield drops
        finally:
            for writer in writers:
                writer.close()
            await asyncio.sleep(0.05)


async def test_a_commit_whose_answer_is_lost_can_be_repeated(postgres, postgres_url, unwatched, monkeypatch):
    async with relay(postgres) as drops, opened(f"{postgres_url}&port=1") as store:
        await store.commit([FIRST])
        drops.set()
        with monkeypatch.context() as patch, pytest.raises(DatabaseError, match="did not answer"):
            patch.setattr(postgres_store, "seconds_to_answer", lambda rows: 0.5)
            await store.commit([SECOND])
        assert psql(postgres, postgres_url, "SELECT count(*) FROM visits") == "2"
        await store.commit([SECOND])  # though the old connection's process still had the lock
        await store.commit([THIRD])
    assert (await stored(postgres_url)).visits == [FIRST, SECOND, THIRD]
