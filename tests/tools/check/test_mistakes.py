"""The slips of a new builder are each named with their file, line, cause and cure, and nothing else is."""

import pytest

from server.cli.main import main
from server.content.loading import load_world
from tests.support.worlds import thing, write

TOP = 'name = "Quay"\ndescription = "Wet."\n'
QUAY = TOP + '[exits]\neast = "shed"\n'
SHED = 'name = "Net Shed"\ndescription = "Dry."\n[exits]\nwest = "quay"\n'
PORT = {"world.toml": 'name = "Port"\nstart = "port/quay"', "port/quay.toml": QUAY, "port/shed.toml": SHED}


@pytest.fixture
def run(tmp_path, capsys, monkeypatch):
    """Runs a command on the port with some files changed. A file that is None is left out."""
    monkeypatch.chdir(tmp_path)

    def run(files, *command):
        write(tmp_path, {name: text for name, text in (PORT | files).items() if text is not None})
        main(list(command) or ["check", "."])
        return "".join(capsys.readouterr())

    return run


def says(output, place, words):
    return any(line.startswith(f"{place}: ") and words in line for line in output.splitlines())


@pytest.mark.parametrize(
    ("added", "line", "words"),
    [
        ('a = "He said "no" twice"', 3, 'a quote (") ends the text early'),
        ("a = 'Bo's boat'", 3, "an apostrophe"),
        ('a = "Oar”', 3, "” is a curly quote"),
        ('items = ["oar”, "net"]', 3, "” is a curly quote"),
        ("a = \"Oar'", 3, "the same quote at both ends"),
        ('a = """Oar"\nb = 1\nc = """\nNet\n"""', 3, "never closed"),
        ('a = """Oar\nb = 1', 3, "never closed"),
        ('items = ["oar" "net"]', 3, "a comma is missing"),
        ('items = ["oar",\nsize = [1, 2]', 3, "no ] to close it"),
        ('items = "oar", "net"', 3, "square brackets"),
        ('name = """\nPier\n"""', 3, "'name' is written twice"),
        ("[vars]\na = 1\n[vars]", 5, "[vars] is there already"),
        ("landmark: true", 3, "not by a colon"),
        ("landmark = true;", 3, "does not end with ';'"),
        ("// tides", 3, "a comment starts with #"),
        ('[exits]\nrope ladder = "shed"', 4, '"rope ladder" = ...'),
        ('[exits]\neast = "port\\shed"', 4, "backslash"),
        ('[exits]\neast = "port\\net"', 4, "forward slash"),
        ("\x1b[32mlandmark = true", 3, "colour codes"),
        ("~~~", 3, "Markdown fence"),
        ("<<<<<<< HEAD", 3, "conflict in a merge"),
        ('[exits]\neast = {\n  to = "shed", # dry\n}\n[vars]\na = b', 8, "Text goes in quotes"),
        ('[exits]\neast = {\n  to = "shed",\n  door = gate,\n}', 6, "Text goes in quotes"),
        ('[exits]\neast = { to = "shed"\nup = "shed"', 4, "the } that closes them"),
        ("mark = 1", 3, "The keys here are"),
        ("lnadmark = true", 3, "Did you mean 'landmark'?"),
        ('mobs = ["gull"]', 3, "Did you mean 'npcs'?"),
        ('east = "shed"', 3, "below the line [exits]"),
        ('program = "F"', 3, "below the line [ap]"),
        ('landmark = "true"', 3, "without quotes"),
        ('[[exits]]\nto = "shed"', 3, "single brackets"),
        ('[exits]\nisl = "tide.isl"', 4, "A key below [exits]"),
        ('[exits]\neast = "shed"\ndoor = "hatch"', 5, "between its braces"),
        ('[exits.east]\nto = "shed"\nlandmark = true', 5, "A key below [exits.east]"),
        ("[vars]\nlandmark = true", 4, "warning: 'landmark' is only a var here"),
        ('[details]\npdl = "tide.pdl"', 4, "warning: 'pdl' is only a detail here"),
        ('[commands]\nscript = "tide.moge"', 4, "warning: 'script' is only a command here"),
        ('[details]\neast = "shed"', 4, "If it is an exit"),
        ('[exits]\n"South West" = "shed"', 4, "Write southwest."),
        ('[exits]\nsuoth = "shed"', 4, "Write south."),
        ('[exits]\nse = "shed"\n[details]\nsouth_east = "Nets."', 6, "Write southeast."),
        ('[exits]\neast = "../port/shed.toml"', 4, "write 'port/shed'"),
        ('[exits]\neast = "Net Shed"', 4, "write 'shed'"),
        ('items = ["shed"]', 3, "port/shed.toml is a room"),
        ("[commands]\nrow = 'result room.id == \"shed\";'", 4, 'Write "port/shed".'),
        ("[commands]\nrow = 'result \"port/shde\" != room.id;'", 4, "Did you mean 'port/shed'?"),
    ],
)
def test_a_slip_in_a_room_is_named(run, added, line, words):
    output = run({"port/quay.toml": TOP + added})
    assert says(output, f"port/quay.toml:{line}", words), output


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("port/shed.toml.rtf", "save it as plain text, named shed.toml"),
        ("port/shed.tml", "named shed.toml"),
        ("port/shed", "named shed.toml"),
        ("port/shed.toml.toml", "its ending twice"),
        ("shed.toml", "move it to port/"),
        ("port/rooms/shed.toml", "move it to port/"),
        ("port/npcs/shed.toml", "is an NPC"),
    ],
)
def test_a_missing_room_is_traced_to_its_file(run, name, words):
    output = run({"port/shed.toml": None, name: SHED})
    assert says(output, "port/quay.toml:4", f"{name} ") and says(output, "port/quay.toml:4", words), output


