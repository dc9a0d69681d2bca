"""Copies the database, whether or not a server is using it."""

from argparse import Namespace
from pathlib import Path

from db.backup import back_up
from db.store import DatabaseError
from server.cli.failure import Failure
from server.cli.settings import read_settings
from server.text.english import counted


def main(options: Namespace) -> int:
    database = Path(read_settings(options).db)
    try:
        accounts = back_up(database, options.file)
    except DatabaseError as error:
        raise Failure(str(error)) from None
    print(f"Copied {database} to {options.file}, with {counted(accounts, 'account')}.")
    return 0
