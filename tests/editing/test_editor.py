"""The write path, used as an editor in a browser would use it."""

import errno
import os
import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest

from server.content.linked_files import LinkedFiles
from server.content.live_folder import LiveFolder
from server.content.loading import load_world
from server.editing import confinement, intents
from server.editing.editor import Editor
from server.editing.errors import Conflict, EditRefused, Forbidden
from server.editing.file_store import OverlayStore
from server.editing.folder_store import FolderStore
from server.editing.permissions import Author
from server.editing.toml_edits import Typed
from tests.support.live import ROOT
from tests.support.worlds import MANOR, room, thing, write

ANN, BOB = Author("Ann", None), Author("Bob", frozenset({"farm"}))
FIELD = "farm/field.toml"


def editor_on(folder, files=()):
    write(folder, MANOR | dict(files))
    return Editor(FolderStore(folder), LiveFolder(folder))


def snapshot(folder):
    return {path: path.is_file() and path.read_bytes() for path in folder.rglob("*")}


def set_key(editor, keys, value, author=ANN, file=FIELD):
    return editor.write(author, partial(intents.set_key, file=file, keys=keys.split("."), value=value))


def save(editor, author, name, text):
    return editor.save(author, name, text, editor.open(author, name).version)


WRITTEN = '# Crème\nname   = "Field"  # short\ndescription = "Flat."\n\n[exits]  # ways\nN = "manor/yard"\n'


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [("", "utf-8"), ("", "cp1252"), ("", "utf-16-le")]
    + [("\ufeff", each) for each in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")],
)
def test_only_the_value_changes(tmp_path, mark, encoding, end):
    def saved(text):
        return (mark + text).replace("\n", end).encode(encoding)

    editor = editor_on(tmp_path, {FIELD: saved(WRITTEN)})
    set_key(editor, "name", "Prés")
    set_key(editor, "exits.west", "field")
    assert (tmp_path / FIELD).read_bytes() == saved(WRITTEN.replace("Field", "Prés") + 'west = "field"\n')
    editor.undo(ANN)
    editor.undo(ANN)
    assert (tmp_path / FIELD).read_bytes() == saved(WRITTEN)


def test_mixed_line_ends_stay(tmp_path):
    mixed = WRITTEN.replace("\n", "\r\n", 2).encode()
    set_key(editor_on(tmp_path, {FIELD: mixed}), "description", "Wet.")
    assert (tmp_path / FIELD).read_bytes() == mixed.replace(b"Flat", b"Wet")


def test_text_that_a_code_page_cannot_hold(tmp_path):
    with pytest.raises(EditRefused, match="Windows-1252"):
        set_key(editor_on(tmp_path, {FIELD: WRITTEN.encode("cp1252")}), "name", "Поле")


@pytest.mark.parametrize(
    "layout",
    [
        "",
        "vars.a = 1",
        "vars = { a = 1 }",
        "vars = {\n a = 1,\n}",
        "[vars]\na = 1",
        "ap.program = 'f'\n[vars]",
        "[ap.commands]\n[details]\n[ap]",
    ],
)
def test_any_layout_takes_new_keys(tmp_path, layout):
    editor = editor_on(tmp_path, {"farm/barn.toml": f'name = "B"\ndescription = "b"\n{layout}'})
    for keys, value in [
        ("vars.b", "[1, 'x']"),
        ("landmark", "true"),
        ("ap.commands.W", "t(hi)"),
        ("vars.c", "5 pears"),
    ]:
        set_key(editor, keys, Typed(value), file="farm/barn.toml")
    barn = load_world(tmp_path).rooms["farm/barn"]
    assert barn.landmark and "W" in barn.letters
    assert barn.behaviour.vars.items() >= {"c": "5 pears"}.items() and barn.behaviour.vars["b"] == [1, "x"]


