"""Players on different nodes and gateways are in one game."""

import asyncio
from typing import get_type_hints

import pytest

from db.tables import TABLES
from server.accounts.accounts import Accounts
from server.accounts.clients import Clients
from server.cluster.node.remote_commands import LOBBY_COMMANDS, WAITS
from server.cluster.node.rows import OF_THE_CLUSTER, owner_of
from server.commands.standard import STANDARD_COMMANDS
from server.homes.homes import Homes
from server.limits import Limits
from server.social.channels import Channels
from server.social.feedback import Feedback
from server.social.ignoring import Ignoring
from server.social.mail import Mail
from server.social.news import News
from server.social.staff_log import StaffLog
from server.world.shutdown import Shutdown
from tests.support.databases import awkward_rows
from tests.support.live import PASSWORD


@pytest.fixture
def apart(cluster):
    """Ann is on the isle and Bob on the reef, so neither is on the lobby."""

    async def apart():
        game = await cluster.start()
        await game.bob.ask("n", "e"), await game.ann.ask("n", seconds=1.2)
        game.bob.heard()
        return game

    return apart


def test_every_command_that_uses_a_part_of_the_lobbys_is_run_there():
    lobbys = {Accounts, Channels, Clients, Feedback, Homes, Ignoring, Mail, News, Shutdown, StaffLog}
    needy = {
        command.name
        for command in STANDARD_COMMANDS
        for function in (command.function, *command.subcommands.values())
        if lobbys & set(get_type_hints(function).values())
    }
    assert needy - {each.name for each in LOBBY_COMMANDS} == {"tell", "reply"}  # which go there for mail only


def test_every_table_has_an_owner():
    rows = [row for row in awkward_rows() if type(row) not in OF_THE_CLUSTER]
    assert len({type(row) for row in rows if isinstance(owner_of(row), str)}) == len(TABLES) - 2


async def test_who_tell_and_reply_need_no_lobby(cluster, apart):
    game = await apart()
    await game.bob.ask("title the Wet", "afk swimming", seconds=1.2)
    game.port.kill()
    assert await game.ann.ask("who") == "2 players online: Ann (admin), Bob the Wet (afk)."
    assert "swimming" in await game.ann.ask("tell bob ahoy")
    assert game.bob.heard() == 'Ann tells you, "ahoy"'
    await game.bob.ask("w", "reply hello")
    assert 'Bob tells you, "hello"' in game.ann.heard()


async def test_a_program_hears_a_tell_from_another_node(cluster, apart):
    game = await apart()
    await game.bob.ask("do when someone tells me anything: tell ann pong")
    assert 'Bob tells you, "pong"' in await game.ann.ask("tell bob ping", seconds=0.5)


async def test_a_tell_follows_a_player_who_keeps_moving(cluster, apart):
    game = await apart()
    for number in range(20):
        game.bob.put(["w", "s", "n", "e"][number % 4])
        game.ann.put(f"tell bob {number}")
        await asyncio.sleep(0.004)
    assert (await game.bob.hears(1)).count("Ann tells you") == 20


async def test_channels_mail_and_news(cluster, apart):
    game = await apart()
    assert await game.ann.ask("chat land ho", "mark") == "[chat] Ann: land ho\nn=1"
    assert game.bob.heard() == "[chat] Ann: land ho"
    assert "land ho" in await game.bob.ask("history")
    await game.ann.ask("@news add Tide is out")
    assert game.bob.heard() == "News from Ann: Tide is out"
    await game.bob.ask("quit")
    assert "You leave a message for Bob" in await game.ann.ask("tell bob come back")
    bob = await game.gateways[0].login("Bob", "connect")
    assert "About Rock." in bob.greeting and "You have 1 message" in bob.greeting
    assert "come back" in await bob.ask("mail")


async def test_a_channel_waits_for_the_lobby_and_play_does_not(cluster, apart):
    game = await apart()
    game.port.kill()
    assert (
        await game.ann.ask("chat one", "mark", "chat two", "mark", seconds=3) == f"{WAITS}\nn=1\n{WAITS}\nn=2"
    )
    game.isle.kill()
    await cluster.node("isle"), await cluster.node("port")
    assert game.bob.heard() == "[chat] Ann: one\n[chat] Ann: two"


async def test_ignoring_and_mutes_hold_on_every_node(cluster, apart):
    game = await apart()
    eve = await game.gateways[0].login("Eve")
    await game.bob.ask("ignore eve"), await eve.ask("n", "tell bob psst", "chat psst")
    assert not game.bob.heard()
    await game.ann.ask("@mute bob")
    assert await game.bob.ask("say hi") == "You are muted."
    await game.ann.ask("@unmute bob")
    assert "You say" in await game.bob.ask("say hi")


