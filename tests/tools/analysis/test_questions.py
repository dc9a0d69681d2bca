"""Completion, hover, definitions, colours and the places of faults. A | marks the cursor."""

from itertools import pairwise
from pathlib import Path

import pytest

from server.tools import analysis
from server.tools.analysis import WorldAnalysis

ROOM = 'name = "Hall"\ndescription = "Bare."\n'
FILES = {
    "world.toml": 'name = "W"\nstart = "z/hall"\nkits = ["money"]',
    "z/hall.toml": ROOM + 'script = "hall.moge"\n[vars]\nrings = 0',
    "z/hall.moge": "# The bell\nring = method(times) { throw rung; };",
    "z/yard.toml": 'name = "Yard"\ndescription = "A *wet* yard."',
    "z/items/Lamp.toml": ROOM,
    "z/npcs/cat.toml": ROOM,
    "y/pier.toml": ROOM,
}
WORLD = WorldAnalysis(Path("nowhere"), FILES).check()
VERB = '[commands]\npull = "'


def ask(question, name, marked):
    return question(WORLD, name, marked.replace("|", ""), marked.index("|"))


@pytest.mark.parametrize(
    ("name", "marked", "offered", "absent"),
    [
        ("z/hall.toml", ROOM + "|", "landmark like", "name portable"),
        ("z/items/new.toml", "por|", "portable money", "landmark"),
        ("z/hall.toml", '[exits]\nup = { to = "yard", |', "door hidden", "to name"),
        ("z/hall.toml", "[exits]\n|", "north", "name"),
        ("z/hall.toml", "[ap.|]", "commands", "exits"),
        ("socials.toml", "[wave]\nat.|", "you target", "alone"),
        ("z/hall.toml", "landmark = |", "true false", "name"),
        ("z/hall.toml", '[exits]\nup = "|', "yard y/pier", "lamp"),
        ("z/hall.toml", "[exits]\nup = |", '"yard"', "yard"),
        ("z/hall.toml", '[exits.up]\nkey = "|"', "lamp", "yard"),
        ("z/hall.toml", 'npcs = [\n  "cat", # one\n  "|"]', "cat", "lamp"),
        ("z/items/new.toml", 'like = "|"', "lamp", "yard"),
        ("z/npcs/cat.toml", '[money]\nsells = ["|"]', "lamp", "yard"),
        ("world.toml", 'start = "|"', "z/hall", "hall"),
        ("y/pier.toml", 'script = "|"', "../z/hall.moge", "hall.moge"),
        ("z/hall.toml", VERB + '|"', "player ring len refuse while", "reg"),
        ("z/hall.toml", VERB + 'player.|"', "tell facing", "exits while"),
        ("z/hall.toml", VERB + 'player.move(\\"|\\");"', "yard", "lamp"),
        ("z/hall.moge", 'room.link("up", "|', "yard", "lamp"),
        ("z/hall.moge", "x = (;\nself.|", "exits rings", "facing"),
        ("z/hall.moge", "throw rung; join *who.|", "enter before_take rung", "tell"),
        ("z/hall.moge", "join *who.say(text) { who.|", "tell", "enter"),
        ("z/hall.moge", "# pri|", "", "print"),
        ("z/a.isl", '"tea" = {}. better-if "|', "tea", "meet"),
        ("z/a.isl", 'better-if "a" |', "meet i-meet", "speak"),
        ("z/a.isl", '"a" = { START: execute [> sp|', "speak len", "meet"),
        ("z/a.val", "agent a { knowledge { tidy(x). b :- |", "tidy connects member", "tell"),
        ("z/npcs/cat.toml", 'goals = "at(|"', "yard", "y/pier"),
        ("z/a.pdl", "function fill() { add_quantity('level', 1, 0, 0); value('|", "level", "fill"),
        ("z/a.pdl", "let depth = 1; |", "depth add_sensor", "tell"),
        ("a.do", "to hop:\n  north\nrun |", "hop explore repeat", "print"),
        ("z/a.pdl", "Math.|", "floor PI", "add_sensor"),
        ("z/hall.toml", '[ap]\nprogram = "3F|"', "F M", "print"),
    ],
)
def test_completion(name, marked, offered, absent):
    labels = {each.label for each in ask(analysis.completions, name, marked).items}
    assert labels >= set(offered.split()) and labels.isdisjoint(absent.split())


def test_completion_replaces_what_was_typed_and_keeps_the_quote():
    assert ask(analysis.completions, "z/hall.toml", 'like = "y/p|"').start == 8
    assert ask(analysis.completions, "z/hall.moge", "room.te|").start == 5
    assert ask(analysis.completions, "a.do", "if I can g|").start == 3


def test_a_long_list_is_narrowed_by_what_was_typed():
    world = WorldAnalysis(Path("nowhere"), {f"z/r{n}.toml": ROOM for n in range(600)}).check()
    found = analysis.completions(world, "z/a.toml", 'like = "r599', 12)
    assert found.is_cut_short and [each.label for each in found.items] == ["r599"]


