"""A timed reset of a large zone goes on over several transactions."""

import pytest

from server.actions import reset_timers
from tests.support.harness import Harness
from tests.support.worlds import room, thing

FILES = {
    "world.toml": 'name = "W"\nstart = "z/a"\n',
    "z/zone.toml": 'reset = 60\nscript = "zone.moge"\n',
    "z/zone.moge": "join *z.reset { self.resets = (self.resets || 0) + 1; }",
    "z/items/coin.toml": thing("coin"),
    "z/a.toml": room("A"),
    **{f"z/{name}.toml": room(name, 'items = ["coin"]') for name in "bcd"},
}


@pytest.fixture
def harness(tmp_path, monkeypatch):
    """A world whose coins all lie in the first room, and whose reset has done just that room."""
    monkeypatch.setattr(reset_timers, "_SLICE_STEPS", 1)
    harness = Harness(tmp_path, FILES)
    ann = harness.join(role="builder")
    for name in "bcd":
        ann.type(f"@teleport {name}", "take coin", "@teleport a", "drop coin")
    end = harness.clock.now() + 59.5
    while harness.clock.now() < end:
        harness.clock.skip_to_next()
    return harness


def progress(harness):
    world = harness.world
    return len(world.rooms["z/a"].things), world.variables.get(world.zones["z"], "resets")


def test_each_slice_does_some_rooms_and_scripts_hear_once_at_the_end(harness):
    seen = [progress(harness)]
    while harness.clock.run_next():
        seen.append(progress(harness))
    assert list(dict.fromkeys(seen)) == [(3, None), (2, None), (1, None), (0, 1)]
    harness.wait(60)
    assert progress(harness) == (0, 2)


def test_a_room_that_is_deleted_meanwhile_is_passed_over(harness):
    harness.edit({"z/c.toml": None})
    harness.wait(0)
    assert progress(harness) == (1, 1)


@pytest.mark.logs_errors
def test_a_slice_that_fails_ends_this_reset_and_not_the_next(harness):
    harness.world.hooks.on_reset.append(lambda owner: 1 / 0)
    harness.wait(0)
    assert progress(harness) == (3, None)
    harness.world.hooks.on_reset.pop()
    harness.wait(60)
    assert progress(harness) == (0, 1)
