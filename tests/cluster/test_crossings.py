"""An avatar goes from node to node with all that it has."""

import asyncio

from server.limits import Limits
from tests.support.worlds import room, thing


async def test_a_crossing_reads_as_any_move_does(cluster):
    game = await cluster.start()
    assert await game.ann.ask("north") == "Shore\nAbout Shore.\nYou see a shell.\nExits: north, east, south."
    assert game.bob.heard() == "Ann leaves north."
    await game.bob.ask("north")
    assert game.ann.heard() == "Bob arrives from the south."


async def test_a_crossing_shows_one_prompt(cluster):
    game = await cluster.start()
    assert (await game.ann.type("north")).count(b"> ") == 1


async def test_things_vars_and_settings_come_along_and_leave_nothing_behind(cluster):
    game = await cluster.start()
    await game.ann.ask(
        "take bag", "take cup", "put cup in bag", "mark", "alias i2 inventory", "ap save jig f", "north"
    )
    assert await game.ann.ask("mark", "i2") == "n=2\nYou are carrying a bag."
    assert "a coin and a cup" in await game.ann.ask("look in bag")
    assert "jig" in await game.ann.ask("ap list")
    world = game.port.world
    assert [each.label for each in world.things.by_id.values()] == ["gull"]
    assert (
        not world.variables.stored.groups
        and "ann" not in world.visits.groups
        and not world.things.absent.by_id
    )
    assert not cluster.stored().node_messages


async def test_the_rest_of_a_line_and_later_lines_are_done_in_order_across_nodes(cluster):
    game = await cluster.start()
    heard = await game.ann.ask("n; e; w; take shell; s", "mark", "n", "again", "back", "mark")
    places = [line for line in heard.split("\n") if len(line) < 6]
    assert places == ["Shore", "Rock", "Shore", "Quay", "n=1", "Shore", "Peak", "Shore", "n=2"]
    assert "a shell" in await game.ann.ask("i")


async def test_both_nodes_raise_their_event_and_only_the_near_one_can_refuse(cluster):
    script = """
    join *who.leave(to) { who.tell("leaving for " + to.name); who.left = true; }
    """
    far = """
    join *who.before_enter(origin) { block(); }
    join *who.enter(origin) { who.tell("entered from " + origin.name + ", " + who.left); }
    """
    game = await cluster.start(
        {
            "port/quay.moge": script,
            "port/quay.toml": room("Quay", 'script = "quay.moge"', north="isle/shore"),
            "isle/shore.moge": far,
            "isle/shore.toml": room("Shore", 'script = "shore.moge"', south="port/quay"),
        }
    )
    heard = (await game.ann.ask("north")).split("\n")
    assert (heard[0], heard[1], heard[-1]) == ("leaving for Shore", "Shore", "entered from Quay, true")


async def test_a_scripts_far_move_happens_as_its_transaction_ends(cluster):
    game = await cluster.start()
    heard = await game.ann.ask(
        '@eval player.move("reef/rock"); player.at = player.room.name; player.tell("still here");'
    )
    assert heard.index("still here") < heard.index("About Rock.")
    assert "Quay" in await game.ann.ask("@eval player.at")


async def test_a_failed_transaction_moves_nobody(cluster):
    game = await cluster.start()
    await game.ann.ask('@eval player.move("reef/rock"); 1 / 0;')
    assert "About Quay." in await game.ann.ask("look") and not game.bob.heard()


async def test_a_program_goes_on_across_nodes_and_senses_where_it_is(cluster):
    game = await cluster.start()
    heard = await game.ann.ask(
        "do go north, show here.name, go east, show here.name, go west, go south", seconds=0.5
    )
    assert [line for line in heard.split("\n") if len(line) < 6] == [
        "Shore",
        "Shore",
        "Rock",
        "Rock",
        "Shore",
        "Quay",
    ]
    assert "Program finished." in heard and "goes on" not in heard


async def test_a_program_keeps_its_pace_across_nodes(cluster):
    cluster.limits = Limits()
    game = await cluster.start()
    assert 4 <= (await game.ann.ask("ap *(FB)", seconds=3)).count("About ") <= 3 / 0.2


async def test_goto_and_recall_lead_to_other_nodes(cluster):
    game = await cluster.start()
    await game.bob.ask("n", "e")
    assert "About Quay." in await game.bob.ask("recall")
    assert "About Rock." in await game.bob.ask("goto rock", seconds=1)


async def test_a_way_to_an_unserved_zone_is_closed_and_a_program_waits_for_it(cluster):
    game = await cluster.start()
    game.isle.kill()
    await asyncio.sleep(0.6)
    assert (
        await game.bob.ask("north")
        == "The way to Shore is closed just now: nobody is running that part of the game."
    )
    assert await game.bob.ask("ap F", seconds=3) == ""
    await cluster.node("isle")
    assert "About Shore." in await game.bob.hears(1)


async def test_timers_tokens_and_scripts_of_things_go_on(cluster):
    script = 'join *c.ring { c.holder.tell("ring " + c.rings); }\njoin *c.tick { c.rings = 7; }'
    game = await cluster.start(
        {"port/cup.moge": script, "port/items/cup.toml": thing("cup", 'script = "cup.moge"')}
    )
    await game.ann.ask(
        "take cup",
        '@eval c = player.find("cup"); c.after(1, "tick"); c.after(2, "ring"); player.throw("luck", 3);',
        "n",
    )
    assert "luck" in await game.ann.ask("@tokens")
    assert await game.ann.hears(3) == "ring 7"


