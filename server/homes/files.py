"""A home's files, as the editor reads, tries and writes them. Any thread may use this.

A home is linked as a world of its own, so no exit, `like`, key or script's path can name anything outside it.
"""

from collections.abc import Collection, Iterator, Mapping, Sequence
from pathlib import Path

from server.content.definitions import WorldDefinition
from server.content.faults import Fault, FileFaults
from server.content.file_index import FileIndex
from server.content.file_search import has_ending
from server.content.linked_files import LinkedFiles, Trial
from server.content.linking import link
from server.content.reading import ENDINGS, File, Files, file_from_text
from server.content.text_files import clean_text
from server.editing.errors import EditRefused
from server.editing.file_store import FileChange, require_unchanged
from server.editing.intents import FIRST_ROOM
from server.limits import HomeQuotas

LARGEST_FILE = 32_000  # bytes, so that no one write takes long to check
SHORTEST_RESET = 60  # seconds
_BYTES_FOR_A_FILE = 200  # beside its text, so that the quota bounds their number too
_ROOT = Path()


def first_files(owner: str) -> dict[str, str]:
    return {
        "zone.toml": f'name = "{owner}\'s home"\n',
        f"{FIRST_ROOM}.toml": f'name = "{owner}\'s Home"\ndescription = "Four bare walls wait for ideas."\n',
    }


def world_file(zone: str, kits: Collection[str]) -> str:
    """Write the world.toml under which a home's files are read."""
    names = ", ".join(f'"{name}"' for name in kits)
    return f'name = "Home"\nstart = "{zone}/{FIRST_ROOM}"\nmarkup = true\nkits = [{names}]\n'


class HomeFiles(LinkedFiles):
    """The FileStore of one home, and what is linked from it. The game stores `texts` after each write.

    If the files do not load, `faults` says why and `definition` is a bare room, from which to mend them.
    """

    def __init__(
        self, home: str, texts: Mapping[str, str], kits: Collection[str], quotas: HomeQuotas
    ) -> None:
        self.home, self.kits, self._quotas = home, kits, quotas
        self.texts = dict(texts)  # by their paths in the home. It is replaced whole, and never changed
        self.faults: Sequence[Fault] = ()
        self._world_file = _read({"world.toml": world_file(home, kits)})
        files = _read({f"{home}/{name}": text for name, text in texts.items()})
        try:
            definition = self._link(files, None)
        except FileFaults as failed:
            self.faults = failed.faults
            bare = 'name = "An Unfinished Home"\ndescription = "Its files do not load."\n'
            definition = self._link(_read({f"{home}/{FIRST_ROOM}.toml": bare}), None)
        super().__init__(_ROOT, files, definition)
        self._faults_on_trial = self.faults

    # As a FileStore

    def names(self, zone: str = "") -> list[str]:
        return [f"{self.home}/{name}" for name in sorted(self.texts)] if zone in ("", self.home) else []

    def read(self, name: str) -> bytes | None:
        text = self.texts.get(name.partition("/")[2])
        return None if text is None else text.encode(errors="replace")

    def write(self, changes: Sequence[FileChange]) -> None:
        require_unchanged(self, changes)
        self.texts = self._texts_with({change.name: change.after for change in changes})

    # As LinkedFiles

    def shared_files(self) -> Files:
        return self._world_file

    def try_out(self, contents: Mapping[str, bytes | None]) -> Trial:
        texts, quotas = self._texts_with(contents), self._quotas
        if any(len(data or b"") > LARGEST_FILE for data in contents.values()):
            raise EditRefused(f"A file of a home can have {LARGEST_FILE:,} bytes.")
        if f"{FIRST_ROOM}.toml" in self.texts.keys() - texts.keys():
            raise EditRefused("Everyone comes into a home by its entrance, so that room stays.")
        _require_within(_size(texts), _size(self.texts), quotas.bytes, "bytes of files")
        _require_within(_rooms(texts), _rooms(self.texts), quotas.rooms, "rooms")
        edited = _read(
            {name: texts[name.partition("/")[2]] for name in contents if contents[name] is not None}
        )
        if faults := [fault for file in edited.values() for fault in file.faults]:
            raise FileFaults(faults)
        files = {name: file for name, file in self.files.items() if name not in contents} | edited
        try:
            definition, self._faults_on_trial = self._link(files, self.definition), ()
        except FileFaults as failed:
            if not self.faults:
                raise
            # Several files may be at fault, and they are mended one at a time.
            definition, self._faults_on_trial = self.definition, failed.faults
        _require_within(_things(definition), _things(self.definition), quotas.things, "things")
        return Trial(contents, files, definition)

    def adopt(self, trial: Trial) -> None:
        super().adopt(trial)
        self.faults = self._faults_on_trial

    def _texts_with(self, contents: Mapping[str, bytes | None]) -> dict[str, str]:
        texts = {name: text for name, text in self.texts.items() if f"{self.home}/{name}" not in contents}
        written = {name: clean_text(data, name) for name, data in contents.items() if data is not None}
        return texts | {name.partition("/")[2]: text for name, text in written.items()}

    def _link(self, files: Files, old: WorldDefinition | None) -> WorldDefinition:
        index = FileIndex(_ROOT, {**files, **self._world_file}, strays=())
        for entry in index.entries.values():
            if entry is not index.world:
                for key, reason in _keys_not_for_homes(
                    entry.table.model_dump(exclude_unset=True), self.kits, entry.table.kit_names
                ):
                    index.report(entry, (key,), reason)
        if index.faults:
            raise FileFaults(index.faults)
        return link(index, old, edited=[""])  # which is no file, so all of them are linked again


def _keys_not_for_homes(
    keys: Mapping[str, object], kits: Collection[str], kit_names: Collection[str]
) -> Iterator[tuple[str, str]]:
    if "ap" in keys:  # a letter would be handed whatever a visitor's program passes to it
        yield "ap", "a home cannot give its visitors AP, or change what their letters mean"
    if keys.get("landmark"):
        yield "landmark", "no room of a home can be a landmark"
    if isinstance(seconds := keys.get("reset"), int | float) and seconds < SHORTEST_RESET:
        yield "reset", f"a home can be reset every {SHORTEST_RESET} seconds, and no more often"
    for name in kit_names:
        if name in keys and name not in kits:
            yield name, f"the kit {name} does not work in homes here"


def _read(texts: Mapping[str, str]) -> dict[str, File]:
    named = ((name, text) for name, text in texts.items() if has_ending(name, ENDINGS))
    return {name: file_from_text(_ROOT, name, name, text) for name, text in named}


def _size(texts: Mapping[str, str]) -> int:
    return sum(
        _BYTES_FOR_A_FILE + len(f"{name}{text}".encode(errors="replace")) for name, text in texts.items()
    )


def _rooms(texts: Mapping[str, str]) -> int:
    return sum(name.endswith(".toml") and "/" not in name and name != "zone.toml" for name in texts)


def _things(home: WorldDefinition) -> int:
    counts: dict[str, int] = {}

    def count(id: str) -> int:
        if id not in counts:
            counts[id] = 1 + sum(map(count, home.things[id].contents))
        return counts[id]

    return sum(count(id) for room in home.rooms.values() for id in room.contents)


def _require_within(after: int, before: int, quota: int, what: str) -> None:
    """A home that is over a quota, because the operator has lowered it, can still be changed and shrunk."""
    if after > max(quota, before):
        raise EditRefused(f"A home can have {quota:,} {what}, and that would make {after:,}.")
