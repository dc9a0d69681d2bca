"""Nodes, gateways, the bus and the database fail, and nothing is lost or doubled."""

import asyncio
import re

import pytest

from db.rows import NodeMessageRow, VarRow
from server.cluster.node.session import OUTPUT_LOST
from server.cluster.node.standby import Overlap
from server.cluster.relay import GOES_ON, PLEASE_WAIT
from server.game import Game
from server.sessions.live_clock import LiveClock
from tests.support.live import PASSWORD


def counts(text):
    return [int(each) for each in re.findall(r"n=(\d+)", text)]


async def test_lines_typed_while_a_node_is_down_are_kept_and_done_once(cluster):
    node, gateway = await cluster.node(), await cluster.gateway()
    ann = await gateway.login("Ann")
    await ann.ask("mark")
    node.kill()
    assert await ann.ask("mark", "mark", seconds=3) == PLEASE_WAIT
    await cluster.node()
    assert ann.heard() == f"{GOES_ON}\nn=2\nn=3"


async def test_a_restart_is_not_seen_as_a_logout_and_programs_go_on(cluster):
    game = await cluster.start()
    await game.bob.ask("ap w(1000)M(mark)")
    await game.port.stop()
    await cluster.node("port")
    assert await game.bob.hears(1) == "n=1\nProgram finished." and not game.ann.heard()


async def test_a_player_is_told_of_output_that_died_with_a_node(cluster):
    game = await cluster.start()
    game.port.kill_at_commit(lambda row: type(row) is VarRow)
    await game.ann.ask("mark")
    await cluster.node("port")
    assert game.ann.heard().startswith(f"{OUTPUT_LOST}\nQuay\n") and not game.bob.heard()
    assert await game.ann.ask("mark") == "n=2"


@pytest.mark.parametrize("dies", ["near", "near for good", "far", "both"])
async def test_an_avatar_is_in_one_place_whoever_dies_during_a_crossing(cluster, dies):
    game = await cluster.start()
    await game.ann.ask("take cup")
    if dies in ("far", "both"):
        game.isle.kill()  # too lately for the near node to know
    if dies != "far":
        game.port.kill_at_commit(lambda row: type(row) is NodeMessageRow)
    await game.ann.ask("n; drop cup", "mark")
    for zone in {"near": ["port"], "far": ["isle"], "both": ["isle", "port"], "near for good": []}[dies]:
        await cluster.node(zone)
    assert counts(await game.ann.hears(3)) == [1]
    assert "a shell and a cup" in await game.ann.ask("look")
    assert [row.holder for row in cluster.stored().things] == ["room:isle/shore"]


@pytest.mark.logs_errors
async def test_a_silent_node_is_evicted_and_wakes_to_nothing(cluster):
    game = await cluster.start()
    standby = await cluster.node("port")
    await asyncio.sleep(30)
    assert standby.printed == ["standing by"]
    game.port.cut_off()
    assert counts(await game.ann.ask("mark", seconds=9)) == []
    assert counts(await game.ann.hears(3)) == [1] and standby.printed[-1] == "serving"
    game.port.cut_off(False)
    assert await game.ann.hears(3) == "" and game.port.printed == ["serving", "standing by"]
    standby.kill()
    assert counts(await game.ann.ask("mark", seconds=1)) == [2]


async def test_an_outage_of_the_bus_evicts_nobody_and_loses_nothing(cluster):
    game = await cluster.start()
    standby = await cluster.node("port")
    cluster.nats.is_up = False
    assert await game.ann.ask("mark", "n", "mark", seconds=60) == PLEASE_WAIT
    cluster.nats.is_up = True
    assert counts(await game.ann.hears(3)) == [1, 2]
    assert standby.printed == ["standing by"] and not game.bob.closed


@pytest.mark.logs_errors
async def test_a_restart_of_the_database_loses_nothing(cluster):
    game = await cluster.start()
    await game.ann.ask("n", "mark")
    cluster.postgres.crash()
    await game.ann.ask("mark", "n", "mark", seconds=30)
    cluster.postgres.is_up = True
    heard = await game.ann.hears(3)
    assert counts(heard) == [2, 3]


