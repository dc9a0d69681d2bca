"""Takes a line to whatever does it, in this order.

1. A typed line may answer the parser's last question. If not, its alias is replaced.
2. A reserved command, such as `quit`, runs at once, as does the answer to a program's question.
3. The world's own handlers of the first word are tried: things near by, the room, then the zone. They get
   the rest of the line as it stands, and each may pass.
4. If parser/rewriting.py has a plainer form of the line, what those handlers did is undone, and the plainer
   line starts again from step 2. Any commands that it splits off wait for their own transactions.
5. An exit of that name is walked, or the standard command runs, or a speedwalk starts.
6. Otherwise the line is refused, with a hint.
"""

from collections.abc import Sequence
from functools import partial

from scripts.errors import quote
from server.accounts.preferences import Preferences
from server.actions import movement
from server.commands.ap_parsing import StillParsing
from server.commands.context import Context
from server.commands.parser.aliases import expand_alias
from server.commands.parser.handlers import Handled, Handlers, StartAgain
from server.commands.parser.memory import Memory, Part
from server.commands.parser.questions import Question
from server.commands.parser.reading import Reading, is_kept_from_home, read
from server.commands.parser.rewriting import Rewriter, Step
from server.commands.parser.speedwalks import is_speedwalk, moves_of, speedwalk
from server.commands.parser.vocabulary import FIRST_WORDS, Vocabulary, is_reserved
from server.commands.table import Command, CommandTable
from server.scripting.ap.runner import ApRunner
from server.scripting.mogemoge.verbs import Verbs
from server.scripting.registry import Registry
from server.text.directions import DIRECTIONS, OPPOSITE, SHORT_FORMS
from server.text.matching import Named
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.refusal import Refusal
from server.world.world import World

REST_OF_LINE = "\n"  # no typed line can be this. It asks for the next command of the line in hand
MOST_COMMANDS_IN_A_LINE = 50
_MOST_STEPS = 12
_TOO_WORDY = "That is too roundabout to follow. Try a verb and a thing, such as: take lamp"
_ANSWERS = {"y": "yes", "Y": "yes", "n": "no", "N": "no"}
_SECRET = ("password", "claim", "@password")  # their lines are not remembered


