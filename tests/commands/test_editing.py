"""The commands that write the world's files."""

import pytest

from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD
from server.content.loading import load_world
from tests.support.harness import Harness
from tests.support.worlds import MANOR, write


@pytest.fixture
def ann(harness):
    return harness.join("Ann", role="admin")


def saved(harness):
    return {
        str(path.relative_to(harness.rooms)): path.read_text()
        for path in harness.rooms.rglob("*")
        if path.is_file()
    }


@pytest.mark.parametrize(
    ("line", "id", "way", "back"),
    [
        ("d Root Cellar", "root_cellar", "down", "up"),
        ("west Hall", "hall_2", "west", "east"),
        ("in Zone", "zone_2", "in", "out"),
        ("up NUL", "nul_2", "up", "down"),
        ("ladder ???", "room_1", "ladder", "back"),
        ('"rope bridge" Zoë\'s ../Café', "zoes_cafe", "rope bridge", "back"),
    ],
)
def test_digging(harness, ann, line, id, way, back):
    assert f"You dug manor/{id}," in ann.type(f"@dig {line}")
    assert ann.room == "yard"
    rooms = load_world(harness.rooms).rooms
    assert rooms["manor/yard"].exits[way].to == f"manor/{id}"
    assert rooms[f"manor/{id}"].exits[back].to == "manor/yard"
    ann.type(f"go {way}")
    assert ann.room == id


BUILDING = [
    "@dig down Cellar", "down", "@link west tower", "@door west oak door", "@set here exits.w.hidden = true",
    "@item oak cask", "@item oak cask", "@npc cooper", "@name cooper = old cooper", "@describe here = Damp.",
    '@set here details."oak beam" = Low.', "@set old cooper vars.age = 70", '@verb old cooper greet me = say("Aye.");',
    '@verb here pull rope = player.tell("Ding.");', "@name zone = The Manor", "@zone High Moor",
]  # fmt: skip


def test_what_is_built_plays_after_a_restart(harness, ann):
    ann.type(*BUILDING)
    harness.crash()
    harness.join().play("""
        > look
        Cellar Damp. ...
        > look beam
        Low.
        > greet cooper
        ...Aye...
        > pull rope
        Ding.
        > west
        ...closed...
        > @eval [room.find("cooper").age, len(room.contents()), zone.name]
        [70, 3, "The Manor"]
        > @teleport high_moor/entrance
        High Moor ...
    """)


def test_undo_takes_back_every_kind_of_write(harness, ann):
    ann.type(
        *BUILDING,
        "@unlink west",
        "@delete cooper",
        "@delete here",
        "@teleport high_moor/entrance",
        "@delete zone",
    )
    assert set(saved(harness)) - set(MANOR) == {
        "manor/zone.toml",
        "manor/items/oak_cask.toml",
        "manor/items/oak_cask_2.toml",
    }
    answers = [ann.type("@undo") for _ in range(20)]
    assert all("You took back" in each for each in answers[:-1]) and "nothing that can" in answers[-1]
    assert saved(harness) == MANOR and not (harness.rooms / "high_moor").exists()


def test_undo_is_each_builders_own(harness, ann):
    bob = harness.join("Bob", role="builder")
    ann.type("@name key = brass key", "@name here = Court")
    assert "nothing that can" in bob.type("@undo")
    bob.type("@describe here = Wide.")
    assert "Someone has changed manor/yard.toml" in ann.type("@undo")
    assert "set name in manor/items/key.toml" in ann.type("@undo")
    assert "Wide." in ann.type("look")


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("@dig north Loft", "already an exit"),
        ("@dig down", "Type: @dig WAY NAME"),
        (f"@dig down {'x' * 300}", "200"),
        ("@link west towr", "manor/tower"),
        ("@unlink west", "no exit"),
        ("@name here =", "fault"),
        ("@name unicorn = Horse", "unicorn"),
        ("@describe zone = Big.", "no description"),
        ("@set here colour = red", "manor/yard.toml:"),
        ("@set here name.first = A", "has no keys"),
        ("@set here vars..a = 1", "not a key"),
        (f"@set here vars.a = {'[' * 500}{']' * 500}x", "You set"),
        (f"@set here {'a.' * 500}a = 1", "not a key"),
        ("@set here = 3", "Type: @set"),
        ("@verb here quit = 1;", "belongs to the server"),
        ("@verb here wave = tell(", "fault"),
        ("@delete here", "start here"),
        ("@delete zone", "only one room"),
        ("@delete items/coin.toml", "there is no item"),
        ("@delete world.toml", "missing"),
    ],
)
def test_refusals(harness, ann, line, reason):
    assert reason in ann.type(line)
    assert (saved(harness) == MANOR) is (reason != "You set")


