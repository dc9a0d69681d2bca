import asyncio
import shutil

import pytest

from db import postgres_database
from db.rows import Saved, VarRow
from db.seeding import seed
from db.sqlite_file import open_database
from server.cli.main import main
from tests.support.databases import awkward_rows, new_database, opened, psql, stored
from tests.support.live import ROOT

RELEASES = sorted(ROOT.glob("tests/proofs/releases/*/game.sqlite"))
TABLE_COUNT = "SELECT count(*) FROM pg_tables WHERE schemaname = 'public'"


@pytest.fixture
def copy(capsys):
    def copy(source, target, status=0):
        assert main(["copy", str(source), str(target)]) == status
        (line,) = "".join(capsys.readouterr()).splitlines()
        return line

    return copy


@pytest.fixture
def game(tmp_path):
    seed(tmp_path / "game.db", awkward_rows())
    return tmp_path / "game.db"


def load(database):
    return asyncio.run(stored(database))


def test_every_table_goes_there_and_back(copy, game, postgres_url, tmp_path):
    assert copy(game, postgres_url) == f"Copied {game} to {postgres_url}, with 13 accounts."
    copy(postgres_url, tmp_path / "back.db")
    assert load(game) == load(postgres_url) == load(tmp_path / "back.db")
    assert (tmp_path / "back.db").stat().st_mode & 0o077 == 0


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.parent.name)
def test_an_older_game_is_upgraded_only_in_the_copy(copy, release, postgres_url, tmp_path):
    old = shutil.copy(release, tmp_path / "old.db")
    copy(old, postgres_url)
    assert old.read_bytes() == release.read_bytes() and load(postgres_url) == load(old) != Saved()


def test_only_into_a_database_with_no_game(copy, game, database, tmp_path):
    source = shutil.copy(game, tmp_path / "source.db")
    assert load(database) == Saved()
    copy(source, database)
    seed(source, [VarRow("new", "new", "1")])
    assert "holds a game already" in copy(source, database, status=1)
    assert load(database) == load(game)


def test_a_failure_leaves_postgresql_without_even_a_table(copy, game, postgres, postgres_url, monkeypatch):
    real, calls = postgres_database.statement, []

    def failing_later(*arguments):
        calls.append(None)
        return real(*arguments) if len(calls) < 3 else ("SELECT 1 / 0", [])

    monkeypatch.setattr(postgres_database, "_ROWS_A_STATEMENT", 10)
    monkeypatch.setattr(postgres_database, "statement", failing_later)
    assert "cannot write to the database" in copy(game, postgres_url, status=1)
    assert psql(postgres, postgres_url, TABLE_COUNT) == "0"


def test_a_failure_leaves_sqlite_empty(copy, postgres_url, tmp_path):
    async def fill():
        async with opened(postgres_url) as store:
            await store.commit([*awkward_rows(), VarRow("a", "b", "\ud800")])

    asyncio.run(fill())
    assert "cannot write to the database" in copy(postgres_url, tmp_path / "a.db", status=1)
    assert load(tmp_path / "a.db") == Saved()


def test_mistakes_are_named(copy, game, postgres, postgres_url, tmp_path):
    assert "there is no database" in copy(tmp_path / "typo.db", postgres_url, status=1)
    assert "holds no game" in copy(postgres_url, tmp_path / "new.db", status=1)
    assert "to itself" in copy(game, game, status=1)
    with open_database(game):
        assert "stop that server first" in copy(game, postgres_url, status=1)
    assert psql(postgres, postgres_url, TABLE_COUNT) == "0"
    assert not (tmp_path / "typo.db").exists() and not (tmp_path / "new.db").exists()
    other = new_database(postgres)
    psql(postgres, other, "CREATE TABLE recipes ()")
    assert "not an Interspace database" in copy(game, other, status=1)
