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


def level(harness):
    return next(iter(harness.game.scripts.scheduler)).machine.quantities["level"].value


def test_vars_in_and_out_events_and_sleep(with_scripts):
    harness = with_scripts("items/key", "pdl_pace = 500", pdl=follower(), moge=CRIER)
    ann = harness.join(role="builder")
    assert ann.type("", wait=9) == "" and harness.clock.next_due() is None
    assert ann.type("@eval room.wanted = 3", wait=1.1) == "nil\niron key level 1 1\niron key level 2 2"
    assert ann.type("", wait=9) == "iron key level 3 3" and harness.clock.next_due() is None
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
def test_each_source_wakes_it(with_scripts, source, change, before, after):
    harness = with_scripts(pdl=follower(source))
    ann = harness.join(role="builder")
    harness.wait(9)
    assert level(harness) == before and harness.clock.next_due() is None
    ann.type(change, wait=9)
    assert level(harness) == after


def test_it_sleeps_from_hour_to_hour(with_scripts):
    harness = with_scripts("zone", pdl=follower("world.hour", upper=23))
    harness.wait(60)
    assert level(harness) == 13 and harness.clock.next_due() == 1_000_800
    harness.wait(800)
    assert level(harness) == 14


def test_quantities_outlast_a_crash_and_an_edit_and_are_clamped(with_scripts):
    harness = with_scripts(pdl=follower(), moge=CRIER)
    assert harness.join(role="builder").type("@eval room.wanted = 9", wait=4.5).endswith("level 4 4")
    harness.crash()
    ann = harness.join()
    assert ann.type("", wait=1) == "groom level 5 5"
    harness.edit({"manor/it.pdl": follower(upper=2)})
    assert ann.type("", wait=9) == "groom level 2 2" and level(harness) == 2


def test_unseen_quantities_are_stored_within_five_seconds(with_scripts):
    program = "function pdl_main() { add_quantity('level', 1e9, 0, 0); add_process('p'); } function p() { add_value('level', 1); }"
    harness = with_scripts(more="pdl_pace = 100", pdl=program)
    harness.wait(60)
    assert len(harness.changes) < 20
    harness.crash()
    harness.wait(0.11)
    assert 550 <= level(harness) <= 601


def test_a_count_runs_out_once_and_pdl_quit_has_the_last_word(with_scripts):
    program = """function pdl_main() { add_actuator('level', 99, 0, 0); add_process('p'); run_pdl(2); }
    function p() { add_value('level', 1); } function pdl_quit() { add_value('level', 10); }"""
    harness = with_scripts(pdl=program, moge=CRIER)
    assert harness.join().type("", wait=9) == "groom level 1 nil\ngroom level 12 nil"
    harness.crash()
    assert harness.join().type("", wait=9) == "" and harness.clock.next_due() is None


@pytest.mark.parametrize("fault", ["1 / value('wanted')", "Math.sqrt(-1)", "spin()"])
def test_a_fault_stops_that_program_alone(with_scripts, caplog, fault):
    program = follower().replace("Math.sign(", f"{fault} + Math.sign(") + " function spin() { while (1) { } }"
    other = {"manor/zone.toml": 'pdl = "z.pdl"', "manor/z.pdl": follower("zone.players")}
    harness = with_scripts(pdl=program, files=other)
    story = harness.join(role="builder").type("", wait=60)
    assert story.count("manor/it.pdl:6:") >= 1 == len(caplog.records)
    assert harness.world.variables.get(harness.world.zones["manor"], "level") == 1


def test_a_var_that_is_no_number_is_named(with_scripts):
    ann = with_scripts(pdl=follower()).join(role="builder")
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
def test_a_wrong_path_is_a_load_error(with_scripts, source, fault):
    with pytest.raises(FileFaults, match=rf"it\.pdl:2: .*{fault}"):
        with_scripts(pdl=follower(source))


def test_builders_pause_resume_and_watch(with_scripts):
    harness = with_scripts("yard", pdl=follower())
    ann = harness.join(role="builder")
    ann.type("@eval room.wanted = 9", wait=5.5)
    ann.type("@pause", wait=9)
    harness.crash()
    ann = harness.join(role="builder")
    assert ann.type("@eval room.level", wait=9) == "5"
    ann.type("@resume", wait=2)
    assert "level  actuator ▅▆ 7" in ann.type("@watch")
    assert ann.type("", wait=9).endswith("[Yard] at rest\nwanted sensor   ▂▂▂▂▂ 9\nlevel  actuator ▅▆▇▇▇ 9")


def test_console_log_reaches_builders(with_scripts):
    program = "function pdl_main() { console.log('hi'); add_process('p'); run_pdl(1); } function p() { console.log(2); }"
    assert with_scripts(pdl=program).join(role="builder").type("", wait=5) == "[groom] hi\n[groom] 2"
