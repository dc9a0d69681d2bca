"""The boating pond: each of its eight rules, played."""

import pytest

from server.cli.settings import SHIPPED_WORLD
from tests.support.harness import Harness


@pytest.fixture
def pond(tmp_path, caplog):
    """Ann is in the south-west corner, and Bob is east of her."""
    harness = Harness(tmp_path, rooms=SHIPPED_WORLD)
    for name in ("Ann", "Bob"):
        harness.join(name).type("ap B2LM(launch)", wait=0.05)
    yield harness.actors["ann"]
    assert not caplog.get_records("call")


def test_r1_players_programs_and_the_admiral_steer(pond):
    pond.play(
        """
        > sail west
        Your tub bumps the bank.
        > ap 2M(sail n)M(chart)
        Ann sails north. Ann sails north.
        . . . . c  . . . . .  A . @ . .  . . . . .  . B . . .
        Tubs are ...
    """,
        wait=0.05,
    )
    assert pond.type("", wait=3.1) == "The clockwork admiral sails west."


def test_r2_tubs_do_not_overlap(pond):
    assert pond.type("sail e") == "Ann sails east.\nAnn clangs against another tub, and bounces back."
    assert "\n  A B . . .\n" in pond.type("chart")


def test_r3_and_r8_corks_dent_and_dents_add_up(pond):
    pond.play("""
        > fire e
        Ann fires a cork east. Bob is hit, and has 2 of 5 dents.
        Bob> sail e
        Bob sails east.
    """)
    assert pond.type("fire", wait=1.1).endswith("Bob is hit, and has 3 of 5 dents.")
    pond.play(
        """
        > ap M(sail e)M(fire)
        ... Bob takes one dent too many, and sinks. Program finished.
        Bob> fire
        You need a tub for that. Type 'launch'.
    """,
        wait=0.05,
    )


def test_r4_to_r7_the_bun(pond):
    pond.play(
        """
        > ap 2M(sail n)2M(sail e)
        ... Ann eats the bun, and is unbeatable! Program finished.
        Bob> ap 2M(sail n)M(fire e)
        ... Ann swats a cork out of the air. Program finished.
        > sail w
        Ann sails west. Ann runs a tub down. Bob goes down at a single blow.
    """,
        wait=0.05,
    )
    assert "Ann is beatable again." in pond.type("", wait=10.1)


def test_the_admiral_sinks_the_idle_and_then_the_pond_sleeps(pond):
    story = pond.type("", wait=120)
    assert "Ann takes one dent too many" in story and "Bob takes one dent too many" in story
    assert not pond.harness.game.scripts.timers.alarms.groups


def test_leaving_or_a_crash_ends_a_voyage(pond):
    assert "A" not in pond.type("e", "w", "chart")
    pond.harness.crash()
    assert "B" not in pond.harness.join("Bob").type("chart")
