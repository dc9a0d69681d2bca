"""A small town that uses all six kits."""

from tests.support.worlds import room, thing

ALL = '["money", "gear", "light", "combat", "food", "wandering"]'


def world_file(more="", kits=ALL):
    return f'name = "Town"\nstart = "town/shop"\nkits = {kits}\n{more}'


#   den -- lane -- shop -- chapel     down from the shop: cellar; north of the lane: moor/heath
TOWN = {
    "world.toml": world_file('[money]\nstart = 50\n[combat]\ndamage = "3"\nrevive = "town/chapel"'),
    "town/shop.toml": room("Shop", 'npcs = ["grocer"]\nitems = ["bag"]', west="lane", east="chapel", down="cellar"),
    "town/chapel.toml": room("Chapel", 'items = ["font"]\nnpcs = ["rat"]\n[combat]\nsafe = true\n[wandering]\nbarred = true', west="shop"),
    "town/lane.toml": room("Lane", 'npcs = ["bandit"]', east="shop", west="den", north="moor/heath"),
    "town/den.toml": room("Den", 'npcs = ["ogre"]', east="lane"),
    "town/cellar.toml": room("Cellar", 'items = ["ruby"]\n[details]\nmould = "Green."\n[light]\ndark = true', up="shop"),
    "moor/heath.toml": room("Heath", south="town/lane"),
    "town/npcs/grocer.toml": thing("grocer", '[money]\ncoins = 30\nbuys = true\nsells = ["lamp", "pie", "sword", "cap"]'),
    "town/npcs/rat.toml": thing("rat", "[combat]\nhealth = 3"),
    "town/npcs/bandit.toml": thing("bandit", 'items = ["pie"]\n[combat]\nhealth = 6\ndamage = "2"\nrespawn = 100\n[money]\ncoins = 7\n[gear]\nwears = ["cap"]'),
    "town/npcs/ogre.toml": thing("ogre", '[combat]\nhealth = 500\ndamage = "9"\nlevel = 9\naggressive = true'),
    "town/npcs/hen.toml": thing("hen", "[wandering]\nevery = 4"),
    "town/items/lamp.toml": thing("lamp", "[money]\nvalue = 10\n[light]\nburns = 100"),
    "town/items/pie.toml": thing("pie", "[money]\nvalue = 3\n[food]\nheals = 5"),
    "town/items/sword.toml": thing("sword", '[money]\nvalue = 20\n[gear]\nslot = "weapon"\ndamage = "1d1+6"'),
    "town/items/cap.toml": thing("cap", '[money]\nvalue = 4\n[gear]\nslot = "head"\narmour = 1'),
    "town/items/ruby.toml": thing("ruby", "[money]\nvalue = 500"),
    "town/items/bag.toml": thing("bag", "container = true"),
    "town/items/font.toml": thing("font", "portable = false\n[food]\ndrink = true\nheals = 1"),
}  # fmt: skip


def with_script(code):
    return {"town/zone.toml": 'script = "zone.moge"', "town/zone.moge": code}