async def test_a_reset_makes_again_only_what_was_destroyed(cluster):
    game = await cluster.start()
    await game.ann.ask(
        "take all",
        "n",
        "drop cup",
        "take coin from bag",
        '@eval player.find("coin").destroy();',
        "s",
        "drop bag",
    )
    await game.ann.ask("@reset")
    assert "cup" not in await game.ann.ask("look")
    assert "a coin" in await game.ann.ask("look in bag")
    game.port.kill()
    await cluster.node("port")
    assert "cup" not in await game.ann.ask("@reset", "look")
    await game.ann.ask("n", '@eval room.find("cup").destroy();', "s")
    assert "a cup" in await game.ann.ask("@reset", "look")


async def test_a_container_does_not_make_again_what_was_left_on_another_node(cluster):
    game = await cluster.start()
    await game.ann.ask("take bag", "n", "take coin from bag", "drop coin", "e")
    for line in ("look", "w;s", "@reset"):
        await game.ann.ask(line)
        assert "coin" not in await game.ann.ask("look in bag")
    await game.ann.ask("n", "take coin", "put coin in bag", "s", "n", "e")
    assert (await game.ann.ask("look in bag")).count("coin") == 1


async def test_a_var_that_names_something_remote_keeps_its_value(cluster):
    game = await cluster.start()
    await game.ann.ask('@eval player.seen = [room.find("cup"), room.spawn("coin"), room.find("bob")];', "n")
    await game.ann.ask("@eval player.seen.add(1);")
    names = "@eval player.seen[0].name + player.seen[1].name + player.seen[2].name"
    assert "cupcoinBob" in await game.ann.ask(names)
    assert "Bob is on another node, so 'n' is out of reach" in await game.ann.ask("@eval player.seen[2].n")
    assert "cup is on another node" in await game.ann.ask("@eval player.seen[0].destroy()")
    game.isle.kill()
    await cluster.node("isle")
    assert "cupcoinBob" in await game.ann.ask(names)
    assert "Quay" in await game.ann.ask("s", "@eval player.seen[1].room.name")


async def test_npcs_stay_on_their_node(cluster):
    game = await cluster.start()
    await game.ann.ask('@eval room.find("gull").do("north")')
    assert "another node" in await game.ann.ask('@eval room.find("gull").move("isle/shore")')
    assert "gull" in await game.ann.ask("look")


async def test_spawned_things_of_two_nodes_never_share_an_id(cluster):
    game = await cluster.start()
    await game.ann.ask('@eval player.spawn("port/coin");', "n", '@eval player.spawn("port/coin");')
    assert sorted(row.id.split("-")[0] for row in cluster.stored().things) == ["spawned:isle", "spawned:port"]


async def test_a_follower_follows_from_node_to_node(cluster):
    game = await cluster.start()
    await game.bob.ask("follow ann")
    for way, place in (("n", "Shore"), ("e", "Rock"), ("w", "Shore")):
        await game.ann.ask(way, seconds=0.5)
        assert f"About {place}." in game.bob.heard()


async def test_a_home_is_entered_from_any_node_and_left_for_the_same_place(cluster):
    game = await cluster.start()
    await game.ann.ask("n"), await game.bob.ask("n")
    game.ann.heard()
    assert "no home" in await game.bob.ask("visit ann") and not game.ann.heard()
    assert "This is yours to build in" in await game.bob.ask("home")
    assert game.ann.heard() == "Bob vanishes."
    assert "About Shore." in await game.bob.ask("home leave")
    await game.bob.ask("home", "quit")
    assert "About Shore." in (await game.gateways[0].login("Bob", "connect")).greeting


async def test_a_container_that_was_destroyed_far_away_comes_back_without_what_was_taken_from_it(cluster):
    game = await cluster.start()
    await game.ann.ask(
        "take bag", "n", "take coin from bag", "drop coin", '@eval player.find("bag").destroy();', "s"
    )
    assert "a bag" in await game.ann.ask("@reset", "look")
    assert "coin" not in await game.ann.ask("look in bag")


async def test_what_was_destroyed_far_away_is_stored_again_once_it_is_made_again(cluster):
    game = await cluster.start()
    await game.ann.ask("take bag", "n", '@eval player.find("bag").destroy();', "s")
    await game.ann.ask("@reset", "take coin from bag")
    assert [row.holder for row in cluster.stored().things] == ["player:ann"]


async def test_a_node_keeps_no_memory_of_the_lines_of_a_player_who_has_left(cluster):
    game = await cluster.start()
    await game.bob.ask("n; look")
    assert [each.name for each in game.port.node.game.dispatcher._memories] == ["Ann"]


async def test_output_that_waited_for_the_gateway_comes_before_what_followed_it(cluster):
    game = await cluster.start()
    cluster.postgres.seconds, cluster.nats.longest_delay = 0.02, 0.2  # so that it comes during a commit
    steps = 'repeat 30 times: add 1 to n, show "n={n}", wait 10 ms end'
    heard = await game.ann.ask(f"do repeat 3 times: north, {steps}, south, {steps} end", seconds=20)
    assert [line for line in heard.splitlines() if line.startswith("n=")] == [f"n={n}" for n in range(1, 181)]


async def test_no_row_is_kept_for_ever_of_what_a_spawned_container_once_held(cluster):
    game = await cluster.start()
    await game.ann.ask("n", '@eval player.spawn("port/bag");', "take coin from bag", "drop bag", "e")
    await game.ann.ask('@eval player.find("coin").destroy();', "w")
    game.isle.kill()
    await cluster.node("isle")
    assert "coin" not in await game.ann.ask("look in bag")
    await game.ann.ask('@eval player.spawn("port/bag");', "take coin from my bag", "drop bag")
    await game.ann.ask('@eval for (it in room.items()) { it.destroy(); } player.find("coin").destroy();')
    game.port.kill()
    await cluster.node("port")
    assert not [row for row in cluster.stored().things if row.id.startswith("spawned:")]
