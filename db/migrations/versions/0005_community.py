"""Adds the tables for players' preferences, their posts, and mutes and bans."""

from alembic import op
from sqlalchemy import Column, Double, Integer, Text

revision = "0005"
down_revision = "0004"


def upgrade() -> None:
    def key(name: str) -> Column[str]:
        return Column(name, Text, primary_key=True)

    def text(name: str) -> Column[str]:
        return Column(name, Text, nullable=False)

    op.create_table(
        "choices", key("player"), key("kind"), key("name"), text("value"), sqlite_with_rowid=False
    )
    number, at = Column("number", Integer, primary_key=True), Column("at", Double, nullable=False)
    op.create_table("posts", key("box"), number, at, text("author"), text("text"), sqlite_with_rowid=False)
    until = Column("until", Double)
    op.create_table("sanctions", key("kind"), key("target"), until, text("reason"), sqlite_with_rowid=False)
