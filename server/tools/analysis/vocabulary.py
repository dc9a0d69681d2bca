"""Lists each language's built-in names, from the same tables that its scripts are run with."""

from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Literal, NamedTuple

from scripts.ap.explain import explain
from scripts.ap.parser import parse_program
from scripts.ap.syntax import BASIC_LETTERS, FREE_LETTERS, TAKES_VALUE
from scripts.errors import ScriptError, Source
from scripts.isl.interval_algebra import RELATIONS
from scripts.isl.past_now_future import CONSTANTS
from scripts.isl.past_now_future import WORDS as STATES
from scripts.mogemoge.library import LIBRARY
from scripts.pdl import library as pdl
from scripts.pdl.quantity_functions import QUANTITY_FUNCTIONS
from scripts.val.library import BUILT_IN
from server.content.definitions import WORLD_FACTS
from server.scripting.interface.members import INTERFACE
from server.scripting.interface.names import PREDEFINED
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from server.tools.analysis.ap_words import WORDS, phrases, ready_made_macros
from server.tools.analysis.code_tokens import keywords_of
from server.tools.analysis.manual import entries_of

Sort = Literal["keyword", "function", "property", "variable", "event", "constant", "id", "file"]


class Completion(NamedTuple):
    """A word that can be written somewhere, and what it means."""

    label: str
    sort: Sort
    detail: str = ""  # one line of plain text
    about: str = ""  # Markdown


def members(kinds: Collection[str], of_kits: Iterable[str]) -> list[Completion]:
    """Returns the interface's members for those kinds of object, or for any, and those that kits add."""
    return _all(of_kits, "property", "kits") + [
        _documented(name, "property" if member.is_property else "function", "interface")
        for kind, table in INTERFACE.items()
        if not kinds or kind in kinds
        for name, member in table.items()
    ]


def events(names: Iterable[str]) -> list[Completion]:
    entries = entries_of("interface", are_events=True)
    return [Completion(name, "event", *entries.get(name, [("", "")])[0]) for name in names]


def in_isl_code() -> list[Completion]:
    return [*_all(ISL_FUNCTIONS, "function", "isl"), *_all(CONSTANTS, "constant", "isl")]


def pdl_members(owner: str) -> list[Completion]:
    """Returns what can follow `owner.` in PDL."""
    dotted = [each for each in _pdl_library() if each.label.startswith(f"{owner}.")]
    own = [each._replace(label=each.label.partition(".")[2]) for each in dotted]
    return own or _all(pdl.METHODS, "function", "pdl")


def built_in(language: str) -> list[Completion]:
    """Returns the words that a language has wherever it is used."""
    if language == "ap":
        return [
            Completion(letter, "function", _meaning(letter))
            for letter in sorted(BASIC_LETTERS - FREE_LETTERS)
        ]
    if language == WORDS:
        macros = ready_made_macros().items()
        return [Completion(phrase, "keyword") for phrase in phrases()] + [
            Completion(name, "function", "a ready-made macro", f"```\n{text}```") for name, text in macros
        ]
    found = _all(keywords_of(language), "keyword", language)
    if language == "mogemoge":
        return found + _all(LIBRARY, "function", language) + _all(PREDEFINED, "function", "interface")
    if language == "isl":
        return (
            _all(RELATIONS, "constant", language) + _all(map(str.upper, STATES), "constant", language) + found
        )
    if language == "val":
        names = {name for name, _ in (*WORLD_FACTS, *BUILT_IN) if name.isidentifier()}
        return found + _all(names, "function", language)
    return found + _pdl_library()


def _pdl_library() -> list[Completion]:
    functions = [
        _documented(name, "function", "pdl")._replace(detail=f"{name}({native.parameters})")
        for name, native in (pdl.LIBRARY | QUANTITY_FUNCTIONS).items()
    ]
    return functions + _all(pdl.CONSTANTS, "constant", "pdl")


def _meaning(letter: str) -> str:
    with suppress(ScriptError):
        return " ".join(explain(parse_program(Source("", letter + "(TEXT)" * (letter in TAKES_VALUE)))))
    return ""


def _all(names: Iterable[str], sort: Sort, subject: str) -> list[Completion]:
    return [_documented(name, sort, subject) for name in sorted(names)]


def _documented(name: str, sort: Sort, subject: str) -> Completion:
    entries = entries_of(subject).get(name, [])
    forms = ", ".join(dict.fromkeys(form for form, _ in entries))
    return Completion(name, sort, forms, "\n\n---\n\n".join(dict.fromkeys(said for _, said in entries)))
