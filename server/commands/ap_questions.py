"""The commands that answer a program's question."""

from server.commands.context import Context
from server.commands.table import command
from server.scripting.ap.runner import ApRunner
from server.world.entities import Player
from server.world.refusal import Refusal


@command("Programs", "yes", reach="typed")
def yes(ctx: Context[Player], runner: ApRunner) -> None:
    """Answers your program's question."""
    _answer(runner, True)


@command("Programs", "no", reach="typed")
def no(ctx: Context[Player], runner: ApRunner) -> None:
    """Answers your program's question."""
    _answer(runner, False)


def _answer(runner: ApRunner, answer: bool) -> None:
    if not runner.is_asking:
        raise Refusal("Your program has asked you nothing. To talk, type: say WORDS")
    if not runner.edit().answer(answer):
        raise Refusal("Your event program is still running. Answer again when it has ended.")
