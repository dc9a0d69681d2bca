import pytest

from tests.support.worlds import room, thing

COOP = {"town/lane.toml": room("Lane", 'npcs = ["hen"]', east="shop", west="den", north="moor/heath")}


def roamed(harness, seconds):
    (hen,) = harness.world.things.copies_of("npc:town/hen")
    return {harness.wait(1) or hen.room.address for _ in range(seconds)}


@pytest.mark.parametrize(("leaves", "beyond"), [("false", set()), ("true", {"moor/heath"})])
def test_where_a_wanderer_goes(town, leaves, beyond):
    ann = town(COOP | {"town/npcs/hen.toml": thing("hen", f"[wandering]\nevery = 2\nleaves_zone = {leaves}")})
    ann.harness.join("Bob", "builder").type("@teleport moor/heath")
    assert roamed(ann.harness, 300) == {"town/lane", "town/shop", "town/den", "town/cellar", *beyond}


def test_an_empty_zone_has_no_timers_and_wakes_for_a_player(town):
    ann = town(COOP)
    harness = ann.harness
    ann.leave()
    harness.wait(70)
    assert harness.clock.next_due() is None
    harness.join()
    harness.crash()
    harness.join()
    assert len(roamed(harness, 30)) > 1


def test_an_edit_shows_kits_only_what_it_has_changed(town, monkeypatch):
    harness, shown = town(COOP | {"town/npcs/hen.toml": thing("hen")}).harness, []
    monkeypatch.setattr(
        harness.world.hooks.observer,
        "_arrivals",
        [*harness.world.hooks.observer._arrivals, lambda _, actor: shown.append(actor.name)],
    )
    harness.edit({"town/npcs/hen.toml": thing("hen", "[wandering]\nevery = 2")})
    assert shown == ["the hen"]
    assert len(roamed(harness, 30)) > 1
