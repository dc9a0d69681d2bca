import logging
import re
import threading

import pytest

from db.sqlite_file import open_database
from server.accounts.passwords import hash_password
from tests.support.live import PASSWORD

WILL_ECHO, WONT_ECHO = b"\xff\xfb\x01", b"\xff\xfc\x01"


async def converse(client, *lines):
    """Type each line, and answer ECHO as a real client does."""
    heard = b""
    for line in lines:
        answer = await client.type(line)
        heard += answer + await client.send(
            b"\xff\xfe\x01" * answer.count(WONT_ECHO) + b"\xff\xfd\x01" * answer.count(WILL_ECHO)
        )
    return heard


def echo_marks(data):
    return [data[at + 1 : at + 2] for at in range(len(data)) if data[at : at + 3] in (WILL_ECHO, WONT_ECHO)]


@pytest.mark.parametrize(
    ("lines", "stretches", "outcome"),
    [
        (["bob", PASSWORD, PASSWORD], 1, b"Welcome, Bob."),
        (["create bob", PASSWORD, PASSWORD], 1, b"Welcome, Bob."),
        (["bob", PASSWORD, "something else"], 1, b"differ"),
        (["bob", "short"], 1, b"8 to 256 characters long. Start again with your name."),
        (["bob", "short", "bob", "tiny", PASSWORD, "other words", PASSWORD, PASSWORD], 2, b"Welcome, Bob."),
        (["ann", "wrong", "ann", "wrong again", "and again", PASSWORD], 2, b"About Yard"),
        (["ann", "wrong", "ann", "wrong again", ""], 2, b"Start again"),
        (["bob", ""], 1, b"No password"),
        (["ANN", PASSWORD], 1, b"About Yard"),
        (["connect ann", PASSWORD + "x"], 1, b"wrong"),
        (["ann", "x" * 20_000, PASSWORD], 1, b"About Yard"),
        (
            [f"connect ann {PASSWORD}", "password", PASSWORD, "a new phrase", "a new phrase"],
            1,
            b"has been changed",
        ),
        ([f"connect ann {PASSWORD}", "password", "wrong one"], 1, b"has not been changed"),
    ],
)
async def test_a_run_of_password_prompts_hides_once_and_shows_once(
    network, caplog, lines, stretches, outcome
):
    caplog.set_level(logging.DEBUG, "server")
    await network.login()
    heard = await converse(await network.connect(), *lines)
    assert echo_marks(heard) == [b"\xfb", b"\xfc"] * stretches and outcome in heard
    assert PASSWORD.encode() not in heard and PASSWORD not in caplog.text + repr(network.harness.changes)


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("Mary Jane", b"one word"),
        ("who", b"has 1 player just now"),
        ("?", b"'encoding' helps"),
        ("new", b"the name that you would like"),
        ("exit", b"Goodbye"),
        (f"LOGIN ann {PASSWORD}", b"About Yard"),
        (f"register Bob {PASSWORD}", b"Welcome, Bob."),
        ("encoding klingon", b"koi8-r"),
    ],
)
async def test_what_strangers_type_first(network, line, answer):
    await network.login()
    assert answer in await (await network.connect()).type(line)


async def test_a_player_named_like_a_word_of_the_first_prompt_still_logs_in(network):
    await network.login(name="Con")
    assert b"Password: " in await (await network.connect()).type("con")


async def test_echo_comes_back_on_a_timeout_a_takeover_and_a_shutdown(network):
    slow, changing = await network.connect(), await network.login()
    await slow.type("ann")
    await changing.type("password")
    await network.login("connect")
    await network.settle(299)
    last = await network.connect()
    await last.type("ann")
    await network.settle(2)
    assert await network.sessions.shut_down(1)
    for client, why in ((slow, b"too long"), (changing, b"from elsewhere"), (last, b"shutting down")):
        assert client.closed and echo_marks(client.unread) == [b"\xfc"] and why in client.unread


@pytest.mark.parametrize(
    ("line", "why"),
    [
        (f"create aNN {PASSWORD}", b"taken"),
        (f"create All {PASSWORD}", b"can't be a name"),
        (f"create A {PASSWORD}", b"2 to 20"),
        (f"create Аnn {PASSWORD}", b"2 to 20"),
        (f"connect Nobody {PASSWORD}", b"Nobody has that name"),
        (f"conect Ann {PASSWORD}", b"connect NAME PASSWORD"),
        (PASSWORD, b"2 to 20"),
    ],
)
async def test_refusals_never_repeat_a_password(network, line, why):
    await network.login()
    answer = await (await network.connect()).type(line)
    assert (
        why in answer and PASSWORD.encode() not in answer and list(network.harness.world.players) == ["ann"]
    )


async def test_two_who_want_one_name_at_once(network):
    clients = [await network.connect(), await network.connect()]
    for client, name in zip(clients, ("twin", "TWIN"), strict=True):
        client.protocol.data_received(f"create {name} {PASSWORD}\n".encode())
    await network.settle()
    assert b"About Yard" in clients[0].unread and b"taken" in clients[1].unread


async def test_a_changed_password_is_the_only_one_that_works(network):
    await (await network.login()).type(f"password {PASSWORD} cre\u0300me-brulee")
    client = await network.connect()
    assert b"wrong" in await client.type(f"connect ann {PASSWORD}")
    assert b"About Yard" in await client.type("connect ann crème-brulee")


