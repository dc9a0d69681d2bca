"""The shipped world: its transcripts, and what must hold for every room."""

import re
from collections import deque

from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD
from server.content.loading import load_world
from server.content.reading import transcripts_in
from tests.support.harness import Harness

PLAN = load_world(SHIPPED_WORLD)


def test_transcripts(capsys):
    status, printed = main(["test", str(SHIPPED_WORLD)]), capsys.readouterr().out
    assert status == 0 and printed.endswith(f": {len(transcripts_in(SHIPPED_WORLD))} passed, 0 failed\n"), (
        printed
    )


def reached_from(address, through_locks):
    reached, waiting = {address}, deque([address])
    while waiting:
        for exit in PLAN.rooms[waiting.popleft()].exits.values():
            if exit.to not in reached and (through_locks or not (exit.door and exit.door.key)):
                reached.add(exit.to)
                waiting.append(exit.to)
    return reached


def test_every_room_can_be_reached_and_left_without_a_key():
    assert reached_from(PLAN.start, through_locks=True) == set(PLAN.rooms)
    assert [address for address in PLAN.rooms if PLAN.start not in reached_from(address, False)] == []


def test_every_room_has_a_hint_and_details_that_its_description_names(tmp_path):
    harness = Harness(tmp_path, rooms=SHIPPED_WORLD)
    ann = harness.join(role="builder")
    ann.type("skip", "ap guides off")
    for address, room in PLAN.rooms.items():
        ann.type(f"@teleport {address}")
        assert "Unknown" not in ann.type("hint") + ann.type("score"), address
        words = set(re.findall(r"[a-z]+", room.description.lower()))
        assert room.details and all(words & set(detail.keywords) for detail in room.details), address


def test_nothing_fails_in_two_days_alone(tmp_path, caplog):
    harness = Harness(tmp_path, rooms=SHIPPED_WORLD)
    harness.wait(2 * PLAN.day_seconds)
    assert not caplog.records and not [each for each in harness.game.scripts.scheduler if each.error]


def test_the_prices_that_programs_read_are_the_bakers(tmp_path):
    ann = Harness(tmp_path, rooms=SHIPPED_WORLD).join()
    listed = re.findall(r"(\w+) +(\d+) pence\n", ann.type("skip", "west", "list"))
    assert len(listed) == 2
    for ware, price in listed:
        assert f"{ware}_price = {price}" in ann.shown(f"v({ware}_price)")


def test_a_program_can_ask_for_the_score(tmp_path):
    answer = Harness(tmp_path, rooms=SHIPPED_WORLD).join().type("skip", "ap M(score)", wait=1)
    assert "The town clock needs" in answer and "Program finished." in answer
