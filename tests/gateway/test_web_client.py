"""The web client, in real Chromium."""

import re
import signal
import socket

import pytest
from playwright.sync_api import expect

from tests.support.browser import MARKUP, ask
from tests.support.live import PASSWORD, PATIENCE, LiveServer
from tests.support.worlds import MANOR, write


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    folder = tmp_path_factory.mktemp("web")
    study = MANOR["manor/study.toml"].replace('"Study"', f"'{MARKUP}'")
    world = {
        "world.toml": MANOR["world.toml"] + "markup = true",
        "help/fire.md": "It is [bold red]<b>hot[/].",
    }
    rooms = write(folder / "rooms", MANOR | {"manor/study.toml": study} | world)
    server = LiveServer(folder, "--rooms", rooms, "--no-rate-limits")
    yield server.start()
    server.kill()


def exit_button(page, name):
    return page.get_by_role("navigation", name="Exits").get_by_role("button", name=name)


def test_a_builders_colours(visit):
    page = visit("Hue")
    ask(page, "help fire", "It is <b>hot.")
    hot = page.locator("#log .ink-red")
    expect(hot).to_have_text("<b>hot")
    expect(hot).to_have_css("font-weight", "700")
    expect(hot).to_have_css("color", "rgb(179, 41, 31)")


def test_a_visit_by_keyboard_alone(visit, server):
    page = visit()
    ask(page, "Ann", "That name is new")
    for prompt in ("New password", "The same password again"):
        expect(page.get_by_label(prompt)).to_be_focused()
        expect(page.get_by_label(prompt)).to_have_attribute("type", "password")
        ask(page, PASSWORD, "•••")
    line = page.get_by_role("textbox", name="Command")
    expect(line).to_be_focused()
    expect(page.get_by_role("heading", name="Yard")).to_be_visible()
    ask(page, "take key", "You take")
    expect(page.locator("#things")).to_have_text("an iron key")
    ask(page, f"password {PASSWORD} {PASSWORD}", "has been changed")
    page.keyboard.press("ArrowUp")
    expect(line).to_have_value("take key")
    page.keyboard.press("Escape")
    assert PASSWORD not in page.content() + page.evaluate(
        "() => JSON.stringify([sessionStorage, localStorage])"
    )

    for key in ("Shift+Tab", "Shift+Tab", "Enter"):
        page.keyboard.press(key)
    expect(exit_button(page, "east (locked)")).to_be_visible()
    expect(exit_button(page, "north")).to_be_focused()
    page.keyboard.type("l")
    expect(line).to_have_value("l")

    with socket.create_connection(("127.0.0.1", server.port)) as bob:
        bob.sendall(f"create Bob {PASSWORD}\nnorth\nsay {MARKUP}\n".encode())
        expect(page.get_by_role("log")).to_contain_text(f'Bob says, "{MARKUP}"')
    assert page.locator("main img").count() == 0


def test_names_are_links_with_menus_and_a_players_words_are_not(visit):
    page = visit("Ida")
    story, talk = page.get_by_role("log"), page.get_by_role("region", name="Talk")
    story.get_by_role("button", name="red lamp").click()
    page.get_by_role("menuitem", name="Take").click()
    expect(story).to_contain_text("You take the red lamp")
    page.get_by_role("region", name="Carrying").get_by_role("button", name="red lamp").click()
    page.get_by_role("menuitem", name="Drop").click()
    expect(story).to_contain_text("You drop the red lamp")

    ask(visit("Jon"), f"say north, tin lamp, Ida, Jon {MARKUP}", "You say")
    for pane in (story.locator(".speech"), talk):
        expect(pane).to_contain_text(MARKUP)
        expect(pane.get_by_role("button")).to_have_text(["Jon"])
    talk.get_by_role("button", name="Jon").click()
    page.get_by_role("menuitem", name="Tell").click()
    ask(page, "hello", 'You tell Jon, "hello"')

    north = story.get_by_role("button", name="north")
    north.press("Enter")
    expect(page.get_by_role("menuitem", name="Go")).to_be_focused()
    page.keyboard.press("ArrowUp")
    expect(page.get_by_role("menuitem", name="Look")).to_be_focused()
    page.keyboard.press("Escape")
    expect(north).to_be_focused()
    north.press("Space")
    page.get_by_role("menuitem", name="Go").press("Enter")
    expect(story.get_by_role("button")).to_have_text(["north", "east", "south", "west", "up"])


