"""A small batch is committed without the database's thread, unless that would mean waiting."""

import asyncio
import sqlite3
from contextlib import closing

import pytest

from db import sqlite_store
from db.rows import MacroRow, VisitRow
from db.sqlite_store import SqliteStore
from tests.db.test_stores import load

VISIT = VisitRow("ann", "z/a")


@pytest.mark.parametrize(
    ("sync", "rows", "is_direct"), [(False, 1, True), (True, 1, False), (False, 2000, False)]
)
async def test_only_a_large_batch_or_one_that_waits_for_the_disk_goes_to_the_thread(
    tmp_path, sync, rows, is_direct
):
    async with SqliteStore(tmp_path / "game.db", sync) as store:
        turns = []
        asyncio.get_running_loop().call_soon(turns.append, None)
        await store.commit([VisitRow("ann", f"z/{number}") for number in range(rows)])
        assert (not turns) is is_direct
        assert len(store.load().visits) == rows


async def test_the_loop_goes_on_while_a_commit_waits_for_a_lock(tmp_path):
    path = tmp_path / "game.db"
    async with SqliteStore(path) as store:
        with closing(sqlite3.connect(path, isolation_level=None)) as other:
            other.execute("BEGIN IMMEDIATE")
            asyncio.get_running_loop().call_soon(other.rollback)
            await store.commit([VISIT])
    assert load(path).visits == [VISIT]


async def test_the_log_does_not_grow_for_ever(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite_store, "_LOG_BYTES", 1_000_000)
    async with SqliteStore(tmp_path / "game.db") as store:
        for number in range(50):
            await store.commit([MacroRow("ann", "long", f"{number:03}" * 30_000, None)])
            if store._checkpoint:
                await store._checkpoint
                await store.commit([VisitRow("ann", f"z/{number}")])
            assert (tmp_path / "game.db-wal").stat().st_size <= 1_000_000
    saved = load(tmp_path / "game.db")
    assert len(saved.visits) >= 3 and saved.macros[0][2].startswith("049")
