"""Titles, being away, `finger`, news, reports, and the commands that say how one stands."""

import pytest

from server.social import feedback
from tests.support.worlds import MANOR


def test_a_title_and_the_last_logout_are_stored(harness, ann, bob):
    assert ann.type("who") == "2 players online: Ann, Bob."
    ann.type("title the Badminton  Queen"), ann.leave()
    harness.crash(down_for=7200)
    assert (
        harness.join("Bob").type("finger ann") == "Ann the Badminton Queen\nAnn last logged out 2 hours ago."
    )
    assert harness.join().type("title clear") == "You are listed as: Ann"


@pytest.mark.parametrize(
    "title", ["(admin)", "the ADMIN", "a d m i n", "the \u0430dmin", "adm1n", "x, Cy", 'says "hi"', "a" * 41]
)
def test_a_title_cannot_pass_for_staff_or_for_another_line(ann, title):
    assert "listed" not in ann.type(f"title {title}")
    assert ann.type("who") == "1 player online: Ann."


def test_away_until_back_or_gone(harness, ann, bob):
    ann.type("afk tea")
    assert bob.type("who") == "2 players online: Ann (afk), Bob."
    assert bob.type("tell ann hi") == 'You tell Ann, "hi"\nAnn is away from the keyboard: "tea"'
    assert ann.type("afk") == "You are back at the keyboard."
    ann.type("afk"), ann.leave()
    assert "afk" not in harness.join().type("who")


def test_ignoring_and_muting_hide_what_was_written_before(harness, ann, bob):
    ann.type("title the Rude", "afk rude words")
    plain = "Ann (afk)\nAnn is away from the keyboard."
    assert bob.type("ignore ann", "finger ann") == plain
    assert "Rude" in bob.type("unignore ann", "who")
    harness.game.sanctions.impose("mute", "ann", None, "")
    assert bob.type("finger ann") == plain
    assert {ann.type(line) for line in ("title x", "afk x", "bug x")} == {"You are muted."}


def test_news_is_announced_until_it_is_read(harness, ann):
    assert ann.type("motd") == "There is no news." and "news" not in ann.greeting
    harness.edit({"help/news.md": "Be kind."})
    root = harness.join("Root", "admin")
    root.type("@news add The mill is open.")
    assert ann.heard().endswith("News from Root: The mill is open.")
    harness.crash(down_for=60)
    ann = harness.join()
    assert "There is news." in ann.greeting
    assert ann.type("news") == "Be kind.\n1. Root, 1 minute ago: The mill is open."
    ann.leave()
    assert "news" not in harness.join().greeting
    assert harness.join("Root").type("@news remove 1", "news") == "Be kind."


def test_reports_reach_the_builders_of_their_zone(harness, ann, monkeypatch):
    ann.type("typo wel; then well", "south", "idea cows")
    monkeypatch.setattr(feedback, "MOST_FROM_ONE", 2)
    assert "Staff must clear" in ann.type("bug third") and "Unknown" in ann.type("@reports")
    harness.crash()
    root, cy = harness.join("Root", "admin"), harness.join("Cy")
    root.type("@role cy builder farm")
    assert cy.type("@reports").splitlines()[:-1] == ["2. idea in farm/field, from Ann 0 seconds ago: cows"]
    assert "no report '1'" in cy.type("@reports clear 1")
    assert cy.type("@reports clear all") == "You clear 1 report."
    assert root.type("@reports").splitlines()[:-1] == [
        "1. typo in manor/yard, from Ann 0 seconds ago: wel; then well"
    ]


def test_score_shows_the_figures_that_other_parts_add(harness, ann):
    harness.world.hooks.figures["max_health"] = lambda player: 1200
    assert ann.type("take key", "north", "score").splitlines() == [
        "Ann",
        "  Rooms visited: 2",
        "  Things carried: 1",
        "  Posture: standing",
        "  Max health: 1,200",
    ]


def test_where_names_no_room_that_one_has_not_visited(ann, bob):
    bob.type("north")
    assert ann.type("where") == "You are here: Yard, in manor."
    assert "nowhere that you know of" in ann.type("where bob")
    assert ann.type("north", "south", "where is bob") == "Bob: Hall"


def test_time_follows_the_worlds_day(harness, ann):
    harness.edit({"world.toml": MANOR["world.toml"] + "day = 1440"})
    assert ann.type("time") == "It is morning here: 10:40. Real time: 13:46 UTC."


def test_recall_exists_only_where_it_is_turned_on(harness, ann):
    assert "Unknown command" in ann.type("north", "recall") and "recall" not in ann.type("help")
    for value, place in ("true", "yard"), ('"manor/tower"', "tower"):
        harness.edit({"world.toml": MANOR["world.toml"] + f"recall = {value}"})
        ann.type("recall")
        assert ann.room == place
    for value, fault in ('"manor/towr"', "there is no room"), ("3", "must be true, false, or"):
        harness.edit({"world.toml": MANOR["world.toml"] + f"recall = {value}"})
        assert fault in harness.live_folder.faults[0].message


def test_renaming_and_deleting_leave_no_trace_of_the_old_name(harness, ann, bob):
    bob.type("title the Bold", "bug a hole", "nofollow"), bob.leave()
    root = harness.join("Root", "admin")
    harness.game.accounts.rename(bob.player, "Rob")
    assert "Rob the Bold" in root.type("finger rob") and "from Rob" in root.type("@reports")
    harness.game.accounts.delete(harness.world.players["rob"])
    assert root.type("@reports") == "There are no reports."
    assert harness.join("Rob").type("title") == "You are listed as: Rob"
