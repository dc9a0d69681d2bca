"""Checks and upgrades the schema of a database of either kind, with the migrations in migrations/versions."""

from functools import cache
from pathlib import Path

from sqlalchemy import Connection, inspect

from db.store import DatabaseError, DatabaseTooNew

_VERSIONS = Path(__file__).with_name("migrations") / "versions"


@cache
def known_revisions() -> list[str]:
    """Oldest first. Each migration's file starts with its revision."""
    return sorted(file.name.partition("_")[0] for file in _VERSIONS.glob("[0-9]*.py"))


def check_schema(connection: Connection, name: object) -> str | None:
    """Refuse another program's database, or a newer version's. Returns its revision, if it has tables."""
    tables, revisions = inspect(connection).get_table_names(), set[str]()
    if "alembic_version" in tables:
        revisions = set(connection.exec_driver_sql("SELECT version_num FROM alembic_version").scalars())
    if tables and not revisions:
        raise DatabaseError(f"{name} is not an Interspace database; it has not been changed")
    if unknown := revisions.difference(known_revisions()):
        raise DatabaseTooNew(name, min(unknown))
    return min(revisions, default=None)


def upgrade(connection: Connection, revision: str | None, to: str | None = None) -> None:
    """Migrate from `revision`, by default to the newest, in a transaction that the caller commits."""
    to = to or known_revisions()[-1]
    if revision == to:
        return
    # Importing Alembic takes a tenth of a start, and most starts have nothing to migrate.
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", "db:migrations")
    command.upgrade(config, to)
