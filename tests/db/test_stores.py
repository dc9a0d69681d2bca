import random
import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import create_engine, inspect

from db import rows
from db.memory_store import MemoryStore
from db.rows import AvatarRow, Deletion, DoorRow, FactRow, MacroRow, VisitRow
from db.sqlite_file import open_database
from db.store import DatabaseError, DatabaseInUse
from db.tables import TABLES, metadata
from tests.support.databases import awkward_rows, opened, stored


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "odd name?#%.db"
    with open_database(path):
        return path


def load(path):
    with open_database(path) as saved:
        return saved


def run_sql(path, *statements):
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        for statement in statements:
            connection.execute(statement)


def test_the_migrations_make_the_tables_that_the_rows_declare(path):
    with (
        closing(sqlite3.connect(path)) as raw,
        create_engine("sqlite://", creator=lambda: raw).connect() as connection,
    ):
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
        stored = inspect(connection)
        for table in TABLES.values():  # which the comparison leaves out
            assert (
                stored.get_pk_constraint(table.name)["constrained_columns"]
                == table.primary_key.columns.keys()
            )
    assert set(TABLES) == {row for name, row in vars(rows).items() if name.endswith("Row") and name != "Row"}
    for row, table in TABLES.items():
        assert row._fields[: len(table.primary_key)] == tuple(table.primary_key.columns.keys())
    assert path.stat().st_mode & 0o077 == 0


async def test_every_store_loads_the_last_change_to_each_row_in_the_order_of_keys(database):
    visits = [VisitRow("ann", f"z/r{number:03}") for number in range(300)]
    kept, gone = MacroRow("ann", "kept", "f'); --", None), MacroRow("ann", "gone", "f", "Bob")
    async with opened(database) as real:
        for store in real, MemoryStore():
            await store.commit([gone, *reversed(visits)])
            await store.commit([Deletion(kept), kept._replace(program="b"), kept, Deletion(gone), visits[0]])
            await store.commit([])
            assert store.load() == rows.Saved(visits=visits, macros=[kept])


async def test_every_table_keeps_awkward_values(database):
    memory, everything = MemoryStore(), awkward_rows()
    async with opened(database) as store:
        for changes in everything, [*map(Deletion, everything[::2]), *everything[1::4]]:
            await store.commit(changes)
            memory.save(changes)
            assert repr(store.load()) == repr(memory.load())  # in which 1, 1.0 and True differ


async def test_keys_and_batches_of_any_size(database):
    long = random.Random(1).randbytes(9000).hex() + "\0"
    facts = [FactRow(owner, long + end, True) for owner in (long, "z") for end in "ab"]
    visits = [VisitRow("ann", f"{number:05}") for number in range(33_000)]
    async with opened(database) as store:
        await store.commit([*facts, *visits])
        await store.commit([Deletion(facts[0]), facts[1]._replace(holds=0)])
    assert await stored(database) == rows.Saved(
        facts=[facts[1]._replace(holds=False), *facts[2:]], visits=visits
    )


async def test_a_batch_that_fails_stores_nothing_and_the_next_works(database):
    avatar = AvatarRow("ann", "z/r", 0, 0, "north")
    async with opened(database) as store:
        with pytest.raises(DatabaseError, match=r"(?i)NOT.NULL"):
            await store.commit([avatar, DoorRow("z/r", "north", None)])
        await store.commit([DoorRow("z/r", "north", "open")])
    assert await stored(database) == rows.Saved(doors=[DoorRow("z/r", "north", "open")])


async def test_one_server_at_a_time(database):
    async with opened(database) as store:
        with pytest.raises(DatabaseInUse, match="in use by another"):
            await stored(database)
        await store.commit([VisitRow("ann", "z/r")])
    assert (await stored(database)).visits


def scribble(path):
    data = bytearray(path.read_bytes())
    data[4096:12288] = b"\x55" * 8192
    path.write_bytes(data)


@pytest.mark.parametrize(
    ("spoil", "why"),
    [
        (lambda path: path.write_text("Dear diary, " * 100), "is damaged"),
        (lambda path: path.write_bytes(path.read_bytes()[:6000]), "is damaged"),
        (scribble, "is damaged"),
        (
            lambda path: run_sql(path, "INSERT INTO avatars VALUES ('a', 'r', 'north', 'x', 0)"),
            "avatars.x holds",
        ),
        (lambda path: run_sql(path, "DROP TABLE doors"), "is damaged"),
        (lambda path: run_sql(path, "UPDATE alembic_version SET version_num = '9999'"), "newer version"),
        (
            lambda path: run_sql(path, "DROP TABLE alembic_version", "PRAGMA journal_mode=DELETE"),
            "not an Interspace",
        ),
    ],
)
def test_a_database_is_refused_in_one_line_and_left_untouched(path, spoil, why):
    spoil(path)
    before = path.read_bytes()
    with pytest.raises(DatabaseError, match=why) as caught:
        load(path)
    assert "\n" not in str(caught.value) and path.read_bytes() == before


def test_one_server_at_a_time_whatever_the_file_is_called(path):
    (path.parent / "link.db").symlink_to(path)
    with open_database(path), pytest.raises(DatabaseError, match="in use by another"):
        load(path.parent / "link.db")


def test_paths_that_cannot_be_databases(tmp_path):
    with pytest.raises(DatabaseError, match="is a folder"):
        load(tmp_path)
    with pytest.raises(DatabaseError, match="folder does not exist"):
        load(tmp_path / "absent" / "x.db")
