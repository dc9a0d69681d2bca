"""Stored settings, bans and the rate of commands, as a client meets them."""

from tests.support.live import PASSWORD


async def test_settings_beat_what_the_client_says(network):
    ann = await network.login()
    assert (await ann.type("set prompt %n in %r {0} (%e) %%r")).endswith(
        b"Ann in Yard {0} (north, south) %r \xff\xf9"
    )
    assert b"\x1b[38;5;" in await ann.send(b"set colour 256\r\n", b"look\r\n")
    await ann.type("set colour off")
    assert b"\r\nYou see a tin lamp,\r\n" in await ann.send(b"set width 20\r\n", b"look\r\n")
    assert b"You see a tin lamp, a red lamp," in await ann.send(b"set screenreader on\r\n", b"look\r\n")


async def test_the_banned_are_put_out_and_kept_out(network):
    bob, ann = await network.login(name="Bob"), await network.login()
    network.harness.game.roles.grant(ann.session.player, "admin")
    await ann.send(b"@ban bob Rude\r\n", b"@ban 10.9.0.0/16\r\n")
    assert bob.closed and b"You are banned: Rude" in bob.take()
    assert b"That character is banned: Rude" in await (await network.connect()).type(
        "connect bob plum-Trellis-58"
    )
    stranger = await network.connect("10.9.8.7")
    assert b"Your address is banned." in stranger.take()
    await stranger.type("create Eve plum-Trellis-58")
    assert stranger.closed and "eve" not in network.harness.world.players
    guesser, idler, admin = [await network.connect("10.9.8.7") for _ in range(3)]
    assert b"wrong" in await guesser.type("connect ann a-guess") and guesser.closed
    await admin.type("ann")
    assert b"Exits:" in await admin.type("plum-Trellis-58")
    await network.settle(31)
    assert idler.closed and not admin.closed


async def test_lines_past_the_rate_wait_their_turn_and_the_typist_is_told_once(network):
    ann = await network.login()
    first = await ann.send(b"i\r\n" * 120)
    assert first.count(b"wait their turn") == 1 and first.count(b"carrying") <= 100
    await network.settle(10)
    assert (first + (rest := ann.take())).count(b"carrying") == 120 and b"wait their turn" not in rest


async def test_each_command_of_a_chain_counts_against_the_rate_and_keeps_its_place(network):
    ann = await network.login()
    first = await ann.send((b"i;" * 40 + b"\r\n") * 3 + b"say last\r\n")
    assert b"wait their turn" in first and first.count(b"carrying") <= 100
    await network.settle(30)
    before, said, after = (first + ann.take()).partition(b"You say")
    assert (before.count(b"carrying"), said, after.count(b"carrying")) == (120, b"You say", 0)


async def test_settings_change_only_by_typing_and_apply_from_the_next_login(network):
    ann = await network.login()
    assert b"can't use" in await ann.type("ap M(set prompt no)")
    await ann.type("set prompt %n:")
    assert (await (await network.connect()).type(f"connect ann {PASSWORD}")).endswith(b"Ann: \xff\xf9")
