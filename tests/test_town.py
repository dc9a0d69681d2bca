"""The shipped town."""

import pytest

from server.cli.settings import SHIPPED_WORLD
from server.world.routes import find_route
from tests.support.stage import Stage


@pytest.fixture
def ann(tmp_path):
    return Stage(tmp_path, rooms=SHIPPED_WORLD).join()


def test_the_clues_lead_to_the_belfry(ann):
    ann.play("""
        > ap 2FM(look plate)2BRM(look painting)L2BM(open box)M(take key)
        ... TRY THE INN. ... tackle box by his boot. ... You take the brass key from the tackle box. ...
        > goto yard
        ...
        > ap M(use key)M(open oak)FM(up)M(use bell)M(rope)
        ... The Belfry ... top of the town ... You swing the clapper. ... Market Square ... Program finished.
    """)


def test_with_the_key_every_room_can_be_reached_and_left(ann):
    ann.type("ap 2BM(open box)M(take key)")
    world = ann.stage.world
    for room in world.rooms.values():
        for ann.player.room, goal in ((world.start, room), (room, world.start)):
            assert find_route(ann.player, goal) is not None, room.address
