"""Reads a line as it stands: its first word is a command, an exit or a world's verb, and the rest follows."""

from server.commands.parser.vocabulary import is_reserved
from server.commands.table import Command, CommandTable
from server.text.directions import DIRECTIONS, SHORT_FORMS, exit_name
from server.text.words import first_word
from server.world.entities import Actor

# The own name of a command or an exit, the word that was typed for it, the rest of the line, and the command.
Reading = tuple[str, str, str, Command | None]


def read(table: CommandTable, actor: Actor, line: str) -> Reading:
    """Other names, short forms and `go` give way to one name. An exit's name may have several words."""
    exits = actor.room.exits
    if line in exits and line not in table.by_word:  # as nearly every move is
        return line, line, "", None
    line = line.strip()
    word, args = (line[0], line[1:].lstrip()) if line[:1] in ("'", '"', ":") else first_word(line)
    typed = word.casefold()
    command = table.find(actor, typed)
    if command is None or command.reach != "guarded" or not is_reserved(typed):
        way = exit_name(line[:200]) if args else typed
        if args and command and command.name == "go" and way not in exits:
            way = exit_name(args[:200])
        if way in exits or way in DIRECTIONS:
            return way, way, "", command if way in ("yes", "no") else None
    verb = command.name if command else SHORT_FORMS.get(typed, typed)
    return verb, typed, args, command
