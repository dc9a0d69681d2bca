"""Prose, names and colours, as a player will read them."""

import pytest

from server.text import english
from server.text.colours import without_colour
from server.tools.importer.colour_codes import colour_remover
from server.tools.importer.names import door_name, ids_for, thing_name
from server.tools.importer.report import Changed
from tests.tools.importer.samples import area, imported, room

LONG = "The lane winds on between two hedges of thorn, and the ruts in it are full of"
VERSE = "Slack water\nThe boats swing round\nAnd nobody rows\nAnywhere"
DRAWING = "+-----+\n| \\o/ |\n+-----+"


def indented(text):
    return "\n".join(f"  {line}" for line in text.split("\n"))


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (
            f"   {LONG}\nrain.  It is cold.\n   {LONG}\nMay blossom.",
            f"{LONG} rain. It is cold.\n\n{LONG} May blossom.",
        ),
        (f"  {LONG}\n  rain.", f"{LONG} rain."),
        (f"It reads:\n{DRAWING}\n{LONG}\nrain.", f"It reads:\n{indented(DRAWING)}\n{LONG} rain."),
        (DRAWING, indented(DRAWING)),
        (VERSE, indented(VERSE)),
        (".\n    Ale    1\n    Stout  2", "    Ale    1\n    Stout  2"),
        ('"""\\\n\'\'\' "', '  """\\\n  \'\'\' "'),
        ("Hot\x07\x1b[1;31m coals.", "Hot coals."),
        ("", ""),
    ],
)
def test_prose_is_unwrapped_and_the_rest_is_kept(tmp_path, written, shown):
    result = imported(tmp_path, {"a.are": area(room(1, text=written))})
    assert without_colour(result.rooms["r1"].description.replace("\xa0", " ")) == shown


def test_what_is_too_long_is_cut(tmp_path):
    result = imported(tmp_path, {"a.are": area(room(1, name="Far " * 99, text=f"{LONG.lower()}\n" * 300))})
    assert 15_990 < len(result.rooms["far"].description) <= 16_000 and result.counts[Changed.CUT] == 1


@pytest.mark.parametrize(
    ("family", "written", "plain"),
    [
        ("rom", "{rRed{x {{a} {-b{/{Dc{x", "Red {a} ~b\nc"),
        ("rom", "{Gno reset", "no reset"),
        ("rom", "{ 5 10} {grin} wren@example.org @@@", "{ 5 10} {grin} wren@example.org @@@"),
        ("rom", "&Rhot&n && cold", "hot & cold"),
        ("rom", "{rRed{xand @Rmore@nsuch", "Redand moresuch"),
        ("circle", "@RRed@n a@@b @* @[f500]x wren@rook.example.org@n", "Red a@b @ x wren@rook.example.org"),
        ("circle", "@@@@ wren@rook.org R&D {grin}", "@@@@ wren@rook.org R&D {grin}"),
        ("circle", "\tRRed\tn", "Red"),
    ],
)
def test_colours(family, written, plain):
    assert colour_remover(family, written)(written) == plain


@pytest.mark.parametrize(
    ("short", "presence", "seen", "named"),
    [
        ("A jug of milk", "", "a jug of milk", "the jug of milk"),
        ("an hourglass", "", "an hourglass", "the hourglass"),
        ("a Moon Pearl", "", "a Moon Pearl", "the Moon Pearl"),
        ("The Reeve", "A tall man.", "the Reeve", "the Reeve"),
        ("the ostler", "An ostler waits.", "an ostler", "the ostler"),
        ("the ostler", "The ostler waits.", "the ostler", "the ostler"),
        ("the armour", "A suit of armour.", "the armour", "the armour"),
        ("Wren", "", "Wren", "Wren"),
        ("felt boots", "", "some felt boots", "the felt boots"),
        ("bag of nails", "", "a bag of nails", "the bag of nails"),
        ("three pears.", "", "the three pears", "the three pears"),
        ("the ghost of %s", "", "the ghost of someone", "the ghost of someone"),
    ],
)
def test_names_fit_our_sentences(short, presence, seen, named):
    name = thing_name(short, presence)
    assert (english.a(name), english.the(name)) == (seen, named)


def test_doors_are_named_from_their_keywords():
    lists = ["", "door iron large", "west gate", "secret", "door pantry", "trap trapdoor", "slab marble"]
    names = ["door", "large iron door", "gate", "secret door", "pantry door", "trapdoor", "marble slab"]
    assert [door_name(each) for each in lists] == names


def test_ids_are_readable_and_safe_as_names_of_files():
    names = ["The Café", "Lane", "A lane", "Zone", "Con", "../..", "Кухня", "Lane 2"]
    ids = ["cafe", "lane_1", "lane_2", "zone_3", "con_4", "room_5", "room_6", "lane_2.2"]
    assert ids_for([(name, str(vnum)) for vnum, name in enumerate(names)], "room") == ids
