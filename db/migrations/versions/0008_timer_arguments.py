"""Adds each timer's arguments, which also hold the state of a script that waits."""

from alembic import op
from sqlalchemy import Column, Text

revision = "0008"
down_revision = "0007"


def upgrade() -> None:
    op.add_column("timers", Column("args", Text, nullable=False, server_default="[]"))
