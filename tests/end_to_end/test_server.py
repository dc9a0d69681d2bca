"""A real process, driven over real sockets."""

import re
import signal

from tests.support.databases import stored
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


async def stop_with(number, live, player):
    stranger = await live.connect()
    await stranger.expect("Name: ")
    live.process.send_signal(number)
    assert "Goodbye" in await player.read_to_end() and "Goodbye" in await stranger.read_to_end()
    assert live.process.wait(PATIENCE) == 0 and "Traceback" not in live.log


async def test_each_signal_says_goodbye_commits_and_exits_0(live):
    ann = await live.start().login("create", "Ann")
    await ann.ask("claim " + re.search(r"claim (\w+)", live.log)[1], "You are now an admin.")
    await ann.ask("ap Ft(spinning)*i", "spinning")
    await stop_with(signal.SIGINT, live, ann)

    assert "claim" not in live.start().log
    ann = await live.login("connect", "Ann")
    assert "Hall" in ann.greeting
    await ann.ask("ap Ft(spinning)*i", "spinning")
    await stop_with(signal.SIGTERM, live, ann)
    assert (await stored(str(live.folder / "interspace.db"))).avatars[0].room == "manor/tower"


async def test_an_endless_program_and_a_flood_keep_nobody_from_playing(live):
    live.start()
    spinner, flooder, ann = [await live.login("create", name) for name in ("Spin", "Flood", "Ann")]
    await spinner.ask("ap t(go)*(*(i))", "go")
    await flooder.send(b"\xff\xf1" * 20_000 + b"x" * 2**20 + b"\r\n")
    await ann.send("".join(f"say {number}\n" for number in range(500)))
    assert re.findall(r'You say, "(\d+)"', await ann.expect('"499"')) == [*map(str, range(500))]
    await flooder.expect("too long")
    await spinner.ask("ap stop", "Program stopped.")


async def test_a_second_server_on_a_database_is_refused_in_one_line(live):
    ann = await live.start().login("create", "Ann")
    done = cli("--rooms", "rooms", "--port", 0, cwd=live.folder)
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (1, "", 1)
    assert "in use by another Interspace server" in done.stderr
    await ann.ask("north", "Hall")


async def test_a_configuration_file_sets_the_world_and_the_limits(live):
    (live.folder / "etc").mkdir()
    config = 'rooms = "../rooms"\ndb = "own.db"\nport = 1\n[limits]\nconnections_per_address = 1'
    (live.folder / "etc/settings.toml").write_text(config)
    live.flags = ["--config", "etc/settings.toml"]
    assert "Yard" in (await live.start().login("create", "Ann")).greeting
    assert "too many connections" in await (await live.connect()).read_to_end()
    assert (live.folder / "etc/own.db").exists()


async def test_a_builder_hears_of_warnings_and_of_every_way_of_saving(live):
    ann, rooms = await live.start().login("create", "Ann"), live.folder / "rooms"
    await ann.ask("claim " + re.search(r"claim (\w+)", live.log)[1], "admin")
    write(rooms, {"manor/shed.toml": room("Shed", "[vars]\nlandmark = true")})
    await ann.expect("'landmark' is only a var here")
    write(rooms, {"manor/loft.toml.txt": room("Loft")})
    await ann.expect("manor/loft.toml.txt:1: warning: this file is not read")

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
