"""An imported world is a game: it has shops, gear, fights, light, socials and help."""

import json

import pytest

from server.cli.main import main
from server.tools.importer.report import Kept, Lost
from tests.support.harness import Harness
from tests.support.worlds import write
from tests.tools.importer.samples import area, imported, room

ROOMS = (
    "#1\nShop~\nFlour.\n~\n0 0 0\nD5\n~\n~\n0 -1 2\nS\n#2\nCellar~\nDamp.\n~\n0 1 0\nD4\n~\n~\n0 -1 1\nS\n"
)
MOBILES = "".join(
    f"#{vnum}\n{word}~\nthe {word}~\nThe {word} waits.\n~\n~\n2 0 0 S\n1 0 10 1d1+2 1d1+0\n{coins} 0\n8 8 1\n"
    for vnum, word, coins in ((1, "miller", 90), (2, "imp", 7))
)
GOODS = (
    ("bun", "19 0 1\n6 0 0 0"),
    ("apron", "9 0 9\n5 0 0 0"),
    ("taper", "1 0 1\n0 0 2 0"),
    ("ring", "9 0 3\n1 0 0 0"),
)
OBJECTS = "".join(
    f"#{vnum}\n{word}~\na {word}~\nIt lies here.~\n~\n{figures}\n1 10 0\n"
    for vnum, (word, figures) in enumerate(GOODS, 1)
)
RESETS = "M 0 1 1 1\nG 1 1 9\nG 1 2 9\nG 1 3 9\nM 0 2 3 2\nE 1 4 9 1\nE 1 4 9 2\nS\n"
MESSAGES = "%s No.~\n" * 7
MERC = {
    "a.are": f"#AREA Mill~\n#MOBILES\n{MOBILES}#0\n#OBJECTS\n{OBJECTS}#0\n#ROOMS\n{ROOMS}#0\n#RESETS\n{RESETS}"
    "#SHOPS\n1 9 0 0 0 0 150 50 0 23 * the miller\n0\n#$\n"
}
CIRCLE = {
    "1.zon": f"#1\nMill~\n1 99 15 2\n{RESETS}$\n",
    "1.wld": f"{ROOMS}$\n",
    "1.mob": f"{MOBILES}$\n",
    "1.obj": f"{OBJECTS}$\n",
    "1.shp": f"CircleMUD v3.0 Shop File~\n#1~\n1\n2\n3\n-1\n1.5\n0.5\nARMOR ring\n-1\n{MESSAGES}0\n6\n1\n0\n1\n-1\n0\n28\n0\n0\n$~\n",
}
OLD_CIRCLE = CIRCLE | {
    "1.shp": f"#1~\n1\n2\n3\n-1\n-1\n1.5\n0.5\n9\n0\n0\n0\n0\n{MESSAGES}0\n0\n1\n0\n1\n0\n28\n0\n0\n$~\n"
}


@pytest.mark.parametrize("files", [MERC, CIRCLE, OLD_CIRCLE], ids=["merc", "circle", "old circle"])
def test_a_player_shops_dresses_fights_and_loots(tmp_path, files):
    result = imported(tmp_path, files)
    assert result.damage == result.warnings == []
    miller = result.keys("npcs/miller")
    assert miller["money"] == {
        "coins": 90,
        "sells": ["bun", "apron", "taper"],
        "sell_rate": 1.5,
        "buys": True,
        "buy_rate": 0.5,
    }
    assert miller.keys().isdisjoint({"items", "combat"})
    assert result.keys("items/apron")["gear"] == {"slot": "body", "armour": 2}
    assert result.keys("items/taper")["light"] == {"burns": 150}
    ann = Harness(tmp_path, rooms=result.out).join()
    assert "15 coins" in ann.type("buy bun")
    assert "You eat" in ann.type("eat bun")
    assert "apron" in ann.type("buy apron", "wear apron", "equipment")
    assert "imp" not in ann.type("buy taper", "down")
    assert "The imp waits." in ann.type("light taper", "look")
    ann.type("kill imp", wait=20)
    assert "ring (x2)" in ann.type("take all from corpse", "inventory")
    assert "962" in ann.type("score")


def test_a_variant_has_only_what_differs(tmp_path):
    result = imported(tmp_path, {"a.are": MERC["a.are"].replace("S\n#SHOPS", "M 0 2 3 2\nS\n#SHOPS")})
    assert result.keys("npcs/imp-2") == {"like": "imp", "items": [], "gear": {"wears": []}}
    assert result.things["imp-2"].contents == ()