async def test_an_admin_reaches_a_player_on_another_node(cluster, apart):
    game = await apart()
    assert await game.ann.ask("@whois bob") == "Bob: player, in reef/rock, playing from 10.0.0.2."
    await game.bob.ask("ap *(w(1000))"), await game.ann.ask("@halt bob")
    assert game.bob.heard() == "An admin has stopped your program."
    await game.ann.ask("@role bob builder")
    assert "3" in await game.bob.ask("@eval 1 + 2")
    assert "stopped the program of Bob" in await game.ann.ask("@log")
    assert "About Rock." in await game.ann.ask("@teleport bob")
    await game.ann.ask("w", "@ban 10.0.0.2")
    assert game.bob.closed and "You are banned" in game.bob.heard()
    assert await game.ann.ask("who") == "1 player online: Ann (admin)."


async def test_a_renaming_reaches_the_vars_of_every_node(cluster, apart):
    game = await apart()
    await game.bob.ask("mark", "w")
    await game.ann.ask('@eval room.friend = room.find("bob");'), await game.bob.ask("e")
    assert await game.ann.ask("@rename bob Rob") == "You renamed Bob to Rob."
    rob = await game.gateways[0].login("Rob", "connect")
    assert await rob.ask("mark") == "n=2"
    assert "Rob" in await game.ann.ask("@eval room.friend.name")
    assert await game.ann.ask("@erase rob forever") == "You deleted Rob."
    assert "rob" not in repr([cluster.stored().vars, cluster.stored().avatars, game.reef.world.players])


async def test_a_login_takes_a_body_over_on_another_node(cluster, apart):
    game = await apart()
    await game.bob.ask("w", "mark")
    game.ann.heard()
    again = game.gateways[0].connect()
    heard = await again.ask(f"connect bob {PASSWORD}", "mark")
    assert "About Shore." in heard and heard.endswith("n=2")
    assert game.bob.closed and "from elsewhere" in game.bob.heard()
    assert not game.ann.heard()


async def test_a_password_is_changed_and_a_character_deleted_from_any_node(cluster, apart):
    game = await apart()
    stored = []
    cluster.postgres.on_commit = lambda store, changes: stored.extend(changes)
    assert "wrong" in await game.bob.ask("password not-the-one-1 fig-Lantern-77")
    assert await game.bob.ask(f"look; password {PASSWORD} fig-Lantern-77", seconds=0.2) != ""
    assert "Bob has been deleted" in await game.bob.ask("account delete", "fig-Lantern-77")
    assert [row.name for row in cluster.stored().accounts] == ["Ann"]
    assert "fig-Lantern" not in repr(stored) and PASSWORD not in repr(stored)
    assert not game.isle.node.game.accounts.of(game.isle.world.players["ann"]).password_hash


async def test_a_macro_is_offered_to_a_player_on_another_node(cluster, apart):
    game = await apart()
    await game.ann.ask("ap save jig M(say hop)", "ap share jig bob")
    assert "Ann offers you the macro 'jig'" in game.bob.heard()
    assert "hop" in await game.bob.ask("ap run jig")


async def test_the_limit_by_address_counts_players_on_every_node(cluster):
    cluster.limits = Limits(connections_per_address=1)
    game = await cluster.start()
    await game.bob.ask("n")
    assert "too many connections" in await game.gateways[0].connect("10.0.0.2").hears()
    await game.bob.ask("quit")
    assert "Welcome" in await game.gateways[0].connect("10.0.0.2").hears()


async def test_gmcp_goes_on_after_a_crossing_with_the_same_room_numbers(cluster):
    game = await cluster.start()
    here = await game.ann.send(b'\xff\xfd\xc9\xff\xfa\xc9Core.Supports.Set ["Room 1"]\xff\xf0')
    north = here.partition(b'"n":')[2].partition(b"}")[0].strip()
    there = await game.ann.type("n")
    assert north.isdigit() and b'"num":' + north in there.replace(b": ", b":") and b"Char.Vitals" not in there


async def test_the_messages_for_a_command_do_not_grow_with_the_nodes(cluster, apart):
    async def frames_for_ten(client):
        before = cluster.nats.published["to"]
        for _ in range(10):
            await client.ask("say hi", seconds=0.01)
        await asyncio.sleep(0.2)
        return cluster.nats.published["to"] - before

    game = await apart()
    with_three = await frames_for_ten(game.ann)
    await game.reef.stop(), await game.port.stop()
    assert await frames_for_ten(game.ann) == with_three <= 25


async def test_a_shutdown_stops_every_node_that_serves_and_the_gateways_hold_the_players(cluster):
    game = await cluster.start()
    standby = await cluster.node("reef")
    await game.ann.ask("n", "@shutdown now", seconds=3)
    assert all(node.task.done() for node in (game.port, game.isle, game.reef))
    assert standby.printed[-1] == "serving" and not (game.ann.closed or game.bob.closed)
