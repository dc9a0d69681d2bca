"""The requests of /build, and above all who may make them."""

import asyncio
import base64
import io
import json
import zipfile
from itertools import count

import pytest

from server.limits import Limits
from server.protocol import GmcpReceived, GmcpSwitched, LinesTyped
from server.sessions.build_page import file_work, requests
from tests.support.harness import Harness
from tests.support.live import PASSWORD, PATIENCE
from tests.support.network import FakeNetwork, make_hashing_cheap
from tests.support.worlds import MANOR


class Echo:
    """An Analyst that says what it was asked, and for whom."""

    async def check(self, linked, author, name, text):
        return {"checked": name, "zones": author.zones and sorted(author.zones)}

    async def map(self, linked, author, zone):
        return {"mapped": zone}


@pytest.fixture
def network(tmp_path, monkeypatch):
    make_hashing_cheap(monkeypatch)
    return FakeNetwork(Harness(tmp_path, MANOR, limits=Limits()), analyst=Echo())


class Tab:
    def __init__(self, network):
        self.network, self.answers, self.text, self._ids = network, {}, "", count()
        self.building = network.sessions._services.building
        self.session = network.router.connect(self, "10.0.0.1", "")
        network.router.send(GmcpSwitched(self.session, on=True))

    def show(self, page):
        self.text += "".join(f"{text}\n" for text, _ in page.messages)
        for name, _, body in (each.partition(" ") for each in page.gmcp):
            if name == "Interspace.Build":
                answer = json.loads(body)
                self.answers[answer.pop("id")] = answer

    async def type(self, line):
        self.text = ""
        self.network.router.send(LinesTyped(self.session, [line]))
        await self.network.settle()
        return self.text

    def send(self, do, **body):
        body = {"id": next(self._ids), "do": do, **body}
        self.network.router.send(GmcpReceived(self.session, f"Interspace.Build {json.dumps(body)}"))
        return body["id"]

    async def answer(self, id):
        if self.building.tasks:
            await asyncio.wait(self.building.tasks, timeout=PATIENCE)
        await self.network.settle()
        return self.answers.get(id)

    async def ask(self, do, **body):
        self.network.harness.clock.advance(2)
        return await self.answer(self.send(do, **body))


async def join(network, name="Ann", role="player", zones=()):
    tab = Tab(network)
    await tab.type(f"create {name} {PASSWORD}")
    tab.player = network.harness.world.players[name.lower()]
    network.harness.game.roles.grant(tab.player, role, zones)
    return tab


def on_disk(network):
    return {path: path.read_bytes() for path in network.harness.folder.rglob("*") if path.is_file()}


def every_request(zone, file):
    room = file.removesuffix(".toml")
    return [
        ("files", {"zone": zone}),
        ("map", {"zone": zone}),
        ("download", {"zone": zone}),
        ("open", {"name": file}),
        ("check", {"name": file, "text": ""}),
        ("save", {"name": file, "text": 'name = "X"\ndescription = "X"', "version": ""}),
        ("save", {"name": file, "text": None, "version": ""}),
        ("dig", {"room": room, "way": "down", "name": "Pit"}),
    ]


async def refusals(tab, asked):
    """Returns the reasons, having checked that nothing else was answered or written."""
    before = on_disk(tab.network)
    answers = [await tab.ask(do, **body) for do, body in asked]
    assert all(answer.keys() == {"problem"} for answer in answers), answers
    assert on_disk(tab.network) == before
    return {answer["problem"] for answer in answers}


ALL = [
    *every_request("manor", "manor/hall.toml"),
    ("zones", {}),
    ("undo", {"zone": "manor"}),
]


async def test_a_save_is_in_play_logged_and_shares_its_undo_with_the_commands(network):
    ann = await join(network, role="admin")
    opened = await ann.ask("open", name="Manor/Yard.toml")
    saved = await ann.ask("save", **opened | {"text": opened["text"].replace("About Yard", "Cobbles")})
    assert saved["done"] == "You wrote manor/yard.toml."
    assert "Cobbles" in await ann.type("look") and "wrote manor/yard.toml" in await ann.type("@log")
    assert (await ann.ask("save", **opened))["conflict"]
    assert "Cobbles" in await ann.type("look")
    await ann.type("@undo")
    assert await ann.ask("open", name="manor/yard.toml") == opened


