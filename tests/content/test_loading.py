"""Loading a world reads files as people save them, and lists each fault once, with its file and line."""

import codecs
import os

import pytest

from server.content.faults import FileFaults
from server.content.loading import load_world
from server.content.toml_tokens import value_offsets
from tests.support.worlds import MANOR, room, thing, write


def faults(tmp_path, files):
    with pytest.raises(FileFaults) as caught:
        load_world(write(tmp_path, MANOR | files))
    return [str(fault).replace(f"{tmp_path}/", "") for fault in caught.value.faults]


def test_every_fault_is_listed_with_its_file_and_line(tmp_path):
    broken = """\
name = "Broken"
descripton = "x"
size = [0, 2]
items = [
  "lamp",
  7,
  "lampp",
]

[exits]
north = "hal"
east = { to = "yard", dor = "gate" }
south = 3
west = { door = "gate" }
up = { to = "yard", key = "key" }
down = "field"

[vars]
when = 2020-01-01

[ap]
program = '''
t(fine)
2(f
'''
commands = { "?" = "f", W = "$" }
"""
    assert [
        line.partition("\n")[0] for line in faults(tmp_path, {"manor/x.toml": broken, "manor/y.toml": "a ="})
    ] == [
        "manor/x.toml:1: 'description' is missing",
        "manor/x.toml:2: unknown key 'descripton'. Did you mean 'description'?",
        "manor/x.toml:3: 'size' must be two numbers from 1 to 1,000, such as [3, 5]",
        "manor/x.toml:6: each entry of 'items' must be text in quotes",
        "manor/x.toml:7: there is no item 'lampp'. Did you mean 'lamp'?",
        "manor/x.toml:11: there is no room 'hal'. Did you mean 'hall'?",
        "manor/x.toml:12: unknown key 'exits.east.dor'. Did you mean 'door'?",
        """manor/x.toml:13: 'exits.south' must be a room in quotes, or a table such as { to = "vault", door = "gate" }""",
        "manor/x.toml:14: 'exits.west.to' is missing",
        """manor/x.toml:15: this exit has a key or a state, so it needs a door = "...\"""",
        "manor/x.toml:16: there is no room 'field'. Did you mean 'farm/field'?",
        "manor/x.toml:19: 'vars.when' must be text, a number, true, false, or a list or a table of those",
        "manor/x.toml:24: this parenthesis is never closed",
        "manor/x.toml:26: '$' is not an AP command",
        "manor/x.toml:26: '?' is not a basic AP letter. These are free: I N O U V W Y a g h m n o q y",
        "manor/y.toml:1: not valid TOML: a value is missing after =. It must start on the same line.",
    ]


VAULT = room("Vault") + '[exits]\nwest = { to = "hall", door = "slab", %s }'


@pytest.mark.parametrize(
    ("name", "content", "fault"),
    [
        (
            "world.toml",
            'name = "W"\nstart = "yard"',
            "2: there is no room 'yard'. Did you mean 'manor/yard'?",
        ),
        ("manor/hall.toml", "name = “Hall”", "1: not valid TOML: invalid value. “ is a curly quote"),
        ("manor/hall.toml", 'a = 1\nname = "Hall\n', "2: not valid TOML: a text is not closed"),
        ("manor/Hall.toml", room("Hall"), "differs only in case"),
        ("manor/my room.toml", room("Mine"), "1: 'my room' cannot be an id"),
        ("manor/item/x.toml", thing("x"), "1: a zone's TOML files go"),
        ("manor/x.toml", room("X", n="hall", North="hall"), "6: there are two exits called 'north'"),
        ("manor/x.toml", room(" "), "1: 'name' must not be empty"),
        ("manor/x.toml", room("X", "vars = { a = nan }"), "3: 'vars.a' must be a finite number"),
        (
            "manor/vault.toml",
            VAULT % 'key = "coin"',
            "door's key differs from its other side's, at manor/hall",
        ),
        ("manor/vault.toml", VAULT % "locked = false", "door's lock differs"),
        ("manor/vault.toml", VAULT % "closed = false", "door's state differs"),
        ("manor/items/x.toml", thing("x", 'items = ["coin"]'), "3: 'items' is for containers"),
        (
            "manor/items/x.toml",
            thing("x", 'container = true\nitems = ["x"]'),
            "4: this container holds itself",
        ),
        (
            "manor/items/x.toml",
            thing("x", f"container = true\nitems = {['chest'] * 400}"),
            "4: one thing can hold",
        ),
        ("manor/x.toml", "a = " + "[" * 5000 + "]" * 5000, "1: tables and lists can nest 16 deep"),
        ("manor/x.toml", "\n" + "a." * 100_000 + "a = 1", "2: tables and lists can nest 16 deep"),
        ("manor/x.toml", "a = " + "9" * 5000, "1: a number in this file has thousands of digits"),
        ("manor/x.toml", "#" * 1_100_000, "1: this file is over the limit"),
        ("manor/x.toml", b"\x89PNG\r\n\x1a\n\0\0", "this text's encoding is not"),
        ("manor/x.toml", b"a = 1\0\0", "1: this is not a text file"),
        ("manor/x.toml", ("\n" + room("Площадь")).encode("cp1251"), "2: this text's encoding is not"),
        ("manor/x.toml", room("広場です").encode("shift-jis"), "1: this text's encoding is not"),
        ("manor/x.toml", room("Café").encode("cp437"), "1: this text's encoding is not"),
        ("manor/x.toml", room("Café").encode() + b"# \xe9", "this text's encoding is not"),
    ],
    ids=lambda value: repr(value[:24]),
)
def test_one_fault_is_reported_once(tmp_path, name, content, fault):
    (only,) = faults(tmp_path, {name: content})
    assert only.lower().startswith(name.lower()) and fault in only


