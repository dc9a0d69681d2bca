"""PDL in the world."""

import pytest

from server.content.faults import FileFaults


def follower(source="room.wanted", upper=10):
    """Its actuator goes one step a loop toward its sensor."""
    return f"""function pdl_main() {{
      add_sensor('wanted', 99, 0, 0); connect_sensor('wanted', '{source}');
      add_actuator('level', {upper}, 0, 0); connect_actuator('level', 'self.level');
      add_process('follow');
    }}
    function follow() {{ add_value('level', Math.sign(value('wanted') - value('level'))); }}"""


CRIER = 'join *it.actuator(name, value) { room.tell(it.name + " " + name + " " + value + " " + it.level); }'


def level(stage):
    return next(iter(stage.game.rules.troupe)).machine.quantities["level"].value


def test_vars_in_and_out_events_and_sleep(cast):
    stage = cast("items/key", "pdl_pace = 500", pdl=follower(), moge=CRIER)
    ann = stage.join(role="builder")
    assert ann.type("", wait=9) == "" and stage.clock.next_due() is None
    assert ann.type("@eval room.wanted = 3", wait=1.1) == "nil\niron key level 1 1\niron key level 2 2"
    assert ann.type("", wait=9) == "iron key level 3 3" and stage.clock.next_due() is None
    assert ann.type("take key", "n", wait=9).endswith("level 1 1\niron key level 0 0")
    assert ann.type('@eval player.find("key").level = 7', '@eval player.find("key").level', wait=2) == "0"


@pytest.mark.parametrize(
    ("source", "change", "before", "after"),
    [
        ("room.players", "n", 1, 0),
        ("zone.players", "s", 1, 0),
        ("world.players", "@eval 0", 1, 1),
        ("room.items", "take key", 4, 3),
        ("room.npcs", '@eval room.spawn("groom")', 1, 2),
        ("self.items", "ap M(take key)M(give key to groom)", 0, 1),
        ("zone.alarm", "@eval zone.alarm = true", 0, 1),
        ("room.price", '@eval room.find("groom").move("study")', 4, 3),
        ("room.price", "@eval room.price = nil", 4, 0),
    ],
)
def test_each_source_wakes_it(cast, source, change, before, after):
    stage = cast(pdl=follower(source))
    ann = stage.join(role="builder")
    stage.wait(9)
    assert level(stage) == before and stage.clock.next_due() is None
    ann.type(change, wait=9)
    assert level(stage) == after


def test_it_sleeps_from_hour_to_hour(cast):
    stage = cast("zone", pdl=follower("world.hour", upper=23))
    stage.wait(60)
    assert level(stage) == 13 and stage.clock.next_due() == 1_000_800
    stage.wait(800)
    assert level(stage) == 14


def test_quantities_outlast_a_crash_and_an_edit_and_are_clamped(cast):
    stage = cast(pdl=follower(), moge=CRIER)
    assert stage.join(role="builder").type("@eval room.wanted = 9", wait=4.5).endswith("level 4 4")
    stage.crash()
    ann = stage.join()
    assert ann.type("", wait=1) == "groom level 5 5"
    stage.edit({"manor/it.pdl": follower(upper=2)})
    assert ann.type("", wait=9) == "groom level 2 2" and level(stage) == 2


def test_unseen_quantities_are_stored_within_five_seconds(cast):
    program = "function pdl_main() { add_quantity('level', 1e9, 0, 0); add_process('p'); } function p() { add_value('level', 1); }"
    stage = cast(more="pdl_pace = 100", pdl=program)
    stage.wait(60)
    assert len(stage.changes) < 20
    stage.crash()
    stage.wait(0.11)
    assert 550 <= level(stage) <= 601


def test_a_count_runs_out_once_and_pdl_quit_has_the_last_word(cast):
    program = """function pdl_main() { add_actuator('level', 99, 0, 0); add_process('p'); run_pdl(2); }
    function p() { add_value('level', 1); } function pdl_quit() { add_value('level', 10); }"""
    stage = cast(pdl=program, moge=CRIER)
    assert stage.join().type("", wait=9) == "groom level 1 nil\ngroom level 12 nil"
    stage.crash()
    assert stage.join().type("", wait=9) == "" and stage.clock.next_due() is None


@pytest.mark.parametrize("fault", ["1 / value('wanted')", "Math.sqrt(-1)", "spin()"])
def test_a_fault_stops_that_program_alone(cast, caplog, fault):
    program = follower().replace("Math.sign(", f"{fault} + Math.sign(") + " function spin() { while (1) { } }"
    other = {"manor/zone.toml": 'pdl = "z.pdl"', "manor/z.pdl": follower("zone.players")}
    stage = cast(pdl=program, files=other)
    story = stage.join(role="builder").type("", wait=60)
    assert story.count("manor/it.pdl:6:") >= 1 == len(caplog.records)
    assert stage.world.variables.get(stage.world.zones["manor"], "level") == 1


def test_a_var_that_is_no_number_is_named(cast):
    ann = cast(pdl=follower()).join(role="builder")
    assert (
        "it.pdl:2:" in (story := ann.type('@eval room.wanted = "lots"', wait=2)) and "holds 'lots'" in story
    )


@pytest.mark.parametrize(
    ("source", "fault"),
    [
        ("weight", "'weight' is not a path"),
        ("rom.weight", "Did you mean 'room.weight'"),
        ("world.our", "Did you mean 'world.hour'"),
        ("zone.items", "there is no source 'zone.items'"),
    ],
)
def test_a_wrong_path_is_a_load_error(cast, source, fault):
    with pytest.raises(FileFaults, match=rf"it\.pdl:2: .*{fault}"):
        cast(pdl=follower(source))


def test_builders_pause_resume_and_watch(cast):
    stage = cast("yard", pdl=follower())
    ann = stage.join(role="builder")
    ann.type("@eval room.wanted = 9", wait=5.5)
    ann.type("@pause", wait=9)
    stage.crash()
    ann = stage.join(role="builder")
    assert ann.type("@eval room.level", wait=9) == "5"
    ann.type("@resume", wait=2)
    assert "level  actuator ▅▆ 7" in ann.type("@watch")
    assert ann.type("", wait=9).endswith("[Yard] at rest\nwanted sensor   ▂▂▂▂▂ 9\nlevel  actuator ▅▆▇▇▇ 9")


def test_console_log_reaches_builders(cast):
    program = "function pdl_main() { console.log('hi'); add_process('p'); run_pdl(1); } function p() { console.log(2); }"
    assert cast(pdl=program).join(role="builder").type("", wait=5) == "[groom] hi\n[groom] 2"
