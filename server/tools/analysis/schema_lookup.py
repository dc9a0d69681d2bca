"""Says what the schema allows at a path of a TOML file, by following the types of its models."""

from collections.abc import Iterator
from dataclasses import dataclass
from types import UnionType
from typing import Annotated, Any, Literal, Union, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo

from server.content.holds import Holds
from server.content.kit_linking import Reference
from server.content.tokens import KeyPath


@dataclass(frozen=True)
class Slot:
    """A place for a value."""

    types: tuple[Any, ...] = ()  # the alternatives
    holds: Holds | None = None
    field: FieldInfo | None = None  # of the nearest key on its path that the schema names

    @property
    def keys(self) -> dict[str, FieldInfo]:
        """The keys that the schema names, if a table can go here."""
        models = (each for each in self.types if isinstance(each, type) and issubclass(each, BaseModel))
        return {field.alias or name: field for model in models for name, field in model.model_fields.items()}

    @property
    def choices(self) -> list[object]:
        """The values that can go here, if they are few."""
        literals = [value for each in self.types if get_origin(each) is Literal for value in get_args(each)]
        return [*literals, *((True, False) if bool in self.types else ())]

    def at(self, path: KeyPath) -> "Slot":
        slot = self
        for key in path:
            slot = slot._inner(key)
        return slot

    def _inner(self, key: str | int) -> "Slot":
        if field := self.keys.get(str(key)):
            return _slot([field.annotation, *field.metadata], field)
        for each in self.types:
            if get_origin(each) is list:
                entry = _slot([get_args(each)[0], self.holds], self.field)
                return entry if isinstance(key, int) else entry._inner(key)  # as below [[tables]]
            if get_origin(each) is dict:
                return _slot([get_args(each)[1]], self.field)
            if extra := getattr(each, "__annotations__", {}).get("__pydantic_extra__"):
                return _slot([extra], self.field)._inner(key)
        return Slot()


def _slot(annotations: list[Any], field: FieldInfo | None) -> Slot:
    parts = [part for annotation in annotations for part in _parts(annotation)]
    types = tuple(each for each in parts if isinstance(each, type) or get_origin(each))
    marks = (Holds("id", each.kind) if isinstance(each, Reference) else each for each in parts)
    return Slot(types, next((each for each in marks if isinstance(each, Holds)), None), field)


def _parts(annotation: Any) -> Iterator[Any]:
    if get_origin(annotation) in (Annotated, Union, UnionType):
        for inner in get_args(annotation):
            yield from _parts(inner)
    else:
        yield annotation
