"""Maps in vars and tokens, and the arguments of timers."""

import pytest

from tests.support.worlds import room


def test_a_map_survives_a_crash_and_is_never_taken_for_an_object(build):
    harness = build()
    ann = harness.join(role="builder")
    ann.type('@eval room.m = {"id": "player:ann", player: {"map": []}}; player.throw("t", {"id": 1});')
    ann.type('@eval push(room.m[player]["map"], 1); room.m[2] = {}; room.m[2]["x"] = find("key");')
    harness.crash()
    ann = harness.join(role="builder")
    assert 'var m = {"id": "player:ann", Ann: {"map": [1]}, 2: {"x": iron key}}' in ann.type("@inspect")
    assert 'Ann.t({"id": 1})' in ann.type("@tokens")
    assert ann.type('@eval remove(room.m, "id"); refuse();', "@eval len(room.m)") == "3"
    assert ann.type('@eval remove(room.m, "id");', "@eval keys(room.m)") == "[Ann, 2]"
    assert "4,096" in ann.type("@eval room.m[3] = range(1100);")


def test_a_key_that_is_destroyed_takes_its_entry_along(build):
    ann = build().join(role="builder")
    ann.type('@eval room.m = {find("key"): 1, "k": find("key")}; find("key").destroy();')
    assert ann.type("@eval room.m") == '{"k": nil}'


def test_a_table_in_a_file_is_a_map_and_ap_sees_its_keys(build):
    harness = build(toml={"study": "stock = { ale = 2, id = [1] }"})
    ann = harness.join(role="builder")
    ann.type("@teleport study", '@eval stock["ale"] = 1;')
    assert ann.type("@eval stock") == '{"ale": 1, "id": [1]}'
    ann.type('@eval room.list = ["ale", "id"];')
    assert ann.shown("v(stock)")[0].partition("=")[2] == ann.shown("v(list)")[0].partition("=")[2]
    assert ann.type("@reset", '@eval stock["ale"]') == "2"


def test_val_sees_pairs_and_isl_keeps_a_map(with_scripts):
    val = """agent groom { abilities { note {
      preconditions { var(yard, m, Pairs), member([oats, N], Pairs) } effects { + var(yard, fed, N) } } } }"""
    isl = """declare [> tally = {}; <].
      "a" = { START: execute [> tally["n"] = 4; <]. }. when true tryto start "a"."""
    files = {"manor/yard.toml": room("Yard", 'npcs = ["groom"]\n[vars]\nm = { oats = 3 }')}
    harness = with_scripts(more='goals = ["var(yard, fed, 3)"]', files=files, val=val, isl=isl)
    harness.wait(5)
    harness.crash()
    assert harness.join(role="builder").type("@eval room.fed", wait=1) == "3"
    with_isl = [row for row in harness.game.scripts.scheduler if row.language == "isl"]
    assert with_isl[0].machine.variables()["tally"].get("n") == 4


def test_a_timer_hands_on_its_arguments(build):
    harness = build({"zone": "join x.ring(who, m, door) { who.tell([m, door.latch]); }"})
    ann = harness.join(role="builder")
    ann.type('@eval every(5, "ring", player, {1: [2]}, zone.room("hall").door("e"));')
    assert "timer ring(Ann, {1: [2]}, iron door) in 5.0 s" in ann.type("@inspect")
    harness.crash()
    ann = harness.join()
    harness.wait(11)
    assert ann.heard().split("\n") == ['[{1: [2]}, "locked"]'] * 2


@pytest.mark.parametrize("bad", ["method() { }", "range(2000)"])
def test_a_timer_rings_without_an_argument_that_cannot_be_stored(build, bad):
    ann = build({"yard": "join x.ring(a, b) { tell([a, b]); }"}).join(role="builder")
    answer = ann.type(f'@eval after(1, "ring", 7, {bad});', wait=2)
    assert "lost argument 2 of the timer 'ring'" in answer and answer.endswith("[7, nil]")


def test_maps_timers_and_waits_follow_a_renamed_character(build):
    code = 'room.m = {player: 1}; after(9, "ring", player); wait(9); tell("waited " + player);'
    harness = build(
        {"yard": 'join x.ring(who) { tell("rang " + who); }'}, {"yard": f"[commands]\ngo_on = '{code}'"}
    )
    admin, bob = harness.join(role="admin"), harness.join("Bob")
    bob.type("go_on")
    bob.leave()
    admin.type("@rename bob Rob")
    harness.crash()
    admin = harness.join(role="admin")
    assert admin.type("@eval room.m", wait=10) == "{Rob: 1}\nrang Rob\nwaited Rob"
