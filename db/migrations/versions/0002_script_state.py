"""Adds the tables for scripts' vars, tokens and timers."""

from typing import Any

from alembic import op
from sqlalchemy import Column, Double, Integer, Text

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    def table(name: str, *columns: Column[Any]) -> None:
        keys = Column("owner", Text, primary_key=True), Column("name", Text, primary_key=True)
        op.create_table(name, *keys, *columns, sqlite_with_rowid=False)

    table("vars", Column("value", Text, nullable=False))
    table("tokens", Column("age", Integer, nullable=False), Column("args", Text, nullable=False))
    table("timers", Column("due", Double, nullable=False), Column("period", Double))
