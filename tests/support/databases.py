"""Databases of both kinds, and rows that fill every table, whichever tables there are."""

import itertools
import subprocess

from db.opening import locate, open_store
from db.tables import TABLES

_numbers = itertools.count()

_AWKWARD = {
    str: ["b", "B", "a b", "ab", "", "é", "\0", "a\0b", "\uffff", "\uffff0000", "𝄞", 'NULL,"{\\}', "'); --"],
    int: [2**63 - 1, -(2**63), 2**31, 0, 10, 9],
    float: [1_797_714_694.123_456_7, float("inf"), 5e-324, -0.1],
    bool: [True, False],
}


def awkward_rows():
    """Rows for every table, with the values on which databases tend to differ."""

    def value(column, number):
        values = _AWKWARD[column.type.python_type] + [None] * column.nullable
        return values[number % len(values)]

    return [
        kind(*(value(column, number + index) for index, column in enumerate(table.columns)))
        for kind, table in TABLES.items()
        for number in range(len(_AWKWARD[str]) + 1)
    ]


def psql(postgres, url, *statements):
    command = [
        postgres.programs / "psql",
        "-XAtq",
        "-vON_ERROR_STOP=1",
        *(f"-c{each}" for each in statements),
        url,
    ]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def new_database(postgres, options=""):
    name = f"game{next(_numbers)}"
    # The default strategy logs every page, which a test that crashes PostgreSQL would have to wait for.
    psql(postgres, postgres.url(), f"CREATE DATABASE {name} STRATEGY FILE_COPY {options}")
    return postgres.url(name)


def opened(database, **options):
    return open_store(locate(str(database)), sync=False, **options)


async def stored(database):
    async with opened(database) as store:
        return store.load()