def test_a_missing_world_and_a_pipe(tmp_path):
    with pytest.raises(FileFaults, match="no such folder"):
        load_world(tmp_path / "absent")
    os.mkfifo(tmp_path / "world.toml")
    with pytest.raises(FileFaults, match="not a regular file"):
        load_world(tmp_path)
    (tmp_path / "world.toml").unlink()
    with pytest.raises(FileFaults, match=r"world\.toml:1: this file is missing"):
        load_world(tmp_path)


CAFE = 'name = "Café"\ndescription = """\nIt’s “open”,\nnaïvely.\n\n  A sign\n  hangs\n"""\n[exits]\nnorth = "hall"\n'


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *(
            ("cafe.toml", CAFE.encode(codec))
            for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252")
        ),
        ("cafe.toml", codecs.BOM_UTF16_BE + CAFE.encode("utf-16-be")),
        ("cafe.toml", CAFE.replace("\n", "\r\n")),
        ("cafe.toml", CAFE.replace("\n", "\r")),
        ("cafe.toml", CAFE.replace("\n", " \n").replace('""" \nIt', '"""\nIt').rstrip()),
        ("cafe.toml", CAFE.replace("north", "N").replace("hall", "Hall")),
        ("Cafe.TOML", CAFE),
    ],
    ids=lambda value: repr(value[:12]),
)
def test_files_as_people_save_them(tmp_path, name, content):
    litter = {
        "manor/.cafe.toml.swp": b"\0",
        "manor/cafe.toml~": "[",
        "manor/.#cafe.toml": "[",
        ".git/x.toml": "[",
    }
    cafe = load_world(write(tmp_path, MANOR | litter | {f"manor/{name}": content})).rooms["manor/cafe"]
    assert (cafe.name, cafe.description) == ("Café", "It’s “open”, naïvely.\n\n  A sign\n  hangs")
    assert cafe.exits["north"].to == "manor/hall"


def test_two_doors_between_two_rooms_stay_apart(tmp_path):
    left = room("L") + '[exits]\neast = { to = "r", door = "gate" }\nhatch = { to = "r", door = "hatch" }'
    rooms = load_world(
        write(tmp_path, MANOR | {"z/l.toml": left, "z/r.toml": room("R", west="l", hole="l")})
    ).rooms
    here, there = rooms["z/l"].exits, rooms["z/r"].exits
    assert here["east"].door == there["west"].door != there["hole"].door == here["hatch"].door


def test_positions_are_not_fooled_by_what_strings_and_comments_hold():
    text = 'a = """\nb = 1 "" [c]\n""" # d = [\n"e.f".g = [1.5, { h = \'#]\' }, 1979-05-27 07:32:00]\n[[i . j]]\nk = "\\""'
    found = {path: text[offset : offset + 3] for path, offset in value_offsets(text).items()}
    assert found[("a",)] == '"""' and ("b",) not in found and ("d",) not in found
    assert found["e.f", "g", 1, "h"] == "'#]" and found["e.f", "g", 2] == "197"
    assert found["i", "j", "k"] == '"\\"'
