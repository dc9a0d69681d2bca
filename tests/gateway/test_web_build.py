"""The page /build, in real Chromium."""

import re
import zipfile

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, ask
from tests.support.live import LiveServer
from tests.support.worlds import MANOR, write


@pytest.fixture
def server(tmp_path):
    study = MANOR["manor/study.toml"].replace('"Study"', f"'{MARKUP}'")
    rooms = write(
        tmp_path / "rooms",
        MANOR | {"manor/study.toml": study, "world.toml": MANOR["world.toml"] + "homes = true"},
    )
    server = LiveServer(tmp_path, "--rooms", rooms, "--no-rate-limits")
    yield server.start()
    server.kill()


@pytest.fixture
def page(visit, server):
    """An admin's page, with the yard's file open."""
    page = visit("Ann", "/build/")
    expect(page.locator("#report")).to_contain_text("Type 'home'")
    ask(page, re.search(r"claim \w+", server.log)[0], "admin")
    expect(page.locator("#file-name")).to_have_text("manor/yard.toml")
    return page


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def retype(page, old, new):
    field = page.get_by_label("Text of the file")
    assert old in field.input_value()
    field.fill(field.input_value().replace(old, new))


def test_typing_saving_digging_and_downloading(page, server):
    button(page, MARKUP).click()  # on the map
    expect(page.locator("#file-name")).to_have_text("manor/study.toml")
    expect(page.locator(".code .string").first).to_contain_text(MARKUP)
    retype(page, '"hall"', '"hal"')
    expect(page.locator(".faults")).to_contain_text("there is no room 'hal'. Did you mean 'hall'?")
    page.keyboard.press("Control+s")
    expect(page.locator("#report")).to_contain_text("nothing was written")
    retype(page, '"hal"', '"hall" # 😀')
    page.keyboard.press("Control+s")
    expect(page.locator("#file-state")).to_have_text("Saved")

    button(page, f"Dig north from {MARKUP}").click()
    page.keyboard.insert_text("Map Room")
    page.keyboard.press("Enter")
    expect(page.locator("#map .here")).to_have_attribute("data-address", "manor/map_room")
    button(page, "Go there").click()
    expect(page.get_by_role("log")).to_contain_text("It has not been described yet.")
    assert page.locator("img").count() == 1  # the icon

    with page.expect_download() as download:
        button(page, "Download").click()
    with zipfile.ZipFile(download.value.path()) as archive:
        study = archive.read("manor/study.toml")
    assert "# 😀".encode() in study and study == (server.folder / "rooms/manor/study.toml").read_bytes()


def test_typing_outlasts_a_crash_a_reload_and_someone_elses_edit(page, server):
    yard = server.folder / "rooms/manor/yard.toml"
    retype(page, "Deep.", "Very deep.")
    server.kill()
    expect(page.get_by_role("status")).to_have_text("Reconnecting…")
    retype(page, "price = 4.0", "price = 5")
    theirs = yard.read_text().replace("size = [3, 4]", "size = [5, 5]").replace("4.0", "6")
    yard.write_text(theirs)
    server.flags += ["--web-port", str(server.port_of("http"))]
    server.start()
    page.reload()
    expect(page.locator("#conflict")).to_be_visible()
    button(page, "Save").click()
    expect(page.locator("#report")).to_contain_text("Someone has changed manor/yard.toml")
    button(page, "Merge with mine").click()
    button(page, "Save").click()
    expect(page.locator("#report")).to_contain_text("Choose between your lines and theirs")
    assert yard.read_text() == theirs
    retype(page, "<<<<<<< yours\nprice = 5\n=======\nprice = 6\n>>>>>>> theirs", "price = 7")
    button(page, "Save").click()
    expect(page.locator("#file-state")).to_have_text("Saved")
    assert yard.read_text() == theirs.replace("Deep.", "Very deep.").replace("= 6", "= 7")


def test_a_phone_shows_one_pane_at_a_time(page, server):
    page.set_viewport_size({"width": 360, "height": 700})
    button(page, "Files").click()
    expect(page.locator("#map")).to_be_hidden()
    button(page, "New file").click()
    page.get_by_label("Name in this zone").fill("../bell.moge")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog")).to_contain_text("cannot be a file's name")
    page.get_by_label("Name in this zone").fill("Bell.moge")
    page.keyboard.press("Enter")
    expect(page.get_by_label("Text of the file")).to_be_focused()
    page.keyboard.insert_text("rung = 0;")
    button(page, "Save").click()
    expect(page.locator("#report")).to_have_text("You wrote manor/bell.moge.")
    assert page.evaluate("() => document.documentElement.scrollWidth") == 360
    button(page, "Undo last write").click()
    expect(page.locator("#report")).to_contain_text("You took back")
    assert not (server.folder / "rooms/manor/bell.moge").exists()


def test_a_player_builds_their_home(visit):
    page = visit("Bob")
    ask(page, "home", "Four bare walls")
    page.get_by_role("link", name="Build").click()  # and the login goes along
    expect(page.locator("#file-name")).to_have_text("~1/entrance.toml")
    retype(page, 'ideas."', 'ideas."\nitems = ["manor/lamp"]')
    expect(page.locator(".faults")).to_have_text("Line 3: there is no item 'manor/lamp'.")
    retype(page, 'ideas."\nitems = ["manor/lamp"]', 'paint."')
    button(page, "Save").click()
    button(page, "Dig east from Bob's Home").click()
    page.keyboard.insert_text("Shed")
    page.keyboard.press("Enter")
    expect(page.locator("#map .here")).to_have_attribute("data-address", "~1/shed")
    button(page, "Go home").click()
    expect(page.get_by_role("log")).to_contain_text("wait for paint.")
    with page.expect_download() as download:
        button(page, "Download").click()
    assert download.value.suggested_filename == "home.zip"
    assert {"world.toml", "home/shed.toml"} <= set(zipfile.ZipFile(download.value.path()).namelist())


def test_merging(visit):
    cases = [  # the base, mine, theirs and the result, with a letter for each line
        ("abcde", "aXcde", "abcYe", "aXcYe"),
        ("abcde", "bcde", "abcdeY", "bcdeY"),
        ("abc", "aXc", "aXc", "aXc"),
        ("abc", "aXc", "abYc", "aXYc"),
        ("abc", "aXc", "ac", "a<X=>c"),
        ("ab", "abX", "abY", "ab<X=Y>"),
        ("abcdefg", "XbcdYfZ", "abQdefg", "XbQdYfZ"),
    ]
    merged = visit().evaluate(
        """async (cases) => {
            const { merge } = await import("./merge.js");
            return cases.map((texts) => merge(...texts.map((text) => [...text].join("\\n"))));
        }""",
        cases,
    )
    assert ["".join(line[0] for line in text.split("\n")) for text in merged] == [each[3] for each in cases]
