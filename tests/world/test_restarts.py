"""What play changed is there after a crash, also when the files have been edited meanwhile."""

import pytest

from db.rows import AvatarRow
from tests.support.worlds import MANOR, room, thing


def test_things_doors_places_and_macros_survive(harness, ann):
    ann.type("ap save m i", "ap save gone i", "ap delete gone")
    ann.type(
        "ap M(open chest)M(take coin)M(take all)M(give red groom)FM(unlock e)M(drop tin)LM(take bag)K(t)"
    )
    ann.type("put coin in bag", "close bag")
    looks = ["i", "look", "look bag", "ap", "ap list", "e", "s", "look chest", "look groom"]
    harness.commit()
    saved = list(harness.changes)
    before = [ann.type(line) for line in looks]
    harness.changes = saved
    harness.crash()
    ann = harness.join()
    assert [ann.type(line) for line in looks] == before
    assert ann.type("goto study").startswith("Walking to Study with: ap FL")


@pytest.mark.parametrize("leave", ["crash", "logout"])
def test_a_program_goes_on_at_the_next_login_and_not_before(paced, leave):
    ann = paced.join()
    ann.type("ap on m^i", "ap s(7)S(n)T3(FB)w(60000)@(Done?)(Qv(reg)v(cnt)v(n))", wait=0.5)

    def come_back(seconds):
        if leave == "crash":
            paced.crash(down_for=seconds)
        else:
            ann.leave()
            paced.wait(seconds)
        return paced.join()

    ann = come_back(100)
    assert "Your program goes on.\nHall" in ann.greeting
    paced.wait(10)
    ann = come_back(30)
    paced.wait(20)
    assert "Done?" not in ann.heard()
    paced.wait(2)
    assert ann.heard() == "Done? (yes or no)"
    ann = come_back(1)
    assert ann.greeting.endswith("Done? (yes or no)")
    assert ann.type("yes") == "reg = FBFBFB\ncnt = 6\nn = 7\nProgram finished."


def test_a_paused_program_stays_paused(harness, ann):
    ann.type("ap K(f)f")
    harness.crash()
    ann = harness.join()
    assert "Your program is paused" in ann.greeting
    ann.type("north", "ap resume")
    assert ann.room == "study"


def test_a_count_that_was_shown_is_never_shown_smaller(harness, ann):
    ann.type("ap *i", wait=0.3)
    shown = int(ann.type("ap").split("cnt = ")[1].split()[0])
    harness.crash()
    assert harness.game.programs.of(harness.join().player).state.cnt >= shown


def test_a_huge_count_takes_no_more_room_than_its_digits(paced):
    ann = paced.join()
    sizes = [
        len(ann.type(f"ap w(500){count}f") + paced.game.programs.of(ann.player).row().state)
        for count in (2, 10**9)
    ]
    assert sizes[1] - sizes[0] == 9


def test_a_move_stores_one_narrow_row_and_talk_stores_none(harness, ann):
    ann.type("n", "s")
    harness.changes.clear()
    ann.type("look", "say hi", "n")
    assert harness.changes == [AvatarRow("ann", "manor/hall", 0, 0, "north")]


def test_a_deleted_room_sends_its_sleeper_to_the_start_and_keeps_what_lay_there(harness, ann):
    ann.type("take key", "s", "drop key")
    harness.crash(
        {"farm/field.toml": None, "manor/yard.toml": MANOR["manor/yard.toml"].replace("farm/field", "hall")}
    )
    ann = harness.join()
    assert "no longer exists" in ann.greeting and ann.room == "yard" and "key" not in ann.greeting
    harness.crash(MANOR)
    assert "an iron key" in harness.join().greeting


def test_a_deleted_item_returns_with_its_file_and_takes_back_what_it_held(harness, ann):
    ann.type("take lamp", "n", "w", "take bag", "put lamp in bag")
    harness.crash({"manor/items/bag.toml": None, "manor/study.toml": room("Study", east="hall")})
    ann = harness.join()
    assert "no longer exists: bag" in ann.greeting
    assert ann.type("i") == "You are carrying a tin lamp."
    harness.crash(MANOR)
    ann = harness.join()
    assert ann.type("i") == "You are carrying a bag." and "tin lamp" in ann.type("look in bag")
    assert "You see a bag." in ann.greeting


def test_an_edit_changes_the_text_and_duplicates_nothing(harness, ann):
    ann.type("take key", "n", "unlock e", "open e", "drop key")
    yard = MANOR["manor/yard.toml"].replace('"lamp", "red_lamp", "chest", "key"', '"key", "coin"')
    hall = MANOR["manor/hall.toml"].replace("About Hall", "Repainted")
    harness.crash(
        {"manor/yard.toml": yard, "manor/hall.toml": hall, "manor/items/key.toml": thing("steel key")}
    )
    harness.join().play("""
        > look
        Hall Repainted. You see a steel key. Exits: north, east, south, west, up.
        > south
        Yard About Yard. You see a coin. A groom is here...
    """)


@pytest.mark.logs_errors
@pytest.mark.parametrize(
    ("old", "new"), [("}", ""), ('"wake_at":null', '"wake_at":"x"'), ('"held":""', '"held":"("')]
)
def test_a_damaged_program_does_not_lock_its_player_out(harness, ann, old, new):
    ann.leave()
    saved = ann.harness.game.programs.saved
    saved["ann"] = saved["ann"].replace(old, new)
    assert "damaged" in harness.join().greeting
