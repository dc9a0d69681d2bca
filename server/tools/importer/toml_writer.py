"""Writes TOML as a person would: with comments, prose in blocks, and an exit on a line."""

import json
import re
from collections.abc import Mapping, Sequence

from server.tools.importer.prose import WIDTH

Value = str | int | bool | list[str] | Mapping[str, str | bool]
Table = Mapping[str, Value]


def document(comments: Sequence[str], keys: Table, **tables: Table) -> str:
    """Returns the text of a TOML file. Empty lists and tables are left out."""
    lines = [
        f"# {' '.join(''.join(filter(str.isprintable, word)) for word in comment.split())}"
        for comment in comments
    ]
    lines += _pairs(keys)
    for name, table in tables.items():
        lines += ["", f"[{name}]", *_pairs(table)] if table else []
    return "\n".join(lines) + "\n"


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
    if isinstance(value, list) and len(line) > WIDTH:
        return "[\n" + "".join(f"    {_value(each)},\n" for each in value) + "]"
    return line
