"""Each dialect's own way of writing a thing gives the same thing, and a format that is not read is named."""

import pytest

from server.tools.importer.report import Lost
from tests.tools.importer.samples import CIRCLE, area, imported, room

NAMES = "#1\nrat~\na rat~\nA rat sniffs.\n~\nWet.\n~\n"
ONE_ROOM = room(1)
SMAUG = "#AREA Mill~\n#RANGES\n1 5 0 60\n$\n"
ACK = "#AREA\nMill~\nK mill~\nV 1 99\nX 0\n"


def mill(header="#AREA Mill~\n", mobiles="", objects="", rooms=ONE_ROOM, section="ROOMS"):
    return {"a.are": f"{header}#MOBILES\n{mobiles}#0\n#OBJECTS\n{objects}#0\n#{section}\n{rooms}#0\n#$\n"}


def written(tmp_path, files, name):
    result = imported(tmp_path, files)
    assert result.damage == result.warnings == []
    return result.keys(name)


@pytest.mark.parametrize(
    ("header", "figures"),
    [
        ("#AREA Mill~\n", "1|2|32 0 0 S\n4 0 0 2d5+14 1d4+1\n7 0\n8 8 1\n"),
        ("#AREA Mill~\n", "rat~\nABF 0 0 0\n4 0 2d5+14 1d1+9 1d4+1 bite\n0 0 0 0\n0 0 0 0\nstand stand male 7\n0 0 small 0\n"),
        ("#AREA Mill~\n", "rat~\nABF 0 0 S\n4 0\n100 0 0 0 2d5+14 1d1+9 1d4+1 9\n0 0 0 0\n0 0 0 0\n8 8 1 7\n0 0 S 0\n"),
        ("#AREA Mill~\n", "'rat'\nABF 0 0 0 0\n4 0 2d5+14 1d1+9 1d4+1 bite\n0 0 0 0\n0 0 0 0\nstand stand male 7\n0 0 small 'fur'\nC 'thief'\n"),
        ("#AREA Mill~\n", "rat~\n+YYnnnY +n 0 0\n4 0 0 3\n2d5+14 1d1+9 1d4+1 'bite'\n0 0 0 0\n+n +n +n +n\nstanding standing male 7\n+n +n small 'fur'\n"),
        (SMAUG, "35&1 0 0 C\n4 20 0 2d5+14 1d4+1\n7 0\n112 112 1\n13 13 13 13 13 13 13\n> rand_prog 5~\nsniff\n~\n|\n"),
    ],
    ids=["Merc", "ROM", "EmberMUD", "mudtem", "1stMud", "SMAUG"],
)  # fmt: skip
def test_a_mobile(tmp_path, header, figures):
    rat = written(tmp_path, mill(header, NAMES + figures), "npcs/rat")
    assert rat["combat"] == {"level": 4, "health": 20, "damage": "1d4+1", "armour": 2, "aggressive": True}
    assert (rat["money"], "wandering" in rat) == ({"coins": 7}, False)


def test_figures_of_no_known_shape_are_named(tmp_path):
    result = imported(tmp_path, mill(mobiles=NAMES + "1 0 0 S\n4\n2d5+14\n1d4+1\n"))
    assert result.damage == [
        "a.are:10: mobile #1: expected its level, and then its dice for health and damage. The rest of it is kept."
    ]


def test_an_object_with_too_few_flags_is_named(tmp_path):
    result = imported(tmp_path, mill(objects="#1\naxe~\nan axe~\n~\n~\n5 0| 1\n0 2 6 3\n4 30 0\n"))
    assert "object #1: expected its type and flags, but found '5 0| 1'" in result.damage[0]


def test_a_wimp_is_not_aggressive(tmp_path):
    rat = written(tmp_path, mill(mobiles=NAMES + "32|128 0 0 S\n1 0 0 1d1+1 1d1+1\n0 0\n8 8 1\n"), "npcs/rat")
    assert "aggressive" not in rat["combat"]


def test_a_mobile_without_dice_is_as_strong_as_its_level(tmp_path):
    rat = written(tmp_path, mill(ACK, NAMES + "65 0 0 S\n4 1\n0 0 0\n! 0 0 0 7 0 0 0\n"), "npcs/rat")
    assert (rat["combat"], rat["wandering"]) == ({"level": 4, "health": 42, "damage": "1d5+2"}, {"every": 60})


