"""Turns a world's folder of TOML files and scripts into definitions, or into a list of its faults.

loading.py is the entry point, and definitions.py holds the result. The stages are:

1. folder_reader.py finds the files with file_search.py, and reading.py reads each one by itself.
   text_files.py decodes it, toml_document.py parses it, and validation.py checks it against schema.py.
2. file_index.py sorts the files by kind and address.
3. linking.py resolves the references between files and makes the definitions, with exit_linking.py for exits
   and doors, compiling.py for scripts, kit_linking.py for kits and nesting.py for containers.

live_folder.py repeats these stages for edited files while the game runs, when watcher.py sees a change, and
linked_files.py for an edit that has not been saved yet. changes.py and affected_files.py say what to repeat.

Every stage reports problems as the Fault of faults.py, which toml_tokens.py gives its place. What the builder
probably meant is worked out only after a fault, by toml_errors.py, key_hints.py, id_hints.py, stray_files.py
and pasted_text.py.

holds.py marks the schema's ids, paths and code for editors. csv_table.py reads the inputs of
`interspace run`, and pdl_paths.py checks what a PDL program connects to.
"""
