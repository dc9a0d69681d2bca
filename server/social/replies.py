"""Remembers who last spoke to each player in private, for `reply`."""

from server.actions import perception
from server.world.entities import Actor, Player
from server.world.name_change import NameChange
from server.world.world import World


class Replies:
    def __init__(self, world: World) -> None:
        self._world = world
        self._last_speaker: dict[Player, Player] = {}
        world.hooks.on_name_change.append(self._on_name_change)

    def note(self, speaker: Actor, listener: Actor) -> None:
        """Note a tell or a whisper. It counts only between two players, and only if it was heard."""
        if not (isinstance(speaker, Player) and isinstance(listener, Player)) or speaker is listener:
            return
        if perception.hears(self._world, listener, speaker):
            self._world.journal.put(self._last_speaker, listener, speaker)

    def last_speaker(self, listener: Player) -> Player | None:
        return self._last_speaker.get(listener)

    def _on_name_change(self, change: NameChange) -> None:
        """Forget a deleted speaker, or a reply would go to whoever takes the name next."""
        for listener, speaker in list(self._last_speaker.items()):
            if change.new_name is None and change.old_key in (listener.key, speaker.key):
                self._world.journal.remove(self._last_speaker, listener)
