"""Adds the two tables that all kits share, for their state and their timers."""

from alembic import op
from sqlalchemy import Column, Double, Text

revision = "0009"
down_revision = "0008"


def upgrade() -> None:
    def keys() -> list[Column[str]]:
        return [Column(name, Text, primary_key=True) for name in ("owner", "name")]

    op.create_table("kit_states", *keys(), Column("value", Text, nullable=False), sqlite_with_rowid=False)
    op.create_table("kit_timers", *keys(), Column("due", Double, nullable=False), sqlite_with_rowid=False)
