"""Writes terms as text that parses back to the same terms."""

import re

from scripts.val.terms import CELL, LIST, Fact, Real, Slot, Term

# Each operator's priority, and the most that its left and right sides may have. grammar.lark has the same.
# It also reads div, rdiv and xor as operators. They are written as names, since an ability may be called so.
_INFIX = {
    ":-": (1200, 1199, 1199),
    ";": (1100, 1099, 1100),
    **dict.fromkeys(("->", "*->"), (1050, 1049, 1050)),
    ",": (1000, 999, 1000),
    **dict.fromkeys(("=", "\\=", "==", "\\==", "is", "<", ">", "=<", ">=", "=:=", "=\\="), (700, 699, 699)),
    **dict.fromkeys(("=..", "=@=", "\\=@=", "@<", "@>", "@=<", "@>="), (700, 699, 699)),
    ":": (600, 599, 600),
    **dict.fromkeys(("+", "-", "/\\", "\\/"), (500, 500, 499)),
    **dict.fromkeys(("*", "/", "//", "mod", "rem", "<<", ">>"), (400, 400, 399)),
    "**": (200, 199, 199),
    "^": (200, 199, 200),
}
_PREFIX = {"\\+": 900, "-": 200, "+": 200, "\\": 200}
_ARGUMENT = 999

ESCAPES = {"n": "\n", "t": "\t", "\\": "\\", "'": "'", '"': '"'}
_ESCAPED = {char: f"\\{letter}" for letter, char in ESCAPES.items() if char != '"'}
_WORD = re.compile(r"[^\W\d_]\w*")


def show(term: Term, gap: str = "", priority: int = _ARGUMENT) -> str:
    """Write a term.

    `gap` goes after commas and round the looser operators. An operator looser than `priority` is put in
    parentheses.
    """
    if isinstance(term, str):
        return _atom(term)
    if isinstance(term, Real):
        digits, e, power = repr(term.value).partition("e")
        return f"{digits if '.' in digits else digits + '.0'}{e}{power.replace('-0', '-')}"
    if not isinstance(term, tuple):
        return term.name if isinstance(term, Slot) else str(term)
    name, *args = term
    if name == CELL:
        tail = show(args[1], gap)
        return f"[{show(args[0], gap)}" + (f",{gap}{tail[1:]}" if tail[0] == "[" else f"|{tail}]")
    if len(args) == 2 and name in _INFIX:
        own, left, right = _INFIX[name]
        after = show(args[1], gap, right)
        space = " " if name.isalpha() else gap if own >= 500 and name != ":" else ""
        after = f"({after})" if not space and after[0] in "+-\\" else after
        text = f"{show(args[0], gap, left)}{'' if name == ',' else space}{name}{space}{after}"
    elif len(args) == 1 and name in _PREFIX:
        own = _PREFIX[name]
        after = show(args[0], gap, own)
        # Straight after a sign, a bracket would open its arguments.
        text = (
            f"{name}({after})"
            if after[0] in "+-\\0123456789" or _opens(after, args[0])
            else f"{name}{gap * (own > 200)}{after}"
        )
    else:
        inside = f",{gap}".join([show(arg, gap) for arg in args])
        return f"[{inside}]" if name == LIST else f"{_atom(name)}({inside})"
    return f"({text})" if own > priority else text


def show_fact(fact: Fact, gap: str = " ") -> str:
    """Write a fact. One with no arguments is just its name."""
    return show(fact if len(fact) > 1 else fact[0], gap)


def brief(text: str) -> str:
    """Cut a text to a length that suits a message."""
    return text if len(text) <= 120 else f"{text[:117]}..."


def _opens(text: str, term: Term) -> bool:
    """Whether the text of a sign's operand starts with a bracket that must not pass for the sign's own."""
    return text[0] == "(" and term[0] in ("^", "**", ",", ":-")


def _atom(name: str) -> str:
    """Write an atom, in quotes if it needs them."""
    if _WORD.fullmatch(name) and not name[0].isupper():
        return name
    return (
        "'" + "".join([_ESCAPED.get(c) or (c if c.isprintable() else f"\\x{ord(c):x}\\") for c in name]) + "'"
    )
