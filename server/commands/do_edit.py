"""`do edit`, which takes the lines that a player types next as the steps of a macro."""

from scripts.ap import limits
from scripts.ap.words.parser import fits
from scripts.errors import quote
from server.commands.ap_parsing import typed_words
from server.commands.context import Context
from server.commands.line_collector import LineCollector, TypedText
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner
from server.world.entities import Player
from server.world.refusal import Refusal

_LONGEST_HEADER = 300


def is_macro_header(header: str) -> bool:
    """Whether a text is a macro's name with any parameters, which is what may follow `to`."""
    return len(header) <= _LONGEST_HEADER and fits(f"to {header}", "header")


def edit_macro(
    ctx: Context[Player], runner: ApRunner, macros: Macros, collector: LineCollector, header: str
) -> None:
    """Start to collect the steps of a macro. `header` is its name, with any parameters."""
    header = header.removesuffix(":").strip()
    if not is_macro_header(header):
        raise Refusal(
            "Type: do edit NAME, or: do edit NAME with a and b. A name is 1 to 32 letters, digits, _ or -."
        )
    name = header.split()[0].lower()
    if (old := macros.of(ctx.actor).get(name)) and not old.offered_by:
        ctx.tell(f"This will replace:\n{old.program.rstrip()}")
    advice = "End with a line that has only a full stop. With no steps before it, nothing is saved."
    ctx.tell(f"Type the steps of {quote(name)}, and indent those of a block. {advice}", "program")

    def finish(text: TypedText) -> None:
        lines = [line.rstrip() for line in text.lines]
        try:
            if text.is_too_long:
                raise Refusal(f"A macro can be {limits.WORDS_LENGTH:,} characters long.")
            _save(runner, header, lines)
        except Refusal as refusal:
            typed = "\n".join(lines).rstrip()
            advice = f"Nothing was saved. 'do edit {header}' starts again. You had typed:\n{typed}"
            raise Refusal(f"{refusal}\n{advice}") from None

    collector.start(ctx.actor, limits.WORDS_LENGTH, finish)


def _save(runner: ApRunner, header: str, lines: list[str]) -> None:
    steps = [line.lower().split() for line in lines if line]
    if not steps:
        runner.tell("Nothing was saved.")
        return
    name = header.split()[0].lower()
    if [word.removesuffix(":") for word in steps[0][:2]] == ["to", name]:  # as `ap list` shows it
        script = typed_words(runner, "\n".join(lines) + "\n")
        if script.program or script.events:
            raise Refusal(f"Every step must be indented under 'to {name}'.")
    else:
        body = "".join(f"  {line.expandtabs(4)}\n" for line in lines)
        script = typed_words(runner, f"to {header}:\n{body}", first_line=0)
    runner.run_words(script)