@pytest.mark.parametrize("name", ["port/zone.toml.txt", "port/tide.moge.txt", "port/a.play.txt", "zone.toml"])
def test_a_file_that_is_not_read_is_a_warning(run, name):
    output = run({name: ""})
    assert says(output, f"{name}:1", "warning: this file is not read") and "0 errors" in output


def test_the_wrong_folder_is_named(run):
    assert "There is one in ./: is that the world's folder?" in run({}, "check", "port")
    assert "this is a file" in run({}, "check", "world.toml")


@pytest.mark.parametrize("ending", ["moge", "isl", "val", "pdl"])
def test_a_fence_round_a_script_is_named(run, ending):
    assert says(run({f"port/a.{ending}": "\n```text\n```\n"}), f"port/a.{ending}:2", "Markdown fence")


@pytest.mark.parametrize(
    ("zone", "key", "code", "words"),
    [
        ("rules", "script", "join *who.login { }", "this one has none"),
        ("port", "script", "join *who.logout where self == who { }", "the event's owner is a player"),
        ("port", "isl", '"wet" = { STATE: set-state pnf-expression [> 2 > 1 <]. }.', "a state is needed"),
        ("port", "isl", '"wet" = { STATE: set-state pnf-expression [> 2 > 1 ? 1 : 0 <]. }.', "_N_ : P_F"),
    ],
)
def test_code_that_cannot_do_its_job_is_a_warning(run, zone, key, code, words):
    file = f"a.{'moge' if key == 'script' else key}"
    output = run({f"{zone}/zone.toml": f'{key} = "{file}"', f"{zone}/{file}": code})
    assert says(output, f"{zone}/{file}:1: warning", words) and "0 errors" in output, output


def test_what_is_meant_raises_no_alarm(run):
    quay = (
        'script = "a.moge"\n'
        + QUAY
        + 'mouth = "shed"\nshout = "shed"\n[details]\nscript = "Runes."\nwest = "Open sea."\n'
        + '[vars]\nname = "x"\nsize = 3\nlandmark = false\n'
    )
    code = 'join *who.login where who.id == "ann" || zone.id == "port" || room.id == "port/shed" { landmark = 1; }'
    others = {
        "pyproject.toml": '[project]\ndescription = "x"',
        "port/notes.txt": "",
        "port/shed.toml.bak": SHED,
    }
    assert run({"port/quay.toml": quay, "port/a.moge": code, **others}).endswith("0 errors, 0 warnings\n")


def test_a_fault_in_real_code_is_not_called_a_misplaced_key(run):
    files = {
        "port/quay.toml": QUAY + '[ap.commands]\nW = "$"',
        "port/items/oar.toml": thing("oar", "[commands]\nuse = 'tell(;'"),
    }
    output = run(files)
    assert "2 errors" in output and "A key below" not in output


def test_one_room_is_one_room(run):
    assert run({"port/quay.toml": TOP, "port/shed.toml": None}).startswith("1 room, 0 items")


def test_a_short_direction_names_a_detail_only_beside_its_exit(tmp_path):
    write(tmp_path, PORT | {"port/quay.toml": QUAY + '[details]\nE = "Nets."\ns = "A painted letter."'})
    details = load_world(tmp_path).rooms["port/quay"].details
    assert [detail.keywords for detail in details] == [("east",), ("s",)]


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("! can’t go", "port/a.play:2: warning: this passes, but"),
        ("< can’t go", "curly quotes"),
        ("< you can't", "The capitals differ"),
        ("< north # no exit", "A comment needs a line of its own"),
        ("Bo > look", "no space between them"),
        ("```", "Markdown fence"),
        ("< can't go north", "ok port/a.play"),
    ],
)
def test_a_slip_in_a_transcript_is_named(run, line, words):
    assert words in run({"port/a.play": f"> north\n{line}"}, "test", "port/a.play")


def test_why_blames_a_misused_holding_and_no_lock(run):
    files = {
        "port/quay.toml": 'npcs = ["boy"]\n' + QUAY,
        "port/shed.toml": 'items = ["oar"]\n' + SHED,
        "port/items/oar.toml": thing("oar"),
        "port/npcs/boy.toml": thing("boy", 'val = "a.val"\ngoals = "is_at(oar, quay)"'),
        "port/a.val": "agent boy { abilities { lay(T) {\npreconditions { holding(T), at(P) } "
        "effects { + is_at(T, P) } } } }",
        "port/a.play": "builder\nwait 3\n> @why boy\n< lay(oar) needs holding(_) with oar in its list",
    }
    assert says(run(files), "port/a.val:2", "holding gives a list")
    assert "1 passed" in (output := run(files, "test", ".")), output
