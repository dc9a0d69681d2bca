"""Puts rows into a SQLite file that no server has open, to set up a test, a transcript or a benchmark."""

import sqlite3
from collections.abc import Iterable
from contextlib import closing
from pathlib import Path

from db.rows import Change
from db.sqlite_file import open_database
from db.sqlite_statements import statements


def seed(path: Path, changes: Iterable[Change]) -> None:
    with open_database(path), closing(sqlite3.connect(path)) as connection, connection:
        for statement in statements(changes):
            connection.execute(*statement)