LINES = [
    "You genuflect.",
    "$n genuflects $s cap.",
    "You genuflect to $M.",
    "$n genuflects to $N.",
    "$n genuflects to you.",
    "Who?",
    "Why?",
    "$n genuflects to $mself.",
]
SOCIAL = "\n".join(LINES)
KEYS = "CharNoArg OthersNoArg CharFound OthersFound VictFound Unused CharAuto OthersAuto"
ZONE = {"world/wld/1.wld": f"{ROOMS}$\n"}
AREA = {"world/a.are": area(room(1))}


@pytest.mark.parametrize(
    "files",
    [
        AREA | {"world/social.are": f"#SOCIALS\nrest\nAh.\n#\n\ngenuflect 0 0\n{SOCIAL}\n\n#0\n#$\n"},
        AREA | {"system/socials.dat": "#SOCIAL\nName rest~\nCharNoArg Ah.~\nEnd\n#SOCIAL\nName genuflect~\n" + "".join(f"{key} {line}~\n" for key, line in zip(KEYS.split(), LINES, strict=True)) + "End\n#END\n"},
        ZONE | {"misc/socials": f"rest 0 0\nAh.\n#\n#\n\ngenuflect 0 5\n{SOCIAL}\n\n$\n"},
        ZONE | {"misc/socials.new": f"~rest rest 0 5 0 0\nAh.\n#\n#\n\n~genuflect genuflect 0 5 0 0\n{SOCIAL}\n#\n#\n#\n#\n#\n\n$\n"},
    ],
    ids=["rom", "smaug", "circle", "tba"],
)  # fmt: skip
def test_socials_beside_the_world(tmp_path, files):
    result = imported(tmp_path, files, next(iter(files)))
    assert (result.counts[Kept.SOCIAL], result.counts[Lost.SOCIAL]) == (1, 1)
    harness = Harness(tmp_path, rooms=result.out)
    ann, bob = harness.join(), harness.join("Bob")
    assert (ann.type("genuflect bob"), bob.heard()) == ("You genuflect to Bob.", "Ann genuflects to you.")
    assert (ann.type("genuflect"), bob.heard()) == ("You genuflect.", "Ann genuflects their cap.")
    assert (ann.type("genuflect me"), bob.heard()) == ("Why?", "Ann genuflects to themselves.")


ENTRIES = (
    ("'MILL RACE' WEIR", "The water runs fast.", 0),
    ("BUY", "Syntax: buy <thing>", 0),
    ("GRIND", "Usage: grind <corn>", 0),
    ("SIFT", "The sift command sorts flour.", 0),
    ("SECRETS", "For the staff.", 52),
)


@pytest.mark.parametrize(
    "files",
    [
        AREA | {"world/help.are": "#HELPS\n" + "".join(f"{level} {keys}~\n{text}\n~\n" for keys, text, level in ENTRIES) + "0 $~\n#$\n"},
        ZONE | {"text/help/index": "all.hlp\n$\n", "text/help/all.hlp": "".join(f"{keys}\n\n{text}\n#{level}\n" for keys, text, level in ENTRIES) + "$~\n"},
    ],
    ids=["rom", "tba"],
)  # fmt: skip
def test_help_beside_the_world(tmp_path, files):
    result = imported(tmp_path, files, next(iter(files)))
    assert (sorted(result.world.help_pages), result.counts[Lost.HELP]) == (["mill race", "old buy"], 3)
    assert "The water runs fast." in Harness(tmp_path, rooms=result.out).join().type("help mill race")


def test_the_summary_as_json(tmp_path, capsys):
    source = write(tmp_path / "old", {"a.are": MERC["a.are"].replace("0 -1 1\n", "0 -1 9\n")})
    assert main(["import", str(source), "--out", str(tmp_path / "new"), "--json"]) == 0
    summary = json.loads(capsys.readouterr().out)
    kept = {kind: count for kind, count in summary["kept"].items() if count}
    assert kept == {"rooms": 2, "shops": 1, "zones": 1, "exits": 1, "items": 4, "npcs": 2, "placed_items": 2, "placed_npcs": 2, "fighters": 1, "dark_rooms": 1, "credits": 1}  # fmt: skip
    assert summary["dropped"]["exits_to_missing_rooms"] == 1
    assert all(part.keys() >= {"triggers", "specials", "socials", "helps"} for part in summary.values())
