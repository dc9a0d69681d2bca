"""How a kit describes its table in a world's files, and checks the values that scripts give it."""

from typing import Annotated, Protocol, Self, cast

from pydantic import ConfigDict, Field

from server.content.definitions import Behaviour
from server.content.kit_linking import Reference
from server.content.schema import Name
from server.content.validation import Table
from server.world.refusal import Refusal

# Ids are checked when the world is linked, and a kit reads them whole, as in "town/lamp".
RoomId = Annotated[str, Field(max_length=200), Reference("room")]
ItemIds = Annotated[list[Name], Field(max_length=100), Reference("item")]
CarriedItemIds = Annotated[list[Name], Field(max_length=100), Reference("item", is_carried=True)]


class _HasFile(Protocol):
    @property
    def behaviour(self) -> Behaviour: ...


class Keys(Table):
    """The base of the pydantic model of a kit's table in one kind of file. Every key needs a default."""

    model_config = ConfigDict(allow_inf_nan=False)

    @classmethod
    def of(cls, owner: _HasFile) -> Self | None:
        """Return this table from the file of a zone, a room or a thing. None if the file has none."""
        return cast(Self | None, owner.behaviour.kit_tables.get(cls))


def whole_number(value: object, least: int, most: int) -> int:
    """Return a script's number, rounded. Raises Refusal for anything else, and for one out of range."""
    if isinstance(value, bool) or not isinstance(value, int | float) or not least <= value <= most:
        raise Refusal(f"it takes a number from {least:,} to {most:,}")
    return round(value)
