"""A real process, driven over real sockets."""

import re
import signal
import sqlite3
from contextlib import closing

import pytest

from tests.support.live import PASSWORD, PATIENCE, cli
from tests.support.worlds import MANOR, room, write


async def test_a_program_goes_on_after_kill_9(live):
    ann = await live.start().login("create", "Ann")
    await ann.ask("ap M(take key)30(+(1)FBw(10))v(reg)M(i)", "Hall")
    for _ in range(4):
        await ann.expect("Hall\n")
    live.kill()
    ann = await live.start().login("connect", "ann")
    await ann.expect("reg = 30\nYou are carrying an iron key.\nProgram finished.\n")
    assert PASSWORD not in live.log


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
async def test_a_signal_says_goodbye_commits_and_exits_0(live, number):
    ann, stranger = await live.start().login("create", "Ann"), await live.connect()
    await stranger.expect("Name: ")
    await ann.ask("claim " + re.search(r"claim (\w+)", live.log)[1], "You are now an admin.")
    await ann.ask("ap Ft(spinning)*i", "spinning")
    live.process.send_signal(number)
    assert "Goodbye" in await ann.read_to_end() and "Goodbye" in await stranger.read_to_end()
    assert live.process.wait(PATIENCE) == 0
    assert "claim" not in live.start().log
    assert "Hall" in (await live.login("connect", "Ann")).greeting


async def test_an_endless_program_and_a_flood_keep_nobody_from_playing(live):
    live.start()
    spinner, flooder, ann = [await live.login("create", name) for name in ("Spin", "Flood", "Ann")]
    await spinner.ask("ap t(go)*(*(i))", "go")
    await flooder.send(b"\xff\xf1" * 20_000 + b"x" * 2**20 + b"\r\n")
    await ann.send("".join(f"say {number}\n" for number in range(500)))
    assert re.findall(r'You say, "(\d+)"', await ann.expect('"499"')) == [*map(str, range(500))]
    await flooder.expect("too long")
    await spinner.ask("ap stop", "Program stopped.")


async def test_a_locked_database_pauses_play_until_it_is_free(live):
    ann = await live.start().login("create", "Ann")
    with closing(sqlite3.connect(live.folder / "interspace.db", isolation_level=None)) as other:
        other.execute("BEGIN IMMEDIATE")
        assert "Hall" not in await ann.ask("north", "cannot save")
    await ann.expect("can save again")
    await ann.expect("Hall")


async def test_refusals_to_start_are_one_line_each(live):
    ann = await live.start().login("create", "Ann")
    (live.folder / "notes.db").write_text("not a database " * 100)
    for flags, why in [
        (["--port", 0], "in use by another Interspace server"),
        (["--port", live.port, "--db", "new.db"], "already in use"),
        (["--port", 0, "--db", "notes.db"], "damaged"),
        (["--port", 0, "--db", "x" * 300], "name too long"),
    ]:
        done = cli(*flags, cwd=live.folder)
        assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1) and why in done.stderr
    assert not (live.folder / "new.db").exists()
    await ann.ask("north", "Hall")


async def test_a_configuration_file_sets_the_world_and_the_limits(live):
    (live.folder / "etc").mkdir()
    config = 'rooms = "../rooms"\ndb = "own.db"\nport = 1\n[limits]\nconnections_per_address = 1'
    (live.folder / "etc/settings.toml").write_text(config)
    live.flags = ["--config", "etc/settings.toml"]
    assert "Yard" in (await live.start().login("create", "Ann")).greeting
    assert "too many connections" in await (await live.connect()).read_to_end()
    assert (live.folder / "etc/own.db").exists()


async def test_a_builder_is_warned_on_saving(live):
    ann, rooms = await live.start().login("create", "Ann"), live.folder / "rooms"
    await ann.ask("claim " + re.search(r"claim (\w+)", live.log)[1], "admin")
    write(rooms, {"manor/shed.toml": room("Shed", "[vars]\nlandmark = true")})
    await ann.expect("'landmark' is only a var here")
    write(rooms, {"manor/loft.toml.txt": room("Loft")})
    await ann.expect("manor/loft.toml.txt:1: warning: this file is not read")


async def test_saving_by_renaming_adding_and_deleting_are_all_seen(live):
    ann, rooms = await live.start().login("create", "Ann"), live.folder / "rooms"
    await ann.ask("claim " + re.search(r"claim (\w+)", live.log)[1], "admin")
    yard = MANOR["manor/yard.toml"].replace("farm/field", "cave/mouth") + "[commands]\nwish = 'tell(args)'"
    write(live.folder, {"elsewhere/mouth.toml": room("Mouth"), "rooms/manor/.yard.tmp": yard})
    (rooms / "manor/.yard.tmp").rename(rooms / "manor/yard.toml")
    await ann.expect("'cave/mouth'")
    (live.folder / "elsewhere").rename(rooms / "cave")
    await ann.expect("Reloaded cave/mouth.toml and manor/yard.toml.")
    await ann.ask("wish upon a star", "upon a star")
    await ann.ask("south", "Mouth")
    write(rooms, {"cave/mouth.toml": None, "manor/yard.toml": MANOR["manor/yard.toml"]})
    await ann.expect("back at the start")

    rooms.rename(live.folder / "old")
    write(live.folder / "new", MANOR).rename(rooms)
    for name in ("Replaced", "Edited"):
        write(rooms, {"manor/yard.toml": room(name, north="hall")})
        await ann.expect("manor/yard.toml")
        while name not in await ann.ask("look", "Exits:"):
            await ann.expect("Reloaded")
