from tests.support.harness import Harness
from tests.support.kits import TOWN, with_script, world_file
from tests.support.worlds import room, thing


def test_food_heals_and_is_gone_once_scripts_have_heard(town):
    town(with_script('join *who.eat(item) { who.tell(item.name + " " + who.health); }')).play("""
        > buy 2 pies; @eval player.hurt(7)
        ...
        > drink pie
        You would have to eat the pie.
        > eat all
        You eat the pie. You feel better, by 5 health. pie 18 You eat the pie. You feel better, by 2 health. pie 20
        > i
        You are carrying nothing.
        > e; drink from font; drink font
        ... You drink from the font. font 20 You drink from the font. font 20
    """)


def test_food_without_combat(tmp_path):
    files = {
        "world.toml": world_file(kits='["food"]'),
        "town/shop.toml": room("Shop", 'items = ["font", "bun"]'),
        "town/items/font.toml": TOWN["town/items/font.toml"],
        "town/items/bun.toml": thing("bun", "[food]\nheals = 2"),
    }
    assert Harness(tmp_path, files).join().type("eat bun") == "You take the bun.\nYou eat the bun."
