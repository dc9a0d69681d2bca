"""The `ap` command and its debugger."""

from scripts.ap.explain import explain, explain_events
from scripts.ap.syntax import spell_events
from scripts.ap.words.compiler import is_in_words, meant_as_words
from scripts.ap.words.syntax_errors import USAGE
from scripts.errors import suggest
from server.commands.ap_parsing import typed_events, typed_program
from server.commands.context import Context
from server.commands.table import CommandTable, command
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner
from server.text import english
from server.text.directions import DIRECTIONS
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal

LONGEST_EXPLANATION = 200  # lines


@command("Programs", "ap [PROGRAM]", reach="guarded")
def ap(ctx: Context[Player], runner: ApRunner, table: CommandTable) -> None:
    """Programs your avatar in letters, the short form of 'do'."""
    if meant := _NOT_PROGRAMS.get(ctx.args.lower()):
        raise Refusal(f"That is not an ap command. Did you mean '{meant}'?")
    if ctx.args:
        runner.start(typed_program(runner, ctx.args, lambda: _hint(ctx, table)))
    else:
        _status(ctx, runner)


def _hint(ctx: Context[Player], table: CommandTable) -> str:
    """Say what text that is no program in letters may have been meant as."""
    word, rest = first_word(ctx.args)
    first = (first_word(rest)[0] if word.isdigit() else word).rstrip(",:").lower()
    is_known = first in (*USAGE, *DIRECTIONS, *ctx.actor.room.exits, "turn", "times", "forever")
    slip = suggest(word, ap.subcommands).replace("mean '", "mean 'ap ") if word.isalpha() else ""
    is_prose = first.isalpha() and (rest or len(first) > 3) and not (slip or "(" in ctx.args)
    if first[1:] and (is_known or table.find(ctx.actor, first) or is_prose):
        words = meant_as_words(ctx.args)
        return hint_to_use_do(words) if words else "For words, see 'help do'."
    return slip


def hint_to_use_do(words: str) -> str:
    return f"'ap' takes letters. For words, type:\n  do {words}"


def _status(ctx: Context[Player], runner: ApRunner) -> None:
    lines = runner.describe(runner.screen_width)
    lines.append(f"You face {ctx.actor.facing} in {ctx.actor.room.address}.")
    width, depth = ctx.actor.room.definition.size
    if (width, depth) != (1, 1):
        lines.append(
            f"You are on step {ctx.actor.x + 1} of {width} going east, {ctx.actor.y + 1} of {depth} north."
        )
    ctx.tell("\n".join(lines))


@ap.subcommand("on")
def _on(ctx: Context[Player], runner: ApRunner) -> None:
    if not ctx.args:
        raise Refusal("Which events? For example: ap on i^t(A new room!)")
    events = typed_events(runner, ctx.args)
    runner.edit().state.events = events
    runner.tell("Event program set.")
    ctx.world.raise_event("ap_on", ctx.actor, spell_events(events))


@ap.subcommand("off")
def _off(ctx: Context[Player], runner: ApRunner) -> None:
    _require_no_words(ctx, "off")
    state = runner.edit().state
    state.events = state.guides = ()
    runner.tell("Event program cleared.")


@ap.subcommand("pause")
def _pause(ctx: Context[Player], runner: ApRunner) -> None:
    _require_no_words(ctx, "pause")
    if not runner.machine.running:
        raise Refusal("Your program is paused already." if runner.state.held else "No program is running.")
    runner.edit().pause()
    word = runner.word
    runner.tell(f"Program paused: you asked. '{word} resume' goes on, and '{word} step' does one command.")


@ap.subcommand("resume")
def _resume(ctx: Context[Player], runner: ApRunner) -> None:
    _require_no_words(ctx, "resume")
    if not runner.state.held:
        raise Refusal("Your program is not paused." if runner.machine.running else "No program is paused.")
    runner.edit().resume()
    runner.tell("Program resumed.")


@ap.subcommand("step")
def _step(ctx: Context[Player], runner: ApRunner) -> None:
    if ctx.args:
        program = typed_program(runner, ctx.args)
        runner.start(program)
    elif not (runner.state.held or runner.machine.running):
        raise Refusal("There is no program to step through. 'do step STEPS' or 'ap step PROGRAM' starts one.")
    step_once(runner)


def step_once(runner: ApRunner) -> None:
    """Have the program do one command, and then pause."""
    machine = runner.edit()
    machine.pause()
    machine.resume(stepping=True)


@ap.subcommand("stop")
def _stop(ctx: Context[Player], runner: ApRunner) -> None:
    _require_no_words(ctx, "stop")
    if not (runner.state.held or runner.machine.running):
        raise Refusal("No program is running.")
    runner.edit().stop()
    runner.tell("Program stopped.")


@ap.subcommand("trace")
def _trace(ctx: Context[Player], runner: ApRunner) -> None:
    on = _switch("trace", ctx.args) if ctx.args else not runner.state.tracing
    runner.edit().state.tracing = on
    runner.tell("Trace is on: each command is shown as it is done." if on else "Trace is off.")


@ap.subcommand("guides")
def _guides(ctx: Context[Player], runner: ApRunner) -> None:
    if ctx.args:
        on = _switch("guides", ctx.args)
        state = runner.edit().state
        state.accepts_guides, state.guides = on, state.guides if on else ()
    if runner.state.accepts_guides:
        runner.tell("Guides are on: rooms may give you programs and events.")
    else:
        runner.tell("Guides are off: rooms give you no programs and no events.")


@ap.subcommand("explain")
def _explain(ctx: Context[Player], runner: ApRunner, macros: Macros) -> None:
    text = ctx.args
    if not text:
        raise Refusal("Explain what? For example: ap explain 3(f?l(l))")
    if macro := macros.of(ctx.actor).get(text.lower()):
        text = macro.program
    letters = ctx.actor.room.definition.letters
    if macro and is_in_words(text):
        lines = text.splitlines()
    elif text[1:].lstrip().startswith("^") or text.startswith("["):
        lines = explain_events(typed_events(runner, text), letters)
    else:
        lines = explain(typed_program(runner, text), letters)
    if (more := len(lines) - LONGEST_EXPLANATION) > 0:
        lines[-more:] = [f"...and {english.counted(more, 'more line')}."]
    ctx.tell("\n".join(lines))


def _require_no_words(ctx: Context[Player], subcommand: str) -> None:
    if ctx.args:
        raise Refusal(f"Nothing goes after 'ap {subcommand}'.")


def _switch(name: str, word: str) -> bool:
    if word.lower() not in ("on", "off"):
        raise Refusal(f"Type 'ap {name} on' or 'ap {name} off'.")
    return word.lower() == "on"


# Most of these would parse, replace the player's program, and then pause at a letter that means nothing.
_NOT_PROGRAMS = {"help": "help ap", "status": "ap", "show": "ap", "continue": "ap resume", "clear": "ap off"}
_NOT_PROGRAMS |= dict.fromkeys(("cancel", "end", "quit", "abort", "halt", "reset"), "ap stop")
