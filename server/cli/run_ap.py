"""Tries an AP program with one avatar in a fresh world, on a virtual clock."""

import sys
from argparse import Namespace

from db.rows import Saved
from scripts.ap.machine import Outcome, Stop
from scripts.ap.parser import parse_program
from scripts.errors import ScriptError, Source
from server.cli.failure import Failure
from server.cli.settings import SHIPPED_WORLD
from server.content.loading import load_world
from server.game import Game
from server.net.lines import CONTROLS
from server.world.clock import VirtualClock

DEFAULT_STEPS = 10_000_000


class _Console:
    width, height, address = 80, 0, ""

    def quit(self, farewell: str) -> None:
        raise AssertionError("a program reaches no account command")

    change_password = quit


def run_ap(source: Source, options: Namespace) -> int:
    try:
        program = parse_program(source)
    except ScriptError as error:
        raise ScriptError(f"Syntax error: {error.message}", error.place, error.hint) from None
    clock = VirtualClock()
    game = Game(load_world(options.rooms or SHIPPED_WORLD), Saved(), clock, limits=None, seed=0)
    player = game.create_player("Avatar", password_hash="")
    game.log_in(player, _Console())
    game.world.journal.take_batch()  # only what the program causes is shown
    pilot, most_steps = game.pilots[player], options.steps or DEFAULT_STEPS
    steps, failed = 0, False

    def count(outcome: Outcome) -> None:
        nonlocal steps, failed
        steps += pilot.machine.work + 20
        failed = outcome.stop is Stop.FAILED

    game.pilots.on_stop = count
    pilot.edit().start(program)
    game.pilots.after_command()
    while True:
        for _, messages in game.world.journal.take_batch()[1]:
            for text, _ in messages:
                print(CONTROLS.sub(" ", text))
        if not pilot.machine.running:
            return 1 if failed or pilot.state.held else 0
        if steps > most_steps:
            raise Failure(f"{source.name} is still running after {most_steps:,} steps; --steps allows more")
        if pilot.state.question is None:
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
