"""Remembers who last spoke to each player in private, for `reply`."""

from server.actions import perception
from server.world.entities import Actor, Player
from server.world.world import World


class Replies:
    def __init__(self, world: World) -> None:
        self._world = world
        self._last_speaker: dict[Player, Player] = {}

    def note(self, speaker: Actor, listener: Actor) -> None:
        """Note a tell or a whisper. It counts only between two players, and only if it was heard."""
        if not (isinstance(speaker, Player) and isinstance(listener, Player)) or speaker is listener:
            return
        if perception.hearers(self._world, speaker, [listener]):
            self._world.journal.put(self._last_speaker, listener, speaker)

    def last_speaker(self, listener: Player) -> Player | None:
        return self._last_speaker.get(listener)
