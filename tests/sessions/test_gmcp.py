"""What a client learns beside the text."""

import json
import re

import pytest

from db.rows import ProgramRow, RoomNumberRow
from db.sqlite_file import open_database
from server.sessions.gmcp import messages
from server.sessions.screen import Screen
from tests.support.network import FakeNetwork
from tests.support.worlds import MANOR, room, scripted

DO_GMCP = b"\xff\xfd\xc9"
_MESSAGE = re.compile(rb"\xff\xfa\xc9(\S+?)(?: (.*?))?\xff\xf0")


def gmcp(text):
    return b"\xff\xfa\xc9" + text.encode() + b"\xff\xf0"


def gmcp_in(data):
    return [(name.decode(), json.loads(body or "null")) for name, body in _MESSAGE.findall(data)]


def only(name, data):
    return [body for each, body in gmcp_in(data) if each == name]


@pytest.fixture
def join(network):
    return lambda name="Ann", first=b"": network.login(name=name, first=DO_GMCP + first)


async def test_turning_it_on_in_play_tells_all_once_and_leaves_the_screen_alone(network):
    client = await network.login()
    assert not gmcp_in(await client.type("take key"))
    answer = await client.send(DO_GMCP, DO_GMCP)
    told = dict(gmcp_in(answer))
    assert not _MESSAGE.sub(b"", answer) and len(told) == len(gmcp_in(answer)) == 5
    assert told["Char.Name"] == {"name": "Ann", "fullname": "Ann"}
    assert told["Char.Status"] == {"name": "Ann", "role": "player", "facing": "north", "x": 1, "y": 1}
    assert [item["name"] for item in told["Char.Items.List"]["items"]] == ["an iron key"]
    assert told["Char.Program"]["state"] == "idle"
    assert told["Room.Info"] == {
        "num": 1,
        "name": "Yard",
        "area": "manor",
        "address": "manor/yard",
        "exits": {"n": 2, "s": 3},
        "doors": {},
    }
    assert not gmcp_in(await client.type("look"))
    assert await client.send(b"\xff\xfe\xc9") == b"\xff\xfc\xc9"
    assert not gmcp_in(await client.type("north"))


async def test_a_mapper_hears_of_every_room_of_a_quick_walk(join):
    client = await join()
    hall, attic, yard = only("Room.Info", await client.send(b"n\nu\nchute\n"))
    assert hall["exits"]["u"] == attic["num"] and hall["doors"] == {"e": "locked"}
    assert attic["exits"] == {"d": hall["num"], "chute": yard["num"]}


@pytest.mark.parametrize(("ending", "told"), [("", ["Hall", "Attic"]), ("print 1 / 0;", [])])
async def test_a_move_that_is_undone_is_not_told(network, join, ending, told):
    command = f"""[commands]\nslip = 'player.do("north"); player.do("up"); {ending}'"""
    network.harness.edit(scripted({}, {"yard": command}))
    answer = await (await join()).type("slip")
    assert [info["name"] for info in only("Room.Info", answer)] == told and b"Unknown" not in answer


async def test_room_numbers_are_stored_before_they_are_told(network, join):
    client = await join()
    network.commits_allowed.clear()
    assert await client.type("north") == b""
    network.commits_allowed.set()
    network.harness.changes.clear()
    batches = []
    client.protocol._stream.write = lambda data: batches.append((data, network.harness.changes.copy()))
    await network.settle()
    ((data, stored),) = batches
    (hall,) = only("Room.Info", data)
    assert RoomNumberRow("manor/attic", hall["exits"]["u"]) in stored


async def test_room_numbers_outlast_a_restart_and_new_rooms(network, join):
    (hall,) = only("Room.Info", await (await join()).type("north"))
    harness = network.harness
    attic = room("Attic", down="hall", north="aaa")
    harness.crash({"manor/aaa.toml": room("New"), "manor/attic.toml": attic})
    with open_database(harness.folder / "game.db") as saved:
        client = await FakeNetwork(harness, saved).login("connect")
    again, attic = only("Room.Info", await client.send(DO_GMCP, b"up\n"))
    assert again == hall and attic["num"] == hall["exits"]["u"]
    assert attic["exits"]["n"] > max(hall["exits"].values())


