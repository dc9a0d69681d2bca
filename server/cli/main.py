"""The entry point of `interspace`: runs a subcommand, and turns any failure into a message and a status."""

import io
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from keyword import iskeyword

from db.location import hide_passwords
from scripts.errors import ScriptError
from server.cli.arguments import make_parser
from server.cli.failure import Failure
from server.content.faults import FileFaults


def main(argv: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    options = make_parser().parse_args(argv)
    try:
        # Imported only now, so that `run` and `check` do not wait for the database's libraries.
        call = options.call or "serve"
        status: int = import_module(f"server.cli.{call}{'_' * iskeyword(call)}").main(options)
        sys.stdout.flush()
    except ScriptError as error:
        return _fail(error.report())
    except FileFaults as faults:
        return _fail(str(faults))
    except Failure as failure:
        return _fail(f"interspace: {failure}")
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return 1
    except OSError as error:
        return _fail(f"interspace: {error.filename or 'the system refused'}: {error.strerror}")
    except UnicodeEncodeError as error:
        return _fail(f"interspace: {error.object!a} cannot be written in this locale; use a UTF-8 one")
    return status


def _fail(message: str) -> int:
    sys.stdout.flush()
    print(hide_passwords(message), file=sys.stderr)
    return 1
