"""Reads and writes files for the build page. Each function may wait for a disk, so call it in a thread."""

import io

from server.content.file_names import file_of, zone_of
from server.content.text_files import clean_text
from server.editing import intents
from server.editing.draft import Draft
from server.editing.editor import Editor, Write
from server.editing.errors import Conflict, EditRefused, Forbidden
from server.editing.permissions import Author, checked_name
from server.sessions.build_page.analyst import Answer

LONGEST_TEXT = 100_000  # characters of a file
MOST_LISTED = 5000  # files of one zone
LARGEST_DOWNLOAD = 16 * 1024 * 1024  # bytes, before they are packed


def files(editor: Editor, author: Author, zone: str) -> Answer:
    return {"files": _names_in(editor, author, zone)[:MOST_LISTED]}


def open_file(editor: Editor, author: Author, name: str) -> Answer:
    text, version = editor.open(author, name)
    require_short(text)
    return {"name": checked_name(author, name), "text": text, "version": version}


def save(editor: Editor, author: Author, name: str, text: str | None, version: str) -> Answer:
    """The answer has the text as it was written, since the editor may have recorded a confinement in it."""
    name = checked_name(author, name)
    address = name.removesuffix(".toml")

    def delete_room(draft: Draft) -> str:  # with the exits that lead to it, as `@delete` does
        draft.require_version(name, version)
        return intents.delete_room(draft, address)

    try:
        if text is None and address != name and address in editor.linked.definition.rooms:
            write = editor.write(author, delete_room)
        else:
            write = editor.save(author, name, text, version)
    except Conflict as conflict:
        return {"problem": str(conflict), "conflict": True}
    after = next((each.after for each in write.changes if each.name == name), None)
    text = clean_text(after, name) if after else text
    return {**_report(write), "text": text or "", "version": write.versions.get(name, version)}


def dig(editor: Editor, author: Author, room: str, way: str, name: str) -> Answer:
    checked_name(author, file_of(room))  # before any hint can name the rooms of another zone
    if not (way.strip() and name):
        raise EditRefused("Dig which way, to what room?")
    write = editor.write(author, lambda draft: intents.dig(draft, room, way, name))
    made = (each.name for each in write.changes if each.before is None)
    return {**_report(write), "file": next(each for each in made if not each.endswith("/zone.toml"))}


def undo(editor: Editor, author: Author) -> Answer:
    return _report(editor.undo(author))


def zipped(editor: Editor, author: Author, zone: str) -> bytes:
    """Pack a zone's folder, with each file's bytes as they are."""
    from zipfile import ZIP_DEFLATED, ZipFile  # here, to keep start-up quick

    packed, size = io.BytesIO(), 0
    with ZipFile(packed, "w", ZIP_DEFLATED) as archive:
        for name in _names_in(editor, author, zone):
            try:
                data = editor.read(author, name) or b""
            except Forbidden:  # a link, or a name that the editor does not take
                continue
            if (size := size + len(data)) > LARGEST_DOWNLOAD:
                raise EditRefused(f"A download can have {LARGEST_DOWNLOAD:,} bytes, and that zone has more.")
            archive.writestr(name, data)
    return packed.getvalue()


def require_short(text: str) -> None:
    if len(text) > LONGEST_TEXT:
        raise EditRefused(f"This page edits files of up to {LONGEST_TEXT:,} characters, and that has more.")


def checked_zone(author: Author, zone: str) -> str:
    if zone_of(checked_name(author, f"{zone}/zone.toml" if zone else "world.toml")) != zone:
        raise EditRefused("That is not the id of a zone.")
    return zone


def _names_in(editor: Editor, author: Author, zone: str) -> list[str]:
    checked_zone(author, zone)
    return [name for name in editor.names(author, zone) if zone_of(name) == zone]


def _report(write: Write) -> Answer:
    return {"done": write.report()}
