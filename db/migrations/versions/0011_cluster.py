"""Adds the sessions of a cluster, and the messages between its nodes."""

from alembic import op
from sqlalchemy import Column, Integer, Text

revision = "0011"
down_revision = "0010"


def upgrade() -> None:
    op.create_table(
        "sessions",
        Column("id", Integer, primary_key=True),
        Column("zone", Text, nullable=False),
        Column("player", Text),
        Column("address", Text, nullable=False),
        *(Column(name, Integer, nullable=False) for name in ("lines", "pages")),
        Column("unfinished", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "node_messages",
        Column("zone", Text, primary_key=True),
        *(Column(name, Integer, primary_key=True) for name in ("stamp", "epoch")),
        Column("body", Text, nullable=False),
        sqlite_with_rowid=False,
    )
