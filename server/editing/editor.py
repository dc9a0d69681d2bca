"""Reads and writes a world's files for builders, and remembers each write so that it can be taken back."""

import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from server.content.faults import FileFaults
from server.content.file_names import zone_of
from server.content.linked_files import LinkedFiles
from server.editing.confinement import keep_records, require_own_files, require_within_zones
from server.editing.draft import Draft
from server.editing.errors import Conflict, EditRefused, Forbidden
from server.editing.file_store import FileChange, FileStore, version_of
from server.editing.permissions import Author, checked_name
from server.text.english import listed

MOST_UNDONE = 50  # writes of each author
_FAULTS_SHOWN = 5
_SUGGESTED_PATH = re.compile(r" Did you mean '(?:\.\./)*([^'/]+)/[^']*'\?")

Intent = Callable[[Draft], str]  # changes a draft, and says what it did, as in "dug town/cellar"


class OpenFile(NamedTuple):
    text: str
    version: str  # to be given back to `save`. It is empty if there is no such file yet


@dataclass(frozen=True, slots=True)
class Write:
    """A write that has been made. It has no changes if the files already said that."""

    author: Author
    summary: str  # worded to follow a name
    changes: tuple[FileChange, ...]
    # The zones whose code it has newly confined, and the zones that each can still reach.
    confined: Mapping[str, frozenset[str]] = field(default_factory=dict)

    @property
    def versions(self) -> dict[str, str]:
        """The new version of each file."""
        return {change.name: version_of(change.after) for change in self.changes}

    def report(self) -> str:
        """Word it for its author."""
        lines = [f"You {self.summary}." if self.changes else "That changes nothing."]
        for zone, reach in self.confined.items():
            lines.append(f"From now on, all the code of {zone} can reach only {listed(sorted(reach))}.")
        return "\n".join(lines)


class Editor:
    """Any thread may call it, and writes take turns. Every method may raise EditRefused."""

    def __init__(self, store: FileStore, linked: LinkedFiles, read_only: str = "") -> None:
        """`linked` is what has been read from `store`. `read_only` is a reason to refuse every write."""
        self._store, self.read_only = store, read_only
        self.linked = linked
        self.unlogged: deque[Write] = deque()  # for the game to take
        self._history: dict[str, deque[Write]] = {}  # by the author's name

    def names(self, author: Author, zone: str = "") -> list[str]:
        """List the author's files in one zone, or in all."""
        zones = [""] if author.zones is None else sorted(author.zones)
        names = (name for each in zones for name in self._store.names(each))
        return [name for name in names if author.may_use(name) and zone in ("", zone_of(name))]

    def open(self, author: Author, name: str) -> OpenFile:
        with self._refusing_faults(author, "That file cannot be read:"):
            draft = Draft(self._store, author, self.linked.definition)
            return OpenFile(draft.text(name), version_of(draft.read(name)))

    def read(self, author: Author, name: str) -> bytes | None:
        """Return a file's bytes as they are, or None if there is no such file."""
        return self._store.read(checked_name(author, name))

    def save(self, author: Author, name: str, text: str | None, version: str) -> Write:
        """Replace a whole file, or with None delete it. Raises Conflict unless it still has that version."""

        def intent(draft: Draft) -> str:
            draft.require_version(name, version)
            if text is None:
                draft.put(name, None)
                return f"deleted {name}"
            draft.put_text(name, text)
            return f"wrote {name}"

        return self.write(author, intent)

    def write(self, author: Author, intent: Intent) -> Write:
        """Do all of an intent or none of it. On return it is in the store, and in `linked.definition`."""
        with self.linked.lock:
            write = self._write(author, intent, may_widen=True)
            if write.changes:
                self._history.setdefault(author.name, deque(maxlen=MOST_UNDONE)).append(write)
            return write

    def undo(self, author: Author) -> Write:
        """Take back the author's latest write. If that is refused, it is dropped from their history."""

        def intent(draft: Draft) -> str:
            for name, before, after in last.changes:
                if draft.read(name) != after:
                    raise Conflict(name)
                draft.put(name, before)
            return f"took back: {last.summary}"

        with self.linked.lock:
            if not (history := self._history.get(author.name)):
                raise EditRefused("You have written nothing that can be taken back.")
            last = history.pop()
            try:
                return self._write(author, intent, may_widen=False)
            except EditRefused as refused:
                refused.args = (f"{refused}\nSo this stays, and the next undo skips it: {last.summary}.",)
                raise

    def forget(self, name: str) -> None:
        """Drop an author's history, so that nobody who takes their name gets it."""
        self._history.pop(name, None)

    def require_writable(self) -> None:
        if self.read_only:
            raise Forbidden(self.read_only)

    def _write(self, author: Author, intent: Intent, may_widen: bool) -> Write:
        self.require_writable()
        linked, old = self.linked, self.linked.definition
        draft = Draft(self._store, author, old)
        with self._refusing_faults(author, "That would be a fault, so nothing was written:"):
            summary = intent(draft)
            records = keep_records(draft, may_widen)
            if not (changes := draft.changes()):
                return Write(author, summary, ())
            contents = {change.name: change.after for change in changes}
            # A record that was only just saved on the server must not come into play later than the code.
            unread = {name: draft.read(name) for name in records if not linked.has(name, draft.text(name))}
            trial = linked.try_out(unread | contents)
        require_own_files(draft, linked.files)
        require_within_zones(author, old, trial.definition)
        self._store.write(changes)
        confined = {
            zone: trial.definition.zones[zone].confined_to or frozenset()
            for zone in map(zone_of, records)
            if zone not in old.zones
            or old.zones[zone].confined_to != trial.definition.zones[zone].confined_to
        }
        self.unlogged.append(write := Write(author, summary, tuple(changes), confined))
        linked.adopt(trial)
        return write

    @contextmanager
    def _refusing_faults(self, author: Author, heading: str) -> Iterator[None]:
        def if_usable(hint: re.Match[str]) -> str:
            is_foreign = author.zones is not None and hint[1] not in author.zones
            return "" if is_foreign and hint[1] in self.linked.definition.zones else hint[0]

        try:
            yield
        except FileFaults as failed:
            shorten = self.linked.definition.with_short_paths
            faults = [
                replace(
                    fault,
                    file=shorten(fault.file),
                    message=_SUGGESTED_PATH.sub(if_usable, shorten(fault.message)),
                    is_warning=False,
                )
                for fault in failed.faults
            ]
            raise EditRefused("\n".join([heading, *map(str, faults[:_FAULTS_SHOWN])]), faults) from None
