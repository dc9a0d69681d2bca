"""Works out what the author of a TOML file meant by a key that is unknown, or is in the wrong table."""

from collections.abc import Collection, Iterator
from typing import Any, TypeVar, get_args

from pydantic import BaseModel

from server.content.tokens import KeyPath
from server.content.toml_document import Document
from server.text.slips import likely_meant

Model = TypeVar("Model", bound=BaseModel)

# What other games, and plain English, call our keys
_OTHER_NAMES = {
    "name": "title short short_description",
    "description": "text long long_description look",
    "keywords": "alias aliases synonyms nouns",
    "items": "contains contents objects things inventory carries",
    "npcs": "mobs mobiles monsters characters people",
    "details": "scenery extras features",
    "commands": "verbs actions",
    "vars": "variables",
    "like": "prototype parent extends inherits template base",
    "portable": "takeable takable gettable movable",
    "script": "moge mogemoge",
    "to": "room destination target leads_to",
    "start": "start_room starting_room",
    "credits": "author authors",
}
_OUR_NAME = {other: key for key, others in _OTHER_NAMES.items() for other in others.split()}
# Words that are spelt nearly as a key is, and mean something else
_NO_SLIPS = frozenset({"place", "peace", "user", "used", "closet", "locket", "exist"})


def meant_key(written: str, known: Collection[str]) -> str | None:
    """Returns the known key that `written` is a slip for, or another name of. Mere likeness is not enough."""
    word = written[:64].casefold().replace("-", "_").replace(" ", "_")
    if (ours := _OUR_NAME.get(word, word)) in known:
        return ours
    if word in _NO_SLIPS:
        return None
    shortened = (key for key in known if len(word) >= 4 and key.startswith(word) and "_" not in key)
    misspelt_plural = (key for key in known if key.replace("ies", "ys") == word)
    return likely_meant(word, known) or next(misspelt_plural, None) or next(shortened, None)


def below_a_table(document: Document, path: KeyPath, model: type[BaseModel]) -> str:
    """Explains a key that belongs at the top of its file, but was added below a [table]. Otherwise ""."""
    for at, key in enumerate(path):
        if at and key in model.model_fields and document.has_header(path[:at]):
            inner = table_at(model, path[:at])
            if inner is model or key not in inner.model_fields:
                table = ".".join(map(str, path[:at]))
                return f"A key below [{table}] belongs to that table: move it above the first one."
    return ""


def table_at(model: type[Model], path: KeyPath) -> type[Model]:
    """Returns the model that describes the table at `path`."""
    for key in path:
        if field := model.model_fields.get(str(key)):
            model = next(_tables_in(field.annotation), model)
        elif model.model_config.get("extra") == "allow":  # its author chooses the names of its tables
            model = next(_tables_in(model.__annotations__["__pydantic_extra__"]))
    return model


def _tables_in(annotation: object) -> Iterator[Any]:
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
    for inner in get_args(annotation):
        yield from _tables_in(inner)
