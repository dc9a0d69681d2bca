"""A node dies, or a player crosses, in the middle of something."""

import asyncio
import re
from dataclasses import replace

import pytest

from db.rows import HomeRow, NodeMessageRow, SessionRow
from server.cluster.messages import Moved
from server.cluster.node.session import IN_DOUBT, OUTPUT_LOST, REST_DROPPED
from server.limits import Limits
from tests.support.live import PASSWORD
from tests.support.worlds import room, write


def marks(cluster):
    return [row.value for row in cluster.stored().vars if row.name == "n"]


def is_message(kind):
    return lambda row: type(row) is NodeMessageRow and f'"{kind}"' in row.body


async def test_home_is_reached_though_the_lobby_dies_while_it_is_opened(cluster):
    game = await cluster.start()
    game.port.kill_at_commit(lambda row: type(row) is HomeRow)
    await game.bob.ask("home")
    await cluster.node("port")
    assert [row.player for row in cluster.stored().home_stays] == ["bob"]


@pytest.mark.parametrize("dies", ["asking", "arriving"])
async def test_home_is_reached_from_a_far_node_whoever_dies(cluster, dies):
    game = await cluster.start()
    await game.bob.ask("n")
    if dies == "asking":
        game.isle.kill_at_commit(is_message("RunCommand"))
    else:
        game.port.kill_at_commit(lambda row: type(row) is HomeRow)
    await game.bob.ask("home")
    await cluster.node("isle" if dies == "asking" else "port", seconds=2)
    assert [row.player for row in cluster.stored().home_stays] == ["bob"]
    assert "About Shore." in await game.bob.ask("home leave")


