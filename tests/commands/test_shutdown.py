"""An announced shutdown."""

import pytest


@pytest.fixture
def stops(harness):
    stops = []
    harness.game.shutdown.on_due = lambda: stops.append(harness.clock.now())
    return stops


def test_everyone_is_warned_and_reminded(harness, bob, stops):
    start = harness.clock.now()
    harness.join("Root", "admin").type("@shutdown 120 Back {0} at noon.", wait=200)
    spans = ["2 minutes", "1 minute", "30 seconds", "10 seconds"]
    assert bob.heard().splitlines()[1:] == [
        f"The server shuts down in {span}. Back {{0}} at noon." for span in spans
    ]
    assert stops == [start + 120]


def test_it_can_be_put_off_called_off_or_done_at_once(harness, stops):
    root = harness.join("Root", "admin")
    root.play("""
        > @shutdown cancel
        No shutdown has been announced.
        > @shutdown soon
        Shut down when? ...
        > @shutdown 86401
        A shutdown can be at most 86,400 seconds away, which is a day.
        > @shutdown 5
        The server shuts down in 5 seconds.
        > @shutdown 8
        The server shuts down in 8 seconds.
        > @shutdown cancel
        The shutdown has been called off.
    """)
    harness.wait(100)
    assert not stops
    assert root.type("@shutdown now") == "The server shuts down now." and stops


@pytest.mark.parametrize(("role", "line"), [("builder", "@shutdown now"), ("admin", "ap M(@shutdown now)")])
def test_only_an_admin_who_types_it_is_obeyed(harness, stops, role, line):
    assert "shuts down" not in harness.join("Eve", role).type(line, wait=5) and not stops
