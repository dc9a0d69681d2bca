"""Checks what containers start with, so that a few files cannot ask for more things than memory holds."""

from graphlib import CycleError, TopologicalSorter

from server.content.definitions import DEEPEST_PACKING, ThingDefinition
from server.content.file_index import FileIndex

MOST_THINGS_IN_ONE = 1000


def check_nesting(index: FileIndex, things: dict[str, ThingDefinition]) -> None:
    """Reports containers that hold themselves, hold too much or nest too deep."""

    def report(id: str, message: str) -> None:
        kind, _, address = id.partition(":")
        entry = index.by_kind[kind][address]
        assert entry is not None
        index.report(entry, ("items",), message)

    holders = {name: definition for name, definition in things.items() if definition.contents}
    inside = {
        name: [each for each in definition.contents if each in things] for name, definition in holders.items()
    }
    while True:
        try:
            innermost_first = list(TopologicalSorter(inside).static_order())
            break
        except CycleError as error:
            cycle = [id.partition(":")[2] for id in reversed(error.args[1])]
            report(error.args[1][0], f"this container holds itself: {' holds '.join(cycle)}")
            inside[error.args[1][0]] = []
    count: dict[str, int] = {}
    depth: dict[str, int] = {}
    for name in innermost_first:
        count[name] = sum(1 + count[each] for each in inside.get(name, ()))
        depth[name] = max((1 + depth[each] for each in inside.get(name, ())), default=0)
        if count[name] > MOST_THINGS_IN_ONE or depth[name] > DEEPEST_PACKING:
            report(name, f"one thing can hold {MOST_THINGS_IN_ONE:,} in all, packed {DEEPEST_PACKING} deep")
            count[name] = depth[name] = 0
