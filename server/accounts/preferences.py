"""What is kept for each player: settings, aliases, whom they ignore, channels, and a builder's zones."""

from collections.abc import Iterable, Mapping
from typing import Literal

from db.rows import ChoiceRow, Deletion
from server.world.entities import Player
from server.world.journal import Journal
from server.world.messages import Refusal

Kind = Literal["setting", "alias", "ignore", "channel", "zone"]

MOST_OF_A_KIND = 100


class Choices:
    """They are kept on the player, so that having none costs a command nothing."""

    def __init__(self, journal: Journal, players: Mapping[str, Player], rows: Iterable[ChoiceRow]) -> None:
        self._journal = journal
        self.ignorers: dict[str, dict[Player, None]] = {}  # of each name
        for row in rows:
            if player := players.get(row.player):
                player.choices.setdefault(row.kind, {})[row.name] = row.value
                if row.kind == "ignore":
                    self.ignorers.setdefault(row.name, {})[player] = None

    def set(self, player: Player, kind: Kind, name: str, value: str = "") -> None:
        own = self._journal.inner(player.choices, kind)
        if name not in own and len(own) >= MOST_OF_A_KIND:
            raise Refusal(f"You can have {MOST_OF_A_KIND} of those, and no more.")
        self._journal.put(own, name, value)
        self._journal.write(ChoiceRow(player.key, kind, name, value))
        if kind == "ignore":
            self._journal.put(self._journal.inner(self.ignorers, name), player, None)

    def unset(self, player: Player, kind: Kind, name: str) -> bool:
        """False if there was none."""
        if name not in player.chosen(kind):
            return False
        self._journal.remove(player.choices[kind], name)
        self._journal.prune(player.choices, kind)
        self._journal.write(Deletion(ChoiceRow(player.key, kind, name, "")))
        if kind == "ignore":
            self._journal.remove(self.ignorers[name], player)
            self._journal.prune(self.ignorers, name)
        return True
