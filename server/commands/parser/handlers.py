"""Shows a world's own code for a standard command each thing that the command is about to work on.

Such code tells whether it is meant with `find(args)`, which knows no pronouns, lists or plurals. So for
`take it` or `take lamp and idol` it is asked again, with plain words for each thing.
"""

from collections.abc import Callable, Sequence

from server.text.matching import Named, matching
from server.world.entities import Thing


class Handled(Exception):
    """The world's code has done the command, so the standard one stops. Nothing is undone."""


class StartAgain(Exception):
    """The command is to be undone and run again, so that code which has passed once does not count twice."""


class Handlers:
    def __init__(self, run: Callable[[str], bool], args: str, has_effects: bool) -> None:
        """`run` tries the code with some arguments. `has_effects` says that it did something with `args`."""
        self._run, self._args, self._has_effects = run, args, has_effects
        self._phrases: dict[int, str] = {}  # that named each thing of which the code has yet to hear

    def note(self, phrase: str, found: Sequence[Named]) -> None:
        """Note that a phrase has named these in a way that `find` does not know."""
        if self._has_effects:
            raise StartAgain
        self._phrases |= {id(each): phrase for each in found}

    def offer(self, target: Named, is_alone: bool = False) -> bool:
        """Try the code for one thing, if it has not heard of that. True if it has done the command."""
        if (phrase := self._phrases.pop(id(target), None)) is None:
            return False
        before, found, after = f" {self._args} ".partition(f" {phrase} ")
        args = f"{before} {plain_words(target)} {after}".strip() if found else plain_words(target)
        if is_alone:
            self._args = args
        return self._run(args)


def plain_words(target: Named) -> str:
    """Return words with which a script's `find` gets the target from its holder."""
    words = target.name_words or tuple(dict.fromkeys(target.keywords))
    if not (isinstance(target, Thing) and target.holder):
        return " ".join(words)
    if target not in (near := matching(words, target.holder.things)):
        words, near = target.keywords, matching(target.keywords, target.holder.things)
    number = near.index(target) + 1
    return " ".join(words) if number == 1 else f"{number}.{' '.join(words)}"
