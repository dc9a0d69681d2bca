"""The `ap` commands for a player's library of programs. A shared macro is only an offer until it is run."""

import re

from db.rows import MacroRow
from scripts.ap.explain import explain
from scripts.ap.words.compiler import is_in_words, meant_as_words
from scripts.ap.words.ready_made import LISTED, ready_made
from scripts.errors import quote, suggest
from server.actions import perception
from server.commands.ap import LONGEST_EXPLANATION, ap, hint_to_use_do
from server.commands.ap_parsing import typed_program, typed_words
from server.commands.context import Context
from server.commands.finding import player_online
from server.commands.phrases import without
from server.scripting.ap.macros import Macros
from server.scripting.ap.runner import ApRunner
from server.social.sanctions import Sanctions
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal

_LISTED_LENGTH = 200


@ap.subcommand("save")
def save(ctx: Context[Player], runner: ApRunner, macros: Macros) -> None:
    name, text = first_word(ctx.args)
    name = name.lower()
    if not text:
        raise Refusal("Save what? Type: ap save NAME PROGRAM")
    if not re.fullmatch(r"[\w-]{1,32}", name):
        raise Refusal("A macro's name is 1 to 32 letters, digits, _ or -.")
    typed_program(runner, text, lambda: _words_hint(f"to {name}: {text}") if "(" not in text else "")
    macros.keep(ctx.actor, name, text)
    runner.tell(f"Saved. 'ap run {name}' runs it.")


@ap.subcommand("run")
def run(ctx: Context[Player], runner: ApRunner, macros: Macros) -> None:
    name, arguments = first_word(ctx.args)
    macro = _named(macros, ctx.actor, name, "run")
    if macro.offered_by:
        macros.keep(ctx.actor, macro.name, macro.program)
    if arguments or is_in_words(macro.program):
        runner.run_words(typed_words(runner, f"run {ctx.args}"))
    else:
        runner.start(typed_program(runner, macro.program))


@ap.subcommand("list")
def list_(ctx: Context[Player], macros: Macros) -> None:
    name = ctx.args
    lines = ["Your macros:"]
    if name and name.lower() not in macros.of(ctx.actor):
        lines = ["A ready-made macro:"]
    elif not macros.of(ctx.actor):
        lines = ["You have no macros. 'ap save NAME PROGRAM' makes one."]
        lines.append(f"So does 'do edit NAME', in words. These are ready-made: {', '.join(LISTED)}.")
    for macro in [_named(macros, ctx.actor, name, "list")] if name else sorted(macros.of(ctx.actor).values()):
        origin = f" (offered by {macro.offered_by})" if macro.offered_by else ""
        whole = name or len(macro.program) <= _LISTED_LENGTH
        text = macro.program if whole else f"{macro.program[:_LISTED_LENGTH]}... (ap list {macro.name})"
        gap = "\n" if "\n" in macro.program else " "
        lines.append(
            f"  {macro.name}{origin}:{gap}{text.rstrip() if gap != ' ' else text}".replace("\n", "\n    ")
        )
    ctx.tell("\n".join(lines))


@ap.subcommand("delete")
def delete(ctx: Context[Player], runner: ApRunner, macros: Macros) -> None:
    macro = _named(macros, ctx.actor, ctx.args, "delete")
    macros.delete(macro)
    runner.tell(f"{'Declined' if macro.offered_by else 'Deleted'} {quote(macro.name)}.")


@ap.subcommand("share")
def share(ctx: Context[Player], runner: ApRunner, macros: Macros, sanctions: Sanctions) -> None:
    name, whom = first_word(ctx.args)
    if not whom:
        raise Refusal("Share what with whom? Type: ap share NAME PLAYER")
    macro = _named(macros, ctx.actor, name, "share")
    receiver = player_online(ctx.world, without(whom, "with"))
    if receiver is ctx.actor:
        raise Refusal("You have it already.")
    sanctions.require_unmuted(ctx.actor)
    if not macros.has_room_for_offer(receiver, ctx.actor.name):
        raise Refusal(f"{receiver.name} can take no more offers from you until they have answered some.")
    # An offer never replaces anything, so what was explained is what runs.
    name = macro.name if macro.name not in macros.of(receiver) else f"{macro.name[:32]}-{ctx.actor.key}"
    if name in macros.of(receiver):
        raise Refusal(f"{receiver.name} has a macro of that name already.")
    if is_in_words(macro.program):
        steps = macro.program.splitlines()
    else:
        steps = explain(typed_program(runner, macro.program), receiver.room.definition.letters)
    if len(steps) > LONGEST_EXPLANATION:
        raise Refusal(f"That takes over {LONGEST_EXPLANATION} lines to explain, so it can't be shared.")
    runner.tell(f"You offer {quote(macro.name)} to {receiver.name}.")
    if not perception.hears(ctx.world, receiver, ctx.actor):
        return
    macros.store(MacroRow(receiver.key, name, macro.program, ctx.actor.name))
    ctx.world.tell(receiver, f"{ctx.actor.name} offers you the macro '{name}'. It would:", "program")
    ctx.world.tell(receiver, "\n".join(f"  {step}" for step in steps))
    ctx.world.tell(
        receiver, f"'ap run {name}' keeps it and runs it. 'ap delete {name}' declines it.", "program"
    )


def _words_hint(words: str) -> str:
    return hint_to_use_do(words) if meant_as_words(words) == words else ""


def _named(macros: Macros, player: Player, name: str, verb: str) -> MacroRow:
    if not name:
        raise Refusal(f"Which macro? Type: ap {verb} NAME")
    if name.lower() not in macros.of(player):
        if verb in ("run", "list") and name.lower() in ready_made():
            return MacroRow(player.key, name.lower(), ready_made()[name.lower()], None)
        hint = suggest(name, macros.of(player)) or "'ap list' shows yours."
        raise Refusal(f"You have no macro {quote(name)}. {hint}")
    return macros.of(player)[name.lower()]