async def test_a_bus_that_loses_delays_and_repeats_changes_nothing(cluster):
    game = await cluster.start()
    cluster.nats.loss, cluster.nats.repeats, cluster.nats.longest_delay = 0.1, 0.1, 0.2
    heard = await game.ann.ask(*["mark", "n", "chat hi", "mark", "s"] * 10, seconds=60)
    assert counts(heard) == list(range(1, 21)) and game.bob.heard().count("[chat] Ann: hi") == 10


async def test_the_players_of_a_lost_gateway_log_out(cluster):
    game = await cluster.start()
    await game.ann.ask("n"), await game.bob.ask("n")
    game.gateways[1].bus.is_cut = True
    game.ann.heard()
    assert await game.ann.hears(19) == ""
    assert await game.ann.hears(3) == "Bob fades away."
    game.gateways[1].bus.is_cut = False
    assert "You have been logged out" in await game.bob.hears(2) and game.bob.closed
    assert [row.player for row in cluster.stored().sessions] == ["ann"]


async def test_a_player_who_hangs_up_while_their_node_is_down_is_logged_out(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    game.isle.kill()
    game.bob.put("mark")
    game.bob.close()
    await cluster.node("isle", seconds=1)
    assert await game.ann.ask("who") == "1 player online: Ann (admin)."
    assert len(game.gateways[1].relay._sessions) == 0 and [row.value for row in cluster.stored().vars] == [
        "1"
    ]


async def test_a_login_goes_on_over_a_restart_of_the_lobby(cluster):
    game = await cluster.start()
    eve = game.gateways[0].connect()
    await eve.ask("Eve", PASSWORD)
    game.port.kill()
    await eve.ask(PASSWORD, "mark")
    await cluster.node("port")
    assert counts(eve.heard()) == [1]


async def test_lines_after_a_quit_that_was_never_shown_are_not_done_again(cluster):
    game = await cluster.start()
    game.port.bus.publish = lambda subject, payload: None
    await game.bob.ask("mark", "quit")
    game.port.kill()
    await cluster.node("port")
    assert game.bob.closed and [row.value for row in cluster.stored().vars] == ["1"]


async def test_a_password_that_was_asked_for_is_never_done_as_a_command(cluster):
    game = await cluster.start()
    await game.bob.ask("password")
    game.port.kill()
    await game.bob.ask("say secret", "mark")
    await cluster.node("port")
    assert counts(game.bob.heard()) == [1] and not game.ann.heard()


async def test_the_rest_of_a_text_is_never_done_as_commands(cluster):
    game = await cluster.start()
    await game.bob.ask("do edit jig", "say one")
    game.port.kill()
    await game.bob.ask("say two", ".", "mark")
    await cluster.node("port")
    assert counts(game.bob.heard()) == [1] and not game.ann.heard()


async def test_the_zones_can_be_split_another_way_while_the_gateways_hold_the_players(cluster):
    game = await cluster.start()
    await game.ann.ask("take cup", "n", "e")
    for node in (game.port, game.isle, game.reef):
        await node.stop()
    whole = await cluster.node()
    assert await game.ann.ask("i") == "You are carrying a cup."
    await whole.stop()
    await cluster.node("reef,isle"), await cluster.node("port")
    assert "About Quay." in await game.ann.ask("w", "s", seconds=1)
    assert "Ann arrives" in game.bob.heard()


async def test_zones_that_overlap_are_refused(cluster):
    await cluster.node("port,isle")
    other = await cluster.node("isle,reef")
    with pytest.raises(Overlap, match="already serves isle,"):
        await other.task


async def test_a_long_paste_waits_in_the_client_and_a_large_page_crosses_a_small_bus(cluster):
    cluster.nats.largest_payload = 1000
    node, gateway = await cluster.node(), await cluster.gateway()
    ann = await gateway.login("Ann")
    assert (await ann.ask("say " + "ab " * 5000)).count("ab") == 5000
    node.kill()
    await ann.ask(*["mark"] * 500)
    assert ann.paused
    await cluster.node(seconds=2)
    assert counts(ann.heard()) == list(range(1, 501)) and not ann.paused


async def test_a_single_process_drops_the_sessions_of_a_cluster(cluster):
    game = await cluster.start()
    alone = Game(game.port.world.definition, cluster.stored(), LiveClock(), None)
    cluster.postgres.rows.save(alone.world.journal.take_changes())
    assert not cluster.stored().sessions and len(alone.world.players) == 2