class Dispatcher:
    def __init__(
        self, world: World, table: CommandTable, preferences: Preferences, verbs: Verbs, registry: Registry
    ) -> None:
        self._world, self._table, self._preferences, self._verbs = world, table, preferences, verbs
        self._aliases = preferences.of_everyone("alias")
        self._programs = registry.table(ApRunner)
        self._vocabulary = Vocabulary(world, table, verbs)
        self._rewriter = Rewriter(world, table, self._vocabulary)
        self._memories: dict[Player, Memory] = {}

    def dispatch(self, player: Player, line: str) -> bool:
        """Do the first command of a typed line, or with REST_OF_LINE its next. Raises Refusal.

        Returns whether the line has more commands.
        """
        memory = self._memories.get(player) or self.memory_of(player)
        if player.room is not memory.room:
            memory.previous_room, memory.room = memory.room, player.room
        if memory.mentioned:
            memory.referents |= memory.mentioned
            memory.mentioned = {}
        if memory.question and self._answer(player, memory, memory.question, line):
            line, typed = memory.command, 0
        elif line == REST_OF_LINE:
            line, typed = self._next_part(memory)
        else:
            typed = len(line := line.strip())
            if memory.parts_done or memory.waiting or memory.answers:
                memory.parts_done, memory.waiting, memory.answers = 0, [], {}
            if line:
                memory.previous_line, memory.line = memory.line, line
        memory.previous_command = memory.command
        try:
            if not self._do_quickly(player, line, memory):
                self._do_typed(player, line, memory, typed)
        except Question as question:
            memory.question = question.with_traceback(None)
            raise
        except StillParsing:
            memory.waiting.insert(0, Part(line, typed))  # the caller tries again
            memory.parts_done = max(memory.parts_done - 1, 0)
            raise
        return bool(memory.waiting)

    def perform(self, actor: Actor, line: str) -> None:
        """Do a line from a program or a script, which can reach fewer commands. Raises Refusal."""
        for _ in range(_MOST_STEPS):
            verb, word, args, command = reading = read(self._table, actor, line)
            if not verb:
                raise Refusal("There is no command to do.")
            if command and (
                command.reach != "world" or (command.group == "Looking" and type(actor) is not Player)
            ):
                is_local = any(self._vocabulary.is_local(actor, each) for each in (verb, word))
                is_kept = is_kept_from_home(actor, command)
                if not is_local or is_kept or (command.reach == "guarded" and is_reserved(word)):
                    raise Refusal(f"A program can't use {quote(verb)}.")
                reading = verb, word, args, None
            if (step := self._try(actor, line, reading, None)) is None:
                return
            line = step.line
        raise Refusal(_TOO_WORDY)

    def is_move(self, player: Player, line: str) -> bool:
        for _ in range(_MOST_STEPS):
            reading = read(self._table, player, line)
            if reading[0] == "go" or reading[0] in player.room.exits or reading[0] in DIRECTIONS:
                return True
            if (step := self._rewriter.step(player, line, reading, is_typed=False)) is None:
                break
            line = step.line
        return False

    def memory_of(self, player: Player) -> Memory:
        return self._memories.get(player) or self._memories.setdefault(player, Memory(player.room))

    def forget(self, player: Player) -> None:
        """Drop what is remembered of a player's lines, as they log out."""
        self._memories.pop(player, None)

    def _do_quickly(self, player: Player, line: str, memory: Memory) -> bool:
        """Do a plain line such as `north`, `look` or `say hello`, if nothing else could claim its word."""
        if player.room.home:
            return False
        word, _, args = line.partition(" ")
        command, exits = self._table.usual.get(word), player.room.exits
        verb = command.name if command else SHORT_FORMS.get(word, word)
        if word in self._aliases.get(player.key, ()) or self._verbs.might_handle(player, (word, verb)):
            return False
        if command:
            names = "".join(exits)  # a false alarm costs only the longer way
            if (args and command.takes != "text") or word in names or verb in names:
                return False
            memory.command, memory.asks = line, False
            self._table.run(
                command, Context(self._world, player, args.lstrip(), command.usage, word, memory, None)
            )
            return True
        if (
            args
            or verb not in exits
            or word in self._table.by_word
            or (word in _ANSWERS and self._is_answer(player, word))
        ):
            return False
        memory.command = line
        movement.walk(self._world, player, exits[verb])
        return True

    def _answer(self, player: Player, memory: Memory, question: Question, line: str) -> bool:
        """Take a line as the answer to the parser's question, unless it is a command or chooses nothing."""
        word = first_word(line.strip())[0].casefold()
        is_command = self._vocabulary.is_known(player, word) or word in self._aliases.get(player.key, ())
        chosen = () if is_command else question.read(line)
        memory.question = None
        if chosen:
            memory.answers[question.phrase] = chosen
        return bool(chosen)

    def _next_part(self, memory: Memory) -> Part:
        memory.parts_done, memory.answers = memory.parts_done + 1, {}
        if memory.parts_done >= MOST_COMMANDS_IN_A_LINE:
            raise Refusal(f"A line can have {MOST_COMMANDS_IN_A_LINE} commands, so the rest was not done.")
        return memory.waiting.pop(0) if memory.waiting else Part("", 0)

    def _do_typed(self, player: Player, line: str, memory: Memory, typed: int) -> None:
        """`typed` counts the characters at the end of the line that the player typed, and no alias gave."""
        aliases = self._aliases.get(player.key) if typed >= len(line) else None
        for _ in range(_MOST_STEPS):
            if aliases and (expanded := expand_alias(aliases, line)):
                (line, typed), aliases = expanded, None
            if line in _ANSWERS and self._is_answer(player, line):
                line = _ANSWERS[line]
            memory.command = line
            verb, word, _, command = reading = read(self._table, player, line)
            if command and command.reach != "world" and self._runs_at_once(player, command, word):
                if verb in _SECRET:
                    memory.line = memory.command = ""
                return self._run(command, player, reading, memory)
            if not verb or (step := self._try(player, line, reading, memory)) is None:
                return None
            if step.rest:
                memory.waiting.insert(0, Part(step.rest, min(typed, len(step.rest))))
            line, aliases = step.line, aliases if step.has_own_word else None
        raise Refusal(_TOO_WORDY)

    def _is_answer(self, player: Player, word: str) -> bool:
        """Whether `y` or `n` answers a program's question."""
        is_taken = word in "yY" and self._vocabulary.is_local(player, "y")
        return self._programs[player.id].is_asking and not is_taken

    def _runs_at_once(self, player: Player, command: Command, word: str) -> bool:
        if command.reach == "guarded":
            return is_reserved(word)
        return command.name in ("yes", "no") and self._programs[player.id].is_asking

    def _try(self, actor: Actor, line: str, reading: Reading, memory: Memory | None) -> Step | None:
        """Do a line as it stands, or else leave all as it was and return the line's plainer form."""
        verb, word, args, command = reading
        if command:
            is_plain = not (word in self._table.wordings or (args and command.takes != "text"))
        else:
            is_plain = not args and verb in actor.room.exits
        step = None if is_plain else self._rewriter.step(actor, line, reading, memory is not None)
        journal, handlers = self._world.journal, None
        mark = journal.mark() if args or step else 0
        is_kept = is_kept_from_home(actor, command)
        if not is_kept and self._verbs.might_handle(actor, (word, verb)):
            if self._handle(actor, reading, step is not None, args, memory.meant_in(args) if memory else ()):
                return None
            if args and command and command.takes == "names":
                run = partial(self._handle, actor, reading, False)
                handlers = Handlers(run, args, has_effects=journal.mark() != mark)
        if step is None or step.is_second_choice:
            try:
                try:
                    self._do_standard(actor, reading, memory, handlers)
                except StartAgain:
                    journal.roll_back(mark)
                    self._do_standard(actor, reading, memory, Handlers(run, args, has_effects=False))
                return None
            except Handled:
                return None
            except Refusal as refusal:
                if step is None or isinstance(refusal, Question):
                    raise
        journal.roll_back(mark)
        return step

    def _handle(
        self, actor: Actor, reading: Reading, is_rewritten: bool, args: str, meant: Sequence[Named] = ()
    ) -> bool:
        """Try the world's code for the typed word, and for its command. False if all of it passes."""
        verb, word, _, command = reading
        if word == verb or word in FIRST_WORDS or word in SHORT_FORMS:
            return self._verbs.run(actor, (word, verb), args, meant)
        if self._verbs.run(actor, (word,), args, meant):
            return True
        is_guarded = command is not None and command.reach == "guarded"
        return not (is_rewritten or is_guarded) and self._verbs.run(actor, (verb,), args, meant)

    def _do_standard(
        self, actor: Actor, reading: Reading, memory: Memory | None, handlers: Handlers | None
    ) -> None:
        verb, word, args, command = reading
        is_kept = is_kept_from_home(actor, command)
        if not (args or is_kept) and (exit := actor.room.exits.get(verb)):
            movement.walk(self._world, actor, exit)
        elif command:
            self._run(command, actor, reading, memory, handlers)
        elif verb in OPPOSITE:
            raise Refusal(f"To go {verb}, type just that." if args else f"You can't go {verb} from here.")
        elif self._vocabulary.is_local(actor, verb) or self._vocabulary.is_local(actor, word):
            is_short = not args and self._verbs.needs_object(actor, word)
            raise Refusal(f"{word.capitalize()} what?" if is_short else "You can't do that here.")
        elif not (memory and is_speedwalk(verb)) or args:
            raise self._vocabulary.unknown(actor, verb)
        elif memory.waiting:  # which must not be done until the walk is over
            memory.waiting[:0] = [Part(way, 0) for way in moves_of(verb)[:MOST_COMMANDS_IN_A_LINE]]
        else:
            speedwalk(self._programs[actor.id], verb)

    def _run(
        self,
        command: Command,
        actor: Actor,
        reading: Reading,
        memory: Memory | None,
        handlers: Handlers | None = None,
    ) -> None:
        _, word, args, _ = reading
        if args and memory and command.takes == "names" and type(actor) is Player:
            choice = self._preferences.of(actor, "setting").get("questions")
            is_wanted = choice == "on" if choice else self._world.definition.asks_which
            memory.asks = is_wanted or (choice is None and command.name not in FIRST_WORDS)
        elif memory:
            memory.asks = False
        ctx, journal = (
            Context(self._world, actor, args, command.usage, word, memory, handlers),
            self._world.journal,
        )
        if journal.in_homes and command.is_unmarked_in_homes:
            with journal.marking("none"):
                self._table.run(command, ctx)
        else:
            self._table.run(command, ctx)
