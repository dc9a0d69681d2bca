"""A store refuses to go on when its files are no longer the ones that it opened."""

import shutil

import pytest

from db.backup import back_up
from db.rows import VisitRow
from db.sqlite_store import SqliteStore
from db.store import DatabaseError
from tests.db.test_stores import load

FIRST, SECOND = VisitRow("ann", "z/a"), VisitRow("ann", "z/b")


@pytest.mark.parametrize("pattern", ["game.db", "game.db-wal", "game.db*"])
async def test_a_deleted_database_is_rescued_once(tmp_path, pattern):
    async with SqliteStore(tmp_path / "game.db") as store:
        await store.commit([FIRST])
        for path in tmp_path.glob(pattern):
            path.unlink()
        for _ in range(2):
            with pytest.raises(DatabaseError, match=r"has been deleted.*copied to .*game-rescued-"):
                await store.commit([SECOND])
    (copy,) = tmp_path.glob("game-rescued-*")
    assert FIRST in load(copy).visits


async def test_a_backup_that_is_moved_into_place_stays_as_it_was(tmp_path):
    path = tmp_path / "game.db"
    async with SqliteStore(path) as store:
        back_up(path, tmp_path / "backup")
        await store.commit([FIRST])
        (tmp_path / "backup").replace(path)
        with pytest.raises(DatabaseError, match="has been replaced"):
            await store.commit([SECOND])
    assert load(path).visits == [] and FIRST in load(next(tmp_path.glob("game-rescued-*"))).visits


async def test_a_backup_that_is_copied_over_the_database_is_noticed(tmp_path):
    path = tmp_path / "game.db"
    async with SqliteStore(path) as store:
        back_up(path, tmp_path / "backup")
        shutil.copyfile(tmp_path / "backup", path)
        with pytest.raises(DatabaseError, match="has been overwritten"):
            await store.commit([FIRST])


async def test_commits_go_on_when_a_moved_file_is_put_back(tmp_path):
    (folder := tmp_path / "data").mkdir()
    async with SqliteStore(folder / "game.db") as store:
        await store.commit([FIRST])
        (folder / "game.db").rename(folder / "aside")
        with pytest.raises(DatabaseError, match="moved"):
            await store.commit([SECOND])
        (folder / "aside").rename(folder / "game.db")
        await store.commit([SECOND])
    assert load(folder / "game.db").visits == [FIRST, SECOND]


@pytest.mark.parametrize("sync", [False, True])
async def test_sync_asks_macos_for_a_full_flush(tmp_path, sync):
    async with SqliteStore(tmp_path / "game.db", sync) as store:
        assert await store._connection.execute_fetchall("PRAGMA fullfsync") == [(sync,)]