@pytest.mark.parametrize(
    "text", ['"', "'''", '"""\\', "a\\nb", 'x"\nlandmark = true', "\x1b[2J", "# no", "日本 🙂"]
)
def test_text_stays_text(tmp_path, text):
    set_key(editor_on(tmp_path), "vars.note", text)
    assert load_world(tmp_path).rooms["farm/field"].behaviour.vars == {"note": text}


def test_a_list_keeps_its_comments(tmp_path):
    listed = 'items = [\n  "manor/key",  # first\n  "manor/coin",  # second\n]'
    editor = editor_on(tmp_path, {FIELD: room("Field", listed, north="manor/yard")})
    editor.write(ANN, partial(intents.add_thing, address="farm/field", kind="item", name="hoe"))
    assert '"manor/key",  # first\n  "manor/coin",  # second\n  "hoe",\n]' in (tmp_path / FIELD).read_text()


def test_a_fault_is_refused_with_its_place(tmp_path):
    editor = editor_on(tmp_path)
    before, definition = snapshot(tmp_path), editor.linked.definition
    for name, text, line in [
        (FIELD, room("F", west="moor"), 5),
        ("farm/a.moge", "\nx = ;", 2),
        ("farm/a.val", "(", 1),
    ]:
        with pytest.raises(EditRefused) as refused:
            save(editor, ANN, name, text)
        assert [(fault.file, fault.line) for fault in refused.value.faults] == [(name, line)]
    with pytest.raises(EditRefused, match="there is no room"):
        save(editor, ANN, FIELD, None)
    assert snapshot(tmp_path) == before and editor.linked.definition is definition


def test_nobody_overwrites_another(tmp_path):
    editor = editor_on(tmp_path)
    opened = editor.open(ANN, FIELD)
    theirs = set_key(editor, "name", "Meadow", BOB)
    for version in (opened.version, ""):
        with pytest.raises(Conflict):
            editor.save(ANN, FIELD, opened.text, version)
    editor.save(ANN, FIELD, opened.text + "# mine\n", theirs.versions[FIELD])
    with pytest.raises(Conflict):
        editor.undo(BOB)
    assert (tmp_path / FIELD).read_text().endswith("# mine\n")


def test_a_save_on_the_server_during_a_write_is_kept(tmp_path):
    def intent(draft):
        intents.dig(draft, "farm/field", "down", "Pit")
        write(tmp_path, {FIELD: WRITTEN})

    with pytest.raises(Conflict):
        editor_on(tmp_path).write(ANN, intent)
    assert [path.name for path in (tmp_path / "farm").iterdir()] == ["field.toml"]
    assert (tmp_path / FIELD).read_text() == WRITTEN


def test_the_watcher_finds_nothing_new_after_a_write(tmp_path):
    editor = editor_on(tmp_path)
    save(editor, ANN, "farm/a.moge", "x = 1;")
    set_key(editor, "script", "a.moge")
    folder = editor.linked
    definition = folder.definition
    assert folder.refresh({str(tmp_path / FIELD), str(tmp_path / "farm/a.moge")}) == []
    assert folder.definition is definition


def test_a_save_on_the_server_straight_after_a_write_is_noticed(tmp_path, monkeypatch):
    editor, real = editor_on(tmp_path), FolderStore.write
    monkeypatch.setattr(FolderStore, "write", lambda *args: (real(*args), write(tmp_path, {FIELD: WRITTEN})))
    set_key(editor, "name", "Mine")
    assert editor.linked.refresh({str(tmp_path / FIELD)}) == [FIELD]
    assert editor.linked.definition.rooms["farm/field"].description == "Flat."


def test_a_write_lets_in_the_edit_that_waited_for_it(tmp_path):
    editor = editor_on(tmp_path)
    write(tmp_path, {FIELD: room("Field", 'items = ["hoe"]', north="manor/yard")})
    editor.linked.refresh()
    save(editor, ANN, "farm/items/hoe.toml", thing("hoe"))
    assert editor.linked.refresh() == [FIELD] and not editor.linked.faults


