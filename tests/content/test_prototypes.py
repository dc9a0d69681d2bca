import pytest

from server.cli.main import main
from server.content.faults import FileFaults
from server.content.loading import load_world
from tests.support.harness import Harness
from tests.support.worlds import MANOR, room, thing, write


def faults_of(folder, files):
    with pytest.raises(FileFaults) as raised:
        load_world(write(folder, MANOR | files))
    return [str(fault).replace(f"{folder}/", "") for fault in raised.value.faults]


def test_keys_are_replaced_and_tables_merged(tmp_path):
    files = {
        "manor/cell.toml": room(
            "Cell",
            'items = ["key"]\n[exits.u]\nto = "attic"\ndoor = "hatch"\n[vars]\na = 1\nb = 2\n'
            '[details]\nbars = "Iron."\n[ap.commands]\nW = "F"',
            south="yard",
        ),
        "manor/damp.toml": 'like = "cell"\nitems = []\n[vars]\nb = 3\n[exits]\nup = "tower"',
        "manor/wet.toml": 'like = "Damp"\nname = "Wet"\n[ap.commands]\nW = { moge = "result 1;" }',
    }
    wet = load_world(write(tmp_path, MANOR | files)).rooms["manor/wet"]
    assert (wet.name, wet.description, wet.contents) == ("Wet", "About Cell.", ())
    assert wet.behaviour.vars == {"a": 1, "b": 3}
    assert {name: (exit.to, exit.door) for name, exit in wet.exits.items()} == {
        "south": ("manor/yard", None),
        "up": ("manor/tower", None),
    }
    assert [detail.description for detail in wet.details] == ["Iron."]


ACROSS_ZONES = {
    "manor/items/purse.toml": thing(
        "purse",
        'container = true\nitems = ["coin"]\nscript = "purse.moge"\n'
        "[commands]\nshake = 'fill(); spawn(\"key\");'",
    ),
    "manor/purse.moge": 'fill = method() { spawn("lamp"); };',
    "farm/items/pouch.toml": 'like = "manor/purse"\nname = "pouch"\n[commands]\nsow = \'spawn("coin");\'',
    "farm/items/coin.toml": thing("seed"),
    "farm/field.toml": room("Field", 'items = ["pouch"]', north="manor/yard"),
}


def test_inherited_ids_keep_their_zone(tmp_path, capsys):
    harness = Harness(tmp_path, MANOR | ACROSS_ZONES)
    ann = harness.join(role="builder")
    assert "a coin, a tin lamp, an iron key and a seed." in ann.type("s", "shake", "sow", "look in pouch")
    assert "like: manor/purse" in ann.type("@inspect pouch")
    assert main(["check", str(harness.rooms)]) == 0
    assert "purse" not in capsys.readouterr().out


def test_editing_a_parent_changes_its_heirs(tmp_path):
    files = {
        "manor/items/lamp.toml": 'like = "red_lamp"\nname = "tin lamp"',
        "manor/items/red_lamp.toml": 'like = "farm/base"\nname = "red lamp"',
        "farm/items/base.toml": thing("base", 'use = "Old."'),
    }
    harness = Harness(tmp_path, MANOR | files)
    ann, before = harness.join(role="builder"), harness.world.definition
    harness.edit({"farm/items/base.toml": thing("base", 'use = "New."')})
    assert ann.type("use tin lamp") == "New."
    assert harness.world.definition.things["item:manor/key"] is before.things["item:manor/key"]
    for broken in (None, "use = ", 'like = "manor/lamp"', thing("base", "use = 3")):
        harness.edit({"farm/items/base.toml": broken})
        assert "These faults keep edits out of play" in ann.heard()
        assert ann.type("use tin lamp") == "New."
    harness.edit({"farm/items/base.toml": thing("base", 'use = "Newer."')})
    assert ann.type("use tin lamp") == "Newer."


def test_an_inherited_door_is_shared_with_the_next_room(tmp_path):
    files = {"farm/base.toml": room("Base", north="manor/yard"), "farm/field.toml": 'like = "base"'}
    harness = Harness(tmp_path, MANOR | files)
    ann = harness.join()
    harness.edit({"farm/base.toml": room("Base", '\n[exits.north]\nto = "manor/yard"\ndoor = "stile"')})
    assert ann.type("south") == "The stile is closed."


@pytest.mark.parametrize(
    ("files", "expected"),
    [
        ({"a": '\nlike = "a"'}, "a.toml:2: 'like' goes round in a loop: manor/a is like manor/a"),
        (
            {"a": 'like = "b"', "b": '\nlike = "c"', "c": 'like = "b"'},
            "b.toml:2: 'like' goes round in a loop: manor/b is like manor/c is like manor/b",
        ),
        ({"a": 'like = "lampp"'}, "a.toml:1: there is no item 'lampp'. Did you mean 'lamp'?"),
        ({"a": 'like = "lamp"\nportable = 3'}, "a.toml:2: 'portable' must be true or false"),
        ({"a": 'like = "b"', "b": thing("b", "portable = 3")}, "b.toml:3: 'portable' must be true or false"),
        ({"a": 'like = "b"', "b": thing("b", 'script = "x.moge"')}, "b.toml:3: there is no script"),
        ({"a": 'like = "b"', "b": thing("b", '[commands]\nx = "1 +"')}, "b.toml:4: "),
        (
            {"a": 'like = "b"\ncontainer = false', "b": thing("b", "container = true\nclosed = true")},
            "a.toml:1: in what this inherits from manor/items/b.toml:4: 'closed' is for containers",
        ),
        (
            {f"n{n}": f'like = "n{n + 1}"' for n in range(1500)} | {"n1500": thing("last")},
            "n1479.toml:1: a chain of 'like' can have 20 links",
        ),
    ],
)
def test_a_fault_is_reported_once_where_it_is(tmp_path, files, expected):
    (fault,) = faults_of(tmp_path, {f"manor/items/{id}.toml": text for id, text in files.items()})
    assert fault.startswith(f"manor/items/{expected}")


def test_things_with_lines_of_their_own(build):
    lines = {"items/bag": 'here = "A bag lies here."', "npcs/groom": 'here = "A groom dozes."'}
    ann = build(toml=lines).join()
    assert ann.type("look").endswith("an iron key.\nA groom dozes.\nExits: north, south.")
    assert ann.type("n", "w") == "Study\nAbout Study.\nA bag lies here. (x2)\nExits: east."
    assert "a bag" in ann.type("take bag", "i")


def test_an_heir_follows_its_script_after_a_faulty_edit_of_its_parent(tmp_path):
    base = thing("base", "script = 'base.moge'\n[commands]\nask = 'player.tell(word);'")
    files = {
        "manor/items/base.toml": base,
        "manor/items/key.toml": 'like = "base"',
        "manor/base.moge": "word = 1;",
    }
    harness = Harness(tmp_path, MANOR | files)
    ann = harness.join()
    harness.edit({"manor/items/base.toml": base + "x = '(('"})
    harness.edit({"manor/base.moge": "word = 2;"})
    assert ann.type("ask") == "2"
