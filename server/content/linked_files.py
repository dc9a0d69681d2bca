"""A world's files and the definition made from them, on which an edit can be tried before it is saved."""

from collections.abc import Collection, Mapping
from pathlib import Path
from threading import Lock
from typing import NamedTuple

from server.content.definitions import WorldDefinition
from server.content.faults import FileFaults
from server.content.file_index import FileIndex
from server.content.file_search import has_ending
from server.content.linking import link
from server.content.reading import ENDINGS, Files, TomlEntry, file_from_text
from server.content.split import doors_across, start_moved_across
from server.content.text_files import clean_text


class Trial(NamedTuple):
    """The world as it would be after an edit."""

    edited: Mapping[str, bytes | None]
    files: Files
    definition: WorldDefinition
    file_index: FileIndex | None = None  # if it is worth keeping for the next edit


class LinkedFiles:
    def __init__(self, root: Path, files: Files, definition: WorldDefinition) -> None:
        self.root = root
        self.files = files  # the versions that are in play
        self.definition = definition
        self._index: FileIndex | None = None  # of a recent version of the files, to start the next from
        self.own_zones: Collection[str] | None = None  # if other nodes run the rest
        self.lock = Lock()  # held by the thread that is changing these

    def index_of(self, files: Files) -> FileIndex:
        """Index a version of the world's files."""
        return FileIndex(self.root, files, earlier=self._index)

    def has(self, name: str, text: str) -> bool:
        """Whether the TOML file that is in play under this name has that text."""
        content = self.files[name].content if name in self.files else None
        return isinstance(content, TomlEntry) and content.document.text == text

    def shared_files(self) -> Files:
        """Return the files that every zone depends on: world.toml and the world's script."""
        names = ("world.toml", *self.definition.behaviour.script_files)
        return {name: file for name in names if (file := self.files.get(name))}

    def try_out(self, contents: Mapping[str, bytes | None]) -> Trial:
        """Link the world with these files replaced, or with None deleted. Raises FileFaults."""
        edited = {name: data for name, data in contents.items() if has_ending(name, ENDINGS)}
        files = dict(self.files)
        for name, data in edited.items():
            if data is None:
                files.pop(name, None)
            else:
                path = self.files[name].path if name in self.files else str(self.root / name)
                files[name] = file_from_text(self.root, name, path, clean_text(data, path))
        if faults := [fault for name in edited if name in files for fault in files[name].faults]:
            raise FileFaults(faults)
        index = self.index_of(files)
        return Trial(edited, files, self._link_edit(index, edited), index)

    def adopt(self, trial: Trial) -> None:
        """Take an edit that has been saved."""
        self.files, self.definition, self._index = trial.files, trial.definition, trial.file_index

    def _link_edit(self, index: FileIndex, edited: Collection[str]) -> WorldDefinition:
        """Link an edit. Raises FileFaults, also if this node could not run its zones after that."""
        definition, zones = link(index, self.definition, edited), self.own_zones
        if zones is not None:
            index.faults += doors_across(index, definition, zones)
            index.faults += start_moved_across(index, self.definition, definition, zones)
            if index.faults:
                raise FileFaults(index.faults)
        return definition