def test_tab_completes_commands_and_names(visit):
    visit("Mia")
    line = visit("Moe").get_by_role("textbox", name="Command")
    presses = {"invent": ["inventory "], "look gro": ["look groom "], "look m": ["look Mia", "look Moe"]}
    for typed, values in presses.items():
        line.fill(typed)
        for value in values:
            line.press("Tab")
            expect(line).to_have_value(value)
    line.fill("")
    line.press("Tab")
    expect(line).not_to_be_focused()


def test_the_editor_checks_steps_through_saves_and_runs_a_program(visit):
    page = visit("Lou")
    panel, story = page.get_by_role("region", name="Program"), page.get_by_role("log")
    field = panel.get_by_role("textbox", name="Program")
    field.fill("é" * 17_000)
    expect(panel.get_by_role("button", name="Line 1")).to_contain_text("16,384 characters")
    field.fill('show "😀"\nrepaet 2 times:')
    expect(panel.locator(".fault")).to_have_text("repaet")
    expect(panel.get_by_role("button", name="Line 2")).to_contain_text("repeat")
    field.fill('show "😀"\nrepeat 2 times:')
    field.press("Enter")
    page.keyboard.insert_text('say "{word}"')
    expect(field).to_have_value('show "😀"\nrepeat 2 times:\n  say "{word}"')
    expect(panel.locator(".number")).to_have_text("2")
    expect(field).to_have_attribute("aria-invalid", "false")

    panel.get_by_role("textbox", name="Name to save").fill("chant with word")
    panel.get_by_role("button", name="Save").click()
    panel.get_by_role("textbox", name="word").fill(f"{{hi}}, north {MARKUP}")
    panel.get_by_role("button", name="Run chant").click()
    expect(story.locator(".speech")).to_have_text([f'You say, "{{hi}}, north {MARKUP}"'] * 2)

    field.fill('show "😀"\nnorth\nsouth\n')
    for step in ("north", "south"):
        panel.get_by_role("button", name="Step", exact=True).click()
        expect(panel.locator(".has-current")).to_have_text(step)
    page.reload()
    expect(panel.locator(".has-current")).to_have_text("south")
    panel.get_by_role("button", name="Resume").click()
    expect(story).to_contain_text("About Yard")
    expect(panel.locator(".has-current")).to_have_count(0)


def test_the_panel_shows_a_silent_program_being_consumed(visit):
    page = visit("Cat")
    ask(page, "ap 9000(+(1)w(30))@(Done?)(F)", "ap 9000")
    panel = page.get_by_role("region", name="Program")
    expect(panel.locator("#earlier div")).to_have_count(3)
    counts = [
        int(re.search(r"(\d+)\(\+", text)[1]) for text in panel.locator("#earlier div").all_inner_texts()
    ]
    assert counts == sorted(set(counts), reverse=True)
    panel.get_by_role("button", name="Pause").click()
    expect(panel).to_contain_text("paused")
    ask(page, "ap @(Onward?)(F)", "Onward? (yes or no)")
    panel.get_by_role("button", name="Yes").click()
    expect(page.get_by_role("log")).to_contain_text("About Hall")
    expect(panel).to_contain_text("idle")


def test_the_map_grows_and_a_click_on_it_walks(visit):
    page = visit("Dan")
    exit_button(page, "north").click()
    exit_button(page, "west").click()
    drawing = page.get_by_role("img", name=f"You are in {MARKUP}. east: Hall.")
    expect(drawing.locator(".room")).to_have_count(3)
    drawing.locator(".room", has_text="Yard").click()
    expect(page.get_by_role("img", name="You are in Yard. north: Hall.")).to_be_visible()
    ask(page, "map", "Yard: here.")
    expect(page.locator("#log .art")).to_have_attribute("aria-hidden", "true")
    assert page.locator("main img, aside img").count() == 0


