"""Words VAL's syntax errors for the script's author, with hints for habits from other languages."""

import re

from lark import Token

from scripts.errors import quote
from scripts.grammar import SyntaxFault, last_unclosed, offset_of

_CLOSERS = {"(": ")", "[": "]", "{": "}"}

# Habits from other languages, by the text at the fault.
_HINTS = {
    **dict.fromkeys('"“”‘’`', "A name with spaces or capitals goes between straight single quotes."),
    **dict.fromkeys(("#", "//"), "A comment starts with '%'."),
    "!": "VAL has no cut. Write (Test -> Then ; Otherwise).",
    "!=": "Write '\\=' for 'differs from'.",
    "<=": "Write '=<' for 'at most'.",
    "=>": "Write '>=' for 'at least'.",
    "-->": "VAL has no grammar rules. Write a rule with ':-'.",
    "?-": "VAL needs no queries. Put it among the agent's goals.",
    **dict.fromkeys(("#=", "#<", "#>", "#\\"), "VAL has no constraints on numbers. Use 'is', '<' and '>'."),
    "&": "Write ',' for 'and'.",
    ":-": "Only a rule has ':-', after its head. VAL needs no directives.",
}

# What the parser would take next, as an author would say it. The first that fits is shown.
_WANTED = {
    "NUMBER": "a term",
    "AGENT": "'agent'",
    "ABILITIES": "'abilities', 'knowledge', 'goals' or '}'",
    "PRECONDITIONS": "'preconditions'",
    "EFFECTS": "'effects'",
    "WORD": "a name",
    "LBRACE": "'{'",
    "RPAR": "',' or ')'",
    "RSQB": "',' or ']'",
    "DOT": "',' or '.'",
    "COMMA": "',' or '}'",
    "RBRACE": "'}'",
}


def bad_token(text: str, token: Token, seen: list[Token], accepted: set[str]) -> SyntaxFault:
    """Explain why the parser stopped at `token`. `accepted` has the terminals that could have come there."""
    if token.type != "$END":
        return unexpected(text, offset_of(token), accepted)
    if last := last_unclosed(seen, _CLOSERS):
        return SyntaxFault(offset_of(last), f"this '{last}' is never closed", f"Add a '{_CLOSERS[last]}'.")
    end = offset_of(seen[-1]) + len(seen[-1]) if seen else 0
    return SyntaxFault(end, f"the text ends where {_wanted(accepted)} should come")


def unexpected(text: str, at: int, accepted: set[str]) -> SyntaxFault:
    """Explain why the text at an offset cannot come there."""
    if text.startswith("/*", at):
        return SyntaxFault(at, "this comment is never closed", "End it with */.")
    if text[at] == "'" and "'" not in text[at + 1 :].partition("\n")[0]:
        return SyntaxFault(at, "this name is never closed", "End it with ' on the same line.")
    word = re.match(r"\w+", text[at : at + 50])
    found = quote(word[0] if word else text[at])
    if not text[at].isprintable():
        found = f"the invisible character U+{ord(text[at]):04X}"
    near = (
        text[max(at - 1, 0) : at + 2],
        text[at : at + 3],
        text[at : at + 2],
        text[at],
        text[at - 1 : at + 1],
    )
    hint = next((_HINTS[each] for each in near if each in _HINTS), "")
    return SyntaxFault(at, f"found {found} where {_wanted(accepted)} should come", hint)


def _wanted(accepted: set[str]) -> str:
    return next((words for kind, words in _WANTED.items() if kind in accepted), "nothing more")
