"""The words that can start a line: which of them a world may replace, their abbreviations, and slips."""

from scripts.ap.words.ready_made import LISTED
from scripts.errors import quote
from server.actions import perception
from server.commands.table import CommandTable
from server.content.compiling import RESERVED_VERBS
from server.scripting.mogemoge.verbs import Verbs
from server.text import english
from server.text.directions import DIRECTIONS, OPPOSITE, SHORT_FORMS
from server.text.matching import has_words, words_of
from server.text.slips import likely_meant
from server.world.entities import Actor
from server.world.refusal import Refusal
from server.world.world import World

# The command words of the first release. Worlds and transcripts rely on how lines that start with them are
# read, so this list never grows. Every later word gives way to a world's verb of that very name.
_FIRST_WORDS = """
    " ' : ? alias aliases ap channel channels chat claim close commands credits describe description drop
    emote enter examine exits get give go gossip goto help history i ignore inv inventory l lock logout look
    mail map me more no ooc open page password pick pose put quit r read reply say set settings shut source
    take tell unalias unignore unlock use walk whisper who x yes
"""
FIRST_WORDS = frozenset(_FIRST_WORDS.split())

_GREETINGS = ("hello", "hi", "hey", "hiya", "howdy", "greetings", "thanks", "bye", "goodbye", "lol")
_PROGRAM_WORDS = {
    *LISTED,
    "repeat",
    "loop",
    "while",
    "until",
    "if",
    "when",
    "every",
    "script",
    "program",
    "macro",
}


def is_reserved(word: str) -> bool:
    """Whether a word always means the server's command, whatever a world or an alias says."""
    return word in RESERVED_VERBS or word.startswith("@")


class Vocabulary:
    def __init__(self, world: World, table: CommandTable, verbs: Verbs) -> None:
        self._world, self._table, self._verbs = world, table, verbs

    def is_local(self, actor: Actor, word: str) -> bool:
        """Whether a word is an exit here, or a verb that the world defines here."""
        if word in actor.room.exits:
            return True
        return self._verbs.might_handle(actor, (word,)) and word in self._verbs.near(actor)

    def takes_names(self, actor: Actor, word: str) -> bool:
        """Whether what follows a world's verb is the names of things, and not free text."""
        return self._verbs.needs_object(actor, word)

    def is_known(self, actor: Actor, word: str) -> bool:
        """Whether a whole word can start a command here."""
        if word in OPPOSITE or word in SHORT_FORMS or word in self._table.wordings:
            return True
        return self._table.find(actor, word) is not None or self.is_local(actor, word)

    def complete(self, actor: Actor, start: str) -> str | None:
        """Return the word that `start` abbreviates, if any. Raises Refusal if it could be several.

        Directions come first, then a command that claims the start, then the world's words, and then the
        other commands. A guarded command has no abbreviation.
        """
        if len(start) < 2 or start in _GREETINGS:
            return None
        if ways := [way for way in DIRECTIONS if way.startswith(start)]:
            return min(ways, key=len)
        names: dict[str, str] = {}  # a word for each command
        for each in self._table.available_to(actor):
            word = next((word for word in (each.name, *each.aliases) if word.startswith(start)), None)
            if word and each.reach != "guarded":
                if any(map(start.startswith, each.short.split())):
                    return word
                names[each.name] = word
        if len(start) < 3:
            return None
        words = [word for word in self._local_words(actor) if word.startswith(start)] or [*names.values()]
        if len(words) > 1:
            choices = english.listed(map(quote, sorted(words)[:8]), "or")
            raise Refusal(f"{quote(start)} could be {choices}. Type more of it.")
        return words[0] if words else None

    def unknown(self, actor: Actor, word: str) -> Refusal:
        """Make the refusal for a word that starts no command, with the most useful hint."""
        if actor.home:  # an NPC, whose script would pay for little of the search
            return Refusal(f"Unknown command {quote(word)}.")
        commands = sorted(
            self._table.available_to(actor), key=lambda each: (not each.short, each.group != "Looking")
        )
        known = [*self._local_words(actor), *DIRECTIONS, *(each.name for each in commands)]
        known += (alias for each in commands for alias in each.aliases)
        words = words_of(word)
        if word.strip(",.!?") in _GREETINGS:
            hint = f"To speak, type: say {word}"
        elif words and any(has_words(words, each) for each in perception.in_sight(self._world, actor)):
            hint = f"Start with what to do, as in: look {word}"
        elif word in _PROGRAM_WORDS:
            hint = f"A program starts with 'do': see 'help {word}'."
        elif meant := likely_meant(word, known):
            hint = f"Did you mean '{meant}'?"
        elif len(word) > 2 and (whole := [each for each in known if each.startswith(word)]):
            hint = f"Did you mean '{whole[0]}'?"
        else:
            hint = "Type 'help' for the commands."
        return Refusal(f"Unknown command {quote(word)}. {hint}")

    def _local_words(self, actor: Actor) -> list[str]:
        return sorted(
            {*(exit.name for exit in perception.exits(self._world, actor)), *self._verbs.near(actor)}
        )
