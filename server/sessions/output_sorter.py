"""Sorts output by session. The game addresses players, and knows nothing of the sessions that they use."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from server.protocol import Message
from server.sessions.screen import Screen
from server.world.entities import Player
from server.world.journal import Journal, Output


class OutputSorter:
    """Merges the journal's output with the sessions' own lines, in the order in which they were told.

    Only `tell` may be called inside a transaction, because the others take the journal's output.
    """

    def __init__(self, journal: Journal) -> None:
        self.sorted: dict[Screen, list[Message]] = defaultdict(list)  # waiting for the next batch
        self._journal = journal
        self._screens: dict[str, Screen] = {}  # of the players who are logged in, by key
        # Sessions' own lines, each with the length that the journal's output had when it was told.
        self._own: list[tuple[int, Screen, Sequence[Message]]] = []

    def attach(self, player: Player, screen: Screen) -> None:
        """Send the player's output to `screen`, starting with all that has not been collected."""
        if old := self._screens.get(player.key):
            old.has_avatar = False
        self._screens[player.key] = screen
        screen.player, screen.has_avatar = player, True

    def detach(self, player: Player) -> None:
        """Forget a player who has logged out. Their screen still gets all that they were told."""
        self.collect()
        self._screens.pop(player.key).has_avatar = False

    def tell(self, screen: Screen, messages: Sequence[Message]) -> None:
        """Queue a session's own lines, behind the game's output so far."""
        self._own.append((self._journal.times_told, screen, messages))
        self.sorted.setdefault(screen, [])

    def collect(self) -> None:
        """Move the journal's output, and the sessions' own lines, into `sorted`."""
        self._merge(self._journal.take_output())

    def collect_paged(self, screen: Screen, answer: int) -> None:
        """Like `collect`, but page the output at index `answer` if it is for `screen` alone."""
        output = self._journal.take_output()
        keys, messages = output[answer]
        if len(keys) == 1 and self._screens.get(keys[0]) is screen:
            output[answer] = keys, screen.pager.first_screenful(messages, screen.terminal, screen.height)
        self._merge(output)

    def take(self, first: Iterable[Screen]) -> dict[Screen, list[Message]]:
        """Return all the output that is waiting, for one batch. `first` are listed first, even with none."""
        self.sorted = defaultdict(list, {screen: [] for screen in first} | self.sorted)
        self.collect()
        taken, self.sorted = self.sorted, defaultdict(list)
        return taken

    def _merge(self, output: list[Output]) -> None:
        done = 0
        for position, screen, messages in self._own:
            self._sort(output[done:position])
            self.sorted[screen] += messages
            done = max(done, position)  # a rollback can have shortened the output
        self._own.clear()
        self._sort(output[done:] if done else output)

    def _sort(self, output: list[Output]) -> None:
        screens, by_screen = self._screens, self.sorted
        for keys, messages in output:
            for key in keys:
                if key in screens:
                    by_screen[screens[key]].extend(messages)
