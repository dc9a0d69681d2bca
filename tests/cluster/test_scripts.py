"""Scripts, kits and builders reach only their own node, except to move a player."""

import asyncio
import logging
from pathlib import Path

import pytest

from server.scripting.interface.members import INTERFACE
from server.tools.transcripts.parser import parse
from server.tools.transcripts.runner import TranscriptRunner
from tests.cluster.conftest import WORLD
from tests.support.cluster_driver import cluster_driver
from tests.support.network import make_hashing_cheap
from tests.support.worlds import room, thing, write

WALKER = """agent walker { abilities {
  walk(To) { preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) } }
  peek { preconditions { var('isle/shore', tide, high) } effects { + knows(tide) } }
  note { preconditions { at(_) } effects { + noted(yes) } }
} }"""
COMBAT = 'kits = ["combat"]\n' + WORLD["world.toml"] + '\n[combat]\nrevive = "reef/rock"\n'
CRAB = thing("crab", '[combat]\nhealth = 500\ndamage = "1"')


@pytest.fixture(autouse=True)
def no_fault_and_no_lost_write(caplog):
    yield
    assert not [each.getMessage() for each in caplog.get_records("call") if each.levelno >= logging.ERROR]


def quay(more="", **exits):
    return {"port/quay.toml": room("Quay", more, **{"north": "isle/shore"} | exits)}


def with_kits(*kits):
    return {"world.toml": f"kits = {list(kits)}\n{WORLD['world.toml']}"}


async def let_nodes_read_the_files(game):
    for node in (game.port, game.isle, game.reef):
        names = node.folder.refresh()
        node.node.game.reloader.take(node.folder.definition, names, node.folder.faults)
        node.node.flush_soon()
    await asyncio.sleep(0.1)


# Mogemoge


async def test_nothing_but_the_id_and_the_name_of_what_is_remote_can_be_used(cluster):
    game = await cluster.start()
    await game.ann.ask(
        '@eval player.far = {"room": room, "zone": zone, "player": room.find("bob"), '
        '"npc": room.find("gull"), "item": room.find("cup")};',
        "n",
    )
    for kind in ("room", "zone", "player", "npc", "item"):
        far = f'player.far["{kind}"]'
        assert "another node" not in await game.ann.ask(f"@eval [{far}.id, {far}.name, the({far})]")
        assert await game.ann.ask(f"@eval is_remote({far})") == "true"
        uses = [f"{far}.{name}" for name in (*INTERFACE[kind].keys() - {"id", "name"}, "a_var")]
        uses += [f"{far}.x = 1;", f'{far}.name = "X";', f'has({far}, "x")']
        uses += [f'room.find("shell").move({far});'] * (kind != "zone")
        for code in uses:
            assert "is on another node" in await game.ann.ask(f"@eval {code}", seconds=0.02), code
    assert await game.ann.ask("@eval [is_remote(room), is_remote(nil)]") == "[false, false]"


async def test_a_method_or_a_list_that_was_got_before_a_crossing_changes_nothing_after_it(cluster):
    game = await cluster.start()
    await game.ann.ask('@eval bob = room.find("bob"); bob.bag = [1]; ring = bob.after; held = bob.bag;')
    await game.bob.ask("n")
    assert "Bob is on another node" in await game.ann.ask('@eval ring(1, "ding")')
    await game.bob.ask("s")
    assert await game.ann.ask("@eval [bob.bag, bob.room.name]") == '[[1], "Quay"]'


async def test_a_player_who_waits_to_be_handed_over_is_remote_already(cluster):
    script = 'join *who.leave(to) { last = who; after(0.1, "peek"); }\njoin *r.peek { print last.room; }'
    game = await cluster.start({"port/quay.moge": script, **quay('script = "quay.moge"')})
    game.port.node._handovers._ready_to_leave = list
    await game.bob.ask("n")
    assert "Bob is on another node" in await game.ann.hears(0.3)


async def test_a_door_that_a_wait_takes_to_another_node_is_out_of_reach_there(cluster):
    code = 'my d = room.door("east"); wait(1); player.tell(d.name); wait(0.1); d.open();'
    game = await cluster.start(
        {
            **quay('items = ["cup"]\n[exits.east]\nto = "hut"\ndoor = "hatch"'),
            "port/hut.toml": room("Hut", west="quay"),
            "port/items/cup.toml": thing("cup", f"[commands]\nrub = '{code}'"),
        }
    )
    await game.ann.ask("take cup", "rub", "n")
    heard = await game.ann.hears(2)
    assert heard.startswith("hatch") and "hatch is on another node" in heard


