"""Reading files as people save them, and saying where their faults are."""
