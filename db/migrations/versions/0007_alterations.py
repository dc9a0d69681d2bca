"""Adds the exits and the names that scripts have changed."""

from alembic import op
from sqlalchemy import Boolean, Column, Text

revision = "0007"
down_revision = "0006"


def upgrade() -> None:
    op.create_table(
        "exits",
        Column("room", Text, primary_key=True),
        Column("exit", Text, primary_key=True),
        Column("destination", Text),
        Column("is_hidden", Boolean, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "names",
        Column("owner", Text, primary_key=True),
        Column("name", Text, nullable=False),
        sqlite_with_rowid=False,
    )
