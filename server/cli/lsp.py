"""`interspace lsp`: the language server, on standard input and output."""

import logging
import sys
from argparse import Namespace
from contextlib import redirect_stdout

from server.tools.lsp.server import server


def main(options: Namespace) -> int:
    logging.basicConfig(level=logging.WARNING)  # to standard error, which editors keep as a log
    logging.getLogger("pygls").setLevel(
        logging.ERROR
    )  # it warns of each notification that we have no use for
    if sys.stdin.isatty():
        print("This is a language server, for an editor to start. Ctrl-D ends it.", file=sys.stderr)
    # pygls closes its output at the end, and nothing else may write to it.
    with open(sys.stdout.fileno(), "wb", closefd=False) as output, redirect_stdout(sys.stderr):
        server.start_io(sys.stdin.buffer, output)
    return 0
