"""Runs a Mogemoge file alone."""

from argparse import Namespace

from scripts.budget import Budget
from scripts.errors import Source
from scripts.mogemoge import run_alone
from server.text.controls import CONTROLS


def run(source: Source, options: Namespace) -> int:
    run_alone(source, lambda line: print(CONTROLS.sub(" ", line)), options.steps and Budget(options.steps))
    return 0