def test_a_phone_and_its_scrollback(visit):
    page = visit("Eve", viewport={"width": 320, "height": 568}, is_mobile=True, has_touch=True)
    ask(page, f"ap 60t({'x' * 90})", "Program finished.")
    expect(page.get_by_text("Program finished.")).to_be_in_viewport()
    assert (
        page.evaluate(
            "() => Math.max(...[...document.querySelectorAll('html, #scroller')].map(e => e.scrollWidth))"
        )
        <= 320
    )
    expect(page.get_by_role("button", name="Send")).to_be_in_viewport(ratio=1)
    assert exit_button(page, "north").bounding_box()["height"] >= 44
    exit_button(page, "north").tap()
    expect(page.get_by_text("About Hall.")).to_be_in_viewport()

    page.get_by_role("textbox", name="Command").press("PageUp")
    ask(visit("Fay"), "tell eve psst", "You tell")
    expect(page.get_by_role("button", name="New text")).to_be_visible()
    expect(page.get_by_role("log").get_by_text("tells you")).not_to_be_in_viewport()
    page.get_by_role("button", name="New text").tap()
    expect(page.get_by_role("log").get_by_text("tells you")).to_be_in_viewport()
    page.get_by_role("button", name=re.compile("Talk ?1")).tap()
    expect(page.get_by_role("region", name="Talk").get_by_text("psst")).to_be_in_viewport()
    page.get_by_role("button", name="Carrying").tap()
    expect(page.get_by_role("region", name="Carrying")).to_be_in_viewport(ratio=1)
    expect(page.get_by_role("region", name="Talk")).to_be_hidden()
    page.get_by_role("textbox", name="Command").focus()
    ask(page, "help ap letters", "go forward")
    expect(page.get_by_text("go forward, back")).to_be_in_viewport(ratio=1)


def test_a_long_paste_is_all_sent_and_the_scrollback_stays_bounded_and_at_its_end(visit):
    page = visit("Hal")
    paste = """(line, text) => {
        const clipboardData = new DataTransfer();
        clipboardData.setData("text", text);
        line.dispatchEvent(new ClipboardEvent("paste", {clipboardData, cancelable: true}));
    }"""
    line = page.locator("#line")
    line.evaluate(paste, "look\r\n" * 1000 + "say done\nunfinished")
    expect(page.locator("#log .speech")).to_be_in_viewport()
    expect(line).to_have_value("unfinished")
    assert 5000 <= page.locator("#log > *").count() <= 5250


def test_it_comes_back_after_a_restart_or_a_reload_but_not_after_quit(visit, server):
    page = visit("Gus")
    ask(page, "north", "About Hall")
    server.process.send_signal(signal.SIGTERM)
    expect(page.get_by_role("status")).to_have_text("Reconnecting…")
    assert server.process.wait(PATIENCE) == 0 and "Traceback" not in server.log
    server.flags += ["--web-port", str(server.port_of("http"))]
    server.start()
    page.evaluate("() => dispatchEvent(new Event('online'))")  # which cuts the wait short
    expect(page.get_by_role("heading", name="Hall")).to_have_count(2)
    page.reload()
    expect(page.get_by_role("heading", name="Hall")).to_have_count(1)
    ask(page, "quit", "Goodbye")
    expect(page.get_by_role("status")).to_have_text("Disconnected")
    page.get_by_role("button", name="Connect again").click()
    expect(page.get_by_role("textbox", name="Name")).to_be_focused()


@pytest.mark.parametrize(("name", "verb", "style"), [("Sayer", "say", "speech"), ("Mime", "emote", "quoted")])
def test_later_rows_of_a_players_words_are_indented(visit, name, verb, style):
    page = visit(name, viewport={"width": 400, "height": 700})
    page.keyboard.insert_text(f"{verb} hangs" + " Root waves." * 20)
    page.keyboard.press("Enter")
    first, *later = page.locator(f"#log .{style}", has_text="hangs").evaluate(
        """line => {
            const range = new Range();
            range.selectNodeContents(line);
            return [...range.getClientRects()].map(row => row.left);
        }"""
    )
    assert len(later) > 2 and min(later) > first + 10
