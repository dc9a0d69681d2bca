"""Tells a slip of the fingers from a different word, so that a word is suggested only for a slip."""

from collections.abc import Iterable

_ROWS = ("qwertyuiop", "asdfghjkl", "zxcvbnm")
_KEYS = {key: (row, column + row / 3) for row, keys in enumerate(_ROWS) for column, key in enumerate(keys)}
_VOWELS = frozenset("aeiouy")

# Words that players mean as they type them, although each is one slip from a command.
_MEANT = """
    bag big bit blow boo book bury buy cat chant char chart cheat clothe cop cry cut day dig drip drown
    eat emit feast fill five fold food gain gem gift god got heal heap hell hello here hey hit hold hop how
    lay least let lick like link load log loop loot lost luck main male man mat mate men mine mood mop more
    move net new news next nope not note now oil one out pack pay pet pit play pop pot pray prod pull
    raid real reap red reed rest ride ring road rub sad sail sat saw sea seat see sell send shoot shop shot
    show sing sip sir site slay soak sort spit spy star stay step suit swim tail tale talk tall tap test
    the tie tile top undo wait wake wall wash wear well wet what when who why wipe with word yell yet you
"""


def likely_meant(word: str, known: Iterable[str]) -> str | None:
    """Returns the first of the known words for which `word` is a likely slip."""
    from rapidfuzz.distance import OSA  # here, since it would add 16 ms to every start

    if not 3 <= len(word) <= 64 or word in _MEANT.split():
        return None
    near = [(OSA.distance(word, each, score_cutoff=2), each) for each in known if len(each) > 2]
    slips = [each for edits, each in near if edits == 1 and _is_slip(word, each)]
    slips += [
        each for edits, each in near if edits == 2 and min(len(word), len(each)) > 6 and each[0] == word[0]
    ]
    return slips[0] if slips else None


def _is_slip(typed: str, meant: str) -> bool:
    """Whether a word that is one edit from another differs in a way that fingers or spelling explain."""
    if len(meant) > 5 or sorted(typed) == sorted(meant):
        return True
    at = next((i for i, (a, b) in enumerate(zip(typed, meant, strict=False)) if a != b), len(meant))
    if len(typed) < len(meant):  # a key was missed
        return at > 0 or len(meant) > 4
    if len(typed) > len(meant):  # a key was doubled, or its neighbour came with it
        beside = typed[max(at - 1, 0) : at] + typed[at + 1 : at + 2]
        return any(_are_close(typed[at], each) for each in beside) or (at > 0 and len(meant) > 3)
    is_misspelt = len(meant) > 3 and {typed[at], meant[at]} <= _VOWELS
    return is_misspelt or (_are_close(typed[at], meant[at]) and (at > 0 or len(meant) > 3))


def _are_close(key: str, other: str) -> bool:
    if key not in _KEYS or other not in _KEYS:
        return False
    return all(abs(a - b) < 1.1 for a, b in zip(_KEYS[key], _KEYS[other], strict=True))
