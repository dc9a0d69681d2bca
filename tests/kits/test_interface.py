"""What holds for every kit: files, names, storage, the other languages, and a third party's package."""

import os
import re
import subprocess
import sys
import tomllib
import zipfile

import pytest

from server.cli.main import main
from server.content.faults import FileFaults
from server.content.kit_catalog import find_kit, shipped_kits
from server.content.loading import load_world
from server.kits import api
from server.sessions.display_settings import prompt_for
from server.world.renaming import change_name
from server.world.transaction import transact
from tests.support.harness import Harness
from tests.support.kits import TOWN, with_script, world_file
from tests.support.live import ROOT
from tests.support.manual import blocks, text_of
from tests.support.worlds import MANOR, room, thing, write


@pytest.mark.parametrize(("file", "text", "fault"), [
    ("town/items/cap.toml", thing("cap", '[gear]\ndamage = "d"'), "cap.toml:4: 'gear.damage' must be dice such as"),
    ("town/items/cap.toml", thing("cap", '[gear]\ndamage = "2000d0"'), "cap.toml:4: 'gear.damage' can have 1,000 dice"),
    ("town/items/cap.toml", thing("cap", '[gear]\nslot = ""'), "cap.toml:4: 'gear.slot' must be a word"),
    ("town/items/cap.toml", thing("cap", "[money]\nvalue = -1"), "cap.toml:4: 'money.value' must be at least 0"),
    ("town/items/cap.toml", thing("cap", "[money]\nvaleu = 1"), "cap.toml:4: unknown key 'money.valeu'. Did you mean 'value'?"),
    ("town/items/cap.toml", thing("cap", "[light]\nburns = nan"), "cap.toml:4: 'light.burns' must be a finite number"),
    ("town/items/cap.toml", thing("cap", "light = true"), "cap.toml:3: 'light' must be a table"),
    ("town/items/cap.toml", thing("cap", "burns = 60"), 'cap.toml:3: unknown key \'burns\'. It goes below the line [light], and world.toml needs "light" among its kits.'),
    ("town/items/cap.toml", thing("cap", "[wandering]"), "cap.toml:3: unknown key 'wandering'. The kit wandering has keys only in these files: room, npc."),
    ("town/npcs/hen.toml", thing("hen", '[money]\nsells = ["pie", "pei"]'), "hen.toml:4: there is no item 'pei'"),
    ("world.toml", world_file('[combat]\nrevive = "town/nave"'), "world.toml:5: there is no room 'town/nave'"),
    ("world.toml", world_file('[money]\nname = "5"'), "world.toml:5: 'money.name' must be a word"),
    ("world.toml", world_file(kits='["mony"]'), "world.toml:3: there is no kit 'mony'. Did you mean 'money'?"),
    ("world.toml", world_file(kits="[]"), 'cellar.toml:9: [light] belongs to the kit light, which is off: add "light"'),
])  # fmt: skip
def test_bad_values_are_faults_with_their_line(tmp_path, file, text, fault):
    with pytest.raises(FileFaults, match=re.escape(fault)):
        load_world(write(tmp_path, TOWN | {file: text}))


def test_an_heir_in_another_zone_merges_tables(town):
    ann = town({
        "moor/npcs/chief.toml": 'like = "town/bandit"\nname = "chief"\n[combat]\nhealth = 60',
        "moor/heath.toml": room("Heath", 'npcs = ["chief"]'),
    })  # fmt: skip
    ann.type("@teleport moor/heath")
    assert ann.type('@eval my it = find("chief"); [it.health, it.coins, it.worn_armour]') == "[60, 7, 1]"


def test_kits_go_on_and_off_in_a_running_world(harness):
    ann, hooks = harness.join(role="builder"), repr(harness.world.hooks)
    on = {"world.toml": MANOR["world.toml"] + 'kits = ["money", "light"]\n[money]\nstart = 9'}
    harness.edit(on)
    ann.type("drop 4 coins")
    harness.edit({"world.toml": MANOR["world.toml"]})
    assert "coins" not in ann.type("look") and "Unknown command" in ann.type("list")
    assert repr(harness.world.hooks) == hooks
    harness.edit(on)
    assert ann.type("take coins") == "You take 4 coins." and "Coins: 9" in ann.type("score")


