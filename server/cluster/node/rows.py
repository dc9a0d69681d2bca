"""Says whose each stored row is, and converts rows to and from the form in which messages carry them."""

from collections.abc import Iterable
from typing import cast

import msgspec

from db import rows
from db.node_store import LOBBY
from db.rows import PreferenceRow, Row
from db.tables import TABLES
from server.cluster.messages import NamedRow, as_plain_text
from server.text.home_ids import is_home

# A row's first column names its owner: by a player's key, by an entity's id, or by a room's address.
_OF_PLAYERS = {
    rows.AvatarRow,
    rows.ProgramRow,
    rows.VisitRow,
    rows.LostPlaceRow,
    rows.MissedThingRow,
    rows.MacroRow,
}
_OF_ENTITIES = {
    rows.ThingRow,
    rows.NameRow,
    rows.VarRow,
    rows.TokenRow,
    rows.TimerRow,
    rows.RunnerRow,
    rows.FactRow,
    rows.KitStateRow,
    rows.KitTimerRow,
}
_OF_ROOMS = {rows.DoorRow, rows.ExitRow}
_CACHED = {rows.AccountRow, rows.SanctionRow, rows.RoomNumberRow}
_OF_THE_LOBBY = _CACHED | {
    rows.PostRow,
    rows.TicketRow,
    rows.HomeRow,
    rows.HomeFilesRow,
    rows.HomeStayRow,
    rows.ClockRow,
}
OF_THE_CLUSTER = {rows.SessionRow, rows.NodeMessageRow}

_NAMES = {kind: as_plain_text(table.name) for kind, table in TABLES.items()}
_BY_NAME = {name: kind for kind, name in _NAMES.items()}


def owner_of(row: Row) -> str:
    """Return the id of the entity that a row goes with, or LOBBY. A row of the cluster's own has neither."""
    kind = type(row)
    if kind in _OF_PLAYERS:
        return f"player:{row[0]}"
    if kind in _OF_ENTITIES:
        return cast(str, row[0])
    if kind in _OF_ROOMS:
        return f"room:{row[0]}"
    if isinstance(row, PreferenceRow):
        return f"player:{row.player}" if is_private(row) else LOBBY
    if kind in _OF_THE_LOBBY:
        return LOBBY
    raise TypeError(f"it is not decided which node has a {kind.__name__}")


def is_private(row: PreferenceRow) -> bool:
    """Whether a preference travels with its player. The others concern other players, and are the lobby's."""
    is_shared = row.kind in ("ignore", "channel", "zone") or (
        row.kind == "profile" and row.name in ("title", "news")
    )
    return not is_shared


def is_cached(row: Row) -> bool:
    """Whether a row is one of the lobby's of which every node has a copy."""
    return not is_private(row) if isinstance(row, PreferenceRow) else type(row) in _CACHED


def as_cached(row: Row) -> Row:
    return row._replace(password_hash="") if isinstance(row, rows.AccountRow) else row


def zone_of(id: str) -> str | None:
    """Return the zone of a room's or a zone's id, which for a home is LOBBY. None for any other id."""
    kind, _, name = id.partition(":")
    if kind not in ("room", "zone") or ">" in name:
        return None
    zone = name.partition("/")[0]
    return LOBBY if is_home(zone) else zone


def named(some: Iterable[Row]) -> list[NamedRow]:
    return [(_NAMES[type(row)], list(row)) for row in some]


def from_named(some: Iterable[NamedRow]) -> list[Row]:
    """Raises msgspec.ValidationError."""
    try:
        return [msgspec.convert(values, _BY_NAME[table], strict=False) for table, values in some]
    except KeyError as unknown:
        raise msgspec.ValidationError(f"there is no table {unknown}") from None
