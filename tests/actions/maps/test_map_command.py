"""The map that a player is shown in the game."""

import pytest

from tests.support.harness import Harness
from tests.support.worlds import room


def test_the_map_in_the_game_grows_as_the_player_explores(ann):
    assert ann.type("map") == "Yard\n ?\n[@]\n ?\n@ you   ? unexplored"
    assert ann.type("s", "n", "n", "w", "e", "map").split("\n") == [
        "Hall",
        "      ?",
        "[ ]--[@]?",
        "      |",
        "      |",
        "     [ ]",
        "      |",
        "      |",
        "     [ ]",
        "@ you   ? unexplored",
        "Also from here: up.",
    ]


@pytest.mark.parametrize("width", [20, 24, 25, 41, 80])
def test_the_map_in_the_game_fits_the_window(tmp_path, width):
    files = {
        f"z/r{x}.toml": room("Road", east=f"r{(x + 1) % 20}", west=f"r{(x - 1) % 20}") for x in range(20)
    }
    ann = Harness(tmp_path, {"world.toml": 'name = "W"\nstart = "z/r0"', **files}).join()
    ann.width = width
    _, picture, *key = ann.type(*["east"] * 20, "map").split("\n")
    assert picture.startswith("*[ ]--") and picture.endswith("--[ ]*") and "[@]" in picture
    assert max(map(len, [picture, *key])) <= width