async def test_a_room_is_deleted_with_the_exits_to_it_unless_it_has_changed(network):
    ann = await join(network, role="admin")
    opened = await ann.ask("open", name="manor/tower.toml")
    assert (await ann.ask("save", **opened | {"text": None, "version": "older"}))["conflict"]
    assert (await ann.ask("save", **opened | {"text": None}))["done"] == "You deleted the room manor/tower."
    assert "north" not in network.harness.world.definition.rooms["manor/hall"].exits


async def test_nothing_is_answered_before_a_login_or_to_a_player(network):
    assert await Tab(network).ask("zones") is None
    assert await refusals(await join(network), ALL) == {"Only builders can do that."}


async def test_a_role_that_is_taken_away_ends_every_request(network):
    ann, bob = await join(network, role="admin"), await join(network, "Bob", "builder")
    assert "done" in await bob.ask("dig", room="manor/yard", way="down", name="Pit")
    await ann.type("@role bob player")
    assert await refusals(bob, ALL) == {"Only builders can do that."}


@pytest.mark.parametrize("line", ["@role bob player", "@role bob builder farm", "@password bob", "@ban bob"])
async def test_a_request_that_waits_for_its_turn_gets_the_authority_of_then(network, line):
    ann, bob = await join(network, role="admin"), await join(network, "Bob", "builder")
    before = on_disk(network)
    async with bob.building._turn:
        ids = [bob.send(do, **body) for do, body in ALL if do in ("open", "dig", "download")]
        await network.settle()
        await ann.type(line)
    answers = [await bob.answer(id) for id in ids]
    assert all(answer is None or answer.keys() == {"problem"} for answer in answers)
    assert on_disk(network) == before


async def test_a_session_that_was_taken_over_can_do_nothing(network):
    old, before = await join(network, role="admin"), on_disk(network)
    await Tab(network).type(f"connect Ann {PASSWORD}")
    assert await old.ask("dig", room="manor/yard", way="down", name="Pit") is None
    assert on_disk(network) == before


async def test_a_write_goes_into_play_though_its_author_hangs_up(network, monkeypatch):
    ann, loop, dig = await join(network, role="admin"), asyncio.get_running_loop(), file_work.dig

    def hang_up_and_dig(*args):
        loop.call_soon_threadsafe(network.router.disconnect, ann.session)
        return dig(*args)

    monkeypatch.setattr(file_work, "dig", hang_up_and_dig)
    assert await ann.ask("dig", room="manor/yard", way="down", name="Pit") is None
    assert "manor/pit" in network.harness.world.rooms


async def test_a_confined_builder_has_only_their_zones(network):
    bob = await join(network, "Bob", "builder", ["farm"])
    assert [zone["id"] for zone in (await bob.ask("zones"))["zones"]] == ["farm"]
    assert await bob.ask("check", name="farm/x.moge", text="") == {
        "checked": "farm/x.moge",
        "zones": ["farm"],
    }
    for zone, file in [("manor", "manor/hall.toml"), ("manor", "manor/hal.toml"), ("", "world.toml")]:
        assert await refusals(bob, every_request(zone, file)) == {"You can build only in farm."}
    saved = await bob.ask("save", name="farm/zone.toml", text='name = "Farm"\n', version="")
    assert "can reach only farm" in saved["done"] and "confined_to" in saved["text"]
    assert (await bob.ask("open", name="farm/zone.toml")).items() >= {
        (key, saved[key]) for key in ("text", "version")
    }


@pytest.mark.parametrize("zones", [(), ["farm"]])
async def test_no_name_leaves_its_folder(network, zones):
    bob = await join(network, "Bob", "builder", zones)
    outside = network.harness.folder / "outside"
    outside.mkdir()
    (outside / "x.toml").write_text("private = 1")
    for zone in (
        "..",
        "../outside",
        "farm/../../outside",
        str(outside),
        "farm\\..",
        "farm\0",
        "\ud800",
        "x" * 2000,
    ):
        await refusals(bob, every_request(zone, f"{zone}/x.toml"))
    (network.harness.rooms / "farm/link.toml").symlink_to(outside / "x.toml")
    await refusals(bob, [("open", {"name": "farm/link.toml"})])
    assert zipfile.ZipFile(await download(bob, "farm")).namelist() == ["farm/field.toml"]


async def download(tab, zone):
    answers = [await tab.ask("download", zone=zone)]
    while answers[-1]["more"]:
        answers.append(await tab.ask("more", zone=zone))
    return io.BytesIO(b"".join(base64.b64decode(each["piece"]) for each in answers))


