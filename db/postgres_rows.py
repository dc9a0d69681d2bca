"""Converts rows to and from what PostgreSQL can hold, so that no text of a player's can make a commit fail.

Its text cannot hold NUL or half of a surrogate pair. Each is stored as U+FFFF and four hex digits, and so is
U+FFFF itself. Its indexes cannot hold a key of over about 2,700 bytes. A long part of a key is stored as a
digest, and its text goes in a row of `long_keys`, which is written and deleted along with its own row.
"""

import re
from collections.abc import Iterable, Mapping, Sequence
from hashlib import sha256
from typing import Any

from sqlalchemy import ARRAY, BigInteger, Boolean, Column, MetaData, Table, Text

from db.tables import key_of

# The Store's own tables, which hold nothing of the game. `ownership` has one row: `epoch` rises whenever the
# database is opened for writing, and `commits` counts the commits since then.
own_tables = MetaData()
OWNERSHIP = Table(
    "ownership",
    own_tables,
    Column("epoch", BigInteger, nullable=False),
    Column("commits", BigInteger, nullable=False),
)
Table(
    "nodes",
    own_tables,
    Column("pid", BigInteger, primary_key=True, autoincrement=False),
    Column("zones", ARRAY(Text), nullable=False),
    Column("is_whole", Boolean, nullable=False),
    Column("beats", BigInteger, nullable=False),
    prefixes=["UNLOGGED"],  # so a beat never waits for the disk. A crash empties it, as it frees the locks
)
LONG_KEYS = Table(
    "long_keys", own_tables, Column("digest", Text, primary_key=True), Column("text", Text, nullable=False)
)

_MARK = "\uffff"
_DIGEST = f"{_MARK}#"
_UNSTORABLE = re.compile("[\0\ud800-\udfff\uffff]")
_ESCAPED = re.compile("\uffff([0-9a-f]{4})")
_LONGEST_PART = 500  # bytes, so that a key of five parts fits


def encode(table: Table, values: Sequence[Any], long_keys: list[Sequence[Any]]) -> list[Any]:
    """Convert a row, or only its key. Adds to `long_keys` the rows that go with it."""
    stored = [_escape(value) if isinstance(value, str) else value for value in values]
    key = stored[: len(table.primary_key)]
    for index, part in enumerate(key):
        if isinstance(part, str) and len(part.encode()) > _LONGEST_PART:
            whole = "\0".join(map(str, (table.name, index, *key)))
            stored[index] = _DIGEST + sha256(whole.encode()).hexdigest()
            long_keys.append((stored[index], part))
    return stored


def as_arrays(columns: Iterable[Column[Any]], rows: Iterable[Sequence[Any]]) -> list[Sequence[Any]]:
    """Turn encoded rows into an array for each column. As in SQLite, 0 and 1 pass for booleans."""
    return [
        [each if each is None else bool(each) for each in values] if type(column.type) is Boolean else values
        for column, values in zip(columns, zip(*rows, strict=True), strict=True)
    ]


def decode(kind: type[Any], records: Iterable[Iterable[Any]], long_keys: Mapping[str, str]) -> list[Any]:
    """Convert a table's records, and sort them as SQLite does, whatever PostgreSQL's collation is."""

    def text(stored: str) -> str:
        return _ESCAPED.sub(lambda found: chr(int(found[1], 16)), long_keys.get(stored, stored))

    rows = [kind(*[text(v) if type(v) is str and _MARK in v else v for v in record]) for record in records]
    return sorted(rows, key=key_of)


def _escape(text: str) -> str:
    if text.isascii() and "\0" not in text:  # as nearly always, and much quicker than a search
        return text
    return _UNSTORABLE.sub(lambda found: f"{_MARK}{ord(found[0]):04x}", text)
