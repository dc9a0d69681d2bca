"""Adds the tables for accounts, avatars, their programs, and changed things and doors."""

from alembic import op
from sqlalchemy import Column, Integer, Text

revision = "0001"
down_revision = None


def upgrade() -> None:
    def table(name: str, keys: str, texts: str = "", integers: str = "", optional: str = "") -> None:
        op.create_table(
            name,
            *(Column(column, Text, primary_key=True) for column in keys.split()),
            *(Column(column, Text, nullable=False) for column in texts.split()),
            *(Column(column, Integer, nullable=False) for column in integers.split()),
            *(Column(column, Text) for column in optional.split()),
            sqlite_with_rowid=False,
        )

    table("accounts", keys="player", texts="name password_hash role")
    table("avatars", keys="player", texts="room facing", integers="x y")
    table("visits", keys="player room")
    table("programs", keys="player", texts="state")
    table("macros", keys="player name", texts="program", optional="offered_by")
    table("things", keys="id", texts="definition", integers="arrival", optional="holder latch")
    table("doors", keys="room exit", texts="latch")