async def test_a_download_comes_in_pieces_while_the_authority_lasts(network, monkeypatch):
    monkeypatch.setattr(requests, "DOWNLOAD_PIECE", 1000)
    bob = await join(network, "Bob", "builder")
    archive = zipfile.ZipFile(await download(bob, "manor"))
    files = {name: archive.read(name).decode() for name in archive.namelist()}
    assert files == {name: text for name, text in MANOR.items() if name.startswith("manor/")}
    assert (await bob.ask("download", zone="manor"))["more"]
    network.harness.game.roles.grant(bob.player, "builder", ["farm"])
    await refusals(bob, [("more", {"zone": "farm"}), ("more", {"zone": "manor"})])


async def test_requests_that_are_wrong_or_too_large(network):
    ann = await join(network, role="admin")
    (network.harness.rooms / "manor/long.moge").write_text("#" * 100_001)
    wrong = [
        ("open", {"name": 7}),
        ("save", {"name": "manor/x.moge", "text": ""}),
        ("save", {"name": "manor/x.moge", "text": "\ud800", "version": ""}),
        ("dig", {"room": "manor/yard", "way": " ", "name": "Pit"}),
        ("dig", {"room": "manor/yard", "way": "down", "name": "Pit\nAnn says"}),
        (["zones"], {}),
    ]
    await refusals(ann, wrong)
    large = [
        ("open", {"name": "manor/long.moge"}),
        ("check", {"name": "manor/x.moge", "text": "#" * 100_001}),
    ]
    assert ["100,000 characters" in reason for reason in await refusals(ann, large)] == [True]


async def test_the_rates(network):
    ann = await join(network, role="admin")
    ids = [ann.send("zones") for _ in range(9)]
    assert ["zones" in await ann.answer(id) for id in ids] == [True] * 8 + [False]
    answers = [await ann.answer(ann.send("undo", zone="manor")) for _ in range(21)]
    assert ["times a second" in each["problem"] for each in answers] == [False] * 20 + [True]


@pytest.fixture
def with_homes(network):
    network.harness.edit({"world.toml": MANOR["world.toml"] + "homes = true"})
    return network


async def move_in(network, name, role="player"):
    tab = await join(network, name, role)
    await tab.type("home")
    await tab.type("home leave")
    return tab


async def test_a_home_is_written_from_anywhere_and_is_stored_before_the_answer(with_homes):
    bob = await move_in(with_homes, "Bob")
    assert await bob.ask("zones") == {"zones": [{"id": "~1", "name": "Your home"}]}
    with_homes.commits_allowed.clear()
    id = bob.send("dig", room="~1/entrance", way="up", name="Loft")
    assert await bob.answer(id) is None
    with_homes.commits_allowed.set()
    assert (await bob.answer(id))["file"] == "~1/loft.toml"
    with_homes.harness.crash()
    assert "Loft" in with_homes.harness.join("Bob").type("home", "up")


@pytest.mark.parametrize("role", ["player", "admin"])
async def test_nobody_reaches_the_home_of_another(with_homes, role):
    ann, bob = await move_in(with_homes, "Ann"), await move_in(with_homes, "Bob", role)
    await ann.ask("save", name="~1/secret.moge", text="", version="")
    theirs = [each for each in every_request("~1", "~1/entrance.toml") if each[0] != "download"]
    await refusals(bob, theirs)
    for zone in ("~2", "manor", ""):  # which chooses the authority
        await refusals(bob, [(do, {"zone": zone} | body) for do, body in theirs])
    assert "home/secret.moge" not in zipfile.ZipFile(await download(bob, "~1")).namelist()


async def test_a_home_gives_no_hold_on_the_world_and_a_barred_one_can_only_be_downloaded(with_homes):
    ann, bob = await join(with_homes, role="admin"), await move_in(with_homes, "Bob")
    of_world = every_request("manor", "manor/hall.toml")
    await refusals(bob, [*of_world, *((do, {"zone": "~1"} | body) for do, body in of_world)])
    await refusals(bob, [("open", {"name": name}) for name in ("~1/../manor/hall.toml", "world.toml")])
    await ann.type("@home close bob")
    own = [each for each in every_request("~1", "~1/entrance.toml") if each[0] != "download"]
    assert await refusals(bob, own) == {"An admin has closed your home."}
    [zone] = (await bob.ask("zones"))["zones"]
    assert "home/entrance.toml" in zipfile.ZipFile(await download(bob, zone["id"])).namelist()