async def test_the_newest_login_drives_the_one_body(network):
    watcher, first = await network.login(name="Watcher"), await network.login()
    watcher.take()
    assert b"wrong" in await (await network.connect()).type("connect ann not-the-one")
    assert not first.closed
    first.close = lambda: None  # its socket lingers
    await first.type("ap w(1000)t(ding)")
    second, third = await network.login("connect"), await network.login("connect")
    await first.type("north")
    first.abort()
    await network.settle(1)
    assert second.closed and b"ding" in third.take() and watcher.take() == b""
    assert b"About Hall" in await third.type("north")


async def test_guesses_are_throttled_without_locking_the_owner_out(network):
    await network.login()
    answers = [
        await (await network.connect("10.6.6.6")).type(f"connect ann guess-{n}-of-many") for n in range(6)
    ]
    assert [b"too many" in answer for answer in answers] == [False] * 5 + [True]
    stranger = await network.connect("10.6.6.6")
    assert b"Try again in 10 seconds" in await stranger.type(f"connect ann {PASSWORD}")
    await network.login("connect")
    await network.settle(10)
    assert b"About Yard" in await stranger.type(f"connect ann {PASSWORD}")


async def test_limits_for_one_address(network):
    clients = [await network.connect() for _ in range(31)]
    assert [client.closed for client in clients] == [False] * 30 + [True]
    assert b"too many connections" in clients[-1].unread
    answers = [await client.type(f"create Name{n} {PASSWORD}") for n, client in enumerate(clients[:21])]
    assert [b"Too many characters" in answer for answer in answers] == [False] * 20 + [True]
    assert not (await network.connect("10.0.0.2")).closed
    await clients[0].type("quit")
    assert not (await network.connect()).closed


async def test_one_ipv6_network_is_one_address(network):
    clients = [await network.connect(f"2001:db8::{number}") for number in range(31)]
    assert clients[-1].closed and not (await network.connect("2001:db8:0:1::1")).closed


async def test_refusals_are_logged_with_their_address_but_cannot_fill_the_log(network, caplog):
    await network.login()
    await (await network.connect("10.0.0.9")).type("connect ann not-the-password")
    for _ in range(200):
        await network.connect()
    assert caplog.messages[0] == "refused 10.0.0.9: password for ann" and len(caplog.messages) == 100
    assert +network.admission.refusals.counts == {"password": 1, "connections_per_address": 171}


async def test_what_was_sent_before_the_end_of_input_is_done_and_nothing_after_quit(network):
    client = await network.connect()
    client.protocol.data_received(f"create Ann {PASSWORD}\nnorth\nsou".encode())
    client.protocol.eof_received()
    await network.settle()
    assert b"About Hall" in client.unread and client.closed and not network.harness.world.online
    assert b"Goodbye" in await (await network.login("connect")).send(b"quit\nnorth\n")
    assert network.harness.world.players["ann"].room.address == "manor/hall"


@pytest.mark.logs_errors
async def test_a_login_that_breaks_leaves_no_ghost(network, monkeypatch):
    await (await network.login()).type("quit")
    monkeypatch.setattr("server.game.show_room", lambda *_: 1 / 0)
    client = await network.connect()
    assert b"went wrong" in await client.type(f"connect ann {PASSWORD}") and client.closed
    assert not (network.harness.world.online or network.harness.world.start.players or network.connections)


async def test_a_refusal_that_says_what_to_type_has_nothing_added(network):
    await network.login()
    assert b"type: connect NAME PASSWORD\r\n" in await (await network.connect()).type("create ann")


async def test_an_account_whose_name_is_now_reserved_still_logs_in(network):
    network.harness.game.accounts.create("System", hash_password(PASSWORD))
    assert b"Exits:" in await converse(await network.connect(), "system", PASSWORD)


async def test_a_player_deletes_their_own_character_with_their_password(network):
    ann = await network.login()
    await ann.type("ap *(w(1000))")
    for answer in ("", "not my password"):
        assert b"Nothing has been deleted." in await converse(ann, "account delete", answer)
    assert b"Ann has been deleted." in await converse(ann, "account delete", PASSWORD) and ann.closed
    network.harness.crash()
    with open_database(network.harness.folder / "game.db") as saved:
        assert "'ann'" not in repr(saved)


async def test_someone_who_is_playing_is_logged_out_to_be_renamed_or_deleted(network):
    ann, bob = await network.login(), await network.login(name="Bob")
    network.harness.game.roles.grant(ann.session.player, "admin")
    assert b"You renamed Bob to Rob." in await ann.type("@rename bob rob")
    assert bob.closed and b"changing your name to Rob" in bob.take()
    rob = await network.login("connect", "Rob")
    assert b"You deleted Rob." in await ann.type("@erase rob forever") and rob.closed
    assert list(network.harness.world.players) == ["ann"]


async def test_an_admins_new_password_is_hashed_off_the_event_loop(network, monkeypatch):
    ann, _ = await network.login(), await network.login(name="Bob")
    network.harness.game.roles.grant(ann.session.player, "admin")
    threads = []
    monkeypatch.setattr(
        "server.commands.moderating.hash_password",
        lambda password: threads.append(threading.current_thread()) or hash_password(password),
    )
    answer = await ann.send(b"@password bob\r\nsay next\r\n")
    password = re.search(rb"(?s)password is: (\S+).*You say", answer)[1].decode()
    assert threads and threading.current_thread() not in threads
    assert b"Exits:" in await (await network.connect()).type(f"connect bob {password}")
