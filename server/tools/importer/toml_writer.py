"""Writes TOML as a person would: with comments, prose in blocks, and an exit on a line."""

import json
import re
from collections.abc import Mapping, Sequence

from server.tools.importer.prose import WIDTH

Value = str | float | bool | list[str] | tuple[str, ...] | Mapping[str, str | bool]
Table = Mapping[str, Value]


def document(comments: Sequence[str], keys: Table, **tables: Table) -> str:
    """Returns the text of a TOML file. Empty lists and tables are left out, but an empty tuple is written."""
    lines = [
        f"# {' '.join(''.join(filter(str.isprintable, word)) for word in comment.split())}"
        for comment in comments
    ]
    lines += _pairs(keys)
    for name, table in tables.items():
        lines += ["", f"[{name}]", *pairs] if (pairs := _pairs(table)) else []
    return "\n".join(lines) + "\n"


def dotted_tables(tables: Mapping[str, Mapping[str, str]]) -> str:
    """Returns the text of a file of tables, whose keys are dotted paths such as `at.you`."""
    return "\n".join(
        f"[{_key(name)}]\n" + "".join(f"{path} = {_value(text)}\n" for path, text in table.items())
        for name, table in tables.items()
    )


def _pairs(table: Table) -> list[str]:
    return [f"{_key(key)} = {_value(value)}" for key, value in table.items() if value != []]


def _key(key: str) -> str:
    return key if re.fullmatch(r"[A-Za-z0-9_-]+", key) else _value(key)


def _value(value: Value) -> str:
    if isinstance(value, Mapping):
        return f"{{ {', '.join(_pairs(value))} }}"
    if isinstance(value, str) and "\n" in value:
        if "\\" not in value and '"""' not in value:
            return f'"""\n{value}\n"""'
        if "'''" not in value:
            return f"'''\n{value}\n'''"
        escaped = value.replace("\\", "\\\\").replace('"', '\\"')
        return f'"""\n{escaped}\n"""'
    line = json.dumps(value, ensure_ascii=False)  # whose strings, numbers and lists are also TOML's
    if isinstance(value, list | tuple) and len(line) > WIDTH:
        return "[\n" + "".join(f"    {_value(each)},\n" for each in value) + "]"
    return line
