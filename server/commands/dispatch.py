"""The one way from a line to whatever does it.

1. A typed line's alias is replaced. The line is split into a verb and the rest, and other names,
   short forms and `go` give way to one name.
2. A guarded command runs at once, as do the answer to a program's question and a speedwalk.
3. Handlers of the verb get their turns: things near by, the room, then the zone. Each may pass.
4. An exit of that name is walked.
5. The standard command runs.
6. Otherwise the line is refused, with a suggestion.
"""

from typing import TYPE_CHECKING, cast

from scripts.errors import quote, suggest
from server.actions import movement
from server.commands.programs import is_speedwalk, speedwalk
from server.commands.settings import expanded
from server.commands.table import COMMANDS, Command, commands_for, first_word
from server.text.directions import DIRECTIONS, OPPOSITE, SHORT_FORMS, exit_name
from server.world.entities import Actor, Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


# The own name of a command or an exit, the word that was typed for it, the rest of the line, and the command.
Parsed = tuple[str, str, str, Command | None]


class Dispatcher:
    def __init__(self, game: "Game") -> None:
        self._game = game

    def dispatch(self, player: Player, line: str) -> None:
        """A typed line. Raises Refusal."""
        if player.unread:
            line = line.strip() or "more"
            if line.lower() != "more":
                self._game.world.journal.assign(player, "unread", [])
        verb, _, args, command = parsed = self._parse(
            player, expanded(player, line) if player.choices else line
        )
        if command and (
            command.reach == "guarded" or (verb in ("yes", "no") and self._game.pilots[player].is_asking)
        ):
            command.action(self._game, player, args)
        elif not (command or args) and is_speedwalk(verb) and verb not in self._local_verbs(player):
            speedwalk(self._game, player, verb)
        elif verb:
            self._in_the_world(player, parsed)

    def perform(self, actor: Actor, line: str) -> None:
        """A line from a program or a script. Raises Refusal."""
        verb, typed, args, command = parsed = self._parse(actor, line)
        if not verb:
            raise Refusal("There is no command to do.")
        if command and (command.reach != "world" or (command.group == "Looking" and not actor.link)):
            if command.reach == "guarded" or self._local_verbs(actor).isdisjoint((verb, typed)):
                raise Refusal(f"A program can't use {quote(verb)}.")
            parsed = verb, typed, args, None
        self._in_the_world(actor, parsed)

    def is_move(self, player: Player, line: str) -> bool:
        verb = self._parse(player, line)[0]
        return verb == "go" or verb in player.room.exits or verb in DIRECTIONS

    def _parse(self, actor: Actor, line: str) -> Parsed:
        if line in actor.room.exits and line not in COMMANDS:  # as every move is
            return line, line, "", None
        line = line.strip()
        word, args = (line[0], line[1:].lstrip()) if line[:1] in ("'", '"', ":") else first_word(line)
        typed = word.casefold()
        command = COMMANDS.get(typed)
        if command and command.role != "player" and command not in commands_for(actor):
            command = None
        if command is None or command.reach != "guarded":
            way = exit_name(line[:200]) if args else typed
            if args and command and command.name == "go" and way not in actor.room.exits:
                way = exit_name(args[:200])
            if way in actor.room.exits or way in DIRECTIONS:
                return way, way, "", command if way in ("yes", "no") else None
        verb = command.name if command else SHORT_FORMS.get(typed, typed)
        return verb, typed, args, command

    def _local_verbs(self, actor: Actor) -> set[str]:
        return {*actor.room.exits, *self._game.rules.verbs_near(actor)}

    def _in_the_world(self, actor: Actor, parsed: Parsed) -> None:
        verb, typed, args, command = parsed
        if self._game.rules.command(actor, (typed, verb), args):
            return
        if not args and (exit := actor.room.exits.get(verb)):
            movement.walk(self._game.world, actor, exit)
        elif command:
            # Those that an NPC can reach are written for any actor.
            command.action(self._game, cast(Player, actor), args)
        elif verb in OPPOSITE:
            raise Refusal(f"To go {verb}, type just that." if args else f"You can't go {verb} from here.")
        elif verb in (local := self._local_verbs(actor)):
            raise Refusal("You can't do that here.")
        else:
            known = [*local, *DIRECTIONS]
            known += (word for each in commands_for(actor) for word in (each.name, *each.aliases))
            hint = suggest(verb, (word for word in known if len(word) > 1)) or "Type 'help' for the commands."
            raise Refusal(f"Unknown command {quote(verb)}. {hint}")