def test_deleting_a_thing_that_is_needed_keeps_its_file(harness, ann):
    assert "kept its file" in ann.type("@delete key")
    assert "iron key" not in ann.type("look") and "manor/items/key.toml" in saved(harness)


def test_an_heir_keeps_what_it_inherits(harness, ann):
    harness.edit({"manor/annex.toml": 'like = "study"'})
    ann.type("@teleport annex", "@item quill")
    assert [thing.label for thing in ann.player.room.things] == ["bag", "bag", "quill"]
    assert "that it is like" in ann.type("@unlink east")


def test_editing_a_file(harness, ann):
    lines = ["join p.say(t) {", "", '  tell("Echo; then quit");', "}"]
    assert ann.type("@edit echo.moge", *lines, ".") == "You wrote manor/echo.moge."
    assert saved(harness)["manor/echo.moge"] == "\n".join(lines) + "\n"
    assert "\n".join(lines) in ann.type("@files echo.moge")
    assert "manor/echo.moge\nmanor/hall.toml" in ann.type("@files")
    assert "Echo;" in ann.type("@set here script = echo.moge", "say hi")
    assert ann.type("@edit echo.moge", "x", "@cancel") == "Nothing was written."
    ann.type("@edit here", 'name = "Mine"', 'description = "Mine."')
    write(harness.rooms, {"manor/yard.toml": MANOR["manor/yard.toml"]})
    assert "Someone has changed" in ann.type(".")


@pytest.mark.parametrize("file", ["../farm/field.toml", "unicorn", "notes.txt"])
def test_the_lines_of_a_refused_file_are_not_commands(harness, ann, file):
    assert "ignored until" in ann.type(f"@edit {file}")
    assert "nothing was written" in ann.type("north", ".")
    assert ann.room == "yard" and saved(harness) == MANOR


def test_losing_the_role_while_typing(harness, ann):
    bob = harness.join("Bob", role="builder")
    bob.type("@edit a.moge", "x = 1;")
    ann.type("@role bob player")
    assert "Only builders" in bob.type(".") and saved(harness) == MANOR


def test_a_builder_with_zones(harness, ann):
    bob = harness.join("Bob")
    ann.type("@role bob builder farm", "@item rake")
    before = saved(harness)
    for line in (
        "@dig up Loft",
        "@item hoe",
        "@name key = K",
        "@delete key",
        "@unlink south",
        "@zone Mine",
        "@files here",
    ):
        assert "You can build only in farm." in bob.type(line), line
    assert "no files" in bob.type("@files") and saved(harness) == before
    assert "all the code of farm can reach only farm" in bob.type("south", "@item hoe")
    assert "only in farm" in bob.type("@delete here")
    assert "Bob made the item farm/hoe" in bob.type("@log") and "Ann" not in bob.type("@log")
    harness.crash()
    log = harness.join("Ann").type("@log")
    assert all(
        each in log for each in ("Ann made Bob a builder", "Ann made the item manor/rake", "(farm/zone.toml,")
    )


def test_the_shipped_world_is_not_written_to(tmp_path):
    ann = Harness(tmp_path, rooms=SHIPPED_WORLD).join(role="admin")
    answer = ann.type("@set here vars.never = ")
    assert f"copy the folder {SHIPPED_WORLD}" in answer and "interspace new" in answer


@pytest.mark.parametrize("flags", [[], ["--socket"]])
def test_a_transcript_builds_in_a_copy(tmp_path, capsys, flags):
    play = "builder\n> @dig down Pit\n< You dug manor/pit,\nrestart\n> down\n< Pit\n"
    files = MANOR | {"a.play": play} | ({} if flags else {"b.play": play})
    write(tmp_path, files)
    assert main(["test", str(tmp_path), *flags]) == 0, capsys.readouterr().out
    assert {str(path.relative_to(tmp_path)): path.read_text() for path in tmp_path.rglob("*.*")} == files
