"""Tries an AP program with one avatar in a fresh world, on a virtual clock."""

import sys
from argparse import Namespace
from collections.abc import Callable
from typing import TypeVar

from db.rows import Saved
from scripts.ap.explain import explain
from scripts.ap.machine import Outcome, Stop
from scripts.ap.parser import parse_program
from scripts.errors import ScriptError, Source
from server.cli.failure import Failure
from server.cli.settings import SHIPPED_WORLD
from server.content.loading import load_world
from server.game import Game
from server.scripting.ap.runner import ApRunner
from server.text.controls import CONTROLS
from server.world.clock import VirtualClock
from server.world.refusal import Refusal

Parsed = TypeVar("Parsed")

DEFAULT_STEPS = 10_000_000


class _Console:
    width, address = 80, ""

    def quit(self, *_: object, **__: object) -> None:
        raise AssertionError("a program reaches no account command")

    change_password = delete_character = finish_later = quit

    def show_more(self) -> bool:
        return False


def run(source: Source, options: Namespace) -> int:
    program = parsed(lambda: parse_program(source))
    if options.words:
        print("\n".join(explain(program)))
        return 0
    return run_with_avatar(source, options, lambda runner: runner.edit().start(program))


def parsed(parse: Callable[[], Parsed]) -> Parsed:
    try:
        return parse()
    except ScriptError as error:
        raise ScriptError(f"Syntax error: {error.message}", error.place, error.hint) from None


def run_with_avatar(source: Source, options: Namespace, start: Callable[[ApRunner], None]) -> int:
    """Have `start` give a new avatar its program, and print what happens. Returns the exit status."""
    clock = VirtualClock()
    game = Game(load_world(options.rooms or SHIPPED_WORLD), Saved(), clock, limits=None, seed=0)
    player = game.accounts.create("Avatar", password_hash="")
    game.log_in(player, _Console())
    game.world.journal.take_output()  # only what the program causes is shown
    runner, most_steps = game.programs.of(player), options.steps or DEFAULT_STEPS
    steps, failed = 0, False

    def count(outcome: Outcome) -> None:
        nonlocal steps, failed
        steps += runner.machine.work + 20
        failed = outcome.stop is Stop.FAILED

    game.programs.on_stop = count
    try:
        start(runner)
    except Refusal as refusal:
        raise Failure(f"{source.name}: {refusal}") from None
    game.programs.after_command()
    while True:
        game.world.journal.take_changes()  # nothing is stored
        for _, messages in game.world.journal.take_output():
            for text, _ in messages:
                print(CONTROLS.sub(" ", text))
        if not (runner.machine.running or runner.machine.reactions.can_begin):
            return 1 if failed or runner.state.held else 0
        if steps > most_steps:
            raise Failure(f"{source.name} is still running after {most_steps:,} steps; --steps allows more")
        if runner.state.question is None:
            clock.skip_to_next()
        else:
            game.execute(player, _read_answer(source))


def _read_answer(source: Source) -> str:
    sys.stdout.flush()
    for line in sys.stdin.buffer:
        answer = line.decode("utf-8-sig", "replace").strip().lower()
        if answer in ("y", "yes", "n", "no"):
            return "yes" if answer[0] == "y" else "no"
        print("Please answer yes or no.", flush=True)
    raise Failure(f"{source.name} asked a question, and standard input has no yes or no for it")
