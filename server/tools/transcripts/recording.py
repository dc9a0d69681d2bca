"""Writes the game's answers into a transcript, for `interspace test --record`."""

from itertools import zip_longest

from server.tools.transcripts.driver import TIMEOUT
from server.tools.transcripts.local_driver import LocalDriver
from server.tools.transcripts.parser import DEFAULT_PLAYER, Step
from server.tools.transcripts.runner import TranscriptRunner


def record(file: str, text: str, steps: list[Step], driver: LocalDriver) -> str:
    """Plays the steps, and returns `text` with the game's answers added. Raises FileFaults.

    Answers are added after each `>` or `wait` that is not already followed by a `<` or a `!`.
    """
    runner, lines = TranscriptRunner(file, driver), text.split("\n")
    player = DEFAULT_PLAYER
    for step, following in zip_longest(steps, steps[1:]):
        seen = len(runner.shown(player)) if step.kind == "wait" else 0
        runner.play(step)
        player = step.player if step.kind == ">" else player
        if step.kind in (">", "wait") and not (following and following.kind in ("<", "!")):
            if step.kind == ">" and not (following and following.kind == "wait"):
                until = driver.now() + TIMEOUT
                while driver.is_running_a_program(player) and driver.now() < until:
                    driver.pass_time(until)
            name = "" if player == DEFAULT_PLAYER else player
            answers = [
                line.strip() for line in runner.shown(player)[seen:] if line.replace("...", "").strip()
            ]
            lines[step.line - 1] += "".join(f"\n{name}< {answer}" for answer in answers)
    return "\n".join(lines)
