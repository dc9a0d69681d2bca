"""Takes typed text apart."""


def first_word(text: str) -> tuple[str, str]:
    """Return the first word, and the rest."""
    word, _, rest = text.partition(" ")
    return word, rest.lstrip()
