"""Finds what an edit has changed. A file or a definition that has not changed stays the same object."""

from collections.abc import Mapping


def changed_keys(old: Mapping[str, object], new: Mapping[str, object]) -> list[str]:
    """Lists the keys of what was deleted, and then those of what was added or replaced."""
    if old is new:
        return []
    before = old.get
    changed = [key for key, value in new.items() if before(key) is not value]
    none_is_deleted = len(old) + sum(key not in old for key in changed) == len(new)
    return changed if none_is_deleted else [key for key in old if key not in new] + changed
