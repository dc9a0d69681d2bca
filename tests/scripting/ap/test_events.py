"""Event programs, and what rooms do to a visitor's program."""

import pytest

from tests.support.harness import Harness
from tests.support.worlds import MANOR, room

EVERY_EVENT = "ap on " + "&".join(f"{event}^Z({event})" for event in "ilrbfmo")


@pytest.mark.parametrize(
    ("line", "fired"),
    [
        ("ap f", "omfi"),
        ("ap B", "ombi"),
        ("ap K(h)F", "omli"),
        ("ap K(f)r", "omri"),
        ("ap K(t)", "mf"),
        ("ap K(b)", "mb"),
        ("ap 2K(b)", "mbombi"),
        ("ap K(h)K(f)", ""),
        ("ap j(tower)", "omi"),
        ("ap FM(up)", "omfiomi"),
        ("south", "ombi"),
        ("west", ""),
    ],
)
def test_which_events_fire_and_in_what_order(ann, line, fired):
    ann.type(EVERY_EVENT, line)
    assert ann.shown("v(reg)") == [f"reg = {fired}"]


def test_two_programs_for_one_event_run_as_written_and_end_silently(ann):
    ann.type("ap on i^t(one)&i^t(two)")
    assert ann.type("n").endswith("\none\ntwo")
    assert "one" not in ann.type("ap off", "s")


def test_a_typed_move_runs_its_events_and_leaves_the_program_paused(paced):
    ann = paced.join()
    ann.type("ap on i^t(event)", "ap w(5000)t(rest)")
    assert ann.type("n", wait=10).endswith("Program paused: you moved. 'ap resume' goes on.\nevent")
    assert ann.type("s", wait=10).endswith("Exits: north, south.\nevent")
    assert ann.type("ap resume", wait=4.9) == "Program resumed."
    paced.wait(0.2)
    assert ann.heard() == "rest\nProgram finished."


def manor_with(tmp_path, study="", zone=""):
    files = MANOR | {"manor/study.toml": room("Study", f"\n{study}", east="hall"), "manor/zone.toml": zone}
    harness = Harness(tmp_path, files)
    ann = harness.join()
    ann.type("north")
    return ann


def test_a_guide_follows_the_events_and_precedes_the_program(tmp_path):
    ann = manor_with(tmp_path, '[ap]\nprogram = "t(guide)"\nevents = "i^t(room event)"')
    ann.type("ap on i^t(own event)")
    for _ in range(2):
        assert ann.type("ap Lt(rest)").endswith("\nroom event\nown event\nguide\nrest\nProgram finished.")
        assert ann.type("east").endswith(".\nroom event\nown event")


def test_a_guide_that_comes_back_to_its_room_is_not_installed_twice(tmp_path):
    ann = manor_with(tmp_path, '[ap]\nprogram = "iRw(100)L"')
    ann.type("west")
    ann.harness.crash()
    ann = ann.harness.join()
    ann.harness.wait(5)
    assert (ann.room, ann.shown("v(cnt)")) == ("study", ["cnt = 1"])


def test_a_rooms_events_end_with_the_zone(tmp_path):
    ann = manor_with(tmp_path, '[ap]\nevents = "i^i&o^t(bye)"')
    ann.type("w", "e", "s")
    assert ann.type("s").endswith("\nbye")
    assert "bye" not in ann.type("n")
    assert ann.shown("v(cnt)") == ["cnt = 3"]


def test_guides_can_be_declined_and_logging_in_fires_nothing(tmp_path):
    ann = manor_with(tmp_path, '[ap]\nprogram = "i"\nevents = "i^i"')
    ann.type("ap on i^i", "w")
    ann.leave()
    ann = ann.harness.join()
    assert ann.shown("v(cnt)") == ["cnt = 3"]
    ann.type("ap guides off", "e", "w")
    assert ann.shown("v(cnt)") == ["cnt = 5"]


@pytest.mark.parametrize(
    ("study", "zone", "program", "reg"),
    [
        ('i = "iii"', "", "iC", "3"),
        ('i = "iii"', "", "iRiC", "4"),
        ("", 'i = "ii"', "iRiC", "4"),
        ('i = "iii"', 'i = "ii"', "iRiC", "5"),
        ('W = "+(#arg)+(#arg)"', "", "s(1)W(#reg)", "3"),
        ('W = "s(#arg)"', "", "s(1)W", ""),
        ('W = "s(#arg)"', "", r"W(\#price\))", "#price)"),
        ('W = "2(?(#arg)(Z(!)))"', "", "s(a)W(a)", "a!"),
        ('V = "W(1)W(2)"', 'W = "Z(#arg)"', "V", "12"),
        ('i = "d"\nd = "i"', "", "iiidC", "-2"),
        ('S = "+(1)S(#arg)"', "", "s(1)S(n)G(n)", "2"),
        ('W = "Ri"\ni = "5i"', "", "WC", "1"),
        ('i = ""', "", "iC", "0"),
    ],
)
def test_a_room_decides_what_a_letter_means(tmp_path, study, zone, program, reg):
    ann = manor_with(tmp_path, f"[ap.commands]\n{study}", f"[ap.commands]\n{zone}")
    assert ann.shown(f"L{program}v(reg)") == [f"reg = {reg}"]


def test_definitions_that_only_name_each_other_pause(tmp_path):
    ann = manor_with(tmp_path, '[ap.commands]\nV = "W"\nW = "V"')
    assert "Program paused: W means nothing" in ann.type("ap LV")


def test_a_half_done_definition_keeps_its_standard_letters_over_a_crash(tmp_path):
    ann = manor_with(tmp_path, '[ap.commands]\ni = "iw(100)i"')
    ann.type("ap Liv(cnt)")
    ann.harness.crash(down_for=1)
    assert "cnt = 2\n" in ann.harness.join().greeting


def test_help_lists_the_rooms_own_letters_and_goto_avoids_them(tmp_path):
    ann = manor_with(tmp_path, '[ap.commands]\nR = "t(no)"')
    assert "letters of its own" not in ann.type("help ap")
    assert ann.type("w", "help ap").endswith("letters of its own:\n  R means t(no)")
    assert "ap M(east)B\n" in ann.type("goto yard")
    assert ann.room == "yard"