def test_a_world_without_kits_imports_none(tmp_path):
    code = "import sys, pathlib, server.game, server.content.loading as it; it.load_world(pathlib.Path(sys.argv[1])); print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code, write(tmp_path, MANOR)], cwd=ROOT, capture_output=True, text=True, check=True)  # fmt: skip
    assert {f"server.kits.{name}" for name in (*shipped_kits(), "kit")}.isdisjoint(run.stdout.split())


def test_a_worlds_own_names_win(town):
    ann = town({
        "town/shop.toml": room("Shop", """npcs = ["rat", "ogre"]\n[commands]\nlist = 'player.tell("Mine.");'\n[combat]\nsafe = true"""),
        "town/npcs/rat.toml": thing("rat", '[vars]\nhealth = "poor"\n[combat]'),
        "town/npcs/ogre.toml": thing("ogre", 'script = "ogre.moge"\n[combat]'),
        "town/ogre.moge": 'level = "high"; hurt = method(n) { result "ouch"; };',
        "socials.toml": '[rest]\nalone.you = "You doze."\nalone.others = "{actor} dozes."',
    })  # fmt: skip
    ann.play("""
        > list
        Mine.
        > rest
        You doze.
        > @eval find("rat").health = "worse"; [find("rat").health, find("ogre").level, find("ogre").hurt(1)]
        ["worse", "high", "ouch"]
    """)


def test_state_follows_a_renaming_and_goes_with_its_owner(ann):
    harness, storage = ann.harness, ann.harness.game.kits.storage
    ann.type("buy lamp", "light lamp", "w", "kill bandit", wait=1)
    ann.leave()
    transact(harness.world, "a renaming", change_name, harness.world, ann.player, "Anna")
    anna = harness.join("Anna")
    assert "Coins: 40" in anna.type("score") and "fight" in anna.type("e")
    anna.leave()
    transact(harness.world, "a deletion", change_name, harness.world, anna.player, None)
    left = repr((storage.states.entries(), storage.timers.entries()))
    assert "player:" not in left and "spawned:" not in left


def test_pdl_isl_and_val_wake_when_a_figure_changes(town):
    ann = town({
        "town/shop.toml": room("Shop", 'npcs = ["rat"]', east="chapel"),
        "town/npcs/rat.toml": thing("rat", 'pdl = "rat.pdl"\nisl = "rat.isl"\nval = "rat.val"\ngoals = "at(chapel)"\npace = 5000\n[combat]'),
        "town/rat.pdl": """function pdl_main() {
            add_sensor('h', 99, 0, 0); connect_sensor('h', 'self.health');
            add_actuator('c', 99, 0, 0); connect_actuator('c', 'self.coins'); add_process('copy');
        } function copy() { add_value('c', value('h') - value('c')); }""",
        "town/rat.isl": """"weak" = { STATE: set-state pnf-expression [> health < 9 ? _N_ : P_F <]. }.
            "squeal" = { START: execute [> say("Eek"); <]. }. when "weak" tryto start "squeal".""",
        "town/rat.val": "agent rat { abilities { hide { preconditions { var(self, health, H), H < 9 } effects { + at(chapel) } } } }",
    })  # fmt: skip
    assert ann.type("", wait=10) == ""
    assert "Eek" in ann.type('@eval find("rat").hurt(15)', wait=3)
    assert ann.type('@eval find("rat").coins') == "5"
    assert "The rat leaves" in ann.type("", wait=5)


def test_deaths_that_cause_each_other_are_cut_short(town):
    ann = town(with_script('join *who.die(killer) { who.room.spawn("rat").hurt(9); }'))
    ann.type('@eval room.spawn("rat").hurt(9)')
    assert "Shop" in ann.type("look") and len(ann.player.room.things) < 100


