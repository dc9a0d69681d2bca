"""`interspace check`: lists every fault in a world, using the server's own loader."""

import json
from argparse import Namespace

from scripts.errors import quote, suggest
from server.cli.failure import Failure
from server.content.definitions import WorldDefinition
from server.content.faults import Fault
from server.content.file_index import FileIndex
from server.content.folder_reader import FolderReader
from server.content.garbage_collection import collector_paused
from server.content.linking import link_despite_faults
from server.text.english import counted
from server.tools.check.findings import Checker

_WARNINGS_OF_A_KIND = 20  # that are shown, so that an imported world's do not bury the rest


def main(options: Namespace) -> int:
    with collector_paused():
        index = FileIndex(options.folder, FolderReader(options.folder).read())
        definition, checker = link_despite_faults(index), Checker()
        findings = checker.quick(index, definition)
        for slow in checker.slow(index, definition, findings):
            findings = findings.plus(slow)
        if options.zones and not index.faults:
            from server.tools.check.split_world import split_findings

            require_zones(definition, options.zones)
            findings = findings.plus(split_findings(index, definition, options.zones, findings))
    errors, warnings = findings
    counts = {"rooms": len(index.rooms), "items": len(index.items), "npcs": len(index.npcs)}
    every_warning = sorted(fault for faults in warnings.values() for fault in faults)
    if options.json:
        print(
            json.dumps({**counts, "faults": [_as_data(fault) for fault in (*sorted(errors), *every_warning)]})
        )
        return 1 if errors else 0
    for kind, faults in warnings.items():
        print(*(f"{fault}\n" for fault in sorted(faults)[:_WARNINGS_OF_A_KIND]), sep="", end="")
        if (more := len(faults) - _WARNINGS_OF_A_KIND) > 0:
            print(f"and {more:,} more {kind if more > 1 else 'of that kind'}, which --json lists")
    print(*(f"{fault}\n" for fault in sorted(errors)), sep="", end="")
    nouns = {
        "room": counts["rooms"],
        "item": counts["items"],
        "NPC": counts["npcs"],
        "error": len(errors),
        "warning": len(every_warning),
    }
    print(*(counted(number, noun) for noun, number in nouns.items()), sep=", ")
    return 1 if errors else 0


def require_zones(definition: WorldDefinition, zones: list[str]) -> None:
    for zone in zones:
        if zone not in definition.zones:
            hint = suggest(zone, definition.zones)
            raise Failure(f"{definition.root} has no zone {quote(zone)}. {hint}".rstrip())


def _as_data(fault: Fault) -> dict[str, object]:
    severity, message = "warning" if fault.is_warning else "error", fault.message.partition("\n")[0]
    return {"file": fault.file, "line": fault.line, "severity": severity, "message": message}
