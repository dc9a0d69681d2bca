"""Adds the tables that clients rely on from one visit to the next: room numbers and tickets."""

from alembic import op
from sqlalchemy import Column, Double, Integer, Text

revision = "0004"
down_revision = "0003"


def upgrade() -> None:
    op.create_table(
        "room_numbers",
        Column("room", Text, primary_key=True),
        Column("number", Integer, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "tickets",
        Column("player", Text, primary_key=True),
        Column("digest", Text, nullable=False),
        Column("expires", Double, nullable=False),
        sqlite_with_rowid=False,
    )
