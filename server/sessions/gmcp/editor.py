"""Checks, runs and saves the programs in words that a client's editor sends, and lists the player's macros.

Parsing a long text takes too long to do in one go, so those functions yield after each slice of it.
"""

import re
from collections.abc import Generator

from scripts.ap import limits
from scripts.ap.words.compiler import Script, compile_in_slices
from scripts.ap.words.editing import analyse_in_slices
from scripts.errors import ScriptError, Source
from server.commands.ap import step_once
from server.commands.do_edit import is_macro_header
from server.game import Game
from server.limits import commands_in
from server.text.controls import CONTROLS, without_controls
from server.world.entities import Player
from server.world.refusal import Refusal

Work = Generator[None, None, dict[str, object]]  # returns the body of an answer, or raises Refusal

_DEFINITION = re.compile(r"(?im)^to[^\S\n].*\n(?:(?:[^\S\n].*|#.*)?\n)*")
_FIRST_COMMENT = re.compile(r".*\n\s*# *(.{0,200})")


def check(text: str) -> Work:
    slices = analyse_in_slices(_clean(text))
    while (analysis := next(slices)) is None:
        yield
    return {"tokens": analysis.highlights, "faults": [each._asdict() for each in analysis.problems]}


def run(game: Game, player: Player, text: str, is_stepping: bool) -> Work:
    script = yield from _compiled(_clean(text))
    return (yield from _submit(game, player, script, is_stepping))


def save(game: Game, player: Player, text: str, name: str) -> Work:
    """Save the macros that a text defines, and any other steps as a macro called `name`."""
    text, name = _clean(text), " ".join(_clean(name).split())
    script = yield from _compiled(text)
    if script.program or script.events:
        if not is_macro_header(name):
            raise Refusal("Give it a name of 1 to 32 letters, digits, _ or -.")
        steps = _DEFINITION.sub("", f"{text}\n").rstrip().split("\n")
        definitions = "".join(_DEFINITION.findall(f"{text}\n"))
        script = yield from _compiled("\n  ".join([f"{definitions}to {name}:", *steps]) + "\n")
    return (yield from _submit(game, player, script, is_stepping=False))


def macros(game: Game, player: Player) -> list[dict[str, object]]:
    return [
        {
            "name": each.name,
            "parameters": each.parameters,
            "about": without_controls(found[1]) if (found := _FIRST_COMMENT.match(each.text)) else "",
            "in_words": each.is_in_words,
        }
        for each in game.programs.macros.runnable(player)
    ]


def macro(game: Game, player: Player, name: str) -> dict[str, str]:
    text = next((each.text for each in game.programs.macros.runnable(player) if each.name == name), "")
    return {"name": name, "text": without_controls(text)}


def _submit(game: Game, player: Player, script: Script, is_stepping: bool) -> Work:
    """Do as the command `do` does with a compiled text, at the same cost to the player's rate."""
    if rates := game.rates.of(player):
        while rates.commands.wait(game.world.clock.now()):
            yield
        rates.commands.spend(game.world.clock.now(), commands_in(script.source.text))
    problem = "That did not work, and the story says why."

    def start() -> None:
        nonlocal problem
        runner = game.programs.of(player)
        runner.run_words(script)
        if is_stepping and script.has_steps:
            step_once(runner)
        problem = ""

    game.finish_command(player, start)
    game.programs.after_command()
    return {"problem": problem}


def _compiled(text: str) -> Generator[None, None, Script]:
    slices = compile_in_slices(Source("typed", text))
    try:
        while (script := next(slices)) is None:
            yield
    except ScriptError as error:
        assert error.place is not None
        raise Refusal(f"Line {error.place.line}: {error.message}.") from None
    if not (script.program or script.events or script.macros):
        raise Refusal("There are no steps yet.")
    return script


def _clean(text: str) -> str:
    """Replace control characters and lone surrogates one for one, so that offsets still fit the editor's."""
    text = CONTROLS.sub(" ", text[: limits.WORDS_LENGTH + 1].encode(errors="replace").decode())
    return text if "\n" in text else f"{text}\n"  # without a line end, `#` would start no comment
