"""Fills in the answers that a transcript leaves open."""

from itertools import zip_longest

from server.tools.transcripts.local import LocalVenue
from server.tools.transcripts.rehearsal import PATIENCE, Rehearsal
from server.tools.transcripts.transcript import DEFAULT_PLAYER, Step


def record(file: str, text: str, steps: list[Step], venue: LocalVenue) -> str:
    """`text`, with what was shown after each `>` or `wait` that has no `<` or `!` next. Raises FileFaults."""
    rehearsal, lines = Rehearsal(file, venue), text.split("\n")
    player = DEFAULT_PLAYER
    for step, following in zip_longest(steps, steps[1:]):
        seen = len(rehearsal.shown(player)) if step.kind == "wait" else 0
        rehearsal.play(step)
        player = step.player if step.kind == ">" else player
        if step.kind in (">", "wait") and not (following and following.kind in ("<", "!")):
            if step.kind == ">" and not (following and following.kind == "wait"):
                until = venue.now() + PATIENCE
                while venue.is_running_a_program(player) and venue.now() < until:
                    venue.pass_time(until)
            name = "" if player == DEFAULT_PLAYER else player
            answers = [
                line.strip() for line in rehearsal.shown(player)[seen:] if line.replace("...", "").strip()
            ]
            lines[step.line - 1] += "".join(f"\n{name}< {answer}" for answer in answers)
    return "\n".join(lines)