async def test_an_edit_a_door_and_a_gift_are_told_even_with_no_text(network, join):
    ann, world = await join(), network.harness.world
    await ann.send(b"take key\n", b"north\n")
    network.harness.edit({"manor/hall.toml": MANOR["manor/hall.toml"].replace('"Hall"', '"Lobby"')})
    assert only("Room.Info", await ann.type("look"))[0]["name"] == "Lobby"
    assert only("Room.Info", await ann.type("unlock east"))[0]["doors"] == {"e": "closed"}
    world.door_latches.update(dict.fromkeys(world.door_latches, "open"))
    await network.settle()
    assert only("Room.Info", ann.take())[0]["doors"] == {"e": "open"}
    world.things.destroy(world.players["ann"].things[0])
    await network.settle()
    answer = ann.take()
    assert only("Char.Items.Remove", answer)[0]["item"]["name"] == "an iron key" and b"> " not in answer


async def test_things_come_and_go_one_by_one(join):
    client = await join()
    ((name, taken),) = gmcp_in(await client.type("take key"))
    assert name == "Char.Items.Add" and taken["location"] == "inv"
    assert only("Char.Items.List", await client.send(gmcp("Char.Items.Inv")))[0]["items"] == [taken["item"]]
    assert gmcp_in(await client.type("drop key")) == [("Char.Items.Remove", taken)]


@pytest.mark.parametrize(
    ("line", "channel", "text"),
    [
        ('say é"\\', "say", 'Bob says, "é"\\"'),
        ("emote waves.", "emote", "Bob waves."),
        ("tell ann hi", "tell", 'Bob tells you, "hi"'),
        ("whisper ann hi", "whisper", 'Bob whispers to you, "hi"'),
    ],
)
async def test_speech_comes_with_its_channel_to_those_who_hear_it(network, join, line, channel, text):
    ann, bob, cat = await join(), await network.login(name="Bob"), await join("Cat")
    ann.take()
    assert not gmcp_in(await bob.type(line))
    assert gmcp_in(ann.take()) == [("Comm.Channel.Text", {"channel": channel, "talker": "Bob", "text": text})]
    assert bool(only("Comm.Channel.Text", cat.take())) == (channel in ("say", "emote"))


async def test_a_client_gets_the_packages_that_it_names(join):
    async def told(*requests):
        packets = [*map(gmcp, requests), b"say hi\n", b"north\n", b"south\n"]
        return {name for name, _ in gmcp_in(await client.send(*packets))}

    client = await join(first=gmcp('Core.Hello {"client": "Mudlet", "version": "4.19"}'))
    assert await told('Core.Supports.Set ["room 1", "IRE.Rift 1", "Char 0", "Com 1", 7]') == {"Room.Info"}
    assert await told('CORE.SUPPORTS.ADD ["Comm.Channel 1"]') == {"Room.Info", "Comm.Channel.Text"}
    assert await told('Core.Supports.Remove ["Room"]') == {"Comm.Channel.Text"}
    nonsense = [
        "",
        "Core.Supports.Set",
        "Core.Supports.Set {",
        "Core.Supports.Set " + "[" * 4000,
        "Core.KeepAlive",
    ]
    assert await told(*nonsense) == {"Comm.Channel.Text"}
    assert await told("Core.Supports.Set []") == set()


async def test_the_map_has_only_visited_rooms_and_keeps_up_at_its_own_pace(network, join):
    client = await join(first=gmcp('Core.Supports.Set ["Interspace.Map 1"]'))
    assert not gmcp_in(await client.send(b"north\n", b"west\n"))
    await network.settle(0.21)
    ((_, drawn),) = gmcp_in(client.take())
    cells = {each["name"]: (each["x"], each["y"]) for each in drawn["rooms"]}
    assert cells == {"Study": (0, 0), "Hall": (1, 0), "Yard": (1, 1)} and len(drawn["links"]) == 2
    assert {"room": "manor/hall", "exit": "north", "explored": False} in drawn["stubs"]
    await network.settle(1)
    assert not gmcp_in(await client.type("look"))


async def test_ping_and_goodbye(network, join):
    stranger = await network.connect(first=DO_GMCP)
    assert await stranger.send(gmcp("Core.Ping 120")) == gmcp("Core.Ping")
    assert len(gmcp_in(await stranger.send(*[gmcp("Core.Ping")] * 110))) == 99
    assert only("Core.Goodbye", await (await join()).type("quit")) == [
        "Goodbye. Everything will be as you left it."
    ]


async def test_a_silent_program_is_shown_as_it_is_consumed_ten_times_a_second(network, join):
    client = await join()
    await network.settle(1)
    data = await client.type("ap 100(+(1)w(20))")
    for _ in range(220):
        await network.settle(0.01)
        if shown := only("Char.Program", client.unread):
            row = next(row for row in reversed(network.harness.changes) if isinstance(row, ProgramRow))
            assert json.loads(row.state)["reg"] == shown[-1]["reg"]  # what is shown has been committed
        data += client.take()
    *running, last = only("Char.Program", data)
    counts = [int(each["reg"]) for each in running]
    assert 17 <= len(running) <= 22 and counts == sorted(set(counts)) and data.count(b"> ") == 2
    assert running[3]["program"].endswith(f"{100 - counts[3]}(+(1)w(20))")
    assert (last["state"], last["program"], last["reg"]) == ("idle", "", "100")


