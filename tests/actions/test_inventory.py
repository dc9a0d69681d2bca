"""Nobody can shut others out of a place by filling it."""

import pytest

from server.actions import inventory

STALL = {
    "yard": "[commands]\ndig = 'player.spawn(\"coin\");'",
    "npcs/groom": "[commands]\nbuy = 'give(spawn(\"lamp\"), player);'",
}


@pytest.fixture
def stall(build, monkeypatch):
    for name in ("MOST_HELD", "MOST_IN_A_ROOM"):
        monkeypatch.setattr(inventory, name, 40)
    return build(toml=STALL)


@pytest.mark.parametrize("is_restarted", [False, True])
@pytest.mark.parametrize("line", ["give coin to groom", "drop coin", "put coin in chest", "give coin to ann"])
def test_a_place_that_one_player_has_filled_still_serves_others(stall, line, is_restarted):
    ann, pest = stall.join("Ann"), stall.join("Bob")
    pest.type("open chest")
    answers = [pest.type("dig", line) for _ in range(44)]
    assert answers[0].startswith("You ") and answers[-1] == answers[-2] != answers[0]
    if is_restarted:
        stall.crash()
        ann = stall.join("Ann")
    assert "gives you a tin lamp" in ann.type("buy")
    assert ann.type(line.replace("coin", "tin").replace("give tin to ann", "take key")).startswith("You ")


def test_many_players_together_cannot_pass_twice_the_limit(stall):
    for number in range(44):
        stall.join(f"Pest{number}").type(*["dig", "give coin to groom"] * 3)
    assert max(len(thing.things) for thing in stall.world.things.by_id.values()) == 80
