"""Changes one key of a TOML text, and leaves its comments, order and spacing as they are.

tomlkit is imported at the first edit, to keep start-up quick.
"""

import tomllib
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from scripts.errors import quote
from server.content.faults import FileFaults
from server.content.toml_document import parse_toml
from server.content.toml_tokens import DEEPEST_NESTING
from server.editing.errors import EditRefused

Keys = Sequence[str]


@dataclass(frozen=True, slots=True)
class Typed:
    """A value as a builder typed it. It is TOML if it can be read as that, and otherwise text."""

    text: str


def parse_keys(dotted: str) -> list[str]:
    """Split a key such as `details."old well"` into its parts."""
    keys: list[str] = []
    try:
        table: Any = tomllib.loads(f"{dotted} = 0") if dotted.count(".") < DEEPEST_NESTING else {}
    except ValueError:
        table = {} if '"' in dotted or "" in dotted.split(".") else None
    if table is None:  # TOML wants quotes round a word such as café
        return dotted.split(".")
    while isinstance(table, dict) and table:
        key, table = next(iter(table.items()))
        keys.append(key)
    if not keys:
        raise EditRefused(f'{quote(dotted)} is not a key, such as vars.price or details."old well".')
    return keys


def with_value(name: str, text: str, keys: Keys, value: object) -> str:
    """Return the text of the file `name` with a key set, or with None removed. Raises FileFaults too."""
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    expected = parse_toml(name, text)
    _assign(expected, keys, None if value is None else _item(value).unwrap(), dict)
    for new_table in (tomlkit.table, tomlkit.inline_table):  # a header cannot go everywhere
        with suppress(TOMLKitError, ValueError, FileFaults):
            document = tomlkit.parse(text if text.endswith("\n") or not text else f"{text}\n")
            _assign(document, keys, None if value is None else _item(value), new_table)
            edited = document.as_string()
            # The loader has another parser, and that one has the last word on what a file means.
            if _comparable(parse_toml(name, edited)) == _comparable(expected):
                return edited
    raise EditRefused(f"That cannot be changed by itself, as {name} is laid out. Use: @edit {name}")


def _assign(table: Any, keys: Keys, value: object, new_table: Callable[[], object]) -> None:
    from tomlkit.items import Array

    for depth, key in enumerate(keys[:-1]):
        if key not in table:
            if value is None:
                return
            table[key] = new_table()
        table = table[key]
        if not isinstance(table, dict):
            raise EditRefused(f"{quote('.'.join(keys[: depth + 1]))} is a value, so it has no keys.")
    old = table.get(keys[-1])
    if value is None:
        table.pop(keys[-1], None)
    elif not (isinstance(old, Array) and isinstance(value, Array) and _edit_list(old, value)):
        table[keys[-1]] = value


def _edit_list(old: Any, new: Any) -> bool:
    """Add or remove one element in place, if that is all that differs, so that comments stay."""
    before, after = old.unwrap(), new.unwrap()
    if after and repr(after[:-1]) == repr(before):
        old.append(after[-1])
        return True
    at = next(
        (at for at, pair in enumerate(zip(before, after, strict=False)) if pair[0] != pair[1]), len(after)
    )
    if len(before) == len(after) + 1 and repr(before[:at] + before[at + 1 :]) == repr(after):
        del old[at]
        return True
    return False


def _item(value: object) -> Any:
    import tomlkit
    from tomlkit.exceptions import TOMLKitError

    if isinstance(value, Typed):
        try:
            return tomlkit.value(value.text)
        except (TOMLKitError, ValueError, RecursionError):
            return _item(value.text)
    if isinstance(value, dict):
        table = tomlkit.inline_table()
        table.update(value)
        return table
    # Code is easier to read with no backslashes before its quotes.
    if isinstance(value, str) and '"' in value and "'" not in value and value.isprintable():
        return tomlkit.string(value, literal=True)
    return tomlkit.item(value)


def _comparable(value: object) -> object:
    """A file's data, less its empty tables, and such that 1, 1.0 and true differ."""
    if isinstance(value, dict):
        return {key: inner for key, each in value.items() if (inner := _comparable(each)) != {}}
    if isinstance(value, list):
        return [_comparable(each) for each in value]
    return repr(value) if isinstance(value, str | int | float) else "a time"
