"""A mistake in the files destroys nothing that play has done, and putting the files right brings it back."""

import pytest

from server.reloading import reloader
from server.reloading.missing import warn_of_missing_rooms
from tests.reloading.test_reloader import picture
from tests.support.worlds import MANOR, room, thing

YARD = MANOR["manor/yard.toml"]
NO_BAGS = {"manor/items/bag.toml": None, "manor/study.toml": room("Study", east="hall")}
NO_FARM = {"farm/field.toml": None, "manor/yard.toml": YARD.replace("farm/field", "hall")}
MOOR = {
    "world.toml": 'name = "Moor"\nstart = "moor/cairn"',
    "moor/cairn.toml": room("Cairn", north="bog"),
    "moor/bog.toml": room("Bog"),
}


@pytest.mark.parametrize("how", ["edit", "crash"])
@pytest.mark.parametrize(
    "mistake",
    [
        {"manor/yard.toml": YARD.replace('"chest", ', "")},
        {"manor/yard.toml": YARD.replace('"chest", ', ""), "manor/items/chest.toml": None},
        {"manor/items/chest.toml": thing("oak chest")},
    ],
    ids=["unlisted", "deleted", "cut short"],
)
def test_a_locked_chest_keeps_what_was_put_in_it(harness, ann, mistake, how):
    ann.type("take key", "take tin", "open chest", "put tin in chest", "close chest", "lock chest")
    before = picture(harness.world)
    getattr(harness, how)(mistake)
    assert "tin lamp" not in harness.join().greeting
    getattr(harness, how)(MANOR)
    assert picture(harness.world) == before


def test_what_was_in_a_carried_bag_can_be_used_and_goes_back_unless_it_was_moved(harness, ann):
    ann.type("take tin", "take key", "n", "w", "take bag", "put tin in bag", "put key in bag")
    harness.edit(NO_BAGS)
    assert ann.type("i") == "You are carrying a tin lamp and an iron key."
    ann.type("drop key")
    harness.edit(MANOR)
    assert ann.type("i") == "You are carrying a bag." and "iron key" in ann.type("look")
    assert "tin lamp" in (inside := ann.type("look in bag")) and "key" not in inside


def test_a_carried_box_that_was_locked_gives_nothing_up(build):
    harness = build(toml={"items/bag": 'key = "key"'})
    ann = harness.join()
    ann.type("take tin", "take key", "n", "w", "take bag", "put tin in bag", "close bag", "lock bag")
    harness.edit(NO_BAGS)
    assert ann.type("i") == "You are carrying an iron key."


def test_a_player_hears_once_of_each_loss(harness, ann):
    ann.type("n", "w", "take bag")
    for _ in range(2):
        harness.crash(NO_BAGS)
        assert "no longer exists: bag." in harness.join().greeting
        harness.crash()
        assert "no longer exists" not in harness.join().greeting
        harness.edit(MANOR)


def test_a_reset_brings_a_bag_home_from_a_missing_room_with_what_it_holds(harness):
    ann = harness.join(role="builder")
    ann.type("n", "w", "take bag", '@eval player.spawn("coin")', "put coin in bag")
    ann.type("@teleport farm/field", "drop bag", "n")
    harness.edit(NO_FARM)
    ann.type("@reset")
    assert [inner.label for inner in harness.world.rooms["manor/study"].things[0].things] == ["coin"]
    before = picture(harness.world)
    harness.crash()
    assert picture(harness.world) == before


@pytest.mark.parametrize(
    ("lines", "seen"),
    [
        ([], ""),
        (["unlock e"], "The iron door locks with a click."),
        (["unlock e", "open e"], "The iron door closes."),
    ],
)
def test_a_reset_is_seen_to_move_a_door(harness, ann, lines, seen):
    builder = harness.join("Bob", role="builder")
    ann.type("take key", "n", *lines)
    builder.type("@reset")
    assert ann.heard() == seen and not harness.world.door_latches


@pytest.mark.parametrize("walk", [[], ["north"]])
def test_a_place_outlasts_a_visit_to_the_wrong_world(harness, ann, walk, caplog):
    ann.type("n", "w", "ap K(f)")
    place = ann.player.row()[:4]
    warn_of_missing_rooms(harness.world)
    assert not caplog.text
    harness.crash(dict.fromkeys(MANOR) | MOOR)
    warn_of_missing_rooms(harness.world)
    assert "no room for 1 of the database's 1 player (manor/study, for one)" in caplog.text
    assert "back at the start" in harness.join().greeting
    harness.crash()
    ann = harness.join()
    assert "back at the start" not in ann.greeting
    ann.type(*walk)
    harness.crash(dict.fromkeys(MOOR) | MANOR)
    assert harness.join().player.row()[:4] == place


