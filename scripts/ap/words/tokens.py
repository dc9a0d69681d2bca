"""Reads the tokens of one step. Which kind a word is depends on what the grammar can take at that point."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Literal, NamedTuple

from lark import Token

from scripts.ap.syntax import REFERENCE, Formula, Parameter, Reference
from scripts.ap.words import wording
from scripts.grammar import SyntaxFault

Kind = Literal["keyword", "name", "number", "string", "operator", "command", "comment"]


class Highlight(NamedTuple):
    """A stretch of text and its kind, for an editor to colour."""

    kind: Kind
    start: int
    end: int


def phrase_pattern(phrases: Iterable[str]) -> str:
    """A pattern for the longest of some phrases, as whole words with any spacing."""

    def one(phrase: str) -> str:
        words = re.escape(phrase).replace(r"\ ", r"\s+").replace("'", "['’]")
        return words + (r"(?!\w|\.\w)" if phrase[-1].isalpha() else "")

    return f"(?i:{'|'.join(map(one, sorted(phrases, key=len, reverse=True)))})"


def as_phrase(text: str) -> str:
    """The form in which the tables of phrases have some words."""
    return " ".join(text.lower().replace("’", "'").split())


_UNTIL_A_JOINT = r"(?!(?i:and|or)\b)[^\s\"“()]+"
_PATTERNS: dict[str, tuple[Kind, str]] = {
    "SENTENCE": ("keyword", phrase_pattern([*wording.COMMANDS, wording.NOTHING, wording.EMPTY_BRANCH]) + "$"),
    "EVENT": ("keyword", phrase_pattern(wording.EVENT_NAMES)),
    "LETTER": ("string", rf"{wording.PLAIN_LETTER}(?!\S)"),
    "MACRO": ("name", rf"{wording.MACRO_NAME}(?![\w-])"),
    "PLACE": ("string", ".+"),
    "WORDS": ("string", rf"(?:(?:{wording.STRING}|{_UNTIL_A_JOINT})\s*)+"),
    "ANY_NAME": ("name", wording.ANY_NAME),
    "NAME": ("name", wording.NAME),
    "DIGITS": ("number", wording.DIGITS),
    "STRING": ("string", wording.STRING),
}
_WHOLE_PHRASES = ("SENTENCE", "EVENT")
_TEMPLATE = re.compile(rf"\\(.)|\{{\s*({wording.ANY_NAME})\s*\}}|[{{\"“”]", re.DOTALL)


class Scanner:
    """Reads the tokens that the grammar can take in one state of its parser."""

    def __init__(self, accepted: Collection[str], keywords: Mapping[str, str]) -> None:
        """`keywords` has the grammar's phrases by the names of their terminals."""
        self._terminals = {keywords[name]: name for name in accepted if name in keywords}
        self.keywords = list(self._terminals)
        choices = [(name, _PATTERNS[name][1]) for name in _WHOLE_PHRASES if name in accepted]
        choices += [("KEYWORD", phrase_pattern(self._terminals))] if self._terminals else []
        choices += [
            (name, pattern)
            for name, (_, pattern) in _PATTERNS.items()
            if name in accepted and name not in _WHOLE_PHRASES
        ]
        self._pattern = re.compile("|".join(f"(?P<{name}>{pattern})" for name, pattern in choices) or "(?!)")

    def read(self, text: str, start: int, end: int) -> tuple[Token, Highlight] | None:
        """The token at `start`, or None if nothing that the grammar can take is there."""
        match = self._pattern.match(text, start, end)
        if not (match and match.lastgroup):
            return None
        name, words = match.lastgroup, match[0].rstrip()
        kind: Kind
        if name == "KEYWORD":
            # Some letters outside ASCII match in any case, and yet have another lower case.
            name, kind = self._terminals.get(as_phrase(words), ""), "keyword" if words[1:] else "operator"
        else:
            kind = _PATTERNS[name][0]
        if not name or (name in _WHOLE_PHRASES and not as_phrase(words).isascii()):
            return None
        return Token(name, words, start_pos=start), Highlight(kind, start, start + len(words))


def value_of_name(name: str) -> Parameter:
    """A name as a parameter. `#name` cannot spell one with a dot."""
    return (Reference(name),) if REFERENCE.fullmatch(f"#{name}") else (Formula("get", ((name,),)),)


def template(text: str, offset: int, drops_quotes: bool) -> list[Parameter]:
    """Split text at each `{name}`, and undo its escapes. `offset` is the text's place, for errors."""
    parts: list[Parameter] = []
    plain, done = "", 0
    opened: int | None = None
    for match in _TEMPLATE.finditer(text):
        plain += text[done : match.start()]
        done = match.end()
        if escaped := match[1]:
            is_quoted = opened is not None or not drops_quotes
            known = (wording.ESCAPES if is_quoted else {}).get(escaped, escaped in '"“”{}\\' and escaped)
            plain += known or match[0]
        elif match[2]:
            parts += [(plain,), value_of_name(match[2])]
            plain = ""
        elif match[0] == "{":
            hint = "Write {name} to fill a name in, or \\{ for a plain brace. A sum needs 'set' first."
            raise SyntaxFault(offset + match.start(), "a brace must hold one name", hint)
        elif not drops_quotes or (opened is not None and text[opened] == '"' != match[0]):
            plain += match[0]
        else:
            opened = match.start() if opened is None else None
    if opened is not None:
        raise unclosed_quote(offset + opened)
    return [part for part in (*parts, (plain + text[done:],)) if part != ("",)]


def unclosed_quote(offset: int) -> SyntaxFault:
    return SyntaxFault(offset, "this quote is never closed", 'Close it, or write \\" for a plain one.')
