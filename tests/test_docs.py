"""The manual's examples, tables and links are true."""

import re
import shlex
import tomllib

import pytest

from scripts.ap.library import STANDARD
from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD, Settings
from server.commands.help import TOPICS
from server.content import schema
from server.content.event_names import STANDARD_EVENTS
from server.limits import Limits
from server.scripting.interface.members import FUNCTIONS, INTERFACE
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from tests.support.harness import COMMANDS, Harness
from tests.support.live import ROOT
from tests.support.manual import INDEX, PAGES, PATHS, anchors_of, blocks, files_of, links_of, text_of
from tests.support.worlds import write

PLAYS = [(page, role, play) for page in PAGES for role, play in blocks(page, r"play(?: (builder|admin))?")]


@pytest.mark.parametrize(("page", "role", "play"), PLAYS, ids=[page for page, _, _ in PLAYS])
def test_transcripts(tmp_path, page, role, play):
    """Each starts afresh, in the page's own world if it has files, and otherwise in the shipped one."""
    files = files_of(page)
    harness = Harness(
        tmp_path, files, rooms=None if "world.toml" in files else SHIPPED_WORLD, limits=Limits()
    )
    ann = harness.join(role=role)
    if "world.toml" not in files and page != "README.md":
        ann.type("skip")  # the tutor
    ann.play(play, wait=3)


CONSOLES = [(page, session) for page in PAGES if page != "tutorial.md" for session in blocks(page, "console")]


@pytest.mark.parametrize(("page", "session"), CONSOLES, ids=[page for page, _ in CONSOLES])
def test_command_lines(tmp_path, monkeypatch, capsys, page, session):
    """Each runs in a folder that has the page's files."""
    write(tmp_path, files_of(page))
    monkeypatch.chdir(tmp_path)
    run_console(session, capsys)


def run_console(session, capsys):
    before, *calls = re.split(r"(?m)^\$ interspace ", session)
    assert calls and not before
    for call in calls:
        line, _, expected = call.partition("\n")
        main(shlex.split(line))
        assert "".join(capsys.readouterr()).rstrip() == expected.rstrip()


def test_the_tutorial_step_by_step(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    admin = None
    for kind, use, name, text in blocks("tutorial.md", r"(\w+)(?: cider| (save|made)=(\S+))?"):
        if use == "save":
            write(tmp_path, {name: text})
        elif use == "made":
            assert (tmp_path / name).read_text() == text
        elif kind == "play":
            admin = admin or Harness(tmp_path, rooms=tmp_path / "cider").join(role="admin")
            admin.play(text)
        elif kind == "console":
            run_console(text, capsys)
    assert main(["check", "cider"]) == main(["test", "cider"]) == 0


def test_the_readmes_room_joins_a_running_game(tmp_path):
    main(["new", str(tmp_path / "world")])
    harness = Harness(tmp_path, rooms=tmp_path / "world")
    builder = harness.join(role="builder")
    harness.edit(dict(blocks("README.md", r"toml save=(\S+)")))
    assert builder.type("@teleport well").startswith("The Old Well")
    assert builder.type("wish rain", wait=1) == "You wish for rain."
    harness.wait(1)
    assert builder.heard() == "Far below, something laughs."
    assert builder.type("north").startswith("The Lawn")


@pytest.mark.parametrize("page", PAGES)
def test_links(page):
    for path, anchor in links_of(page):
        assert path.is_file(), path
        assert not anchor or anchor in anchors_of(path), f"{path}#{anchor}"


def test_every_page_is_in_the_index():
    listed = {path for path, _ in links_of(INDEX)}
    assert {page for page, path in PAGES.items() if path not in listed} == {"README.md", INDEX}


def test_no_two_pages_have_the_same_name():
    assert list(PAGES.values()) == PATHS


@pytest.mark.parametrize("page", PAGES)
def test_excerpts_of_the_shipped_world(page):
    for name, excerpt in blocks(page, r"\w+ from=(\S+)"):
        assert excerpt in (ROOT / name).read_text(), name


def test_the_settings_shown_are_the_defaults():
    (shown,) = blocks("configuration.md", "toml settings")
    assert tomllib.loads(shown) == Settings().model_dump(exclude={"rooms"}, exclude_none=True)


def test_every_command_letter_and_key_is_in_the_manual():
    for word, command in COMMANDS.items():
        page = {"player": "commands.md", "builder": "debugging.md", "admin": "moderating.md"}[command.role]
        text = text_of(page) + text_of("building.md") * (command.role == "builder")
        assert command.name == "help" or re.search(rf"`{re.escape(word)}[` ]", text), word
    for name in {name for members in (*INTERFACE.values(), FUNCTIONS) for name in members}:
        assert re.search(rf"`{name}[`(]", text_of("scripting-reference.md")), name
    for name in ISL_FUNCTIONS:
        assert f"`{name}(" in text_of("isl-reference.md"), name
    for event in STANDARD_EVENTS.all:
        assert re.search(rf"`{event}[`(]", text_of("scripting-reference.md")), event
    for letter in STANDARD:
        assert re.search(rf"`{re.escape(letter)}[`(]", text_of("ap-reference.md")), letter
        assert re.search(rf" {re.escape(letter)}[ (]", TOPICS["ap letters"]), letter
    for model in (schema.RoomFile, schema.ItemFile, schema.NpcFile, schema.ZoneFile, schema.ExitTable):
        for key in model.model_fields:
            assert re.search(rf"`\[?{key}\]?[`.]", text_of("rooms.md")), key


def test_the_words_that_help_suggests_run(tmp_path):
    lessons = "\n".join(
        text for topic, text in TOPICS.items() if topic.split()[0] == "do" and topic != "do chat"
    )
    lines = re.findall(r"(?m)^  (do (?!the command).*)", lessons)
    assert len(lines) >= 10
    pupil = Harness(tmp_path, rooms=SHIPPED_WORLD, limits=Limits()).join()
    for line in lines:
        answer = pupil.type(line, wait=4)
        assert answer and "Syntax error" not in answer and "paused" not in answer, line


def test_the_building_that_help_suggests_works(tmp_path):
    player = Harness(tmp_path, rooms=SHIPPED_WORLD).join()
    lesson = player.type("skip", "home", "help build")
    *changes, undo = re.findall(r"(?m)  (@\S+(?: \S+)*)", lesson)
    assert len(changes) >= 5
    player.type(*changes)
    assert player.type("ring") == "| Ding"
    assert "You took back" in player.type(undo)
    assert player.type("help dig") == player.type("help @dig")


@pytest.mark.parametrize("verb", ["score", "hint"])
def test_the_shipped_world_explains_the_verbs_that_the_manual_names(tmp_path, verb):
    answer = Harness(tmp_path, rooms=SHIPPED_WORLD).join().type(f"help {verb}")
    assert answer == (SHIPPED_WORLD / "help" / f"{verb}.md").read_text().strip()


def test_the_programs_that_help_suggests_run(tmp_path):
    lessons = "\n".join(TOPICS[topic] for topic in ("ap", "ap control", "ap events"))
    lines = re.findall(r"(?m)^  (ap \S+(?: \S+)*)", lessons)
    assert len(lines) >= 10
    harness = Harness(tmp_path, rooms=SHIPPED_WORLD, limits=Limits())
    for number, line in enumerate(lines):
        answer = harness.join(f"Pupil{number}").type(line, wait=3)
        assert answer and "Syntax error" not in answer and "paused" not in answer, line
