"""Splits the words of a command."""

from server.text.words import first_word


def split_at(args: str, *words: str) -> tuple[str, str]:
    """Return what comes before the last of `words`, and what comes after it."""
    pieces = args.split()
    for index in reversed(range(len(pieces))):
        if pieces[index].lower() in words:
            return " ".join(pieces[:index]), " ".join(pieces[index + 1 :])
    return args, ""


def without(args: str, *words: str) -> str:
    """Drop the first word, if it is one of `words` and more follows."""
    first, rest = first_word(args)
    return rest if rest and first.lower() in words else args


def is_oneself(phrase: str) -> bool:
    return phrase.lower() in ("me", "self", "myself")
