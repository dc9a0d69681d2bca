"""Adds the tables that let a game recover from missing files and from a clock that was wrong."""

from alembic import op
from sqlalchemy import Column, Double, Integer, Text

revision = "0006"
down_revision = "0005"


def upgrade() -> None:
    def key(name: str) -> Column[str]:
        return Column(name, Text, primary_key=True)

    numbers = [Column(name, Integer, nullable=False) for name in ("number", "x", "y")]
    op.create_table("lost_places", key("player"), key("room"), *numbers, sqlite_with_rowid=False)
    op.create_table("missed_things", key("player"), key("thing"), sqlite_with_rowid=False)
    op.create_table("clocks", key("name"), Column("time", Double, nullable=False), sqlite_with_rowid=False)
