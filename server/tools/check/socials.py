"""Warns of faults in a world's socials and pages of help, which never keep it from loading."""

from dataclasses import replace
from pathlib import Path

from scripts.errors import quote
from server.commands.standard import KEPT_WORDS
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.toml_document import Document
from server.text.directions import DIRECTIONS, exit_name


def social_and_help_warnings(index: FileIndex, definition: WorldDefinition) -> list[Fault]:
    warnings = [fault for file in index.optional.values() for fault in file.faults]
    taken = [w for w in definition.socials if w in KEPT_WORDS or exit_name(w) in DIRECTIONS]
    if taken and (file := index.optional["socials.toml"]).content:
        document = Document(Path(file.path), file.given_text)
        for word in taken:
            message = f"{quote(word)} is a standard command, so this social is not used"
            warnings.append(replace(document.fault((word,), message), is_warning=True))
    return warnings
