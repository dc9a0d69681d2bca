"""The one path from a builder's intent to a world's files, for commands and editors alike.

editor.py is the entry point. It knows no running game and may wait for a disk, so call it in a thread.

1. An *intent* is a function that reads and changes files in a `Draft` (draft.py). intents.py has those of
   the building commands. toml_edits.py and saved_text.py keep all of a file that is not being changed.
2. permissions.py says which files an author may touch, and confinement.py holds a builder with zones to them.
3. The changed files are read and linked with the rest of the world. Any fault refuses the whole write.
4. A `FileStore` (file_store.py) saves them, unless someone else has changed one. folder_store.py is the
   store for a folder.

server/reloading/builder_edits.py then puts the result into play.
"""
