"""Words PDL's syntax errors for the author, above all for the parts of JavaScript that PDL lacks."""

from lark import Token

from scripts.errors import quote, suggest
from scripts.grammar import SyntaxFault, end_of, last_unclosed, meaningless, never_closed, offset_of

_NO_OBJECTS = "Use an array, or several variables."
_TOP_LEVEL = "Write function name() { ... } at the top level, and use it by its name."

# JavaScript's reserved words that PDL has no use for, each with a hint.
UNSUPPORTED = {
    **dict.fromkeys(("class", "this", "delete", "instanceof", "with"), _NO_OBJECTS),
    **dict.fromkeys(("try", "catch", "finally", "throw"), "An error stops the program."),
    **dict.fromkeys(("import", "export"), "A program is one file, and Math is always there."),
    **dict.fromkeys(("async", "await"), "A process runs to its end in each loop."),
    "typeof": "To see whether x is set, write x === undefined.",
    "in": "To go through an array, write for (var item of array). To search one, use array.includes(item).",
}

_CHARACTER_HINTS = {
    **dict.fromkeys("“”„‘’", "Text goes between straight quotes: 'like this'."),
    "&": "Write '&&' for 'and'. PDL has no operators on bits.",
    "|": "Write '||' for 'or'. PDL has no operators on bits.",
    "^": "Write '**' for a power. PDL has no operators on bits.",
    "~": "PDL has no operators on bits.",
    "`": "Text goes between straight quotes, and is joined with '+'.",
    "#": "A comment starts with //",
}

# By the two tokens that end at the fault, or else by one of them.
_HABITS = {
    "= >": f"PDL has no arrow functions. {_TOP_LEVEL}",
    **dict.fromkeys(("< <", "> >"), "PDL has no operators on bits."),
    **dict.fromkeys(("? ?", "? ."), "For a value that may not be set, write (x || 0)."),
    "and": "Write '&&' for 'and'.",
    "or": "Write '||' for 'or'.",
    "not": "Write '!' for 'not'.",
    **dict.fromkeys(("elif", "elseif", "elsif"), "Write 'else if'."),
    "is": "Compare with '===', or with '!==' for 'is not'.",
    "lambda": _TOP_LEVEL,
    "global": "A function sees the globals without that.",
    "= <": "Write '<=' for 'at most'.",
    "< >": "Write '!=' for 'differs from'.",
    ". .": "PDL has no '...'. Go through the array with a loop.",
    "**": "Put brackets round a base that has a sign.",
    **dict.fromkeys(("int", "float", "double", "my"), "A variable starts with 'var'."),
    **dict.fromkeys(("void", "def"), "A function starts with 'function'."),
}

# What the parser would take next, as an author would say it. The first that fits is shown.
_WANTED = {
    "FUNCTION": "a statement",
    "NUMBER": "a value",
    "RPAR": "')'",
    "RSQB": "']'",
    "COLON": "':'",
    "SEMICOLON": "';'",
    "LBRACE": "'{'",
    "CASE": "'case'",
    "WHILE": "'while'",
    "NAME": "a name",
    "LPAR": "'('",
}
_STATEMENT_WORDS = ("const", "else", "for", "function", "let", "return", "switch", "var", "while")
_CLOSERS = {"(": ")", "[": "]", "{": "}"}


def bad_character(char: str, at: int) -> SyntaxFault:
    """The error for a character that starts no token."""
    if char in "'\"":
        return SyntaxFault(at, "this text is never closed", f"End it with {char} on the same line.")
    return meaningless(char, at, _CHARACTER_HINTS)


def bad_token(token: Token, seen: list[Token], accepted: set[str]) -> SyntaxFault:
    """The error for a token that cannot follow those in `seen`. `accepted` names those that could."""
    wanted = next((words for kind, words in _WANTED.items() if kind in accepted), "something else")
    if token.type == "$END":
        if opener := last_unclosed(seen, _CLOSERS):
            return never_closed(opener, _CLOSERS)
        return SyntaxFault(end_of(seen), f"the program ends where {wanted} should come")
    at, last = offset_of(token), str(seen[-1]) if seen else ""
    if token == "{" and wanted == "a value":
        return SyntaxFault(at, "PDL has no objects", _NO_OBJECTS)
    if (token == "function" and wanted == "a value") or (last == "function" and token == "("):
        return SyntaxFault(at, "a function cannot be written here", _TOP_LEVEL)
    habits = (_HABITS.get(words) for words in (f"{last} {token}", str(token), last))
    hint = next(filter(None, habits), "")
    if not hint and wanted == "';'" and seen[-1].type == "NAME":
        hint = suggest(last, _STATEMENT_WORDS)
    if not hint and token == ":" and last in (")", "else"):
        hint = "A body goes between { and }, with no ':'."
    if last in ("if", "while", "for", "switch") and wanted == "'('":
        hint = f"What follows '{last}' goes in brackets."
    if token == "if" and wanted != "a value" and not hint and token.line == seen[-1].line:
        hint = "To choose between two values, write test ? a : b."
    if not hint and token == "{" and (word := _word_before_brackets(seen)):
        hint = _HABITS.get(word) or suggest(word, ("if", "for", "switch", "while"))
    if token == "-" and wanted == "'('":
        hint = "A name cannot hold '-'. Write '_'."
    return SyntaxFault(at, f"expected {wanted} but found {quote(token)}", hint)


def _word_before_brackets(seen: list[Token]) -> str:
    """The name that the last tokens seem to call, as `elif` in `elif (x)`. It may be empty."""
    opener = last_unclosed(seen[:-1], _CLOSERS) if seen and seen[-1] == ")" else None
    before = [token for token in seen if opener and offset_of(token) < offset_of(opener)]
    return str(before[-1]) if before and before[-1].type == "NAME" else ""