@pytest.mark.parametrize(
    ("header", "section", "figures", "damage", "value"),
    [
        ("#AREA Mill~\n", "ROOMS", "~\n5 0 1|8192\n0 2 6 3\n4 30 0\n", "1d5+1", 30),
        ("#AREA Mill~\n", "ROOMS", "~\n5 0 8193 0 2 6 3 4 30 0\n", "1d5+1", 30),
        ("#AREA Mill~\n", "ROOMS", "iron~\nweapon 0 AN\naxe B BC 'chop' 0\n1 4 30 P\n", "2d6", 30),
        ("#AREA Mill~\n", "ROOMS", "~\n5 0 8193\n0 2 6 3\n4 30 0\nQ\na~\nb~\nc~\nd~\ne~\nf~\n0 0\n", "1d5+1", 30),
        ("#AREA Mill~\n", "ROOMDATA", "~\n5 0 0 0 8193 1\n0~ 2~ 6~ 3~\n4 30 0 0 0\n0 0\nnone~\n0 0\n", "1d5+1", 30),
        (SMAUG, "ROOMS", "~\n5 64&2 8193 0 3\n12 2 6 3 0 0\n4 30 3\n", "2d6", 30),
        ("#AREA Mill~\n", "ROOMS", "iron~\nweapon +n +YnnnnnnnnnnnnY\n+n +nY +nYY +n +n\n1 4 30 P\n", "2d6", 30),
        (ACK, "ROOMS", "5 0 8193 1\n0 2 6 3\n4\nL\n9\n", "1d5+1", None),
    ],
    ids=["Merc", "on one line", "ROM", "GodWars", "Eye of the Storm", "SMAUG", "1stMud", "ACK!"],
)  # fmt: skip
def test_an_object(tmp_path, header, section, figures, damage, value):
    objects = f"#1\naxe~\nan axe~\nAn axe.~\n{figures}E\naxe~\nChipped.\n~\n"
    axe = written(tmp_path, mill(header, objects=objects, section=section), "items/axe")
    assert (axe["gear"], axe["description"]) == ({"slot": "weapon", "damage": damage}, "Chipped.")
    assert axe.get("money", {}).get("value") == value


@pytest.mark.parametrize(
    "start",
    [
        "0 1 0\nD0", "1|8 0\nD0", "0 +YnnY 0\nD0", "AD 0\nD0", "0 AD inside\nD0 2", "0 9&4 1 0 0 0\nD0", "0 1 0\nC\n4 -2\nD0",
        "0 1 0\nL 'millers'\nD0", "0 1 0\nRd  0\nD0", "0 1 0\nT\nhi~\nho~\n~\n~\n0 0 0\nD0", "0 1 0\nH 110 M 90\nD0",
        "0 1 0\n> entry_prog 100~\nif level($n) > 3\nmpecho Dust.\nendif\n~\n|\nD0",
    ],
)  # fmt: skip
def test_a_room(tmp_path, start):
    rooms = f"#1\nLoft~\n(null)~\n{start}\n~\nhatch n~\n1 -1 2\nS\n{room(2)}"
    loft = written(tmp_path, mill(rooms=rooms), "loft")
    assert (loft["light"], loft["description"]) == ({"dark": True}, "")
    assert loft["exits"] == {"north": {"to": "r2", "door": "hatch", "closed": False, "one_way": True}}


SMAUG_ROOMS = (
    "#1\nLoft~\n~\n0 0 0\nD0\n~\nhatch~\n47 -1 2 1\nD10\n~\nchute~\n0 -1 2\nR M 0 1 1 1\n  R E 1 1 1 16\nS\n"
)
KEYED = """#FUSSAREA
#AREADATA
Name Mill~
#ENDAREADATA
#MOBILE
Vnum 1
Short a rat~
Long A rat sniffs.
~
Stats1 0 4 0 0 7 0
Stats2 2 5 14
Stats3 1 4 1
#MUDPROG
Progtype rand_prog~
Comlist sniff
~
#ENDPROG
#ENDMOBILE
#OBJECT
Vnum 1
Short an axe~
Type weapon~
WFlags take wield~
Values 12 2 6 3 0 0
#ENDOBJECT
#ROOM
Vnum 1
Name Loft~
#EXIT
Direction north~
ToRoom 2
Keywords hatch~
Flags isdoor closed locked secret pickproof~
#ENDEXIT
#EXIT
Direction somewhere~
ToRoom 2
Keywords chute~
#ENDEXIT
Reset M 0 1 1 1
  Reset E 1 1 1 16
#ENDROOM
#ROOM
Vnum 2
Name R2~
#ENDROOM
#ENDAREA
"""
NUMBERED = mill(
    SMAUG,
    NAMES + "1 0 0 S\n4 0 0 2d5+14 1d4+1\n7 0\n112 112 1\n",
    "#1\naxe~\nan axe~\n~\n~\n5 0 8193\n12 2 6 3\n1 0 0\n",
    SMAUG_ROOMS + room(2),
)


