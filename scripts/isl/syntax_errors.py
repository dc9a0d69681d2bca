"""Words ISL's syntax errors for the script's author, with hints for common mistakes."""

import re
from collections.abc import Iterable

from lark import Token
from lark.lexer import TerminalDef

from scripts.errors import quote, suggest
from scripts.grammar import SyntaxFault, end_of, last_unclosed, meaningless, offset_of
from scripts.isl.interval_algebra import RELATIONS
from scripts.isl.past_now_future import TAGS, WORDS
from scripts.isl.relation_names import known_relation, relation_hint
from scripts.isl.syntax import OWN_STATES

STATE_WORDS = ("current-state", "expanded-state", "pnf-expression", "bool-expression")
_FUNCTIONS = ("START", "STOP", "STATE", "FORGET")
_BEFORE_CODE = (("TRUE", "bool-expression"), ("EXECUTE", "execute"), ("PNFEXPRESSION", "pnf-expression"))
QUOTES_HINT = 'An interval\'s name goes between straight double quotes: "like this".'
_STEP = "a step such as 'execute', 'set-state' or 'start'"

_BEFORE_A_NAME = re.compile(r'\s*([\w\s<>=!,|/-]{1,200}?)\s*"')
_WISH = re.compile(r'(?:try\s*-?to\s+)?(start|stop|forget)\s*("[^"\n]{1,100}")', re.IGNORECASE)

_CHARACTER_HINTS = {
    **dict.fromkeys("“”„‘’'", QUOTES_HINT),
    **dict.fromkeys("[]<>", "Code goes between [> and <]."),
    "/": "A comment starts with '#'.",
    "-": "A number of seconds cannot be negative.",
    "&": "Write 'and'.",
    "|": "Write 'or'.",
    "!": "Write 'not'.",
}

# What the parser would take next, as an author would say it. The first that fits is shown.
_WANTED = (
    ({"TRUE"}, "a condition"),
    ({"EXECUTE", "AND"}, _STEP),
    ({"EXECUTE", "DOT"}, f"{_STEP}, or '.'"),
    ({"EXECUTE"}, _STEP),
    ({"SEMICOLON", "DOT"}, "';' or '.'"),
    ({"BETTER_IF"}, "an interval, 'when', 'better-if' or a function such as 'START:'"),
    ({"DOT"}, "'.'"),
    ({"TRYTO"}, "'tryto'"),
    ({"TIMER"}, "'{', 'timer', 'sequence' or 'cycle'"),
    ({"STOP"}, "'start', 'stop' or 'forget'"),
    ({"START"}, "a relation such as 'before'"),
    ({"WORD"}, "a state such as NOW"),
    ({"NAME"}, "an interval's name"),
    ({"NUMBER"}, "a number of seconds"),
    ({"CODE"}, "code between [> and <]"),
    ({"RPAR"}, "')'"),
    ({"LPAR"}, "'('"),
    ({"COMMA"}, "','"),
    ({"EQUAL"}, "'='"),
    ({"COLON"}, "':'"),
)


def bad_character(text: str, at: int) -> SyntaxFault:
    """The error for a character that starts no token."""
    char = text[at]
    if char == '"':
        return SyntaxFault(at, "this name is never closed", 'End it with " on the same line.')
    if text.startswith("[>", at):
        return SyntaxFault(at, "this code is never closed", "End it with <].")
    return meaningless(char, at, _CHARACTER_HINTS)


