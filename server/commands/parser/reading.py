"""Reads a line as it stands: its first word is a command, an exit or a world's verb, and the rest follows."""

from server.commands.parser.vocabulary import is_reserved
from server.commands.table import Command, CommandTable
from server.text.directions import DIRECTIONS, SHORT_FORMS, exit_name
from server.text.words import first_word
from server.world.entities import Actor

# The own name of a command or an exit, the word that was typed for it, the rest of the line, and the command.
Reading = tuple[str, str, str, Command | None]


def is_kept_from_home(actor: Actor, command: Command | None) -> bool:
    """Whether the actor is in a home, whose verbs and exits must not take a line with this command."""
    return command is not None and actor.room.home != "" and command.is_kept_from_homes


def read(table: CommandTable, actor: Actor, line: str) -> Reading:
    """Other names, short forms and `go` give way to one name. An exit's name may have several words."""
    exits = actor.room.exits
    if line in exits and not actor.room.home and line not in table.by_word:  # as nearly every move is
        return line, line, "", None
    line = line.strip()
    word, args = (line[0], line[1:].lstrip()) if line[:1] in ("'", '"', ":") else first_word(line)
    typed = word.casefold()
    command = table.find(actor, typed)
    is_kept = is_kept_from_home(actor, command)
    if not is_kept and (command is None or command.reach != "guarded" or not is_reserved(typed)):
        way = exit_name(line[:200]) if args else typed
        if args and command and command.name == "go" and way not in exits:
            way = exit_name(args[:200])
        if way in exits or way in DIRECTIONS:
            return way, way, "", command if way in ("yes", "no") else None
    verb = command.name if command else SHORT_FORMS.get(typed, typed)
    return verb, typed, args, command
