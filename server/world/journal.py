"""Records what has happened since the last commit: how to undo it, what to store, and what to tell."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, Literal, Protocol, TypeVar

from db.rows import Change
from scripts.undo import UndoLog
from server.protocol import HANGING_STYLES, Message, Style
from server.world.home_marks import marked
from server.world.subscriptions import Subscriptions

Result = TypeVar("Result")
Key = TypeVar("Key")
Held = TypeVar("Held")

Output = tuple[Sequence[str], Sequence[Message]]  # the keys of some players, and what each of them is told


Marks = Literal["all", "most", "none"]  # "most" is all but what players say


class Speech(tuple[str, Style]):
    """A message that someone spoke. It names the speaker and the channel, for clients that sort talk."""

    channel: str
    talker: str

    def __new__(cls, text: str, style: Style, channel: str, talker: str) -> "Speech":
        speech = tuple.__new__(cls, (text, style))
        speech.channel, speech.talker = channel, talker
        return speech


class Gesture(Speech):
    """An emote or a social. Mutes and ignoring hold for it as for speech, but it has to be seen."""


class HasRow(Protocol):
    def row(self) -> Change: ...


class Journal(UndoLog):
    """The record of every change to the world, which keeps two promises.

    A command that fails leaves nothing behind, not even a line of output. And output leaves only in a
    batch with the changes that caused it, so it can be held back until they are committed.
    """

    __slots__ = (
        "_dirty",
        "_marks",
        "_output",
        "_undo_tell",
        "_written",
        "before_commit",
        "in_homes",
        "rollbacks",
        "subscriptions",
    )

    def __init__(self) -> None:
        super().__init__()
        self.subscriptions = Subscriptions()
        self.before_commit: Callable[[], None] = lambda: None  # may add rows to a commit that has some
        self.rollbacks = 0  # with `subscriptions.count`, tells whether anything has changed
        self.in_homes: dict[str, None] = {}  # the keys of the players whose messages are marked
        self._marks: Marks = "most"
        self._dirty: dict[HasRow, None] = {}
        self._written: list[Change] = []
        self._output: list[Output] = []
        self._undo_tell = (self._output.pop, ())

    def roll_back(self, mark: int) -> None:
        self.rollbacks += 1
        super().roll_back(mark)

    # Changes that can be undone, and are not stored

    def assign(self, target: object, attribute: str, value: object) -> None:
        self.entries.append((setattr, (target, attribute, getattr(target, attribute))))
        setattr(target, attribute, value)

    def put(self, mapping: dict[Any, Any], key: object, value: object) -> None:
        if key in mapping:
            self.entries.append((mapping.__setitem__, (key, mapping[key])))
        else:
            self.entries.append((mapping.pop, (key,)))
        mapping[key] = value

    def remove(self, mapping: dict[Any, Any], key: object) -> None:
        self.entries.append((mapping.__setitem__, (key, mapping.pop(key))))

    def inner(self, tables: dict[Any, dict[Key, Held]], key: object) -> dict[Key, Held]:
        """Return the dict under `key`, and make it first if there is none."""
        if key not in tables:
            self.put(tables, key, {})
        return tables[key]

    def prune(self, tables: dict[Any, Any], key: object) -> None:
        """Remove the dict under `key` if it is empty."""
        if not tables[key]:
            self.remove(tables, key)

    def attempt(self, work: Callable[..., Result], *args: object) -> Result:
        """Do one part of a transaction whole, or undo that part and let its exception through."""
        mark = len(self.entries)
        try:
            return work(*args)
        except BaseException:
            self.roll_back(mark)
            raise

    # Rows. Most code leaves these to stored.py.

    def mark_dirty(self, changed: HasRow) -> None:
        """Have the next commit store this object's row, as the row stands by then."""
        if changed not in self._dirty:
            self._dirty[changed] = None
            self.entries.append((self._dirty.pop, (changed,)))

    def unmark_dirty(self, gone: HasRow) -> bool:
        """Take `mark_dirty` back. True if the object was marked."""
        was_dirty = gone in self._dirty
        if was_dirty:
            self.remove(self._dirty, gone)
        return was_dirty

    def write(self, change: Change) -> None:
        """Have the next commit store or delete this row."""
        self._written.append(change)
        self.entries.append((self._written.pop, ()))

    # Output

    def tell(self, players: Sequence[str], messages: Sequence[Message]) -> None:
        """Queue messages for the players with those keys."""
        if self.in_homes and self._marks != "none" and not self.in_homes.keys().isdisjoint(players):
            self._tell_in_homes(players, messages)
            return
        self._output.append((players, messages))
        self.entries.append(self._undo_tell)

    @contextmanager
    def marking(self, marks: Marks) -> Iterator[None]:
        """Say which of this block's messages are marked for players in homes. Nothing undoes "all"."""
        before, self._marks = self._marks, "all" if self._marks == "all" else marks
        try:
            yield
        finally:
            self._marks = before

    def _tell_in_homes(self, players: Sequence[str], messages: Sequence[Message]) -> None:
        def is_a_players(message: Message) -> bool:
            return self._marks == "most" and isinstance(message, Speech) and message[1] in HANGING_STYLES

        shown = [line for each in messages for line in ([each] if is_a_players(each) else marked(each))]
        inside = [key for key in players if key in self.in_homes]
        for keys, lines in (
            (inside, shown),
            ([key for key in players if key not in self.in_homes], messages),
        ):
            if keys:
                self._output.append((keys, lines))
                self.entries.append(self._undo_tell)

    @property
    def times_told(self) -> int:
        """The length of the queue of output. Pass it as `since` to measure what is told after now."""
        return len(self._output)

    def characters_told(self, since: int) -> int:
        return sum([len(text) for _, messages in self._output[since:] for text, _ in messages])

    def noise_since(self, since: int, player: str) -> int:
        """Measure how much was shown to others than `player`: 1 for a message, and 3 if it is speech."""
        return sum(
            [
                3 if isinstance(messages[0], Speech) else 1
                for players, messages in self._output[since:]
                if messages and (len(players) > 1 or players[0] != player)
            ]
        )

    # Handing over, which is never done inside a transaction

    @property
    def pending(self) -> int:
        """The number of messages and rows that wait for the next commit."""
        return len(self._output) + len(self._written) + len(self._dirty)

    def take_output(self) -> list[Output]:
        """Empty the queue of output. None of it may be shown before the next `take_changes` is committed."""
        output = self._output.copy()
        self._output.clear()
        self.forget()
        return output

    def take_changes(self) -> list[Change]:
        """Empty the list of rows that wait to be committed."""
        if self._written or self._dirty:
            self.before_commit()
        changes = self._written + [changed.row() for changed in self._dirty]
        self._dirty.clear()
        self._written.clear()
        self.forget()
        return changes