def test_a_player_who_has_walked_on_is_not_pulled_back(harness, ann):
    ann.type("s")
    harness.edit(NO_FARM)
    ann.type("n")
    harness.edit(MANOR)
    assert ann.room == "hall" and not harness.world.lost_places.groups


def test_an_isl_script_that_was_cut_short_does_not_play_again(with_scripts):
    script = '"bow" = { START: execute [> speak(["Welcome"], 1); <]. }. when true tryto start "bow".'
    harness = with_scripts(isl=script)
    ann = harness.join()
    assert "Welcome" in ann.type("", wait=5)
    for text in ('"other" = { }. when true tryto start "other".', script):
        harness.edit({"manor/it.isl": text})
        assert not harness.live_folder.faults and "Welcome" not in ann.type("", wait=5)


def test_a_pdl_quantity_outlasts_a_program_that_lacks_it(with_scripts):
    def program(name):
        declare = f"add_quantity('{name}', 99, 0, 0); add_process('tick');"
        return f"function pdl_main() {{ {declare} }} function tick() {{ add_value('{name}', 1); }}"

    harness = with_scripts(pdl=program("age"))
    harness.wait(20)
    for name in ("other", "age"):
        harness.edit({"manor/it.pdl": program(name)})
        harness.wait(2)
    (runner,) = harness.game.scripts.scheduler
    assert runner.machine.quantities["age"].value >= 20


def test_a_val_pursuit_outlasts_an_agent_to_which_it_means_nothing(with_scripts):
    agent = "agent groom { abilities { note { preconditions { at(tower) } effects { + %s(tower) } } } }"
    harness = with_scripts(val=agent % "seen")
    harness.join(role="builder").type('@eval find("groom").pursue("seen(tower)", 500)')
    for name, pursuit in (("heard", None), ("seen", "seen(tower)")):
        harness.edit({"manor/it.val": agent % name})
        assert [runner.pursuit for runner in harness.game.scripts.scheduler] == [pursuit]


@pytest.mark.logs_errors
def test_an_edit_that_meets_a_fault_in_the_server_is_undone_and_tried_again(harness, monkeypatch):
    ann = harness.join(role="builder")
    ann.type("take tin", "n", "w", "take bag", "put tin in bag", "@teleport farm/field")
    before, update = picture(harness.world), reloader.update_world
    harness.changes.clear()
    with monkeypatch.context() as patch:
        patch.setattr(reloader, "update_world", lambda *args: update(*args)[10**6])
        harness.edit(NO_BAGS | NO_FARM | MOOR)
    assert ann.heard() == "The edit met a fault in the server, so it is not in play."
    assert (picture(harness.world), harness.changes) == (before, [])
    assert ann.type("n", "s").startswith("Field") and set(harness.world.zones) == {"manor", "farm"}
    harness.edit({})
    assert ann.room == "cairn"


def test_shutdown_names_the_files_that_would_stop_the_next_start(harness):
    ann = harness.join(role="admin")
    assert ann.type("@shutdown 60") == "The server shuts down in 1 minute."
    harness.edit({"manor/hall.toml": "name ="})
    assert "may not start again until these faults are fixed:\nmanor/hall.toml:1:" in ann.type("@shutdown 60")


@pytest.mark.parametrize("how", ["edit", "crash"])
def test_a_program_is_paused_while_its_room_is_missing(harness, ann, how):
    ann.type("s", "ap w(5000)M(north)")
    getattr(harness, how)(NO_FARM)
    ann = harness.join()
    harness.wait(10)
    harness.edit(MANOR)
    assert ann.room == "field"
    ann.type("ap resume", wait=6)
    assert ann.room == "yard"


def test_an_isl_variable_outlasts_a_start_without_the_thing_that_it_names(with_scripts):
    script = """declare [> prize = nil; <].
    "see" = { START: execute [> prize = room.find("chest"); <]. }. when true tryto start "see".
    "guest" = { STATE: set-state pnf-expression [> len(room.players()) > 0 ? _N_ : P_F <]. }."""
    harness = with_scripts(isl=script)
    harness.wait(1)
    for yard in (YARD.replace('"chest", ', ""), YARD):
        harness.crash({"manor/yard.toml": yard})
        harness.join().type("", wait=6)
    (runner,) = harness.game.scripts.scheduler
    assert runner.machine.variables()["prize"].owner.label == "oak chest"
