"""Copies the database, whether or not a server is using it."""

from argparse import Namespace
from pathlib import Path

from db.backup import back_up
from db.location import is_url
from db.store import DatabaseError
from server.cli.failure import Failure
from server.cli.settings import read_settings
from server.text.english import counted


def main(options: Namespace) -> int:
    location = read_settings(options).db
    if is_url(location):
        raise Failure(
            "backup is for SQLite; for PostgreSQL use pg_dump, which also works while the game runs"
        )
    if is_url(options.file):
        raise Failure("a backup is a file; to move a game to PostgreSQL, use 'interspace copy'")
    database, target = Path(location), Path(options.file)
    try:
        accounts = back_up(database, target)
    except DatabaseError as error:
        raise Failure(str(error)) from None
    print(f"Copied {database} to {target}, with {counted(accounts, 'account')}.")
    return 0
