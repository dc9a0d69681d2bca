"""Turns a line into a plainer one, a step at a time. The first of these rules that applies makes the step.

1. A line that starts with no known word loses a polite start, a `/`, or punctuation after its first word.
   `north east` becomes one word.
2. Unless its command takes free text, the line ends where another command starts, and loses a polite end.
3. A wording, such as `pick * up`, becomes its command.
4. `lamp, take it` becomes `take lamp`.
5. An abbreviation becomes its word.

Programs and scripts get no chains and no abbreviations: the first needs a transaction for each command, and
the second may change its meaning when a command is added.
"""

import re
from functools import cache, partial
from typing import NamedTuple

from server.actions import perception
from server.commands.parser import chains
from server.commands.parser.reading import Reading
from server.commands.parser.speedwalks import is_speedwalk
from server.commands.parser.vocabulary import FIRST_WORDS, Vocabulary
from server.commands.table import CommandTable
from server.text.directions import OPPOSITE, exit_name
from server.text.matching import Named
from server.text.words import first_word
from server.world.entities import Actor, Player
from server.world.world import World

_MARK_AFTER_WORD = re.compile(r"([^\s.,;!?]+|!)([.,;!?]+) *(.*)")
_TWO_WAYS = re.compile(r"(?i)(north|south)[ -](?=(?:east|west)\b)")
_TOPIC_FIRST = re.compile(r"([^,]{1,100}), *(\S+(?: .{0,100}?)?) (?:it|them|him|her)\b(.*)", re.IGNORECASE)


class Step(NamedTuple):
    line: str
    rest: str = ""  # the commands that follow it
    has_own_word: bool = False  # its first word is as the player typed it, so it may be an alias
    is_second_choice: bool = False  # it applies only if the line as it stands is refused


class Rewriter:
    def __init__(self, world: World, table: CommandTable, vocabulary: Vocabulary) -> None:
        self._world, self._table, self._vocabulary = world, table, vocabulary

    def step(self, actor: Actor, line: str, reading: Reading, is_typed: bool) -> Step | None:
        """Return a plainer form of the line, or None if it has none."""
        verb, typed, args, command = reading
        if not command and (two_ways := _TWO_WAYS.match(line)):
            return Step(two_ways[1] + line[two_ways.end() :])
        if command or verb in OPPOSITE or verb in actor.room.exits:
            is_free = command.takes == "text" if command else False
            ending = None if is_free else self._end(actor, typed, args, is_typed)
            return ending or self._wording(actor, reading)
        if self._vocabulary.is_local(actor, typed):
            takes_names = self._vocabulary.takes_names(actor, typed)
            ending = self._end(actor, typed, args, is_typed) if takes_names else None
            return ending or self._wording(actor, reading)
        line = line.strip()
        if step := self._start(actor, line, is_typed):
            return step
        if step := self._exit_then_more(actor, line, is_typed):
            return step
        if typed in self._table.wordings or is_speedwalk(typed):
            step = self._wording(actor, reading)
            if step and self._table.by_word[first_word(step.line)[0]].takes == "text":
                return step
            if step := self._end(actor, typed, args, is_typed) or step:
                return step
        if (topic := _TOPIC_FIRST.fullmatch(line)) and self._starts_command(actor, topic[2]):
            return Step(f"{topic[2]} {topic[1]}{topic[3]}", has_own_word=True)
        if is_typed and (word := self._vocabulary.complete(actor, typed)):
            return None if args and " " in word else Step(f"{word} {args}")
        return None

    def _start(self, actor: Actor, line: str, is_typed: bool) -> Step | None:
        word = first_word(line)[0].casefold()
        if (plain := chains.without_polite_start(line)) != line:
            return Step(plain, has_own_word=True)
        if (
            line[:1] in ";,."
            and (plain := line.lstrip(chains.PUNCTUATION))
            and self._starts_command(actor, plain)
        ):
            return Step(plain, has_own_word=True)
        if line[:1] in "/+@" and word not in self._table.by_word and self._starts_command(actor, line[1:]):
            return Step(line[1:], has_own_word=True)
        if marked := _MARK_AFTER_WORD.fullmatch(line):
            first, mark, rest = marked.groups()
            command = self._table.find(actor, first.casefold())
            if rest and command and command.takes == "text" and ";" not in mark:
                return Step(f"{first} {rest}") if mark == "," else None
            if not rest or (is_typed and (";" in mark or self._starts_command(actor, first))):
                return Step(first, rest, has_own_word=True)
        return None

    def _end(self, actor: Actor, word: str, args: str, is_typed: bool) -> Step | None:
        if not args:
            return None
        if word == "i" and ((plain := chains.without_polite_start(f"i {args}")) != f"i {args}"):
            return Step(plain, has_own_word=True)
        if word == "i" and self._starts_command(actor, args) and first_word(args)[0] not in ("then", "and"):
            return Step(args, has_own_word=True)  # I take the lamp
        sight = cache(partial(self._sight, actor, word))
        starts_command = partial(self._starts_command, actor)
        own, rest = chains.split_chain(args, starts_command, sight) if is_typed else (args, "")
        own = chains.without_polite_end(own, sight)
        return None if own == args else Step(f"{word} {own}".rstrip(), rest)

    def _exit_then_more(self, actor: Actor, line: str, is_typed: bool) -> Step | None:
        """End a line after an exit whose name has several words, as in `trap door; look`."""
        word, args = first_word(line)
        if not any(name.startswith(f"{word.casefold()} ") for name in actor.room.exits):
            return None
        step = self._end(actor, word, args, is_typed)
        return step if step and exit_name(step.line) in actor.room.exits else None

    def _wording(self, actor: Actor, reading: Reading) -> Step | None:
        verb, typed, args, command = reading
        wordings = self._table.wordings
        for wording, meant in (*wordings.get(typed, ()), *(wordings.get(verb, ()) if verb != typed else ())):
            words = wording.match(args)
            if words is None and meant.takes == "text":
                words = wording.match(args.rstrip(chains.PUNCTUATION))
            if words is not None and self._table.find(actor, meant.name):
                is_second_choice = typed in FIRST_WORDS and meant is not command
                return Step(f"{meant.name} {words}".rstrip(), is_second_choice=is_second_choice)
        return None

    def _starts_command(self, actor: Actor, text: str) -> bool:
        word = re.split(r"[ .,;!?]", text, maxsplit=1)[0].casefold()
        return self._vocabulary.is_known(actor, word) or is_speedwalk(word)

    def _sight(self, actor: Actor, word: str) -> list[Named]:
        """List all that the arguments of a command could name."""
        world, exits = self._world, actor.room.exits.values()
        named: list[Named] = [*perception.in_sight(world, actor), *exits, *(exit.to for exit in exits)]
        if word == "goto" and isinstance(actor, Player):
            named += (
                world.rooms[each] for each in perception.known_rooms(world, actor) if each in world.rooms
            )
        return named
