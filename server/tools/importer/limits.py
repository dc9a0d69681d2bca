"""Limits on the size of what the importer reads and writes. docs/builders/importing.md states them."""

LARGEST_AREA = 64 * 1024 * 1024  # bytes in one file
DEEPEST_SEARCH = 5  # folders below a PATH
LONGEST_STRING = 100_000  # characters before a tilde
MOST_DAMAGE = 1000  # damaged entries, after which a file is read no further
MOST_DETAIL = 200_000  # characters in all of a room's details, so that its file is never too large to load
LONGEST_ID = 40
LONGEST_LIST = 500
