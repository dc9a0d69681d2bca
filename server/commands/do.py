"""The `do` command: programs in words, and their debugger."""

import re
from dataclasses import replace

from scripts.ap import values
from scripts.ap.explain import explain
from scripts.ap.program_queue import nodes
from scripts.ap.words import debugger
from server.commands.ap import LONGEST_EXPLANATION, ap, step_once
from server.commands.ap_parsing import typed_words
from server.commands.context import Context
from server.commands.do_edit import edit_macro
from server.commands.line_collector import LineCollector
from server.commands.table import command
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner
from server.world.entities import Player
from server.world.refusal import Refusal

# Anything else that starts with one of these words is a program, as `stop recording` and `step back` are.
_DEBUGGER = re.compile(r"(?i)(off|pause|resume|stop|step|trace)|(trace)\s+(on|off)")
_STEP_THROUGH = re.compile(r"(?i)step\s+(?!(?:forward|ahead|back|or turn as)\b)(.+)")
_EDIT = re.compile(r"(?i)edit(?:\s+(.*))?")
# The step `do the command "..."` starts with this command's own word, which nobody thinks to type twice.
_THE_COMMAND = re.compile(r'(?i)the\s+command\s+["“]')


@command("Programs", "do [STEPS]", reach="typed")
def do(ctx: Context[Player], runner: ApRunner, macros: Macros, collector: LineCollector) -> None:
    """Programs your avatar in words."""
    if not ctx.args:
        ctx.tell("\n".join(_status(runner)))
    elif ctx.args.lower() == "help":  # as a step, it would replace the player's program
        raise Refusal("Did you mean 'help do'?")
    elif match := _DEBUGGER.fullmatch(ctx.args):
        ap.subcommands[(match[1] or match[2]).lower()](replace(ctx, args=match[3] or ""), runner)
    elif match := _EDIT.fullmatch(ctx.args):
        edit_macro(ctx, runner, macros, collector, match[1] or "")
    elif match := _STEP_THROUGH.fullmatch(ctx.args):
        script = typed_words(runner, match[1])
        runner.run_words(script)
        if script.has_steps:
            step_once(runner)
    else:
        words = f"do {ctx.args}" if _THE_COMMAND.match(ctx.args) else ctx.args
        runner.run_words(typed_words(runner, words))


def _status(runner: ApRunner) -> list[str]:
    state = runner.state
    runner.store()  # what is shown may be work that nobody had seen
    lines = ["No program is running. 'help do' shows how to write one."]
    if runner.machine.running or state.held:
        remaining = tuple(nodes(state.active if runner.machine.running else state.held))
        program = debugger.marked_program(state, runner.screen_width) or [
            f"  {line}" for line in explain(remaining)[:LONGEST_EXPLANATION]
        ]
        lines = [f"Program ({runner.condition}):", *program]
    if state.events:
        handlers = [line for each in state.events for line in debugger.handler_lines(state, each)]
        lines += ["Events:", *(f"  {line}" for line in handlers[:LONGEST_EXPLANATION])]
    names = state.variables | debugger.local_values(state)
    return lines + [f"{name} = {values.shown(value)}" for name, value in names.items()]