async def test_the_states_of_a_program_and_no_timer_while_it_waits(network, join):
    async def after(line):
        await network.settle(1)
        return only("Char.Program", await client.type(line))[-1]

    client = await join()
    asking = await after("ap @(Go?)(w(9000000)F)")
    assert (asking["state"], asking["question"]) == ("asking", "Go?")
    assert (await after("yes"))["state"] == "running"
    await network.settle(1)
    assert network.harness.clock.next_due() > network.harness.clock.now() + 60
    paused = await after("ap pause")
    assert paused["state"] == "paused" and paused["program"].endswith("F")
    assert (await after("ap w(500)" + "i" * 4000))["program"].endswith("i…")


async def test_a_session_that_was_replaced_hears_no_more(network, join):
    old = await join()
    await old.type("ap *(+(1)w(50))")
    new = await network.login("connect", first=DO_GMCP)
    assert gmcp_in(old.take())[-1][0] == "Core.Goodbye"
    for _ in range(5):
        await network.settle(0.11)
    assert len(only("Char.Program", new.take())) >= 4 and not old.unread


@pytest.mark.logs_errors
async def test_a_fault_in_one_subscription_loses_no_batch(network, join, monkeypatch):
    ann, bob = await join(), await network.login(name="Bob")
    monkeypatch.setattr(messages, "speech", None)
    assert b"You say" in await bob.type("say hi") and b"Bob says" in ann.take()


async def test_composing_a_page_writes_no_rows(network, join, monkeypatch):
    journal, compose, pending = network.harness.world.journal, Screen.page, []

    def page(screen, told):
        before, composed = journal.pending, compose(screen, told)
        pending.append(journal.pending - before)
        return composed

    monkeypatch.setattr(Screen, "page", page)
    client = await join()
    await network.settle(1)
    assert {"Room.Info", "Char.Program"} <= dict(gmcp_in(await client.type("ap M(north)w(500)"))).keys()
    assert set(pending) == {0}


async def test_what_a_player_cannot_see_is_left_out(network):
    world = network.harness.world
    hidden = [world.start.exits["south"], *world.start.things]
    client = await network.login()
    await client.type("take key")
    world.hooks.hides.append(lambda viewer, target: target in hidden)
    await client.send(DO_GMCP, gmcp("Core.Supports.Set []"))
    told = dict(gmcp_in(await client.send(gmcp('Core.Supports.Set ["Room 1", "Char 1", "Interspace 1"]'))))
    assert list(told["Room.Info"]["exits"]) == ["n"] and told["Char.Items.List"]["items"] == []
    assert [stub["exit"] for stub in told["Interspace.Map"]["stubs"]] == ["north"]


async def test_exits_and_names_that_a_script_changes_reach_a_bystander(network, join):
    code = 'room.link("east", "attic"); room.link("west", "study", true); room.name = "Pit"; '
    code += 'room.find("ann").find("key").name = "nail";'
    network.harness.edit(scripted({}, {"yard": f"[commands]\ndig = '{code}'"}))
    ann = await join(first=gmcp('Core.Supports.Set ["Room 1", "Char.Items 1", "Interspace.Map 1"]'))
    bob = await network.login(name="Bob")
    await ann.type("take key")
    await bob.type("dig")
    await network.settle(1)
    told = dict(gmcp_in(ann.take()))
    assert (told["Room.Info"]["name"], list(told["Room.Info"]["exits"])) == ("Pit", ["n", "e", "s"])
    assert [item["name"] for item in told["Char.Items.List"]["items"]] == ["a nail"]
    assert {stub["exit"] for stub in told["Interspace.Map"]["stubs"]} == {"north", "east", "south"}


async def test_vitals_and_the_prompt_follow_the_figures_of_kits(network, join):
    client = await join()
    network.harness.edit({"world.toml": MANOR["world.toml"] + 'kits = ["combat"]'})
    network.harness.game.accounts.of(network.harness.world.players["ann"]).role = "builder"
    await client.type("look")
    answer = await client.type("@eval player.hurt(3)")
    assert only("Char.Vitals", answer) == [{"level": 1, "experience": 0, "health": 17, "max_health": 20}]
    assert b"[health 17/20] > " in answer
    assert not only("Char.Vitals", await client.type("look"))