def test_a_file_keeps_its_capitals_and_its_mode(tmp_path):
    editor = editor_on(tmp_path, {"Moor/Bog.toml": room("Bog")})
    (tmp_path / "Moor/Bog.toml").chmod(0o640)
    editor.write(ANN, partial(intents.dig, address="moor/bog", way="up", name="Tor"))
    assert sorted(path.name for path in (tmp_path / "Moor").iterdir()) == ["Bog.toml", "tor.toml"]
    assert (tmp_path / "Moor/Bog.toml").stat().st_mode & 0o777 == 0o640


def test_another_store_leaves_the_folder_alone(tmp_path):
    folder = editor_on(tmp_path).linked
    before = snapshot(tmp_path)
    editor = Editor(
        OverlayStore(FolderStore(tmp_path)), LinkedFiles(tmp_path, folder.files, folder.definition)
    )
    editor.write(BOB, partial(intents.dig, address="farm/field", way="down", name="Pit"))
    assert editor.names(BOB) == [FIELD, "farm/pit.toml", "farm/zone.toml"]
    assert "farm/pit" in editor.linked.definition.rooms and snapshot(tmp_path) == before


@pytest.mark.parametrize("failing", range(6))
def test_a_failing_disk_changes_nothing(tmp_path, monkeypatch, failing):
    editor, calls, real = editor_on(tmp_path), [], os.fsync
    before = snapshot(tmp_path)

    def fsync(descriptor):
        calls.append(descriptor)
        if len(calls) == failing + 1:
            raise OSError(errno.ENOSPC, "No space left on device")
        real(descriptor)

    monkeypatch.setattr(os, "fsync", fsync)
    with pytest.raises(EditRefused, match="No space left"):
        editor.write(BOB, partial(intents.dig, address="farm/field", way="down", name="Pit"))
    assert snapshot(tmp_path) == before and "farm/pit" not in editor.linked.definition.rooms


def test_a_read_only_file_is_not_replaced(tmp_path):
    editor = editor_on(write(tmp_path, {"manor/a.moge": "x = 1;"}))
    (tmp_path / "manor/a.moge").chmod(0o444)
    with pytest.raises(EditRefused, match="read-only"):
        save(editor, ANN, "manor/a.moge", "x = 2;")
    assert (tmp_path / "manor/a.moge").read_text() == "x = 1;"


CRASHING = """
import os, sys
from pathlib import Path
from server.content.live_folder import LiveFolder
from server.editing import editor, folder_store, intents, permissions

for step in range(7):
    if not os.fork():
        root, left, real = Path(sys.argv[1], str(step)), iter(range(step)), os.fsync
        os.fsync = lambda descriptor: os._exit(0) if next(left, None) is None else real(descriptor)
        author = permissions.Author("Bob", frozenset({"farm"}))
        writer = editor.Editor(folder_store.FolderStore(root), LiveFolder(root))
        writer.write(author, lambda draft: intents.dig(draft, "farm/field", "down", "Pit"))
        os._exit(0)
    os.wait()
"""


def test_a_crash_at_any_step_leaves_whole_files_and_a_world_that_loads(tmp_path):
    folders = [write(tmp_path / str(step), MANOR) for step in range(7)]
    subprocess.run([sys.executable, "-c", CRASHING, tmp_path], cwd=ROOT, check=True, timeout=60)
    states = []
    for folder in folders:
        world = load_world(folder)
        assert (folder / FIELD).read_text() in (MANOR[FIELD], (folders[-1] / FIELD).read_text())
        states.append(
            (
                bool(world.zones["farm"].confined_to),
                "farm/pit" in world.rooms,
                "down" in world.rooms["farm/field"].exits,
            )
        )
    assert list(dict.fromkeys(states)) == [
        (False,) * 3,
        (True, False, False),
        (True, True, False),
        (True,) * 3,
    ]
    set_key(Editor(FolderStore(folders[2]), LiveFolder(folders[2])), "name", "After")  # over what was left
    assert load_world(folders[2]).rooms["farm/field"].name == "After"