async def test_home_is_reached_by_one_who_is_moved_while_the_lobby_is_asked(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.port.freeze()
    await game.bob.ask("ap w(100)M(east)", "home", seconds=0.5)
    game.port.freeze(False)
    await asyncio.sleep(1)
    assert "About Rock." in await game.bob.ask("home leave")


async def test_a_renaming_from_a_far_node_outlives_the_lobby(cluster):
    game = await cluster.start()
    await game.bob.ask("n"), await game.ann.ask("n", seconds=1)
    game.port.kill_at_commit(is_message("Quit"))
    await game.ann.ask("@rename bob Rob")
    await cluster.node("port", seconds=1)
    assert [row.name for row in cluster.stored().accounts] == ["Ann", "Rob"]
    assert not cluster.stored().node_messages


async def test_a_command_that_cannot_safely_be_done_again_is_said_to_be_in_doubt(cluster):
    game = await cluster.start()
    game.port.kill_at_commit(lambda row: type(row) is SessionRow and "doubt" in row.unfinished)
    await game.ann.ask("@describe here = Wet.")
    await cluster.node("port")
    assert IN_DOUBT in game.ann.heard()
    assert IN_DOUBT not in await game.ann.ask("@describe here = Dry.", "n", "s")


async def test_a_text_goes_on_over_a_restart(cluster):
    game = await cluster.start()
    await game.bob.ask("do edit jig", "say one"), await game.ann.ask("@edit port/note.moge", "# one")
    game.port.kill()
    await game.bob.ask("say two", ".", "mark"), await game.ann.ask("# two", ".")
    await cluster.node("port", seconds=1)
    assert re.findall('You say, "(.*)"', await game.bob.ask("do run jig")) == ["one", "two"]
    assert (cluster.folder / "port/note.moge").read_text() == "# one\n# two\n" and marks(cluster) == ["1"]


async def test_a_text_that_is_too_long_to_keep_is_never_done_as_commands(cluster):
    game = await cluster.start()
    await game.ann.ask("@edit port/note.moge", *["#" * 1000] * 70, seconds=1)
    game.port.kill()
    await game.ann.ask("mark", ".", "mark")
    await cluster.node("port", seconds=1)
    assert "is lost" in game.ann.heard() and marks(cluster) == ["1"]


async def test_a_password_is_not_done_as_a_command_though_its_question_was_never_shown(cluster):
    game = await cluster.start()
    game.port.kill_at_commit(lambda row: type(row) is SessionRow and "asked" in row.unfinished)
    await game.bob.ask("password"), await game.bob.ask("say secret", "mark")
    await cluster.node("port")
    assert marks(cluster) == ["1"] and "secret" not in game.ann.heard()


async def test_a_rest_of_a_line_that_cannot_be_stored_is_not_dropped_in_silence(cluster):
    game = await cluster.start()
    assert REST_DROPPED in await game.bob.ask("n; say the password is fish")
    assert "exclaim" in await game.bob.ask("s; say I exclaim")


async def test_a_login_is_not_done_again_after_its_gateway_was_lost(cluster):
    game = await cluster.start()
    await game.bob.ask("quit")
    bob = game.gateways[1].connect()
    await bob.hears()
    bob.put(f"connect bob {PASSWORD}", "mark")
    await asyncio.sleep(0.0001)
    game.gateways[1].bus.is_cut = True
    await asyncio.sleep(25)
    game.gateways[1].bus.is_cut = False
    assert "Please connect again" in await bob.hears(3) and marks(cluster) == ["1"]


async def test_a_session_that_no_node_has_is_not_presented_without_rest(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.isle.node._sessions.by_id.clear()  # as if its handover had met a fault
    await asyncio.sleep(1)
    before = cluster.nats.published["to"]
    game.gateways[1].relay.found(game.gateways[1].relay._peers.node_of("isle"), was_lost=True)
    await asyncio.sleep(5)
    assert cluster.nats.published["to"] - before < 100


async def test_an_old_answer_to_a_present_moves_no_session(cluster):
    game = await cluster.start()
    await game.bob.ask("n", "s")
    relay = game.gateways[1].relay
    ((id, session),) = relay._sessions.items()
    relay.receive(session.node, Moved(id, "isle", answers=1))
    assert session.zone == "port"


async def test_a_tell_waits_for_a_node_that_is_down_for_long(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.isle.kill()
    await game.ann.ask("tell bob one", seconds=30), await game.ann.ask("tell bob two", seconds=30)
    await cluster.node("isle", seconds=2)
    assert re.findall('tells you, "(.*)"', game.bob.heard()) == ["one", "two"]


async def test_commands_for_the_lobby_are_taken_again_once_it_is_back(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.port.kill()
    await asyncio.sleep(3)
    assert "try again later" in await game.bob.ask(*["chat hi"] * 51, seconds=1)
    await cluster.node("port", seconds=2)
    assert await game.bob.ask("chat ho") == "[chat] Bob: ho"


async def test_a_ban_that_overtakes_a_login_holds(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.isle.kill()
    await game.ann.ask("@kick bob")
    again = game.gateways[0].connect()
    await again.ask(f"connect bob {PASSWORD}"), await game.ann.ask("@ban bob")
    await cluster.node("isle", seconds=3)
    assert again.closed and await game.ann.ask("who") == "1 player online: Ann (admin)."


async def test_the_lobby_learns_the_address_of_a_takeover_on_a_far_node(cluster):
    cluster.limits = Limits()
    game = await cluster.start()
    await game.bob.ask("n", seconds=1)
    await game.gateways[0].login("Bob", "connect", "10.0.0.9")
    await asyncio.sleep(1)
    assert "playing from 10.0.0.9" in await game.ann.ask("@whois bob")


async def test_a_browser_gets_a_working_ticket_after_a_new_password_on_a_far_node(cluster):
    game = await cluster.start()
    (session,) = game.gateways[1].relay._sessions.values()
    session.opening = replace(session.opening, ticket="")
    await game.bob.send(b"\xff\xfd\xc9"), await game.bob.ask("n")
    ticket = re.search(rb"bob\.[0-9a-f]{48}", await game.bob.type(f"password {PASSWORD} fig-Lantern-77"))
    assert game.port.node._sessions.services.tickets.holder(ticket[0].decode()).name == "Bob"


async def test_only_the_lobby_numbers_rooms(cluster):
    game = await cluster.start()
    await game.bob.send(b'\xff\xfd\xc9\xff\xfa\xc9Core.Supports.Set ["Room 1"]\xff\xf0')
    await game.bob.ask("n")
    game.port.kill(), game.isle.kill()
    write(
        cluster.folder, {"isle/peak.toml": room("Peak", up="sky"), "isle/sky.toml": room("Sky", down="peak")}
    )
    await cluster.node("isle", seconds=1), await game.bob.ask("n")
    assert b'"num":-1' in (await game.bob.type("up")).replace(b": ", b":")
    await cluster.node("port", seconds=1)
    await game.bob.ask("down")
    number = dict(cluster.stored().room_numbers)["isle/sky"]
    assert b'"num":%d' % number in (await game.bob.type("up")).replace(b": ", b":")


async def test_a_gateway_keeps_nothing_of_those_who_came_and_went_while_the_lobby_was_down(cluster):
    game = await cluster.start()
    game.port.kill()
    await asyncio.sleep(3)
    for _ in range(5):
        game.gateways[0].connect().close()
    await asyncio.sleep(1)
    assert len(game.gateways[0].relay._sessions) == 1


async def test_one_whose_farewell_died_with_a_node_is_not_hung_up_on_without_a_word(cluster):
    game = await cluster.start()
    game.port.kill_at_commit(lambda row: type(row) is SessionRow and row.player is None)
    await game.ann.ask("@kick bob")
    await cluster.node("port")
    assert game.bob.closed and OUTPUT_LOST in game.bob.heard()


async def test_a_command_that_comes_late_does_not_put_its_player_back_where_it_was_typed(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.port.locks.is_joined.clear()
    await game.bob.ask("chat hi", "n", seconds=4)
    game.port.locks.is_joined.set()
    await asyncio.sleep(1)
    assert "in isle/peak" in await game.ann.ask("@whois bob")
