"""Builds a language's parser from the `grammar.lark` in its package."""

from importlib.resources import files
from typing import Any

from lark import Lark


def build_parser(package: str, **options: Any) -> Lark:
    """The tests pass `strict=True`, which refuses any conflict but is too slow for every start."""
    grammar = files(package).joinpath("grammar.lark").read_text(encoding="utf-8")
    return Lark(grammar, parser="lalr", **options)
