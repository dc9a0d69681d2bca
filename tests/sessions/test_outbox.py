"""What a player was told has happened."""

import asyncio
import re

import pytest

from server.sessions import outbox
from tests.support.live import PASSWORD


async def test_nobody_hears_of_a_change_until_it_is_committed(network):
    ann, bob = await network.login(), await network.login(name="Bob")
    network.commits_allowed.clear()
    assert await ann.type("take key") == b""
    assert await bob.type("look") == b""
    network.commits_allowed.set()
    await network.settle()
    assert b"You take the iron key" in ann.take() and b"Ann takes an iron key" in bob.take()


@pytest.mark.logs_errors
async def test_while_the_database_fails_play_pauses_and_then_loses_nothing(network, monkeypatch):
    monkeypatch.setattr(outbox, "_RETRY_SECONDS", 0)
    ann, bob = await network.login(), await network.login(name="Bob")
    await bob.type("ap w(1000)i")
    network.failing = True
    answer = await ann.send(b"take key\n", b"north\n")
    await network.settle(5)
    assert b"cannot save" in answer and b"key" not in answer and b"key" not in bob.unread
    assert b"cannot save" in bob.unread and b"cannot save" in (await network.connect()).unread
    assert network.harness.game.programs.of(bob.session.player).state.cnt == 0
    network.failing = False
    await network.settle()
    await network.settle(0.1)
    answer = ann.take()
    assert answer.index(b"can save again") < answer.index(b"You take the iron key") < answer.index(b"Hall")
    assert b"Program finished" in bob.take()
    network.harness.crash()
    assert network.harness.join().type("i") == "You are carrying an iron key."


@pytest.mark.logs_errors
async def test_a_shutdown_that_cannot_save_claims_nothing(network):
    ann = await network.login()
    network.failing = True
    await ann.type("take key")
    assert not await network.sessions.shut_down(0.01)
    assert b"shutting down" in ann.unread and b"saved" not in ann.unread and b"key" not in ann.unread


async def test_a_large_audience_is_told_in_turns_and_in_order_while_typists_go_first(network, monkeypatch):
    monkeypatch.setattr(outbox, "_PAGES_A_TURN", 1)
    *audience, ann = [await network.login(name=name) for name in ("Bob", "Cyd", "Dee", "Eve", "Fay", "Ann")]
    writes = []
    for client in (*audience, ann):
        client.protocol._stream.write = lambda data, client=client: writes.append((client, data))
    for line in (b"say one\r\n", b"say two\r\n"):
        ann.protocol.data_received(line)
        await asyncio.sleep(0)
    await network.settle()
    assert [client is ann for client, _ in writes[:4]] == [True, False, True, False]
    for client in audience:
        assert re.findall(rb"one|two", b"".join(data for to, data in writes if to is client)) == [
            b"one",
            b"two",
        ]
    assert len(writes) == 8  # four of the five had both lines in one write


async def test_output_for_someone_who_types_during_the_commit_shares_the_write_with_their_answer(network):
    ann, bob = await network.login(), await network.login(name="Bob")
    writes = []
    bob.protocol._stream.write = writes.append
    network.commits_allowed.clear()
    await ann.type("take key")
    await bob.type("say Mine")
    network.commits_allowed.set()
    await network.settle()
    assert [re.findall(rb"Ann takes|You say", data) for data in writes] == [[b"Ann takes", b"You say"]]


async def test_lines_that_keep_arriving_share_a_batch_until_its_time_is_up(network, monkeypatch):
    monkeypatch.setattr(outbox, "_TYPISTS_TO_GATHER", 2)
    clients = [await network.login(name=name) for name in ("Ann", "Bob", "Cyd", "Dee")]
    writes = []
    clients[0].protocol._stream.write = writes.append
    for seconds, in_first_write in (60, 3), (0, 1):
        monkeypatch.setattr(outbox, "_GATHERING_SECONDS", seconds)
        writes.clear()
        for client in clients:
            client.protocol.data_received(b"say hello\r\n")
            if client is not clients[0]:
                await asyncio.sleep(0)
        await network.settle()
        assert writes[0].count(b" says") == in_first_write


async def test_output_from_before_a_takeover_goes_to_the_old_session_ahead_of_its_goodbye(network):
    old, bob = await network.login(), await network.login(name="Bob")
    network.commits_allowed.clear()
    await bob.send(b"take key\r\n", b"say before\r\n")
    new = await network.connect()
    await new.type(f"connect ann {PASSWORD}")
    await bob.type("say after")
    network.commits_allowed.set()
    await network.settle()
    assert re.findall(rb"before|elsewhere|after", old.take()) == [b"before", b"elsewhere"]
    assert re.findall(rb"before|About Yard|after", new.take()) == [b"About Yard", b"after"]


async def test_a_goodbye_follows_the_answers_that_wait_for_a_commit(network):
    ann = await network.login()
    network.commits_allowed.clear()
    await ann.send(b"take key\r\n", b"say bye\r\nquit\r\n")
    network.commits_allowed.set()
    await network.settle()
    assert re.findall(rb"You take|You say|Goodbye", ann.take()) == [b"You take", b"You say", b"Goodbye"]
