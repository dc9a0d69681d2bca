"""Adds the tables for the state of ISL, VAL and PDL runners, and for VAL's facts."""

from alembic import op
from sqlalchemy import Boolean, Column, Text

revision = "0003"
down_revision = "0002"


def upgrade() -> None:
    op.create_table(
        "performers",
        Column("owner", Text, primary_key=True),
        Column("language", Text, primary_key=True),
        Column("state", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "facts",
        Column("owner", Text, primary_key=True),
        Column("fact", Text, primary_key=True),
        Column("holds", Boolean, nullable=False),
        sqlite_with_rowid=False,
    )
