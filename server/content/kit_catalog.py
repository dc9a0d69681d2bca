"""Finds kits by name, and adds their tables to the models of a world's files.

A kit is imported only once a file names it, so a world without kits pays nothing for them.
"""

from collections.abc import Collection, Iterable, Mapping
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple, Protocol, TypeVar, cast

from pydantic import BaseModel, Field, create_model

ENTRY_POINT = "interspace.kits"
_SHIPPED = "server.kits"  # each package inside it is a kit

Model = TypeVar("Model", bound=BaseModel)


class ItemKind(NamedTuple):
    """A kind of item that a kit makes, and that has no file."""

    id: str
    keywords: tuple[str, ...]
    portable: bool
    container: bool


class KitContent(Protocol):
    """What a kit adds to the files and scripts of a world. server/kits/kit.py has the whole of a kit."""

    name: str
    tables: dict[str, Any]  # the model of its table, by the kind of file
    actions: list[str]  # the names of its events
    items: list[ItemKind]
    works_in_homes: bool

    @property
    def members(self) -> Collection[str]:
        """The names of its scripts' properties and methods."""


class KitFailure(Exception):
    """A kit is installed, but cannot be used. The text says why."""


@cache
def shipped_kits() -> list[str]:
    folder = Path(import_module(_SHIPPED).__path__[0])
    return sorted(each.parent.name for each in folder.glob("*/__init__.py"))


@cache
def _offered() -> Mapping[str, Any]:
    from importlib.metadata import entry_points  # slow to import, and seldom needed

    return {each.name: each for each in entry_points(group=ENTRY_POINT)}


def kit_names() -> list[str]:
    return sorted({*shipped_kits(), *_offered()})


def find_kit(name: str) -> KitContent | None:
    """Returns the kit of that name, or None if none is installed. Raises KitFailure."""
    found = _load(name) if name in shipped_kits() or name in _offered() else None
    if isinstance(found, str):
        raise KitFailure(f"the kit '{name}' cannot be used: {found}")
    return found


@cache
def _load(name: str) -> KitContent | str:
    """Imports a kit, or says why it cannot."""
    if name in shipped_kits():
        shipped: KitContent = import_module(f"{_SHIPPED}.{name}").kit
        return shipped
    try:
        kit: KitContent = _offered()[name].load()
    except Exception as error:
        return f"importing it raised {type(error).__name__}: {error}"
    if not isinstance(kit, import_module(f"{_SHIPPED}.api").Kit) or kit.name != name:
        return f"its entry point, {_offered()[name].value}, is not a Kit of that name"
    offered: KitContent = kit
    return offered


def usable_kit(name: str) -> KitContent | None:
    """Like `find_kit`, for callers that leave it to world.toml's `kits` to report a failure."""
    try:
        return find_kit(name)
    except KitFailure:
        return None


def shipped_kit_with_key(kind: str, key: str) -> str | None:
    """Returns the name of a shipped kit whose table has this key in a kind of file. It imports them all."""
    kits = filter(None, map(usable_kit, shipped_kits()))
    return next(
        (kit.name for kit in kits if kind in kit.tables and key in kit.tables[kind].model_fields), None
    )


def with_kit_tables(model: type[Model], kind: str, names: Iterable[str]) -> type[Model]:
    """Returns the model of a kind of file, with a table for each name that is a kit with keys there."""
    kits = filter(None, map(usable_kit, sorted(names)))
    return cast(type[Model], _extended(model, kind, tuple(kit for kit in kits if kind in kit.tables)))


@cache
def _extended(model: Any, kind: str, kits: tuple[KitContent, ...]) -> Any:
    fields: dict[str, Any] = {
        kit.name: (kit.tables[kind] | None, Field(default=None, description=f"For the kit {kit.name}."))
        for kit in kits
    }
    if not fields:
        return model
    extended = create_model(model.__name__, __base__=model, __doc__=model.__doc__, **fields)
    extended.kit_names = (*model.kit_names, *fields)
    return extended