@pytest.mark.parametrize("files", [NUMBERED, {"a.are": KEYED}], ids=["numbered", "keyed"])
def test_smaug(tmp_path, files):
    result = imported(tmp_path, files)
    assert result.damage == result.warnings == []
    assert result.keys("loft")["exits"] == {
        "north": {"to": "r2", "door": "hatch", "locked": True, "hidden": True, "one_way": True},
        "chute": {"to": "r2", "one_way": True},
    }
    rat = result.keys("npcs/rat")
    assert (result.keys("loft")["npcs"], rat["gear"], rat["combat"]["health"]) == (
        ["rat"],
        {"wears": ["axe"]},
        20,
    )
    assert result.keys("items/axe")["gear"]["damage"] == "2d6"


def test_an_unknown_field_gets_one_warning(tmp_path):
    text = KEYED.replace("#ROOM\n", "#ROOM\nSmell damp~\nSector city~\n")
    result = imported(tmp_path, {"a.are": text})
    assert result.warnings == [
        "a.are:27: the field 'Smell' is not known, and is left out wherever this file has it"
    ]
    assert (result.damage, len(result.rooms)) == ([], 2)


def test_a_keyed_text_does_not_swallow_the_next_block(tmp_path):
    result = imported(tmp_path, {"a.are": KEYED.replace("pickproof~", "pickproof~ oops")})
    assert "a.are:33: its Flags has no ~ at the end of a line" in result.damage[0]


def test_damage_to_one_keyed_entry_loses_no_other(tmp_path):
    result = imported(tmp_path, {"a.are": KEYED.replace("#ENDOBJECT\n", "")})
    assert result.damage == [
        "a.are:25: expected a line such as #ENDROOM, but found '#ROOM'. That entry is left out."
    ]
    assert (len(result.rooms), list(result.things)) == (2, ["rat"])


@pytest.mark.parametrize(
    ("text", "markup"),
    [
        ("A {Rred {{hot{x coal.", "A [red]red {hot[/] coal."),
        ("A {1red{0 coal.", "A [red]red[/] coal."),
        ("A @@ered@@N coal.", "A [red]red[/] coal."),
        ("A `Rred`w coal, or `so' they say.", "A [red]red[/] coal, or `so' they say."),
        ("`RAnn's`w coal.", "[red]Ann's[/] coal."),
        ("A &Rred&w coal.", "A [red]red[/] coal."),
        ("A \x1b[1;31mred\x1b[0m coal.", "A [red]red[/] coal."),
        ("[{Gok{x] [red] {Y[{x", "[green][ok[/]] [[red] ["),
        ("@eng A coal.@rus ~~Уголь~~.", "A coal."),
    ],
)
def test_codes_in_a_text(tmp_path, text, markup):
    assert written(tmp_path, mill(rooms=room(1, text=text)), "r1")["description"] == markup


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("#AREA\nRevision 22\n", "AckFUSS"),
        ("#AREA Mill~\n#VERSION 1000\n", "SmaugWiz"),
        ('{"rooms": []}', "JSON"),
    ],
)
def test_a_format_that_cannot_be_read_is_named(tmp_path, text, name):
    result = imported(tmp_path, {"a.are": text, "b.are": area(room(1))})
    assert result.damage == [f"a.are:1: this is in {name}'s format, which cannot be read"]


def test_an_unknown_section_is_named(tmp_path):
    result = imported(tmp_path, mill("#AREA Mill~\n#GAMES\nM 1 dice\nS\n#REPAIRS\n0\n"))
    assert result.warnings == ["a.are:2: the section #GAMES is of no known kind, and is left out"]
    assert result.counts[Lost.SECTION] == 1


def test_the_start(tmp_path):
    def start(name, files, *paths):
        return imported(tmp_path / name, files, *paths).world.start.partition("/")[2]

    configured = {f"world/{name}": text for name, text in CIRCLE.items()}
    assert start("a", configured | {"etc/config": "mortal_start_room = 102\n"}, "world") == "mole"
    row = room(1, (0, 2)), room(2, (0, 3)), room(3)
    assert start("b", {"a.are": area(*row, room(3001, (0, 3)))}) == "r3001"
    assert start("c", {"a.are": area(*row, room(3001))}) == "r1"
