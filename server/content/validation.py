"""Checks a TOML document against a model, and words each fault for the file's author."""

from collections.abc import Iterator
from copy import deepcopy
from typing import Any, ClassVar, TypeVar, get_args

from pydantic import BaseModel, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from scripts.errors import quote, suggest
from server.content.faults import Fault
from server.content.toml_document import Document
from server.content.toml_positions import KeyPath


class Table(BaseModel):
    """The base of the models that describe a TOML table's keys. A model's required keys must be text."""

    model_config = ConfigDict(extra="forbid", strict=True, frozen=True)
    misplaced_keys: ClassVar[dict[str, str]] = {}  # hints for keys that belong in another kind of file


AnyTable = TypeVar("AnyTable", bound=Table)

# Stands in for text that is missing or wrong, which has been reported already.
PLACEHOLDER = "\0"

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
    "value_error": "{error}",
}


def validate(document: Document, model: type[AnyTable], faults: list[Fault]) -> AnyTable:
    """Converts a document to the model, and adds what is wrong with it to `faults`.

    Faulty values are left out, so that the rest can still be checked.
    """
    data = document.data
    while True:
        try:
            return model.model_validate(data)
        except ValidationError as failed:
            errors = failed.errors()
        if data is document.data:
            faults += (document.fault(error["loc"], _wording(error, model)) for error in errors)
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


def _wording(error: ErrorDetails, model: type[Table]) -> str:
    path, kind = error["loc"], error["type"]
    name = ".".join(key for key in path if isinstance(key, str))
    if kind == "extra_forbidden":
        known = list(_table_at(model, path[:-1]).model_fields)
        hint = suggest(str(path[-1]), known) or f"The keys here are {', '.join(known)}."
        return (
            f"unknown key {quote(name)}. {_misplaced(path, model) or model.misplaced_keys.get(name) or hint}"
        )
    subject = f"each entry of {quote(name)}" if isinstance(path[-1], int) else quote(name)
    if kind == "missing":
        return f"{subject} is missing"
    if kind in _KINDS or kind in _BOUNDS:
        rule = f"must be {_KINDS[kind]}" if kind in _KINDS else _BOUNDS[kind].format_map(error["ctx"])
        return ". ".join(filter(None, (f"{subject} {rule}", _misplaced(path, model))))
    return f"{subject} is wrong: {error['msg']}"


def _misplaced(path: KeyPath, model: type[Table]) -> str:
    if len(path) == 2 and path[1] in model.model_fields:
        return f"A key below [{path[0]}] belongs to that table: move it above the first one."
    return ""


def _table_at(model: type[Table], path: KeyPath) -> type[Table]:
    """Returns the model that describes the table at `path`."""
    for key in path:
        if field := model.model_fields.get(str(key)):
            model = next(_tables_in(field.annotation), model)
        elif model.model_config["extra"] == "allow":  # its author chooses the names of its tables
            model = next(_tables_in(model.__annotations__["__pydantic_extra__"]))
    return model


def _tables_in(annotation: object) -> Iterator[type[Table]]:
    if isinstance(annotation, type) and issubclass(annotation, Table):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
