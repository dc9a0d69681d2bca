"""Adds players' homes, their files, and where those who are in one came from."""

from alembic import op
from sqlalchemy import Column, Integer, Text

revision = "0010"
down_revision = "0009"


def upgrade() -> None:
    op.create_table(
        "homes",
        Column("zone", Text, primary_key=True),
        Column("player", Text),
        Column("access", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "home_files",
        Column("zone", Text, primary_key=True),
        Column("files", Text, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "home_stays",
        Column("player", Text, primary_key=True),
        *(Column(name, Text, nullable=False) for name in ("zone", "room")),
        *(Column(name, Integer, nullable=False) for name in ("x", "y")),
        sqlite_with_rowid=False,
    )
