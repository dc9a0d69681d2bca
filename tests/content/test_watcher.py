"""Edits reach the definition, whatever the system can or cannot tell of them."""

import asyncio
import errno
import os
from contextlib import asynccontextmanager
from pathlib import Path

import pytest

from server.content import watcher
from server.content.live_folder import LiveFolder
from tests.support.live import PATIENCE
from tests.support.worlds import room, write


@pytest.fixture
def root(tmp_path, monkeypatch):
    monkeypatch.setattr(watcher, "_POLL_SECONDS", 0.02)
    return write(tmp_path / "rooms", {"world.toml": 'name = "W"\nstart = "z/a"', "z/a.toml": room("One")})


@asynccontextmanager
async def watching(root):
    """Yields a function that waits for a condition on the folder, or for the room to have a name."""
    folder, stop, refreshed = LiveFolder(root), asyncio.Event(), asyncio.Event()

    async def refresh(paths):
        folder.refresh({str(root / path) for path in paths})
        refreshed.set()

    async def until(name=None, fault=""):
        async with asyncio.timeout(PATIENCE):
            while name != folder.definition.rooms["z/a"].name or fault not in str([*map(str, folder.faults)]):
                refreshed.clear()
                await refreshed.wait()

    task = asyncio.create_task(watcher.Watcher(root, refresh, lambda: folder.needs_polling).run(stop))
    await refreshed.wait()
    try:
        yield until
    finally:
        stop.set()
        await task


async def test_a_name_that_is_not_utf8_is_reported_and_stops_nothing(root):
    async with watching(root) as until:
        write(root, {os.fsdecode(b"z/\xe9t\xe9.toml"): ""})
        await until("One", "?t?.toml")
        write(root, {"z/a.toml": room("Two")})
        await until("Two")


async def test_polling_tells_saves_with_the_same_time_and_size_apart(root, monkeypatch):
    monkeypatch.setenv("WATCHFILES_FORCE_POLLING", "1")
    async with watching(root) as until:
        for name in ("Two", "Six"):
            os.utime(write(root, {"z/a.toml": room(name)}) / "z/a.toml", (1, 1))
            await until(name)


async def test_a_folder_that_cannot_be_watched_is_polled(root, monkeypatch):
    async def refuse(*_, **__):
        raise ExceptionGroup("in a task", [PermissionError("no entry")])
        yield

    monkeypatch.setattr(watcher, "awatch", refuse)
    async with watching(root) as until:
        write(root, {"z/a.toml": room("Two")})
        await until("Two")


@pytest.mark.parametrize("linked", ["z/a.toml", "z"])
async def test_saving_where_a_link_leads_is_an_edit(root, tmp_path, linked):
    elsewhere = write(tmp_path / "elsewhere", {"z/a.toml": room("Two")})
    async with watching(root) as until:
        (root / linked).rename(tmp_path / "old")
        (root / linked).symlink_to(elsewhere / linked)
        await until("Two")
        write(elsewhere, {"z/a.toml": room("Six")})
        await until("Six")


async def test_a_file_that_could_not_be_opened_is_read_again_unasked(root, monkeypatch):
    def refuse(*_, **__):
        raise OSError(errno.EMFILE, "Too many open files")

    async with watching(root) as until:
        write(root, {"z/a.toml": room("Two")})
        with monkeypatch.context() as patch:
            patch.setattr(Path, "open", refuse)
            await until("One", "Too many open files")
        await until("Two")


async def test_a_folder_that_is_away_for_a_while_is_watched_again(root, tmp_path):
    async with watching(root) as until:
        root.rename(tmp_path / "aside")
        await until("One", "no such folder")
        (tmp_path / "aside").rename(root)
        for name in ("Two", "Six"):
            write(root, {"z/a.toml": room(name)})
            await until(name)
