"""Reads resets: the commands with which the old games fill an area."""

from scripts.errors import quote
from server.tools.importer.records import Mobile, Object, Reset, Room
from server.tools.importer.report import Lost
from server.tools.importer.scanner import Damage, Scanner, leading_numbers
from server.tools.importer.script_records import Attachment


def read_resets(scanner: Scanner, counts_copies: bool = False) -> None:
    """Reads resets, up to the `S` that ends them. Only in ROM does a `P` give a number of copies."""
    while (command := scanner.peek()) not in ("", "#", "$"):
        if command == "S":
            scanner.line()
            return
        read_reset(scanner, counts_copies)


def read_reset(scanner: Scanner, counts_copies: bool = False) -> None:
    """Reads the reset that is the rest of this line."""
    area, is_rom = scanner.area, scanner.area.source.family == "rom"
    resets, command = area.resets, scanner.peek()
    at, line = scanner.at, scanner.line()
    match command, leading_numbers(line[1:])[1:]:
        case "*", _:
            pass
        case "P", [thing, _, 0, *_] if is_rom:  # SMAUG's way to say the last object
            resets.append(Reset("P", thing, _last(resets, "OGE")))
        case "P", [thing, _, container, copies, *_] if counts_copies:
            resets.append(Reset("P", thing, container, copies))
        case "M" | "O" | "P", [thing, _, place, *_]:
            resets.append(Reset(command, thing, place))
        case "G" | "E", [thing, *_]:
            resets.append(Reset(command, thing))
        case "D", [room, direction, state, *_]:
            resets.append(Reset("D", direction, room, state))
        case "R", [_, *_] if is_rom:
            scanner.report.add(Lost.SHUFFLE)
        case "R", [room, thing, *_]:
            resets.append(Reset("R", thing, room))
        case "T", [2, trigger, room, *_] if not is_rom:
            area.assignments.append((Room, room, Attachment(trigger)))
        case "T", [1, trigger, *_] if not is_rom:  # for the last copy, and here for all its like
            area.assignments.append((Object, _last(resets, "OPGE"), Attachment(trigger)))
        case "T", [0, trigger, *_] if not is_rom:
            area.assignments.append((Mobile, _last(resets, "M"), Attachment(trigger)))
        case "T" | "V" | "H" | "B", [_, *_]:
            scanner.report.add(Lost.OTHER_RESET)
        case _:
            problem = "has too few numbers" if command in "MOPGEDR" else "is of no known kind"
            scanner.report_damage(Damage(at, f"the reset {quote(line)} {problem}"), outcome="It is left out.")
            if command == "M":  # or the mobile before it would get its things
                resets.append(Reset("M", -1))


def _last(resets: list[Reset], commands: str) -> int:
    """Returns the vnum that the last reset of these kinds has loaded."""
    return next((each.subject for each in reversed(resets) if each.command in commands), -1)
