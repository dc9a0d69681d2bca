import pytest

from server.commands.context import Context
from server.commands.table import CommandTable, command
from server.world.entities import Player


class Bell:
    sound = "Dong."


@command("Things", "ring")
def ring(ctx: Context[Player], bell: Bell) -> None:
    """Rings the bell."""
    ctx.tell(f"{bell.sound} {ctx.args}")


@ring.subcommand("softly")
def ring_softly(ctx: Context[Player]) -> None:
    ctx.tell(f"ding {ctx.args}")


def test_a_command_is_given_the_parts_that_it_asks_for(harness, ann):
    table = CommandTable([ring], harness.game.roles)
    table.provide(Bell())
    table.bind()
    for args in ("twice", "SOFTLY once"):
        table.run(ring, Context(harness.world, ann.player, args, ring.usage, "ring", None, None))
    assert ann.heard() == "Dong. twice\nding once"


def test_a_part_that_is_not_provided_stops_the_start(harness):
    with pytest.raises(TypeError, match="the command ring asks for Bell"):
        CommandTable([ring], harness.game.roles).bind()