@pytest.mark.parametrize(
    ("name", "marked", "place"),
    [
        ("z/hall.toml", '[exits]\nup = "Y/pi|er"', ("y/pier.toml", 0, 0)),
        ("z/hall.toml", "items = ['la|mp']", ("z/items/Lamp.toml", 0, 0)),
        ("z/hall.toml", 'script = "ha|ll.moge"', ("z/hall.moge", 0, 0)),
        ("z/hall.toml", VERB + 'ring|(2);"', ("z/hall.moge", 1, 0)),
        ("z/yard.toml", VERB + 'room.exit(args).ri|ng(2);"', ("z/hall.moge", 1, 0)),
        ("z/yard.toml", VERB + 'join x.ru|ng { }"', ("z/hall.moge", 1, 29)),
        ("z/hall.moge", "rings = ri|ngs + 1;", ("z/hall.toml", 4, 0)),
        ("z/hall.moge", 'room.spawn("c|at");', ("z/npcs/cat.toml", 0, 0)),
        (
            "z/hall.moge",
            "a = method(n) { my x = 1; };\nb = method(n) { my x = n|; };",
            ("z/hall.moge", 1, 11),
        ),
        (
            "z/hall.moge",
            "a = method(n) { my x = 1; };\nb = method(n) { my x = 2; print x|; };",
            ("z/hall.moge", 1, 19),
        ),
        ("z/a.isl", 'when "t|ea" tryto stop "tea".\n"tea" = {}.', ("z/a.isl", 1, 0)),
        ("z/a.val", "agent a { goals { ti|dy. }\nknowledge { tidy. } }", ("z/a.val", 1, 12)),
        ("z/a.pdl", "add_process('fi|ll');\nfunction fill() {}", ("z/a.pdl", 1, 9)),
        ("a.do", "to hop:\n  north\nrun h|op", ("a.do", 0, 3)),
        ("a.do", "north\nset n to 1\nshow |n", ("a.do", 1, 4)),
        ("z/hall.toml", 'name = "ya|rd"', None),
        ("z/hall.toml", 'script = "../../e|tc.moge"', None),
    ],
)
def test_definition(name, marked, place):
    found = ask(analysis.definition, name, marked)
    assert (found and found[:3]) == place


@pytest.mark.parametrize(
    ("name", "marked", "said"),
    [
        ("z/hall.toml", "land|mark = true", "Whether AP may jump here"),
        ("z/hall.toml", 'like = "ya|rd"', r"Yard (z/yard.toml) A \*wet\* yard"),
        ("z/hall.toml", VERB + 'player.te|ll(1);"', "Shows text to a player"),
        ("z/hall.moge", "join x.ta|ke(i) {}", "take(item)"),
        ("z/hall.moge", "pi|ck([1]);", "a random item"),
        ("z/hall.toml", VERB + 'ri|ng();"', "ring = method(times)"),
        ("z/a.isl", 'better-if "a" pre|cede "b".', "is over by the start of"),
        ("z/a.val", "agent a { goals { conn|ects(a, b). } }", "connects("),
        ("a.do", "run to|ur", "to tour"),
        ("z/a.pdl", "val|ue('x');", "value of any quantity"),
        ("z/hall.toml", '[ap]\nprogram = "3|F"', "north"),
    ],
)
def test_hover(name, marked, said):
    found = ask(analysis.hover, name, marked)
    assert said in f"{found.title} {found.about}"


def test_code_is_coloured_inside_strings():
    text = '[commands] # c\ngo = """\nif (1) { a.b(\\"é\\"); }"""'
    assert [
        (each.kind, each.text) for each in analysis.highlights("z/a.toml", text) if each.kind != "operator"
    ] == [
        *(
            ("property", "commands"),
            ("comment", "# c"),
            ("property", "go"),
            ("string", '"""'),
            ("keyword", "if"),
        ),
        *(("number", "1"), ("variable", "a"), ("function", "b"), ("string", '\\"é\\"'), ("string", '"""')),
    ]


def test_a_comment_that_is_not_closed_yet_goes_to_the_end():
    assert [each[:3] for each in analysis.highlights("a.val", "a /* b /* c")] == [
        ("variable", 0, 1),
        ("comment", 2, 11),
    ]


STARTER = Path(analysis.__file__).parents[2] / "cli/starter"


@pytest.mark.parametrize(
    "file", ["lawn.toml", "lawn.moge", "lawn.play", "gardener.isl", "gardener.val", "birdbath.pdl"]
)
def test_half_typed_files_are_answered(file):
    name, whole = f"z/{file}", (STARTER / "orchard" / file).read_text()
    for end in range(0, len(whole), 7):
        tokens = analysis.highlights(name, text := whole[:end])
        assert all(one.end <= other.start for one, other in pairwise(tokens))
        assert all(text[each.start : each.end] == each.text and "\n" not in each.text for each in tokens)
        assert analysis.completions(WORLD, name, text, end).start <= end
        assert (found := analysis.hover(WORLD, name, whole, end)) is None or found.start <= end <= found.end
    assert tokens


@pytest.mark.parametrize(
    ("name", "text", "underlined"),
    [
        ("z/yard.toml", ROOM + "  sise = 1", "sise"),
        ("z/yard.toml", ROOM + 'items = ["lamp", "lump"]', '"lump"'),
        ("z/yard.toml", ROOM + VERB + 'print \\"\\u00e9\\";\\nprint lost;"', "lost"),
        ("z/yard.toml", ROOM + '[commands]\na = """\\\n   print 1;\n print lost;"""', "lost"),
        ("z/hall.moge", 'print "😀" + lost;', "lost"),
    ],
)
def test_the_place_of_a_fault(name, text, underlined):
    [[problem]] = analysis.problems(WorldAnalysis(Path("nowhere"), FILES | {name: text}).check()).values()
    place = problem.location
    assert place.name == name and text.split("\n")[place.line][place.start : place.end] == underlined


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.play", "> look\nlook"),
        ("a.ap", "F\n)"),
        ("a.do", "north\nrepeat 3 times"),
        ("a.pdl", "function pdl_main() {}\nlet = ;"),
    ],
)
def test_a_file_by_itself(name, text):
    assert [each.location.line for each in analysis.problems_alone(name, text)] == [1]
