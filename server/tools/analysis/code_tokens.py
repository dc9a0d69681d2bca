"""Cuts code into tokens by the terminals of its language's grammar. It takes any half-typed text."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from typing import NamedTuple

from lark import Lark

from scripts.ap.syntax import FREE_LETTERS, TAKES_VALUE
from server.content.tokens import Kind, Token
from server.tools.analysis.ap_words import WORDS, word_tokens

ISL_CODE = "[>"  # starts Mogemoge inside ISL

_NAME_TERMINALS = ("NAME", "WORD")
_UNCLOSED = re.compile(r"""["'][^\n]*|(?:\[>|/\*)[\s\S]*""")
_AP_PART = re.compile(r"[0-9]+|\[\s*(?:[a-z]+|[-+*/])|=[-+AD]?|\S")
_AP_OPENING = re.compile(r"\s*\(")
_AP_BRACKET = re.compile(r"\\[\s\S]|[()]")


class _Terminals(NamedTuple):
    keywords: frozenset[str]
    ignores_case: bool
    patterns: list[tuple[re.Pattern[str], Kind]]  # of two that match as much, the first counts


def keywords_of(language: str) -> frozenset[str]:
    return _terminals(language).keywords


def code_tokens(language: str, text: str) -> list[Token]:
    """Returns the tokens of code. `language` names a package of `scripts`."""
    if language == "ap":
        return list(_ap_tokens(text))
    if language == WORDS:
        return list(word_tokens(text))
    tokens = list(_scan(_terminals(language), text))
    code = [at for at, token in enumerate(tokens) if token.kind != "comment"]
    words = ["", *(tokens[at].text for at in code), ""]
    keywords, ignores_case, _ = _terminals(language)
    is_in_join = False
    for at, before, word, after in zip(code, words, words[1:], words[2:], strict=False):
        is_member = before == "." and language in ("mogemoge", "pdl")
        kind = tokens[at].kind
        if kind != "variable":
            is_in_join = is_in_join and word not in ("{", ";")
        elif not is_member and (word.lower() if ignores_case else word) in keywords:
            kind, is_in_join = "keyword", word == "join"
        elif language == "mogemoge" and (
            is_in_join if is_member else before in ("throw", "dispose", "exist")
        ):
            kind = "event"
        elif after == "(":
            kind = "function"
        elif is_member:
            kind = "property"
        tokens[at] = tokens[at]._replace(kind=kind)
    return tokens


def _scan(terminals: _Terminals, text: str) -> Iterator[Token]:
    at = 0
    while at < len(text):
        if text[at].isspace():
            at += 1
            continue
        end = at
        kind: Kind = "operator"
        for pattern, its_kind in terminals.patterns:
            if (match := pattern.match(text, at)) and match.end() > end:
                end, kind = match.end(), its_kind
        if end == at and (unclosed := _UNCLOSED.match(text, at)):
            end, kind = unclosed.end(), "comment" if text[at] == "/" else "operator"
        end = max(end, at + 1)
        word = text[at:end]
        if kind == "comment" or kind == "variable":
            yield Token(kind, at, end, word)
        elif word[0] in "\"'":
            yield Token("string", at, end, word)
        elif word[0].isalpha():
            yield Token("keyword", at, end, word)
        else:
            yield Token("number" if word.lstrip("-.")[:1].isdigit() else "operator", at, end, word)
        at = end


@cache
def _terminals(language: str) -> _Terminals:
    grammar = (files(f"scripts.{language}") / "grammar.lark").read_text(encoding="utf-8")
    lark = Lark(grammar, start=re.findall(r"(?m)^[?!]*([a-z]\w*):", grammar))  # Earley, which needs no tables
    keywords, patterns, ignores_case = set(), [], False
    for terminal in sorted(lark.terminals, key=lambda each: each.name in _NAME_TERMINALS):
        pattern = terminal.pattern
        if pattern.type == "str" and pattern.value[0].isalpha():
            keywords.add(pattern.value)
            ignores_case = "i" in pattern.flags
        else:
            kind: Kind = "variable" if terminal.name in _NAME_TERMINALS else "operator"
            kind = "string" if pattern.value.startswith('"') else kind  # ISL's names are in quotes
            patterns.append(
                (re.compile(pattern.to_regexp()), "comment" if terminal.name in lark.ignore_tokens else kind)
            )
    return _Terminals(frozenset(keywords), ignores_case, patterns)


def _ap_tokens(text: str) -> Iterator[Token]:
    """AP's terminals depend on the parser's state, but only in that some letters take a text in brackets."""
    at = formulas = 0
    while part := _AP_PART.search(text, at):
        word, at = part[0], part.end()
        is_letter = word.isalpha() or word in TAKES_VALUE
        yield Token(
            "function" if is_letter else "number" if word.isdigit() else "operator", *part.span(), word
        )
        formulas = max(formulas + (word[0] == "[") - (word == "]"), 0)
        takes_text = word in TAKES_VALUE or word in FREE_LETTERS or word[0] in "?@=>|,/%"
        while (takes_text or formulas) and (opening := _AP_OPENING.match(text, at)):
            start, at, depth = opening.end() - 1, len(text), 0
            for bracket in _AP_BRACKET.finditer(text, start):
                if (depth := depth + (bracket[0] == "(") - (bracket[0] == ")")) == 0:
                    at = bracket.end()
                    break
            yield Token("string", start, at, text[start:at])
            takes_text = word[0] == "="  # which has two operands
