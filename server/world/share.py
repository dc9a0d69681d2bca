"""Says which part of a world one process runs. Whatever another process runs is *remote*.

A remote room is known as its file defines it, so that exits, routes and maps reach it. It is not in play: it
holds nothing, and runs no script. A remote player is known by name, and is online if they are so anywhere.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from server.text.home_ids import is_home


class RemoteThing(NamedTuple):
    """All that is known of a thing that another process has."""

    definition: str
    name: str  # empty unless a script has renamed it


class Arrival(NamedTuple):
    """What is left to do of a player's move into a remote room, for the process that runs the room."""

    room: str
    origin: str | None
    text: str  # follows the player's name
    event: Literal["enter", "login"] = "enter"


@dataclass(frozen=True)
class Share:
    """What a process starts with. The default is the whole world."""

    zones: Collection[str] | None = None
    remote_players: Collection[str] = ()  # their keys
    remote_things: Mapping[str, RemoteThing] = field(default_factory=dict)  # those that scripts may name
    taken_things: Collection[str] = ()  # those that our rooms and containers list, and that are remote
    spawn_mark: str = ""  # keeps the ids of spawned things apart from those of other processes

    def is_remote(self, zone: str) -> bool:
        return self.zones is not None and zone not in self.zones and not is_home(zone)
