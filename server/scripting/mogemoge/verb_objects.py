"""Decides whether the rest of a line names the object of a verb such as `pull lever` or `talk me`."""

from collections.abc import Sequence
from functools import cached_property

from server.actions import perception
from server.text.matching import Named, has_words, means_all, words_of
from server.text.noun_phrases import select, select_literally
from server.text.verb_phrases import ITSELF, LINKING_WORDS, PASSED_OVER, Part
from server.world.entities import Actor, Entity, Thing
from server.world.world import World

MOST_WORDS = 12  # that are read of a line. Any more can only follow a linking word.

_PRONOUNS = ("it", "that", "this", "him", "her", "them")


class RestOfLine:
    """What an actor has typed after a verb."""

    def __init__(self, world: World, actor: Actor, args: str, meant: Sequence[Named]) -> None:
        """`meant` is what a pronoun in the line stands for."""
        self._world, self._actor, self._meant = world, actor, meant
        self._words = [word for word in args.lower().split()[: MOST_WORDS + 1] if word.strip(".,!?")]
        self._rivals: dict[str, Sequence[Named]] = {}

    def names(self, parts: Sequence[Part], owner: Entity, start: int = 0) -> bool:
        """Whether the words from `start` name each part in turn, and then end or go on as in `about fish`."""
        words = self._words
        if not parts:
            return start == len(words) <= MOST_WORDS or (
                start < len(words) and words[start].strip(".,!?") in (*LINKING_WORDS, "please")
            )
        while start < len(words) - 1 and words[start] in PASSED_OVER:
            start += 1
        return any(
            self._fits(" ".join(words[start:end]).strip(".,!?"), parts[0], owner)
            and self.names(parts[1:], owner, end)
            for end in range(len(words), start, -1)
        )

    def _fits(self, phrase: str, part: Part, owner: Entity) -> bool:
        if part == ITSELF and isinstance(owner, Thing):
            # Of two guards the first is meant, but a guard's badge does not keep the guard from answering.
            is_npc = owner.definition.is_npc
            alike = (e for e in self._named(phrase) if isinstance(e, Thing) and e.definition.is_npc == is_npc)
            return next(alike, None) is owner
        if part == ITSELF:
            return phrase in ("me", "myself", "self")
        return words_of(phrase) == part or any(has_words(part, each) for each in self._named(phrase)[:1])

    def _named(self, phrase: str) -> Sequence[Named]:
        """Return the one thing in sight that a phrase names, or all that it fits equally well."""
        if phrase not in self._rivals:
            if phrase in _PRONOUNS:
                found = [each for each in self._in_sight if any(each is one for one in self._meant)]
            elif means_all(phrase):
                found = []
            else:
                chosen = select_literally(phrase, self._in_sight)
                chosen = chosen if chosen.found else select(phrase, self._in_sight)
                found = chosen.rivals or (chosen.found if len(chosen.found) == 1 else [])
            self._rivals[phrase] = found
        return self._rivals[phrase]

    @cached_property
    def _in_sight(self) -> list[Named]:
        return [*perception.in_sight(self._world, self._actor)]
