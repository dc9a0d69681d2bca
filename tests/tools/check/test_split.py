"""`check --zones` lists what a split would break, and nothing that works."""

import json
import subprocess
import sys

import pytest

from server.cli.main import main
from tests.support.live import ROOT
from tests.support.worlds import room, thing, write

WORLD = {
    "world.toml": 'name = "Sound"\nstart = "port/quay"\nkits = ["wandering", "combat"]\n[combat]\nrevive = "isle/shore"',
    "port/quay.toml": room(
        "Quay", 'script = "quay.moge"\nnpcs = ["gull"]\nitems = ["cup"]', north="isle/shore"
    ),
    "port/quay.moge": "",
    "port/npcs/gull.toml": thing("gull"),
    "port/items/cup.toml": thing("cup"),
    "isle/shore.toml": room("Shore", 'items = ["shell"]', south="port/quay"),
    "isle/items/shell.toml": thing("shell"),
}
WALKER = "agent a { abilities {\n% 'isle/shore'\nwalk(To) { preconditions { at(F), connects(F, To)%s } effects { - at(F), + at(To) } } } }"


@pytest.fixture
def check(tmp_path, capsys):
    def run(files, zones="port"):
        status = main(["check", str(write(tmp_path, WORLD | files)), "--zones", zones, "--json"])
        faults = json.loads(capsys.readouterr().out)["faults"]
        assert status == any(each["severity"] == "error" for each in faults)
        return [
            f"{each['file'].removeprefix(f'{tmp_path}/')}:{each['line']} {each['severity']}: {each['message']}"
            for each in faults
        ]

    return run


@pytest.mark.parametrize("zones", ["port", "isle"])
def test_a_door_across_the_split_is_an_error(check, zones):
    door = room("Shore", 'items = ["shell"]\n[exits.south]\nto = "port/quay"\ndoor = "gate"')
    [fault] = check({"isle/shore.toml": door}, zones)
    assert fault.startswith(zones) and "error: the door" in fault
    assert check({"isle/shore.toml": door}, "port,isle") == []


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ('zone.room("isle/shore").tell("x");', "'tell' would be out of reach"),
        ('my far = zone.room("isle/shore"); far.tide = 1;', "'tide' would be out of reach"),
        ('for (id in ["isle/shore"]) { zone.room(id).zone.reset(); }', "'zone' would be out of reach"),
        ('exit("n").name = "Strand";', "'name' would be out of reach"),
        ("print origin.players();", "'players' would be out of reach"),
        ('link("down", "isle/shore");', "link() could not"),
        ('spawn("cup").move("isle/shore");', "only a player could go there"),
        ('print locate("isle/shell");', "locate() cannot search"),
    ],
)
@pytest.mark.parametrize("zones", ["port", "isle"])
def test_code_that_reaches_across_is_listed_with_its_line(check, code, words, zones):
    [fault] = check({"port/quay.moge": f"join *who.enter(origin) {{\n{code}\n}}"}, zones)
    assert fault.startswith("port/quay.moge:2 warning: isle/sh") and words in fault


def test_what_works_is_not_listed(check):
    script = """
    join *who.enter(origin) where origin == exit("north") { who.tell(origin.name + origin.id); }
    join *who.say { who.move("isle/shore"); who.move(zone.room("isle/shore")); spawn("isle/shell"); }
    join *who.drop { my far = exit("north"); if (!is_remote(far)) { far.tell("Thud."); } }
    """
    assert check({"port/quay.moge": script}) == []


def test_a_top_level_that_would_fail_is_one_error(check):
    [fault] = check({"port/quay.moge": '\nzone.room("isle/shore").tide = 1;'})
    assert fault.startswith("port/quay.moge:2 error: Shore is on another node")


def test_an_item_that_can_be_carried_across_is_checked_on_both_sides(check):
    verb = '[commands]\nrub = \'zone.room("port/quay").tell("Hum.");\''
    assert len(check({"port/items/cup.toml": thing("cup", verb)})) == 1
    assert check({"port/items/cup.toml": thing("cup", f"portable = false\n{verb}")}) == []


def test_npcs_that_would_leave_their_node_are_listed(check):
    keys = 'isl = "gull.isl"\nval = "gull.val"\ngoals = ["at(\'isle/shore\')", "at(quay)"]'
    faults = check(
        {
            "port/npcs/gull.toml": thing("gull", f"{keys}\n[wandering]\nleaves_zone = true"),
            "port/gull.val": WALKER.replace("%s", ", var(zone(isle), calm, true)"),
            "port/gull.isl": '"go" = { START: execute [>\nwalk("isle/shore");\n'
            "pursue(\"is_at('isle/shell', quay)\"); <]. }.",
        }
    )
    places = ["gull.isl:2", "gull.isl:3", "gull.val:3", "npcs/gull.toml:5", "npcs/gull.toml:7"]
    assert [fault.split()[0] for fault in faults] == [f"port/{place}" for place in places]


def test_an_unknown_zone_gets_one_line(tmp_path, capsys):
    assert main(["check", str(write(tmp_path, WORLD)), "--zones", "prot"]) == 1
    assert capsys.readouterr().err.endswith("has no zone 'prot'. Did you mean 'port'?\n")


def test_a_node_does_not_start_with_a_door_across_the_split(tmp_path):
    door = room("Shore", '\n[exits.south]\nto = "port/quay"\ndoor = "gate"')
    write(tmp_path, WORLD | {"isle/shore.toml": door})
    flags = ["--rooms", tmp_path, "--zones", "isle", "--nats", "nats://127.0.0.1:1", "--db", tmp_path / "db"]
    done = subprocess.run(
        [sys.executable, ROOT / "serve.py", "node", *flags], capture_output=True, text=True, timeout=60
    )
    [line] = done.stderr.splitlines()
    assert done.returncode == 1 and "isle/shore.toml:5: the door south of isle/shore" in line
