"""Copies a SQLite database as it was at one commit, without holding up a server that is using it."""

import os
import sqlite3
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from db.sqlite_file import require_file
from db.store import DatabaseError

_COMPANIONS = ("-wal", "-shm", "-journal")  # SQLite takes files with these endings for parts of a database


def back_up(database: Path, target: Path) -> int:
    """Copy `database` to a new file, which appears whole or not at all. Returns the number of accounts."""
    require_file(database)
    if target.name.endswith((*_COMPANIONS, ".lock")):
        raise DatabaseError(f"{target} would be taken for part of a database; choose another name")
    for taken in (f"{target}{ending}" for ending in ("", *_COMPANIONS)):
        if os.path.lexists(taken):
            raise DatabaseError(f"{taken} exists already, and a backup overwrites nothing")
    try:
        with TemporaryDirectory(prefix=".backup-", dir=target.parent) as folder:
            draft = Path(folder, "draft.db")
            draft.touch(mode=0o600)  # it will hold password hashes
            accounts = _copy(database, draft)
            target.touch(mode=0o600, exist_ok=False)  # claims the name, so two backups cannot both have it
            draft.replace(target)
    except OSError as error:
        raise DatabaseError(f"cannot write {target}: {error.strerror}") from None
    except sqlite3.Error as error:
        raise DatabaseError(f"cannot copy {database} to {target}: {error}") from None
    return accounts


def _copy(database: Path, draft: Path) -> int:
    with (
        closing(sqlite3.connect(f"{database.resolve().as_uri()}?mode=ro", uri=True)) as source,
        closing(sqlite3.connect(draft)) as copy,
    ):
        # With the reading begun here, a lock is an error. The copying itself would wait for ever.
        source.execute("BEGIN")
        tables = {name for (name,) in source.execute("SELECT name FROM sqlite_master")}
        if not {"alembic_version", "accounts"} <= tables:
            raise DatabaseError(f"{database} is not an Interspace database")
        source.backup(copy)
        copy.execute("PRAGMA journal_mode=DELETE")  # so that it is one file, and can be read where it lies
        (verdict,) = copy.execute("PRAGMA integrity_check(1)").fetchone()
        if verdict != "ok":
            raise DatabaseError(f"the database {database} is damaged ({verdict.splitlines()[-1][:100]})")
        return int(copy.execute("SELECT count(*) FROM accounts").fetchone()[0])
