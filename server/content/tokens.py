"""The token, into which every kind of file is cut so that faults and editors can point at its parts."""

from typing import Literal, NamedTuple, get_args

KeyPath = tuple[str | int, ...]  # the keys and list positions that lead to a value in TOML
Kind = Literal[
    "comment", "string", "number", "keyword", "operator", "variable", "property", "function", "event"
]
KINDS: tuple[Kind, ...] = get_args(Kind)
NAMES = ("variable", "property", "function", "event")


class Token(NamedTuple):
    kind: Kind
    start: int
    end: int
    text: str
    path: KeyPath = ()  # in TOML: of the key that it is, or of the value

    @property
    def value(self) -> str:
        """Its text, without the quotes of a string."""
        return self.text.strip(self.text[0]) if self.kind == "string" else self.text
