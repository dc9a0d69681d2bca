"""Checks a TOML document against a model, and words each fault for the file's author."""

import re
from copy import deepcopy
from typing import Any, ClassVar, TypeVar

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from scripts.errors import quote
from server.content.faults import Fault
from server.content.key_hints import below_a_table, meant_key, table_at
from server.content.kit_catalog import shipped_kit_with_key, usable_kit, with_kit_tables
from server.content.tokens import KeyPath
from server.content.toml_document import Document
from server.text.directions import OPPOSITE, exit_name


class Table(BaseModel):
    """The base of the models that describe a TOML table's keys. A model's required keys must be text."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)
    misplaced_keys: ClassVar[dict[str, str]] = {}  # hints for keys that belong in another kind of file
    file_kind: ClassVar[str] = ""  # such as "room", if it is a whole file in which kits can have tables
    kit_names: ClassVar[tuple[str, ...]] = ()  # the keys that are kits' tables


AnyTable = TypeVar("AnyTable", bound=Table)

# Stands in for text that is missing or wrong, which has been reported already.
PLACEHOLDER = "\0"

EXIT_KEY_HINT = 'A key of one exit goes between its braces: north = { to = "vault", door = "gate" }'

_NEEDS_NO_QUOTES = re.compile(r"'(?:true|false|-?[0-9.]+)'")
_KINDS = {
    "string_type": "text in quotes",
    "int_type": "a whole number",
    "float_type": "a number",
    "finite_number": "a finite number",
    "bool_type": "true or false",
    "list_type": "a list in [square brackets]",
    "dict_type": "a table",
    "model_type": "a table",
}
_BOUNDS = {
    "greater_than": "must be more than {gt}",
    "greater_than_equal": "must be at least {ge}",
    "less_than_equal": "must be at most {le:,}",
    "string_too_short": "must not be empty",
    "string_too_long": "can be {max_length:,} characters long, and no longer",
    "too_short": "must have at least {min_length} entries",
    "too_long": "can have {max_length:,} entries, and no more",
    "string_pattern_mismatch": "must be a word, or a few words",
    "value_error": "{error}",
}


def validate(document: Document, model: type[AnyTable], faults: list[Fault]) -> AnyTable:
    """Converts a document to the model, and adds what is wrong with it to `faults`.

    Faulty values are left out, so that the rest can still be checked.
    """
    data = document.data
    if model.file_kind and (unknown := data.keys() - model.model_fields.keys()):
        model = with_kit_tables(model, model.file_kind, unknown)
    while True:
        try:
            return model.model_validate(data)
        except ValidationError as failed:
            errors = failed.errors()
        if data is document.data:
            faults += (document.fault(error["loc"], _wording(error, model, document)) for error in errors)
            data = deepcopy(data)
        for error in reversed(errors):
            _repair(data, error)


def _repair(data: Any, error: ErrorDetails) -> None:
    """Removes a faulty value, or fills in a missing one, so that validation can go on."""
    *path, last = error["loc"]
    for key in path:
        if not isinstance(data[key], dict | list):  # a short form, such as an exit given as text
            del data[key]
            return
        data = data[key]
    # An entry of a list is replaced if it can be, so that those after it keep their numbers.
    if error["type"] == "missing" or (isinstance(last, int) and data[last] != PLACEHOLDER):
        data[last] = PLACEHOLDER
    else:
        del data[last]


def _wording(error: ErrorDetails, model: type[Table], document: Document) -> str:
    path, kind = error["loc"], error["type"]
    name = ".".join(key for key in path if isinstance(key, str))
    if kind == "extra_forbidden":
        return f"unknown key {quote(name)}. {_unknown_key_hint(document, path, model)}"
    subject = f"each entry of {quote(name)}" if isinstance(path[-1], int) else quote(name)
    if kind == "missing":
        holders = (key for key, value in document.data.items() if isinstance(value, dict) and name in value)
        hint = next((below_a_table(document, (key, name), model) for key in holders), "")
        return ". ".join(filter(None, (f"{subject} is missing", hint)))
    if kind in _KINDS or kind in _BOUNDS:
        rule = f"must be {_KINDS[kind]}" if kind in _KINDS else _bound(error)
        hint = below_a_table(document, path, model) or _value_hint(document, error)
        return ". ".join(filter(None, (f"{subject} {rule}", hint)))
    return f"{subject} is wrong: {error['msg']}"


def _bound(error: ErrorDetails) -> str:
    """Says which bound a value is beyond. A whole bound reads as 50, even for a key that takes fractions."""
    bounds = {
        name: int(value) if isinstance(value, float) and value.is_integer() else value
        for name, value in error["ctx"].items()
    }
    return _BOUNDS[error["type"]].format_map(bounds)


def _value_hint(document: Document, error: ErrorDetails) -> str:
    path, value, line = error["loc"], error["input"], document.line_of(error["loc"])
    if isinstance(value, str) and not value.isprintable() and "\\" in line:
        return "A backslash starts an escape, such as \\t for a tab. In an id or a path, use a forward slash."
    if error["type"] in ("bool_type", "int_type", "float_type") and _NEEDS_NO_QUOTES.fullmatch(repr(value)):
        return "Write it without quotes."
    if line.lstrip().startswith("[["):
        return f"Write [{path[0]}] once, in single brackets, with each entry on a line below it."
    if line.lstrip().startswith("[") and error["type"] == "list_type":
        return f'Write {path[-1]} = ["...", "..."] above the first table.'
    if path[0] == "exits" and path[1:] in (("locked",), ("closed",), ("one_way",), ("hidden",)):
        return EXIT_KEY_HINT
    return ""


def _unknown_key_hint(document: Document, path: KeyPath, model: type[Table]) -> str:
    key, table = str(path[-1]), table_at(model, path[:-1])
    known = table.model_fields
    if hint := below_a_table(document, path, model) or table.misplaced_keys.get(key):
        return hint
    if len(path) == 1 and model.file_kind and (kit := usable_kit(key)):
        return f"The kit {key} has keys only in these files: {', '.join(kit.tables) or 'none'}."
    if path[0] == "exits" and (joined := "".join(map(str, path[1:])).lower()) in OPPOSITE:
        return f"Write {joined} as one word."
    if exit_name(key) in OPPOSITE and "exits" in model.model_fields:
        return "An exit goes directly below the line [exits]."
    for name, field in known.items():
        inner = field.annotation
        if isinstance(inner, type) and issubclass(inner, Table) and key in inner.model_fields:
            return f"It goes below the line [{'.'.join(map(str, (*path[:-1], name)))}]."
    if len(path) == 1 and model.file_kind and (owner := shipped_kit_with_key(model.file_kind, key)):
        return f'It goes below the line [{owner}], and world.toml needs "{owner}" among its kits.'
    if meant := meant_key(key, known):
        return f"Did you mean '{meant}'?"
    return f"The keys here are {', '.join(known)}." + " A value of your own goes below [vars]." * (
        "vars" in known
    )
