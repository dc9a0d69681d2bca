"""Takes a line to whatever does it, in this order.

1. A typed line's alias is replaced. The line is split into a verb and the rest, and other names,
   short forms and `go` give way to one name.
2. A guarded command runs at once, as do the answer to a program's question and a speedwalk.
3. The world's own handlers of the verb are tried: things near by, the room, then the zone. Each may pass.
4. An exit of that name is walked.
5. The standard command runs.
6. Otherwise the line is refused, with a suggestion.
"""

from scripts.errors import quote, suggest
from server.accounts.preferences import Preferences
from server.actions import movement
from server.commands.aliases import expand_alias
from server.commands.table import Command, CommandTable
from server.commands.travel import is_speedwalk, speedwalk
from server.scripting.ap.runner import ApRunner
from server.scripting.mogemoge.verbs import Verbs
from server.scripting.registry import Registry
from server.text.directions import DIRECTIONS, OPPOSITE, SHORT_FORMS, exit_name
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.refusal import Refusal
from server.world.world import World

# The own name of a command or an exit, the word that was typed for it, the rest of the line, and the command.
Parsed = tuple[str, str, str, Command | None]


class Dispatcher:
    def __init__(
        self, world: World, table: CommandTable, preferences: Preferences, verbs: Verbs, registry: Registry
    ) -> None:
        self._world, self._table, self._preferences, self._verbs = world, table, preferences, verbs
        self._programs = registry.table(ApRunner)

    def dispatch(self, player: Player, line: str) -> None:
        """Do a line that a player has typed. Raises Refusal."""
        if aliases := self._preferences.of(player, "alias"):
            line = expand_alias(aliases, line)
        verb, _, args, command = parsed = self._parse(player, line)
        if command and (
            command.reach == "guarded" or (verb in ("yes", "no") and self._programs[player.id].is_asking)
        ):
            self._table.run(command, self._world, player, args)
        elif not (command or args) and is_speedwalk(verb) and verb not in self._local_verbs(player):
            speedwalk(self._programs[player.id], verb)
        elif verb:
            self._do_in_the_world(player, parsed)

    def perform(self, actor: Actor, line: str) -> None:
        """Do a line from a program or a script, which can reach fewer commands. Raises Refusal."""
        verb, typed, args, command = parsed = self._parse(actor, line)
        if not verb:
            raise Refusal("There is no command to do.")
        if command and (
            command.reach != "world" or (command.group == "Looking" and type(actor) is not Player)
        ):
            if command.reach == "guarded" or self._local_verbs(actor).isdisjoint((verb, typed)):
                raise Refusal(f"A program can't use {quote(verb)}.")
            parsed = verb, typed, args, None
        self._do_in_the_world(actor, parsed)

    def is_move(self, player: Player, line: str) -> bool:
        verb = self._parse(player, line)[0]
        return verb == "go" or verb in player.room.exits or verb in DIRECTIONS

    def _parse(self, actor: Actor, line: str) -> Parsed:
        if line in actor.room.exits and line not in self._table.by_word:  # as nearly every move is
            return line, line, "", None
        line = line.strip()
        word, args = (line[0], line[1:].lstrip()) if line[:1] in ("'", '"', ":") else first_word(line)
        typed = word.casefold()
        command = self._table.find(actor, typed)
        if command is None or command.reach != "guarded":
            way = exit_name(line[:200]) if args else typed
            if args and command and command.name == "go" and way not in actor.room.exits:
                way = exit_name(args[:200])
            if way in actor.room.exits or way in DIRECTIONS:
                return way, way, "", command if way in ("yes", "no") else None
        verb = command.name if command else SHORT_FORMS.get(typed, typed)
        return verb, typed, args, command

    def _local_verbs(self, actor: Actor) -> set[str]:
        return {*actor.room.exits, *self._verbs.near(actor)}

    def _do_in_the_world(self, actor: Actor, parsed: Parsed) -> None:
        verb, typed, args, command = parsed
        if self._verbs.run(actor, (typed, verb), args):
            return
        if not args and (exit := actor.room.exits.get(verb)):
            movement.walk(self._world, actor, exit)
        elif command:
            self._table.run(command, self._world, actor, args)
        elif verb in OPPOSITE:
            raise Refusal(f"To go {verb}, type just that." if args else f"You can't go {verb} from here.")
        elif verb in (local := self._local_verbs(actor)):
            raise Refusal("You can't do that here.")
        else:
            known = [*local, *DIRECTIONS]
            known += (word for each in self._table.available_to(actor) for word in (each.name, *each.aliases))
            hint = suggest(verb, (word for word in known if len(word) > 1)) or "Type 'help' for the commands."
            raise Refusal(f"Unknown command {quote(verb)}. {hint}")
