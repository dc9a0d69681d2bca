"""A game that was played in the shipped world of release 0.1 goes on in today's.

played_in_0.1.sqlite was saved by that release, which was then killed:

- Ann, a builder, sorted 300 herrings, went shopping, got the keeper's key, beat the crab and wound the clock.
- Bob got as far as Pip's lesson on choices, bought the keeper's pie, won the crane's cog and logged out.
- Cyd was recording the way back to the bakery, in Pip's last lesson, and had walked to the beach.
- Dee was fighting the crab.
"""

import shutil
from pathlib import Path

import pytest

from server.cli.settings import SHIPPED_WORLD
from tests.support.harness import Harness

RELEASED_WORLD = Path(__file__).parents[1] / "proofs/releases/0.1/shipped"


def opened_in(rooms, folder):
    shutil.copy(Path(__file__).parent / "played_in_0.1.sqlite", folder / "game.db")
    harness = Harness(folder, rooms=rooms)
    harness.crash(down_for=2000)
    return harness


@pytest.fixture
def harness(tmp_path, caplog):
    yield opened_in(SHIPPED_WORLD, tmp_path)
    assert not caplog.get_records("call")


def test_a_rich_player_keeps_everything_and_is_paid_once(harness):
    assert "You wield the boathook." in harness.join().greeting
    harness.crash()
    harness.join().play("""
        > score
        You have made the clock strike. ... tour: yours ... prism: in the conger's pool ... Coins: 292 ...
        > inventory
        You are carrying a tin lamp, a boathook..., a leather satchel, a brass key and a crab's claw.
        > light candle
        You light the tallow candle.
        > west
        The Bakery ...
        > sell claw
        You sell the crab's claw to Oda the baker for 3 pence.
        > @eval [player.coins, player.pence, zone.room("belfry").roll]
        [295, nil, ["Ann"]]
    """)


def test_an_offline_player_is_paid_meanwhile_and_finishes_a_quest(harness):
    bob = harness.join("Bob")
    assert "do if I can go up" in bob.greeting
    ann = harness.join()
    ann.type("south", '@eval player.friend = room.find("bob");')
    bob.leave()
    ann.type("@eval zone.pay(player.friend, 2);")
    harness.join("Bob").play("""
        > score
        ... crane: yours ... Coins: 3 ...
        > south
        ... Not before lunch...
        > give pie to keeper
        ... The clock keeper gives you a brass key.
    """)


def test_a_pupil_finishes_the_last_lesson(harness):
    cyd = harness.join("Cyd")
    assert "Type: ap QX" in cyd.greeting
    assert "Pip: Home again" in cyd.type("ap QX", wait=5) and cyd.room == "bakery"


def test_an_old_fight_is_over_and_a_new_one_can_start(harness):
    dee = harness.join("Dee")
    assert "crab" not in dee.type("", wait=5)
    assert "You have killed the enormous crab!" in dee.type("fight", wait=20)
    assert "Coins: 5" in dee.type("score")


def test_the_files_can_be_replaced_while_people_play(tmp_path):
    harness = opened_in(shutil.copytree(RELEASED_WORLD, tmp_path / "rooms"), tmp_path)
    ann = harness.join()
    assert "Pence: 292" in ann.type("score")
    paths = (path for path in SHIPPED_WORLD.rglob("*.*") if path.is_file())
    harness.edit({str(path.relative_to(SHIPPED_WORLD)): path.read_text() for path in paths})
    harness.wait(1)
    assert "Coins: 292" in ann.type("score")
