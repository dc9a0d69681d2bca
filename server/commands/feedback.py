"""The commands with which players report bugs, typos and ideas, and staff read them."""

from typing import get_args

from scripts.errors import quote
from server.commands.context import Context
from server.commands.table import command
from server.social.feedback import Feedback, Kind, Report
from server.social.staff_log import StaffLog
from server.text import english
from server.world.entities import Player
from server.world.refusal import Refusal

_MOST_SHOWN = 100


@command("Extras", "bug WORDS", reach="typed")
def bug(ctx: Context[Player], feedback: Feedback) -> None:
    """Tells the staff of something that does not work. The room where you stand is noted too."""
    _report(ctx, feedback, "bug")


@command("Extras", "typo WORDS", reach="typed")
def typo(ctx: Context[Player], feedback: Feedback) -> None:
    """Tells the staff of a slip in the writing. The room where you stand is noted too."""
    _report(ctx, feedback, "typo")


@command("Extras", "idea WORDS", reach="typed")
def idea(ctx: Context[Player], feedback: Feedback) -> None:
    """Suggests something to the staff. The room where you stand is noted too."""
    _report(ctx, feedback, "idea")


@command("Staff", "@reports [clear] [NUMBER | bug | typo | idea | here | all]", reach="typed", role="builder")
def reports(ctx: Context[Player], feedback: Feedback) -> None:
    """Lists the bugs, typos and ideas that players have reported in your zones, or clears some."""
    found, now = _chosen(ctx, feedback), ctx.world.clock.now()
    lines = [
        f"{post.number}. {kind} in {address}, from {post.author} {english.span(now - post.at)} ago: {words}"
        for post, kind, address, words in found[:_MOST_SHOWN]
    ]
    if len(found) > _MOST_SHOWN:
        lines.append(f"{len(found) - _MOST_SHOWN:,} later ones are not shown.")
    ctx.tell_quoted(lines, "'@reports clear NUMBER' clears one." if lines else "There are no reports.")


@reports.subcommand("clear")
def clear_reports(ctx: Context[Player], feedback: Feedback, staff_log: StaffLog) -> None:
    ctx.require_args("Clear which?")
    found = _chosen(ctx, feedback)
    for report in found:
        feedback.clear(report)
    if found:
        staff_log.record(ctx.actor, f"cleared {english.counted(len(found), 'report')}")
    ctx.tell(f"You clear {english.counted(len(found), 'report')}.")


def _report(ctx: Context[Player], feedback: Feedback, kind: Kind) -> None:
    ctx.require_args(f"What is the {kind}?")
    feedback.add(ctx.actor, kind, ctx.args)
    ctx.tell(f"Thank you. Your {kind} is noted for the staff, with the room where you stand.")


def _chosen(ctx: Context[Player], feedback: Feedback) -> list[Report]:
    word, every = ctx.args.lower(), feedback.open_to(ctx.actor)
    if word in ("", "all"):
        return every
    if word == "here":
        return [each for each in every if each.address == ctx.actor.room.address]
    if word.removesuffix("s") in get_args(Kind):
        return [each for each in every if each.kind == word.removesuffix("s")]
    if not word.isdecimal():
        raise ctx.ask_again("Which reports?")
    if found := [each for each in every if str(each.post.number) == word]:
        return found
    raise Refusal(f"There is no report {quote(word)} in your zones.")