def test_the_prompt(ann):
    world, player = ann.harness.world, ann.player
    assert prompt_for({}, world, player) == "[coins 50, health 20/20] > "
    assert prompt_for({"prompt": "%{health}hp %{mana}>"}, world, player) == "20hp %{mana}> "
    ann.type("set prompt >")
    assert prompt_for(ann.harness.game.preferences.of(player, "setting"), world, player) == "> "


def test_the_manual_has_the_whole_interface_and_every_kit():
    public = [name for each in (api.Kit, api.KitWorld, api.Line) for name in vars(each) if name[0] != "_"]
    for name in {*api.__all__, *public} - {"members"}:
        assert re.search(rf"`{name}[`(]", text_of("writing-a-kit.md")), name
    for kit in map(find_kit, shipped_kits()):
        for name in (
            *kit.actions,
            *kit.members,
            *(key for each in kit.tables.values() for key in each.model_fields),
        ):
            assert re.search(rf"[`.]{name}[`(]", text_of("kits.md")), name
        for word in (
            word for each in kit.commands for word in (each.usage.split()[0], *each.aliases.split())
        ):
            assert re.search(rf"`{word}[` ]", text_of("commands.md")), word


def test_the_kit_of_the_manual_installs_and_plays(tmp_path):
    files = dict(blocks("writing-a-kit.md", r"\w+ kit=(\S+)"))
    project = tomllib.loads(files["pyproject.toml"])["project"]
    stem = f"{project['name'].replace('-', '_')}-{project['version']}"
    groups = project["entry-points"].items()
    with zipfile.ZipFile(
        wheel := tmp_path / f"{stem}-py3-none-any.whl", "w"
    ) as archive:  # a build would need the network
        archive.writestr("bells.py", files["bells.py"])
        for name, text in {
            "METADATA": f"Metadata-Version: 2.1\nName: {project['name']}\nVersion: {project['version']}\n",
            "WHEEL": "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n",
            "RECORD": "",
            "entry_points.txt": "".join(
                f"[{group}]\n{key} = {to}\n" for group, own in groups for key, to in own.items()
            ),
        }.items():
            archive.writestr(f"{stem}.dist-info/{name}", text)
    site, world = tmp_path / "site", write(tmp_path, files) / "belfry"
    subprocess.run([sys.executable, "-m", "pip", "install", "-q", "--no-index", "--disable-pip-version-check", "--target", site, wheel], check=True)  # fmt: skip

    def interspace(*words):
        command = [sys.executable, ROOT / "serve.py", *words, world]
        return subprocess.run(
            command, env=os.environ | {"PYTHONPATH": str(site)}, capture_output=True, text=True
        )

    for done in (interspace("check"), interspace("test")):
        assert done.returncode == 0, done.stdout + done.stderr
    (site / "bells.py").write_text("import chimes")
    broken = interspace("check")
    assert (
        "world.toml:3: the kit 'bells' cannot be used: importing it raised ModuleNotFoundError"
        in broken.stdout + broken.stderr
    )


def test_help_names_only_the_kits_that_are_on(tmp_path):
    ann = Harness(tmp_path, MANOR | {"world.toml": MANOR["world.toml"] + 'kits = ["food"]'}).join()
    assert "  Game: eat, drink\n" in ann.type("help") and "Good food heals." in ann.type("help eat")


def test_check_knows_what_kits_add(tmp_path, capsys):
    files = with_script("join *who.before_hit(target, damage) where who.health > level { target.hurt(1); }")
    files["town/lane.toml"] = TOWN["town/lane.toml"].replace('"bandit"', '"bandit", "hen"')
    files["town/cellar.toml"] = room(
        "Cellar", 'items = ["ruby"]\n[exits.up]\nto = "shop"\ndoor = "hatch"\nlocked = true\nkey = "sword"'
    )
    assert main(["check", str(write(tmp_path, TOWN | files))]) == 0
    assert "0 errors, 0 warnings" in "".join(capsys.readouterr())
