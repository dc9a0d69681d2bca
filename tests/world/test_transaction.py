import pytest

from server.actions import speech
from server.world.refusal import Refusal
from server.world.transaction import transact

ECHO = {"yard": 'join who.say(text) { tell("echo: " + text); }'}


def speak_and_then(error, world, player):
    player.facing = "west"
    speech.say(world, player, "hello")
    if error:
        raise error


def test_work_that_succeeds_has_its_events_answered(build):
    harness = build(ECHO)
    ann = harness.join()
    assert transact(harness.world, "a test", speak_and_then, None, harness.world, ann.player)
    assert (ann.heard(), ann.player.facing) == ('You say, "hello"\necho: hello', "west")


@pytest.mark.logs_errors
@pytest.mark.parametrize(
    ("error", "logged"), [(Refusal("No."), []), (KeyError(), ["a test met a fault in the server"])]
)
def test_work_that_fails_leaves_only_its_report(build, caplog, error, logged):
    harness = build(ECHO)
    ann, world = harness.join(), harness.world

    def report(raised):
        world.tell(ann.player, type(raised).__name__)

    assert not transact(
        world, "a test", speak_and_then, error, world, ann.player, expected=(Refusal,), on_failure=report
    )
    assert harness.commit() == []
    assert (ann.heard(), ann.player.facing, caplog.messages) == (type(error).__name__, "north", logged)
