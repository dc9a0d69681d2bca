"""Words Mogemoge's syntax errors for the script's author, with hints for habits from other languages."""

from lark import Token

from scripts.errors import quote, suggest
from scripts.grammar import SyntaxFault, end_of, last_unclosed, meaningless, never_closed, offset_of
from scripts.mogemoge.syntax import STATEMENT_WORDS

_CLOSERS = {"(": ")", "[": "]", "{": "}"}

_CHARACTER_HINTS = {
    **dict.fromkeys("“”„‘’", 'That is a curly quote. Text goes between straight ones: "like this".'),
    "'": 'Text goes between double quotes: "like this".',
    "&": "Write '&&' for 'and'.",
    "|": "Write '||' for 'or'.",
}

# Habits from other languages, by the one or two words that end at the fault or just before it.
_HABITS = {
    "and": "Write '&&' for 'and'.",
    "or": "Write '||' for 'or'.",
    "not": "Write '!' for 'not'.",
    "return": "A method gives its value with 'result'.",
    **dict.fromkeys(("var", "let", "const", "local"), "A local variable starts with 'my'."),
    **dict.fromkeys(("function", "def"), "A method is written name = method(a, b) { ... };"),
    **dict.fromkeys(("/ /", "/ *"), "A comment starts with '#'."),
    **dict.fromkeys(("+ =", "- =", "* =", "/ =", "+ +"), "Write it out in full, as in n = n + 1;"),
}

# What the parser would take next, as an author would say it. The first that fits is shown.
_WANTED = {
    "NUMBER": "a value",
    "LBRACE": "'{'",
    "RPAR": "')'",
    "RSQB": "']'",
    "COLON": "':'",
    "SEMICOLON": "';'",
    "NAME": "a name",
    "LPAR": "'('",
    "DOT": "'.' and a token's name",
    "IN": "'in'",
}


def bad_character(char: str, at: int) -> SyntaxFault:
    """The error for a character that starts no token."""
    if char == '"':
        return SyntaxFault(at, "this text is never closed", 'End it with " on the same line.')
    return meaningless(char, at, _CHARACTER_HINTS)


def bad_token(token: Token, seen: list[Token], accepted: set[str]) -> SyntaxFault:
    """The error for a token that cannot follow those in `seen`. `accepted` names those that could."""
    wanted = next((words for kind, words in _WANTED.items() if kind in accepted), "something else")
    after_last = end_of(seen)
    if token.type == "$END":
        if wanted != "';'" and (opener := last_unclosed(seen, _CLOSERS)):
            return never_closed(opener, _CLOSERS)
        return SyntaxFault(after_last, f"the script ends where {wanted} should come")
    if wanted == "';'" and token.line != seen[-1].line:
        return SyntaxFault(
            after_last, "a ';' is missing here", "It ends a statement, even one that ends in '}'."
        )
    return SyntaxFault(
        offset_of(token), f"expected {wanted} but found {quote(token)}", _hint(token, seen, wanted)
    )


def _hint(token: Token, seen: list[Token], wanted: str) -> str:
    last = str(seen[-1]) if seen else ""
    for words in (f"{last} {token}", str(token), last):
        if words in _HABITS:
            return _HABITS[words]
    if token == "/":
        return _HABITS["/ /"]
    if token == "=" and wanted in ("')'", "'{'"):
        return "Compare with '=='."
    if wanted == "';'" and seen[-1].type == "NAME" and (len(seen) == 1 or seen[-2] in (";", "{", "}")):
        return suggest(last, STATEMENT_WORDS)
    return ""
