"""The one way from a line to whatever does it.

1. The line is split into a verb and the rest. Aliases, short forms and `go` give way to one name.
2. A guarded command runs at once, as does the answer to a program's question.
3. The room's handler for the verb gets its turn, and then the zone's. Each may pass.
4. An exit of that name is walked.
5. The standard command runs.
6. Otherwise the line is refused, with a suggestion.
"""

from typing import TYPE_CHECKING

from scripts.errors import quote, suggest
from server.commands.table import COMMANDS, Command, commands_for, first_word
from server.world import movement
from server.world.directions import DIRECTIONS, SHORT_FORMS, exit_name
from server.world.messages import Refusal
from server.world.model import Player

if TYPE_CHECKING:
    from server.game import Game


class Dispatcher:
    def __init__(self, game: "Game") -> None:
        self._game = game

    def dispatch(self, player: Player, line: str) -> None:
        """A typed line. Raises Refusal."""
        verb, args, command = self._resolve(player, line)
        if command and (
            command.reach == "guarded" or (verb in ("yes", "no") and self._game.pilots[player].is_asking)
        ):
            command.action(self._game, player, args)
        elif verb:
            self._in_the_world(player, verb, args, command)

    def perform(self, player: Player, line: str) -> None:
        """A line from a program. Raises Refusal."""
        verb, args, command = self._resolve(player, line)
        if not verb:
            raise Refusal("There is no command to do.")
        if command and command.reach != "world":
            if command.reach == "guarded" or not self._is_local(player, verb):
                raise Refusal(f"A program can't use {quote(verb)}.")
            command = None
        self._in_the_world(player, verb, args, command)

    def is_move(self, player: Player, line: str) -> bool:
        verb, _, _ = self._resolve(player, line)
        return verb == "go" or verb in player.room.exits

    def _resolve(self, player: Player, line: str) -> tuple[str, str, Command | None]:
        line = line.strip()
        word, args = (line[0], line[1:].lstrip()) if line[:1] in ("'", '"', ":") else first_word(line)
        verb = word.casefold()
        command = COMMANDS.get(verb)
        if command and command.role != "player" and not player.account.has_role(command.role):
            command = None
        if command is None or command.reach != "guarded":
            way = exit_name(args if command and command.name == "go" else line[:200]) if args else verb
            if way in player.room.exits or way in DIRECTIONS:
                return way, "", command if way in ("yes", "no") else None
        return (command.name if command else SHORT_FORMS.get(verb, verb)), args, command

    def _is_local(self, player: Player, verb: str) -> bool:
        room = player.room
        return verb in room.exits or verb in room.handlers or verb in room.zone.handlers

    def _in_the_world(self, player: Player, verb: str, args: str, command: Command | None) -> None:
        room = player.room
        for handlers in (room.handlers, room.zone.handlers):
            if (handler := handlers.get(verb)) and handler(player, args):
                return
        if not args and (exit := player.room.exits.get(verb)):
            movement.walk(self._game.world, player, exit)
        elif command:
            command.action(self._game, player, args)
        elif verb in DIRECTIONS:
            raise Refusal(f"To go {verb}, type just that." if args else f"You can't go {verb} from here.")
        else:
            known = [*room.exits, *room.handlers, *room.zone.handlers, *DIRECTIONS]
            known += (word for each in commands_for(player) for word in (each.name, *each.aliases))
            hint = suggest(verb, (word for word in known if word != verb and len(word) > 1))
            hint = hint or "Type 'help' for the commands."
            raise Refusal(f"Unknown command {quote(verb)}. {hint}")
