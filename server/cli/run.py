"""`interspace run`: runs one script without a server. The file's ending tells its language."""

from argparse import Namespace
from importlib import import_module

from scripts.errors import Source
from server.cli.failure import Failure
from server.content.text_files import read_text
from server.text.english import listed

# For each ending, the flags that go with it. The function `run` in run_ENDING.py runs it.
_FLAGS = {
    "do": ("rooms", "letters"),
    "ap": ("rooms", "words"),
    "moge": (),
    "isl": ("inputs", "cycles", "json"),
    "val": ("facts", "state", "goal", "agent", "fast"),
    "pdl": ("inputs", "cycles", "plot"),
}


def main(options: Namespace) -> int:
    ending = options.file.suffix.lower().removeprefix(".")
    if ending not in _FLAGS:
        endings = listed((f".{each}" for each in _FLAGS), "or")
        raise Failure(f"cannot run {options.file}: a script's name ends in {endings}")
    for flag in sorted({flag for flags in _FLAGS.values() for flag in flags} - {*_FLAGS[ending]}):
        if vars(options)[flag]:
            raise Failure(f"--{flag} means nothing to a .{ending} file")
    runner = import_module(f"server.cli.run_{ending}")
    status: int = runner.run(Source(str(options.file), read_text(options.file)), options)
    return status
