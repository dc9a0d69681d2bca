"""Quotes constraints in messages, each with its line in the script."""

from collections.abc import Sequence

from scripts.errors import Place, Source
from scripts.isl.path_consistency import Constraint

MOST_CITED = 12


def cite(constraints: Sequence[Constraint], source: Source, names: Sequence[str]) -> str:
    """List constraints in words, as in `"a" before "b" (line 3)`. A long list is cut short."""
    cited = []
    for each in constraints[:MOST_CITED]:
        where = f"line {Place(source, each.at).line}" + (f", {each.cause}" if each.cause else "")
        cited.append(f'"{names[each.first]}" {each.words} "{names[each.second]}" ({where})')
    if rest := constraints[MOST_CITED:]:
        first, last = Place(source, rest[0].at).line, Place(source, rest[-1].at).line
        cited.append(f"and {len(rest):,} more, from line {first} to line {last}")
    return ", ".join(cited)
