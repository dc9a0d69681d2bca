"""Links, menus and completion, which a client asks for over GMCP."""

import json

import pytest

from server.sessions.gmcp import menus
from tests.sessions.test_gmcp import DO_GMCP, gmcp, only
from tests.support.harness import Harness
from tests.support.kits import TOWN
from tests.support.worlds import MANOR, scripted, thing

WANTS_LINKS = DO_GMCP + gmcp('Core.Supports.Add ["Interspace.Links 1"]')


@pytest.fixture
def join(network):
    return lambda: network.login(first=WANTS_LINKS)


async def ask(client, name, body):
    data = await client.send(gmcp(f"{name} {json.dumps(body)}"))
    await client.network.settle(0.01)
    (answer,) = only(name, data + client.take())
    return answer


async def links(client, line="look"):
    return {each["text"]: each for told in only("Interspace.Links", await client.type(line)) for each in told}


async def menu(client, link):
    choices = (await ask(client, "Interspace.Menu", link["id"]))["choices"]
    return {each["label"]: each["command"] for each in choices}


async def words(client, line):
    return (await ask(client, "Interspace.Complete", line))["words"]


async def test_a_rooms_lists_are_linked_and_speech_only_by_its_talker(network, join):
    ann = await join()
    bob = await network.login(name="Bob")
    assert {text: link["in"] for text, link in (await links(ann)).items()} == {
        **dict.fromkeys(("tin lamp", "red lamp", "oak chest", "iron key"), "things"),
        **dict.fromkeys(("groom", "Bob"), "people"),
        **dict.fromkeys(("north", "south"), "exits"),
    }
    await bob.type("say north to the tin lamp")
    assert only("Interspace.Links", ann.take()) == [[{"id": "player:bob", "text": "Bob", "in": "actor"}]]


async def test_a_thing_with_a_line_of_its_own_is_linked_by_a_word_of_that_line(network, join):
    ann = await join()
    network.harness.edit({"manor/items/lamp.toml": thing("tin lamp", 'here = "A dented lamp hangs here."')})
    assert (await links(ann))["lamp"]["line"] == "A dented lamp hangs here."


async def test_menus_follow_the_state_of_things_and_their_commands_work(join):
    ann = await join()
    seen = await links(ann)
    await ann.type((await menu(ann, seen["iron key"]))["Take"])
    assert list(await menu(ann, seen["iron key"])) == ["Look", "Drop", "Give to…"]
    shut = await menu(ann, seen["oak chest"])
    assert list(shut) == ["Look", "Open"]
    await ann.type(shut["Open"])
    assert b"You take" in await ann.type((await menu(ann, seen["oak chest"]))["Take the coin"])
    east = (await links(ann, "north"))["east"]
    assert await menu(ann, east) == {"Unlock": "unlock east", "Look": "look east"}
    assert await menu(ann, seen["oak chest"]) == {}


async def test_a_menu_tells_a_thing_from_its_copy(join):
    ann = await join()
    await ann.type("n; w; take bag")
    lying = await menu(ann, (await links(ann))["bag"])
    assert (lying["Look"], lying["Take"]) == ("look 2.bag", "take bag")
    assert (await menu(ann, (await links(ann, "inventory"))["bag"]))["Look"] == "look bag"


async def test_a_menu_offers_a_things_own_verbs_but_gives_no_puzzle_away(network, join):
    ann = await join()
    verbs = '[commands]\n"rub me" = \'player.tell("It shines.");\'\n"chant xyzzy" = \'print 1;\''
    network.harness.edit(scripted({}, {"items/lamp": verbs}))
    choices = await menu(ann, (await links(ann))["tin lamp"])
    assert list(choices) == ["Look", "Take", "Use", "Rub"]
    assert b"It shines." in await ann.type(choices["Rub"])


def test_kits_add_the_verbs_that_suit_a_thing(tmp_path):
    harness = Harness(tmp_path, TOWN)
    ann, player = harness.join(), harness.world.players["ann"]

    def choose(label, name):
        (found,) = [each for each in (*player.things, *player.room.things) if each.label == name]
        choices = menus.menu(harness.world, player, found.id)["choices"]
        return ann.type({each["label"]: each["command"] for each in choices}[label])

    assert "sells:" in choose("List", "grocer")
    ann.type("buy cap", "buy lamp", "buy pie")
    for label, name, deed in [
        ("Wear", "cap", "wear"),
        ("Remove", "cap", "take off"),
        ("Sell", "cap", "sell"),
        ("Light", "lamp", "light"),
        ("Extinguish", "lamp", "put out"),
        ("Eat", "pie", "eat"),
    ]:
        assert f"You {deed} the {name}" in choose(label, name)
    ann.type("west")
    assert "You attack" in choose("Attack", "bandit")


async def test_completion_knows_the_players_commands_and_the_names_in_sight(network, join):
    ann = await join()
    await network.login(name="Gretel")
    assert await words(ann, "nor") == ["north"]
    assert await words(ann, "@shut") == []
    assert await words(ann, "look GR") == ["Gretel", "groom"]
    assert await words(ann, "take key; inve") == ["inventory"]
    assert await words(ann, "help newb") == ["newbie"]
    assert await words(ann, "do run pat") == ["patrol"]
    assert await words(ann, "ap resu") == ["resume"]
    assert await words(ann, "take coi") == await words(ann, "look wel") == []
    network.harness.edit({"manor/yard.toml": MANOR["manor/yard.toml"].replace("About Yard", "A well")})
    await ann.type("open chest")
    assert await words(ann, "take coi") + await words(ann, "look wel") == ["coin", "well"]


async def test_what_is_hidden_has_no_link_menu_or_completion(network, join):
    ann = await join()
    await network.login(name="Bob")
    seen = await links(ann)
    hidden = ("north", "Bob", "the iron key")
    network.harness.world.hooks.hides.append(lambda viewer, target: getattr(target, "name", "") in hidden)
    assert set(seen) - set(await links(ann)) == {"north", "Bob", "iron key"}
    for name in ("north", "Bob", "iron key"):
        assert await menu(ann, seen[name]) == {}
        assert await words(ann, f"look {name[:3]}") == []


async def test_odd_questions_and_those_before_login_are_ignored(network, join):
    ann = await join()
    stranger = await network.connect(first=DO_GMCP)
    assert await stranger.send(gmcp('Interspace.Complete "l"')) == b""
    for body in ("", "7", "[]", "{", r'"\ud800"', json.dumps("x" * 501)):
        for name in ("Menu", "Complete", "Macro", "Words.Run"):
            ann.write(await ann.send(gmcp(f"Interspace.{name} {body}")))
            await network.settle(0.01)
    assert ann.take() + stranger.take() == b""


async def test_visitors_read_what_the_world_is(network):
    network.harness.edit({"world.toml": MANOR["world.toml"] + 'description = "A house\\nwith a secret."'})
    stranger = await network.connect()
    assert b"Welcome to Manor.\r\nA house with a secret.\r\nType your name" in stranger.take()
