"""Moves a whole game between SQLite and PostgreSQL."""

import asyncio
from argparse import Namespace

from db.copying import copy_game
from db.opening import locate
from db.store import DatabaseError, DatabaseInUse
from server.cli.failure import Failure
from server.text.english import counted


def main(options: Namespace) -> int:
    try:
        source, target = locate(options.source), locate(options.target)
        saved = asyncio.run(copy_game(source, target))
    except DatabaseInUse as error:
        raise Failure(f"{error}, so nothing was copied; stop that server first") from None
    except DatabaseError as error:
        raise Failure(str(error)) from None
    print(f"Copied {source} to {target}, with {counted(len(saved.accounts), 'account')}.")
    return 0
