"""Alembic runs this file to migrate. migrating.py hands it a connection that is in a transaction."""

from alembic import context
from alembic.ddl.base import AddColumn
from sqlalchemy import BigInteger, Integer, Text, event
from sqlalchemy.schema import CreateTable


def _use_sqlites_types(_: object, statement: object, *__: object) -> None:
    """Give PostgreSQL's new columns what SQLite's have: integers of 64 bits, and text compared by bytes."""
    if isinstance(statement, CreateTable | AddColumn):
        for column in [statement.column] if isinstance(statement, AddColumn) else statement.element.columns:
            if isinstance(column.type, Integer):
                column.type = BigInteger()
            elif isinstance(column.type, Text):
                column.type = Text(collation="C")


connection = context.config.attributes["connection"]
if connection.dialect.name == "postgresql":
    event.listen(connection, "before_execute", _use_sqlites_types)
context.configure(connection=connection, render_as_batch=True)
context.run_migrations()