async def test_locate_finds_a_remote_player_and_does_not_deny_a_remote_thing(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    assert await game.ann.ask('@eval locate("bob").name') == '"Bob"'
    assert "cannot search that of isle" in await game.ann.ask('@eval locate("isle/shell")')
    assert await game.ann.ask('@eval [locate("nobody"), len(zone.players())]') == "[nil, 1]"


async def test_a_thing_that_was_destroyed_on_another_node_reads_as_nil(cluster):
    game = await cluster.start()
    await game.ann.ask(
        "take cup", '@eval player.cup = player.find("cup");', "n", "@eval player.cup.destroy();", "s"
    )
    assert await game.ann.ask("@eval player.cup == nil") == "true"


async def test_a_verb_that_moves_its_player_far_ends_the_command_although_it_passes(cluster):
    verb = "[commands]\ntake = 'player.move(\"reef/rock\"); result false;'"
    game = await cluster.start(quay(f'items = ["cup"]\n{verb}'))
    assert "About Rock." in await game.ann.ask("take cup")
    assert "cup" in await game.bob.ask("look")


async def test_a_veto_that_blocks_can_move_a_player_far_and_one_that_does_not_cannot(cluster):
    script = """
    join *who.before_take(item) { block(); who.move("reef/rock"); }
    join *who.before_say(text) { who.move("reef/rock"); }
    """
    game = await cluster.start({"port/quay.moge": script, **quay('script = "quay.moge"\nitems = ["cup"]')})
    assert "moved or changed something" in await game.ann.ask("say hello")
    assert "About Rock." in await game.ann.ask("take cup")


async def test_a_script_cannot_walk_a_player_on_from_a_room_that_they_have_left(cluster):
    game = await cluster.start({**quay(east="hut"), "port/hut.toml": room("Hut", west="quay")})
    heard = await game.ann.ask('@eval [player.do("north"), player.do("east")]')
    assert "[true, false]" in heard and "About Shore." in heard


async def test_confined_code_moves_a_player_far_only_within_its_zones(cluster):
    game = await cluster.start()
    await game.ann.ask("@role bob builder port isle")
    assert "outside the zones" in await game.bob.ask('@eval player.move("reef/rock");')
    assert "You can build only in" in await game.bob.ask("@teleport reef/rock")
    assert "About Peak." in await game.bob.ask('@eval player.move("isle/peak");')
    assert "About Quay." in await game.bob.ask("@teleport port/quay")


# ISL, PDL and VAL


async def test_isl_cannot_walk_to_or_through_another_node(cluster):
    def walker(to):
        return f'"go" = {{ START: execute [> walk("{to}"); <]. }}. when "go" is future tryto start "go".'

    game = await cluster.start(
        {
            **quay('npcs = ["gull", "tern"]'),
            "isle/peak.toml": room("Peak", south="shore", down="port/cave"),
            "port/cave.toml": room("Cave", up="isle/peak"),
            "port/gull.isl": walker("isle/shore"),
            "port/tern.isl": walker("cave"),
            "port/npcs/gull.toml": thing("gull", 'isl = "gull.isl"'),
            "port/npcs/tern.toml": thing("tern", 'isl = "tern.isl"'),
        }
    )
    assert "Shore is on another node" in await game.ann.ask("@inspect gull")
    assert "There is no way there" in await game.ann.ask("@inspect tern")


async def test_pdl_counts_the_players_of_all_nodes_and_goes_on_where_it_is_carried(cluster):
    program = """function pdl_main() {
      add_sensor('online', 9, 0, 0); connect_sensor('online', 'world.players');
      add_actuator('crowd', 9, 0, 0); connect_actuator('crowd', 'room.crowd');
      add_process('copy');
    }
    function copy() { add_value('crowd', value('online') - value('crowd')); }"""
    game = await cluster.start(
        {"port/cup.pdl": program, "port/items/cup.toml": thing("cup", 'pdl = "cup.pdl"')}
    )
    await game.ann.ask("take cup", "n", seconds=3)
    assert await game.ann.ask("@eval room.crowd") == "2"
    await game.bob.ask("quit", seconds=3)
    assert await game.ann.ask("@eval room.crowd") == "1"


@pytest.mark.parametrize(
    ("goal", "reason"),
    [
        ("at('isle/shore')", "'isle/shore' is on another node"),
        ("at(cave)", "no exits lead from here to cave"),
        ("knows(tide)", "isle/shore is on another node"),
        ("is_at(cup, 'isle/shore')", "isle/shore is on another node"),
    ],
)
async def test_a_goal_that_needs_another_node_has_no_plan_and_the_next_goal_is_met(cluster, goal, reason):
    game = await cluster.start(
        {
            **quay('npcs = ["gull"]\nitems = ["cup"]', east="hut"),
            "isle/peak.toml": room("Peak", south="shore", down="port/cave"),
            "port/cave.toml": room("Cave", up="isle/peak"),
            "port/hut.toml": room("Hut", west="quay"),
            "port/gull.val": WALKER,
            "port/npcs/gull.toml": thing("gull", f'val = "gull.val"\ngoals = ["{goal}", "at(hut)"]'),
        }
    )
    await asyncio.sleep(5)
    report = await game.ann.ask("@inspect gull")
    assert reason in report and "at(hut): met" in report and "refused" not in report


async def test_an_npc_from_the_files_of_a_remote_zone_keeps_its_facts(cluster):
    game = await cluster.start(
        {
            **quay('npcs = ["isle/seal"]'),
            "isle/seal.val": WALKER,
            "isle/npcs/seal.toml": thing("seal", 'val = "seal.val"\ngoals = ["noted(yes)"]'),
        }
    )
    await asyncio.sleep(3)
    game.port.kill()
    await cluster.node("port")
    assert "noted(yes): met" in await game.ann.ask("@inspect seal")


# Programs, and looking


@pytest.mark.parametrize(("written", "done"), [("closed = false", "close"), ("locked = true", "unlock")])
async def test_goto_does_not_trust_what_the_files_say_of_a_remote_door(cluster, written, done):
    door = f'\n[exits.north]\nto = "peak"\ndoor = "gate"\n{written}'
    game = await cluster.start({"isle/shore.toml": room("Shore", door, south="port/quay", east="reef/rock")})
    await game.ann.ask("@teleport isle/peak", f'@eval room.door("south").{done}();', "@teleport port/quay")
    assert "About Peak." in await game.ann.ask("goto peak", seconds=2) + await game.ann.ask("look")


async def test_the_name_of_a_remote_room_is_seen_through_an_exit_unless_it_is_dark(cluster):
    dark = room("Rock", "\n[light]\ndark = true", west="isle/shore")
    game = await cluster.start({**with_kits("light"), "reef/rock.toml": dark})
    assert await game.ann.ask("look north") == "North: Shore."
    assert "About Shore." in await game.ann.ask("go to shore")
    assert await game.ann.ask("look east") == "East: you can't see where it leads."


async def test_the_map_reaches_other_nodes_and_where_and_shout_do_not(cluster):
    game = await cluster.start()
    await game.ann.ask("n", "e", "w", seconds=1)
    assert (await game.ann.ask("map")).count("[") >= 3
    assert "nowhere that you know of" in await game.ann.ask("where bob")
    game.bob.heard()
    await game.ann.ask("shout ahoy")
    assert not game.bob.heard()


# Kits


async def test_a_wanderer_chooses_only_among_the_rooms_of_its_node(cluster):
    gull = thing("gull", "[wandering]\nevery = 1\nleaves_zone = true")
    files = {
        **quay('npcs = ["gull"]', east="hut"),
        "port/hut.toml": room("Hut", west="quay", north="isle/peak"),
    }
    game = await cluster.start({**with_kits("wandering"), **files, "port/npcs/gull.toml": gull})
    assert (await game.ann.hears(30)).count("gull") >= 24  # so it has wasted no turn


async def test_one_flees_to_another_node_and_the_fight_ends_on_both(cluster):
    game = await cluster.start({"world.toml": COMBAT, "port/npcs/crab.toml": CRAB, **quay('npcs = ["crab"]')})
    await game.ann.ask("kill crab", seconds=3)
    assert "About Shore." in await game.ann.ask("flee")
    assert "fighting" not in await game.bob.ask("look", seconds=3)
    hurt = int(await game.ann.ask("@eval player.health"))
    await asyncio.sleep(25)
    assert hurt < 20 and int(await game.ann.ask("@eval player.health")) > hurt
    assert "You are not in a fight." in await game.ann.ask("s", "flee")


async def test_a_fighter_whom_a_script_moves_far_is_out_of_the_fight(cluster):
    game = await cluster.start({"world.toml": COMBAT, "port/npcs/crab.toml": CRAB, **quay('npcs = ["crab"]')})
    await game.ann.ask("kill crab", '@eval player.move("isle/peak");')
    assert not await game.ann.hears(5)
    assert "About Shore." in await game.ann.ask("south")


async def test_the_dead_wake_on_another_node_or_if_that_is_down_where_they_fell(cluster):
    game = await cluster.start({"world.toml": COMBAT})
    assert "About Rock." in await game.ann.ask("@eval player.hurt(99);")
    await game.ann.ask("w")
    game.reef.kill()
    await asyncio.sleep(2)
    assert "About Shore." in await game.ann.ask("@eval player.hurt(99);")
    assert await game.ann.ask("@eval player.health") == "20"


async def test_what_is_bought_worn_and_lit_goes_on_across_nodes(cluster):
    game = await cluster.start(
        {
            "world.toml": with_kits("money", "gear", "light")["world.toml"] + "\n[money]\nstart = 9",
            **quay('npcs = ["gull"]'),
            "port/npcs/gull.toml": thing("gull", '[money]\nsells = ["isle/lamp"]'),
            "isle/items/lamp.toml": thing(
                "lamp", '[money]\nvalue = 4\n[gear]\nslot = "head"\n[light]\nburns = 5'
            ),
        }
    )
    await game.ann.ask("buy lamp", "wear lamp", "light lamp", "n")
    assert "head: a lamp" in await game.ann.ask("equipment")
    assert await game.ann.ask("@eval player.coins") == "5"
    assert "The lamp goes out." in await game.ann.hears(6)


# Builders


async def test_builders_commands_say_what_is_on_another_node(cluster):
    game = await cluster.start()
    await game.bob.ask("n")
    for line in (
        "@inspect bob",
        "@inspect isle/peak",
        "@tokens isle",
        "@reset isle",
        "@watch isle/peak",
        "@pause bob",
    ):
        assert "is on another node" in await game.ann.ask(line), line
    assert "About Shore." in await game.ann.ask("@teleport bob")


async def test_teleporting_to_a_player_in_a_home_on_another_node_is_refused(cluster):
    game = await cluster.start()
    await game.ann.ask("n")
    await game.bob.ask("home", seconds=2)
    assert "in a home on another node" in await game.ann.ask("@teleport bob")


async def test_watching_ends_on_another_node(cluster):
    gull = thing("gull", 'val = "gull.val"')
    game = await cluster.start({"port/gull.val": WALKER, "port/npcs/gull.toml": gull})
    assert "You stop watching, since" in await game.ann.ask("@watch gull", "n")


async def test_what_is_dug_on_one_node_is_known_on_all(cluster):
    game = await cluster.start()
    await game.ann.ask("n", "@dig down Cave", "down", "@link west port/quay")
    await let_nodes_read_the_files(game)
    assert "About Quay." in await game.ann.ask("west")
    assert "Cave" in await game.bob.ask("east")


async def test_a_door_across_the_split_is_neither_written_nor_put_into_play(cluster):
    game = await cluster.start()
    assert "has its other side in isle" in await game.ann.ask("@door north gate")
    assert "gate" not in (cluster.folder / "port/quay.toml").read_text()
    write(
        cluster.folder, {"port/quay.toml": room("Quay", '\n[exits.north]\nto = "isle/shore"\ndoor = "gate"')}
    )
    await let_nodes_read_the_files(game)
    assert "port/quay.toml:5: the door north of port/quay" in game.ann.heard()
    assert "About Quay." in await game.ann.ask("n", "s")


async def test_the_start_can_move_only_within_the_lobby(cluster):
    game = await cluster.start({"port/hut.toml": room("Hut")})
    for start, expected in (("isle/peak", "port/quay"), ("port/hut", "port/hut")):
        write(cluster.folder, {"world.toml": WORLD["world.toml"].replace("port/quay", start)})
        await let_nodes_read_the_files(game)
        assert game.port.world.start.address == game.isle.world.start.address == expected
    assert "world.toml:2: this moves the start to another node" in game.ann.heard()


async def test_a_builder_hears_that_no_node_runs_a_new_zone(cluster):
    game = await cluster.start()
    assert "No node is running the zone cove" in await game.ann.ask("@zone Cove")
    await cluster.node("cove", seconds=2)
    assert "cove" in await game.ann.ask("@teleport cove/start", "@eval zone.id")


# The shipped world


def test_the_story_plays_on_two_nodes(monkeypatch):
    make_hashing_cheap(monkeypatch)
    folder = Path(__file__).parents[2] / "rooms"
    steps = parse("story.play", (folder / "story.play").read_text())
    with cluster_driver(folder, ["town,post,ness", "arena,fair,hedge,marsh,mill,museum,vaults"]) as driver:
        runner = TranscriptRunner("story.play", driver)
        for step in steps:
            runner.play(step)
        assert driver.nodes[0].world.variables.get(driver.nodes[0].world.players["tester"], "boats") == 1