@pytest.mark.parametrize(
    "name",
    ["manor/yard.toml", "world.toml", "a.moge", "farm/../manor/a.moge", "farm/./a.moge", "farm//a.moge", "/farm/a.moge",
     "farm\\..\\a.moge", "farm/.git/a.moge", "farm/a.py", "farm/nul.moge", "farm/a\0.moge", "farm/a.moge/b.moge",
     "farmer/a.moge", "farm/a.moge\n", f"farm/{'a' * 300}.moge", "farm/\udcff.moge", "farm", ""],
)  # fmt: skip
def test_no_name_leaves_the_zone(tmp_path, name):
    editor = editor_on(tmp_path)
    before = snapshot(tmp_path)
    for use in (lambda: editor.open(BOB, name), lambda: editor.save(BOB, name, "x = 1;", "")):
        with pytest.raises(EditRefused) as refused:
            use()
        assert not isinstance(refused.value, Conflict)
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("link", "target", "name"),
    [
        ("farm/out", "../manor", "farm/out/b.moge"),
        ("farm/b.moge", "../manor/a.moge", "farm/b.moge"),
        ("farm/b.moge", "../manor/missing.moge", "farm/b.moge"),
        ("manor/b.moge", "../farm/a.moge", "farm/a.moge"),
    ],
)
def test_no_link_leads_out_or_in(tmp_path, link, target, name):
    write(tmp_path, {"manor/a.moge": "x = 1;", "farm/a.moge": "x = 1;"})
    Path(tmp_path, link).symlink_to(target)
    if "out" in link:
        editor = Editor(FolderStore(tmp_path), LiveFolder(write(tmp_path / ".other", MANOR)))
    else:
        editor = editor_on(tmp_path)
    before = snapshot(tmp_path)
    with pytest.raises(Forbidden, match="link"):
        save(editor, BOB, name, "x = 2;")
    assert snapshot(tmp_path) == before


@pytest.mark.parametrize(
    ("keys", "value"),
    [
        ("exits.east", "manor/vault"),
        ("exits.north", "manor/vault"),
        ("exits.north", None),
        ("exits.north.door", "gate"),
        ("exits.up", Typed('{ to = "field", door = "hatch", key = "manor/key" }')),
        ("items", ["manor/key"]),
        ("items", ["crate"]),
        ("npcs", ["manor/groom"]),
        ("like", "manor/tower"),
        ("script", "../manor/a.moge"),
        ("script", "..\\a.moge"),
        ("pdl", "../manor/a.pdl"),
    ],
)
def test_a_confined_builder_changes_no_tie_to_another_zone(tmp_path, keys, value):
    crate = thing("crate", 'container = true\nitems = ["manor/key"]')
    editor = editor_on(
        tmp_path,
        {
            "manor/a.moge": "",
            "a.moge": "",
            "manor/a.pdl": "function pdl_main() {}",
            "farm/items/crate.toml": crate,
        },
    )
    with pytest.raises(Forbidden, match="only in farm"):
        set_key(editor, keys, value, BOB)
    assert set_key(editor, keys, value, ANN).changes


def test_a_confined_builder_cannot_lose_or_widen_the_record(tmp_path):
    def record():
        assert (
            editor.linked.definition.zones["farm"].confined_to
            == load_world(tmp_path).zones["farm"].confined_to
        )
        return editor.linked.definition.zones["farm"].confined_to

    editor, file = editor_on(tmp_path), "farm/zone.toml"
    assert set_key(editor, "name", "Both", Author("Cy", frozenset({"farm", "manor"}))).confined.keys() == {
        "farm"
    }
    assert record() == {"farm", "manor"}
    set_key(editor, "name", "Mine", BOB)
    editor.undo(BOB)
    assert record() == {"farm"}
    for value in ([], ["farm", "manor"], "manor", False):
        with pytest.raises(Forbidden):
            set_key(editor, "confined_to", value, BOB, file)
    set_key(editor, "confined_to", None, BOB, file)
    for author in (BOB, ANN):
        save(editor, author, file, 'name = "Farm"\n')
        save(editor, author, file, None)
        assert record() == {"farm"}
    set_key(editor, "confined_to", [], ANN, file)
    assert record() is None
    set_key(editor, "confined_to", ["farm"], ANN, file)
    editor.undo(ANN)
    assert record() == {"farm"}


