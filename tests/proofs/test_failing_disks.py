"""A real server whose database stops working, and then works again."""

import asyncio
import resource
import sqlite3
from contextlib import closing, contextmanager

import pytest

from db.sqlite_store import SqliteStore
from tests.support.databases import stored


@contextmanager
def locked(live):
    with closing(sqlite3.connect(live.folder / "interspace.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        yield


@contextmanager
def full(live):
    """No file of the server's can grow."""
    size = (live.folder / "interspace.db-wal").stat().st_size
    before = resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE)
    resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, (size, before[1]))
    yield
    resource.prlimit(live.process.pid, resource.RLIMIT_FSIZE, before)


@contextmanager
def refusing(live):
    with closing(sqlite3.connect(live.folder / "interspace.db", isolation_level=None)) as other:
        other.execute(
            "CREATE TRIGGER no BEFORE INSERT ON things BEGIN SELECT RAISE(FAIL, 'a bad sector'); END"
        )
        yield
        other.execute("DROP TRIGGER no")


@pytest.mark.parametrize("fault", [locked, full, refusing])
async def test_nothing_is_announced_until_it_is_stored_and_then_play_goes_on(live, fault):
    ann = await live.start().login("create", "Ann")
    with fault(live):
        assert "You take" not in await ann.ask("take key", "play is paused")
        await ann.send("north")
        await asyncio.sleep(0.3)
        assert "You take" not in await ann.expect("is lost")
    resumed = await ann.expect("About Hall.")
    assert resumed.index("can save again") < resumed.index("You take the iron key.")
    live.kill()
    saved = await stored(str(live.folder / "interspace.db"))
    assert [row.room for row in saved.avatars] == ["manor/hall"]
    assert [(row.definition, row.holder) for row in saved.things] == [("item:manor/key", "player:ann")]


@pytest.mark.parametrize(("sync", "level"), [(False, 1), (True, 2)])
async def test_the_setting_makes_every_commit_wait_for_the_disk(tmp_path, sync, level):
    async with SqliteStore(tmp_path / "a.db", sync) as store:
        assert list(await store._connection.execute_fetchall("PRAGMA synchronous")) == [(level,)]
