"""Says what a step in words may have been meant as, once it has failed as a command of the game."""

from collections.abc import Container

from scripts.ap.program_queue import holder_of
from scripts.ap.state import State
from scripts.ap.words.ready_made import LISTED

_CHANCE = frozenset(("random", "randomly", "wander", "roam", "anywhere", "somewhere"))
_MOST_WORDS = 12  # that are looked at


def advice_on(verb: str, rest: str, state: State, macros: Container[str]) -> str:
    """A hint for the step `verb rest`, or empty text. `macros` has the names of the player's own."""
    name, words = verb.lower(), rest.split()[:_MOST_WORDS]
    if name in LISTED or name in macros:
        return f"For the macro, write: run {name}" + ' with "TEXT"' * bool(rest)
    if ";" in verb + rest or "then" in words:
        return "Put a comma between two steps."
    if _CHANCE.intersection(map(str.lower, (name, *words))):
        return "To take any exit, write: set way to a random one of here.exits, go {way}"
    for word in words:
        if word in state.variables or word.startswith(("here.", "me.")) or holder_of(state.active, word):
            return f"To fill in the value of {word[:64]}, put it in braces: {{{word[:64]}}}"
    return ""