def test_a_record_that_is_not_yet_in_play_comes_with_the_code(tmp_path):
    editor = editor_on(tmp_path)
    write(tmp_path, {"farm/zone.toml": 'confined_to = ["farm"]'})
    set_key(editor, "commands.wave", "1;", BOB)
    assert editor.linked.definition.rooms["farm/field"].behaviour.confined_to == {"farm"}


def test_a_faulty_zone_file_stops_a_confined_builder_and_can_be_replaced(tmp_path):
    editor = editor_on(tmp_path)
    write(tmp_path, {"farm/zone.toml": "confined_to = ["})
    with pytest.raises(EditRefused, match=r"farm/zone\.toml:1"):
        set_key(editor, "commands.wave", "1;", BOB)
    assert save(editor, ANN, "farm/zone.toml", 'confined_to = ["farm"]').changes


def test_the_builder_of_a_zone_called_help_writes_no_pages(tmp_path):
    editor, author = editor_on(tmp_path), Author("Cy", frozenset({"help"}))
    save(editor, ANN, "help/tides.md", "Twice a day.")
    save(editor, author, "help/desk.toml", room("Desk"))
    with pytest.raises(Forbidden):
        save(editor, author, "help/tides.md", "Never.")
    assert editor.linked.definition.help_pages == {"tides": "Twice a day."}


def test_limits_of_a_confined_builder(tmp_path, monkeypatch):
    editor = editor_on(tmp_path)
    save(editor, BOB, "farm/items/pea.toml", thing("pea"))
    save(editor, BOB, "farm/items/pod.toml", thing("pod", f"container = true\nitems = {['pea'] * 400}"))
    with pytest.raises(EditRefused, match="20,000 things"):
        set_key(editor, "items", ["pod"] * 50, BOB)
    with pytest.raises(EditRefused, match="1,048,576 bytes"):
        save(editor, BOB, "farm/a.moge", " " * 2**20 + "\n")
    monkeypatch.setattr(confinement, "MOST_FILES", 4)
    for name in ("farm/a.moge", "farm/a.play"):
        with pytest.raises(EditRefused, match="4 files"):
            save(editor, BOB, name, "\n")


def test_a_confined_builder_cannot_take_over_another_zones_vnum(tmp_path):
    editor = editor_on(tmp_path, {"manor/vault.toml": "vnum = 77\n" + room("Vault"), FIELD: room("Field")})
    with pytest.raises(Forbidden, match="Another zone's room has the vnum 77"):
        save(editor, BOB, FIELD, "vnum = 77\n" + room("Field"))
    assert editor.linked.definition.address_of_vnum("room", "77", "town") == "manor/vault"
    assert save(editor, BOB, "farm/items/hoe.toml", "vnum = 77\n" + thing("hoe")).changes
    assert save(editor, ANN, FIELD, "vnum = 77\n" + room("Field")).changes
    assert save(editor, BOB, FIELD, "vnum = 77\n" + room("Meadow")).changes


@pytest.mark.parametrize("key", ['like = "vault"', 'like = "manor/vaul"', 'script = "trap.moge"'])
def test_a_refusal_suggests_only_what_its_author_can_use(tmp_path, key):
    editor = editor_on(
        tmp_path, {"manor/vault.toml": room("Vault"), "manor/trap.moge": "", FIELD: room("Field")}
    )
    for author in (ANN, BOB):
        with pytest.raises(EditRefused, match="there is no") as refused:
            save(editor, author, FIELD, f"{key}\n{room('Field')}")
        assert ("Did you mean" in str(refused.value)) == (author is ANN)
