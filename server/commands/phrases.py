"""Splits the words of a command."""

from collections.abc import Callable

from server.text.words import first_word

_MOST_SPLITS = 6


def split_where(
    args: str, prepositions: str, fits: Callable[[str, str], bool], is_implied: bool = False
) -> tuple[str, str]:
    """Split at a preposition, but only where `fits` says that both halves name something.

    After the prepositions, last first, all of `args` is tried with an empty second half. `is_implied` then
    allows a split between any two words, as in `put coin bag`. If nothing fits, the split is at the last
    preposition, so that the command can say which half is wrong. Write two words as `out_of`.
    """
    pieces, joints = args.split(), [each.split("_") for each in prepositions.split()]
    lower = [piece.lower() for piece in pieces]
    splits = [
        (" ".join(pieces[:at]), " ".join(pieces[at + len(joint) :]))
        for at in reversed(range(len(pieces)))
        for joint in joints
        if lower[at : at + len(joint)] == joint
    ][:_MOST_SPLITS]
    gaps = range(len(pieces) - 1, 0, -1)[:_MOST_SPLITS] if is_implied else ()
    tries = [*(split for split in splits if all(split)), (args, "")]
    tries += ((" ".join(pieces[:at]), " ".join(pieces[at:])) for at in gaps)
    return next((split for split in tries if fits(*split)), splits[0] if splits else (args, ""))


def without(args: str, *words: str) -> str:
    """Drop the first word, if it is one of `words` and more follows."""
    first, rest = first_word(args)
    return rest if rest and first.lower() in words else args


def is_oneself(phrase: str) -> bool:
    return phrase.lower() in ("me", "self", "myself")
