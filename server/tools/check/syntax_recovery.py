"""Finds a script's faults after the first, where its compiler stops, by leaving faulty lines out."""

import re
from collections.abc import Iterator
from pathlib import Path

from scripts.errors import ScriptError, Source
from scripts.pdl import compile_script
from server.content.faults import Fault
from server.content.reading import COMPILERS

_MOST_FAULTS = 20  # of one script
_MOST_CHARACTERS = 200_000  # compiled for one script, in all

_COMPILERS = COMPILERS | {".pdl": compile_script}  # the loader also runs pdl_main, which needs all its lines
_PAIRS = (("(", ")"), ("[", "]"), ("{", "}"), ("[>", "<]"))
_ENDINGS = (";", ".", ",", "}")
_BLOCK = re.compile(r"\s*\w+\s*\{")  # such as VAL's `effects {`, which is emptied but must stay
_NEEDED = re.compile(r"(?i)[{}]|.*\b(?:start|stop|state|forget) *:.*;$")  # by the lines after it
_GOES_ON = re.compile(r"(?i)\s*(?:else|endif)\b")
_COMMENT = re.compile(r"""\s*(?:^|(?<=[\s;.,{}]))(?:#|//|%)[^"'{}]*$""")
_VARIABLE = re.compile(r"\w++(?! *\()")
_QUOTED = re.compile(r"""["']([^"']+)["']""")


def later_faults(source: Source) -> Iterator[Fault]:
    """Yields the faults that follow a script's first.

    It stops where leaving a line out could itself cause a fault, and hides any faults that it has caused.
    """
    compile_, lines = _COMPILERS[Path(source.name).suffix.lower()], source.text.split("\n")
    left_out: dict[int, str] = {}
    for _ in range(min(_MOST_FAULTS, _MOST_CHARACTERS // (len(source.text) + 1))):
        try:
            compile_(Source(source.name, "\n".join(lines)))
            return
        except ScriptError as error:
            fault = Fault.from_script(error)
            if (at := fault.line - 1) in left_out:
                return
            if left_out and not _is_about(error, "\n".join(left_out.values())):
                yield fault
        if not _stands_alone(lines, at):
            return
        left_out[at], block = lines[at], _BLOCK.match(lines[at])
        lines[at] = f"{block[0]} }}" if block else ""


def _is_about(error: ScriptError, code: str) -> bool:
    """Whether the error names, or points at, something that the left-out `code` may have defined."""
    assert error.place is not None
    names = [*_QUOTED.findall(error.message), *re.findall("pdl_main", error.message)]
    variable = _VARIABLE.match(error.place.source.text, error.place.offset)
    if variable and re.search(rf"\b{variable[0]}\b", error.message):
        names.append(variable[0])
    return any(name[0].isalpha() and re.search(rf"\b{re.escape(name)}\b", code) for name in names)


def _stands_alone(lines: list[str], at: int) -> bool:
    """Whether the line is a whole statement, which can be left out without breaking its neighbours."""
    code = [_COMMENT.sub("", line[:1000]).strip() for line in lines]
    before = next(filter(None, reversed(code[:at])), "{")
    after = next(filter(None, code[at + 1 :]), "")
    return (
        code[at].endswith(_ENDINGS)
        and before.endswith((*_ENDINGS, "{"))
        and not (_NEEDED.match(code[at]) or _GOES_ON.match(after))
        and all(code[at].count(opening) == code[at].count(closing) for opening, closing in _PAIRS)
    )