def bad_declaration(text: str, at: int, seen: list[Token], accepted: set[str]) -> SyntaxFault | None:
    """The error for a constraint or a wish that is worded wrongly at `at`, if that is the fault."""
    if "BETTER_IF" in accepted and (wish := _WISH.match(text, at)):
        hint = f"Write: when TRUE tryto {wish[1]} {wish[2]}."
        return SyntaxFault(at, "a wish belongs in a 'when' or in a function", hint)
    if accepted == {"EQUAL"} and (words := _BEFORE_A_NAME.match(text, at)):
        if words[1] == "," or all(map(known_relation, _alternatives(words[1]))):
            return SyntaxFault(offset_of(seen[-1]), "a constraint starts with 'better-if'")
        if "tryto" in words[1].lower():
            return SyntaxFault(offset_of(seen[-1]), "a condition for a wish starts with 'when'")
    kinds = [token.type for token in seen]
    while kinds and kinds[-1] in ("WORD", "START", "OR"):
        kinds.pop()
    last = seen[len(kinds) - 1] if kinds else None
    while kinds[-3:-1] == ["NAME", "COMMA"]:
        del kinds[-2:]
    if last and kinds[-2:] == ["BETTER_IF", "NAME"]:
        words = _BEFORE_A_NAME.match(text, offset_of(last) + len(last))
        if words and at < words.end(1) and not words[1].startswith(","):
            for each in _alternatives(words[1]):
                if each.lower() not in RELATIONS:
                    parts = re.split(r"\s*[,|/]+\s*|\s+and\s+|\s+", each.lower())
                    is_list = not known_relation(each) and all(part in RELATIONS for part in parts)
                    hint = "Join relations with 'or'." if is_list else relation_hint(each)
                    start = text.index(each.split()[0], words.start(1))
                    return SyntaxFault(start, f"{quote(each)} is not a relation", hint)
    return None


def _alternatives(words: str) -> list[str]:
    """The relations that `or` joins in `words`, each with single spaces."""
    return [" ".join(each.split()) for each in re.split(r"(?i)\s+or\s+", words) if each.strip()]


def bad_token(
    token: Token, seen: list[Token], accepted: set[str], terminals: Iterable[TerminalDef]
) -> SyntaxFault:
    """The error for a token that cannot follow those in `seen`.

    `accepted` names the terminals that could have followed. `terminals` is all of the grammar's, from which a
    keyword is suggested.
    """
    wanted = next((words for kinds, words in _WANTED if kinds <= accepted), "something else")
    after_last = end_of(seen)
    if token.type == "$END" and (brace := last_unclosed(seen, {"{": "}"})):
        return SyntaxFault(offset_of(brace), "this '{' is never closed", "Add '}.' where the interval ends.")
    if wanted in ("'.'", "';' or '.'") and (token.type == "$END" or token.line != seen[-1].end_line):
        hint = "A '.' ends each declaration, even after '}', and a ';' goes between steps."
        return SyntaxFault(after_last, f"a {wanted} is missing here", hint)
    if token.type == "$END":
        return SyntaxFault(after_last, f"the script ends where {wanted} should come")
    last = seen[-1] if seen else token
    if token.type == "CODE" and last.type == "WORD" and last.lower() not in TAGS | OWN_STATES:
        # A misspelt keyword passes for a state until its code comes.
        return unknown_state(last, STATE_WORDS)
    found = "code" if token.type == "CODE" else quote(token)
    return SyntaxFault(
        offset_of(token), f"expected {wanted} but found {found}", _hint(token, accepted, terminals)
    )


def _hint(token: Token, accepted: set[str], terminals: Iterable[TerminalDef]) -> str:
    if token.type == "CODE":
        return next((f"Put '{word}' before it." for kind, word in _BEFORE_CODE if kind in accepted), "")
    if token.upper() in _FUNCTIONS and "FUNCTION" in accepted:
        return "A ':' follows a function's name."
    if token.type != "WORD":
        return "A state is tested with 'is'." if token == "=" and "IS" in accepted else ""
    patterns = [each.pattern for each in terminals if each.name in accepted]
    words = [pattern.value for pattern in patterns if pattern.type == "str"]
    if "FUNCTION" in accepted:
        words += [f"{name}:" for name in _FUNCTIONS]
    return suggest(token, _with_hyphens(words)) or (QUOTES_HINT if "NAME" in accepted else "")


def _with_hyphens(words: Iterable[str]) -> set[str]:
    """Where a keyword can be spelled with or without hyphens, keep only the spelling with them."""
    known = set(words)
    return known - {word.replace("-", "") for word in known if "-" in word}


def unknown_state(word: Token, others: Iterable[str] = (), otherwise: str = "") -> SyntaxFault:
    """The error for a word that should be a state. It suggests a state or one of `others`."""
    hint = suggest(word, [*map(str.upper, WORDS), *others]) or otherwise
    return SyntaxFault(offset_of(word), f"{quote(word)} is not a state", hint)
