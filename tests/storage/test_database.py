import sqlite3
from contextlib import closing

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import create_engine

from db.committer import Committer
from db.database import DatabaseError, open_database
from db.rows import AvatarRow, Deletion, DoorRow, MacroRow, VisitRow
from db.tables import TABLES, metadata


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


def test_the_migrations_make_the_tables_and_the_rows_mirror_them(path):
    with (
        closing(sqlite3.connect(path)) as raw,
        create_engine("sqlite://", creator=lambda: raw).connect() as connection,
    ):
        assert compare_metadata(MigrationContext.configure(connection), metadata) == []
    for row, table in TABLES.items():
        assert row._fields == tuple(table.columns.keys())
        assert row._fields[: len(table.primary_key)] == tuple(table.primary_key.columns.keys())
    assert path.stat().st_mode & 0o077 == 0


async def test_the_last_change_to_a_row_counts(path):
    visits = [VisitRow("ann", f"z/r{number:03}") for number in range(300)]
    kept, gone = MacroRow("ann", "kept", "f'); --", None), MacroRow("ann", "gone", "f", "Bob")
    async with Committer(path) as committer:
        await committer.save([gone, *visits])
        await committer.save([Deletion(kept), kept._replace(program="b"), kept, Deletion(gone), visits[0]])
    assert (load(path).visits, load(path).macros) == (visits, [kept])


async def test_a_batch_that_fails_stores_nothing_and_the_next_works(path):
    avatar = AvatarRow("ann", "z/r", 0, 0, "north")
    async with Committer(path) as committer:
        with pytest.raises(DatabaseError, match="NOT NULL"):
            await committer.save([avatar, DoorRow("z/r", "north", None)])
        await committer.save([DoorRow("z/r", "north", "open")])
    assert (load(path).avatars, len(load(path).doors)) == ([], 1)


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
