"""Works out what a phrase names. The first of these readings that finds anything is taken.

1. The player's answer, if they have just been asked about this phrase.
2. Every word as part of a name, so `salt and pepper` and `letter from home` can be single things.
3. A pronoun.
4. `THINGS but THINGS`.
5. A list, parted by commas and `and`.
6. English round a name: all, a count, an ordinal or a plural.

Commands call finding.py, which is built on this.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Generic

from scripts.errors import quote
from server.actions import perception
from server.commands.context import Context
from server.commands.parser.memory import PRONOUNS
from server.text.matching import LONGEST_PHRASE, AnyNamed, Named, means_all
from server.text.noun_phrases import Selection, count_of, select, select_literally
from server.world.entities import Actor, Player, Thing

MOST_IN_A_LIST = 20

_BUT = re.compile(r"(?i),? (?:but not|but|except for|except|apart from|other than) ")
_AND = re.compile(r"(?i)(, ?and |, ?| and | & )")
_EVERY = re.compile(r"(?i)(?:every|each|both)\b")


@dataclass(slots=True)
class Meaning(Generic[AnyNamed]):
    found: list[AnyNamed]
    part: str = ""  # if nothing is found, the part of the phrase that names nothing
    problem: str = ""  # and why, if there is more to say than that
    doubts: dict[str, list[AnyNamed]] = field(default_factory=dict)  # the parts that fit several equally well
    is_literal: bool = False  # a script's `find` reads the phrase in the same way
    is_list: bool = False


def is_everything(phrase: str) -> bool:
    """Whether a phrase starts with a word such as `all` or `every`."""
    return means_all(phrase) or _EVERY.match(phrase) is not None


def has_exceptions(phrase: str) -> bool:
    return _BUT.search(phrase) is not None


def meaning_of(ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed]) -> Meaning[AnyNamed]:
    whole = _name_or_pronoun(ctx, phrase, candidates)
    if whole.found or whole.problem or phrase.lower() in PRONOUNS or len(phrase) > LONGEST_PHRASE:
        return whole
    wanted, *unwanted = _BUT.split(phrase, maxsplit=1)
    meaning = _list(ctx, wanted, candidates)
    if not (unwanted and meaning.found):
        return meaning
    # An exception that names nothing is refused, or a slip would drop the very thing that was to be kept.
    left_out: Meaning[Named] = _list(ctx, unwanted[0], candidates, is_greedy=True)
    if not left_out.found:
        left_out = _list(ctx, unwanted[0], perception.in_sight(ctx.world, ctx.actor), is_greedy=True)
    if not left_out.found:
        count, rest = count_of(f"{unwanted[0].removesuffix(' of them')} them")  # all the pies but one
        if count and rest == "them":
            if len({each.name_words for each in meaning.found}) > 1:
                return Meaning([], phrase, "Those are not all alike. Name what to leave out.")
            left_out = Meaning([*meaning.found[-count:]])
    if not left_out.found:
        return Meaning([], left_out.part, left_out.problem)
    found = [each for each in meaning.found if each not in left_out.found]
    return Meaning(found, phrase, "" if found else "That leaves nothing.", is_list=True)


def _list(
    ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed], is_greedy: bool = False
) -> Meaning[AnyNamed]:
    """Read one or more phrases. `is_greedy` makes a name mean all that it fits equally well."""
    pieces = _AND.split(phrase)  # the joints are at the odd places
    if len(pieces) > 2 * MOST_IN_A_LIST:
        return Meaning([], phrase, f"A list can have {MOST_IN_A_LIST} things.")
    whole: Meaning[AnyNamed] = Meaning([], is_list=len(pieces) > 1)
    left, at = list(candidates), 0
    while at < len(pieces):
        for length in (3, 1):  # a name may have an `and` of its own
            part = "".join(pieces[at : at + length]).strip()
            one = _name_or_pronoun(ctx, part, left)
            if not (one.found or one.problem) and length == 1:
                one = _meaning(part, select(part, left))
            if one.found and (length == 1 or "," not in part):
                break
        if not one.found:
            return one if part else Meaning([], phrase)
        found = one.doubts.get(part, one.found) if is_greedy else one.found
        whole.found += found
        whole.doubts |= one.doubts
        taken = set(map(id, found))
        left, at = [each for each in left if id(each) not in taken], at + length + 1
    return whole


def _name_or_pronoun(ctx: Context[Actor], phrase: str, candidates: Sequence[AnyNamed]) -> Meaning[AnyNamed]:
    memory = ctx.memory
    if (
        memory
        and (answer := memory.answers.get(phrase))
        and (found := [e for e in candidates if e in answer])
    ):
        return Meaning(found)
    literal = _meaning(phrase, select_literally(phrase, candidates))
    pronoun = PRONOUNS.get(phrase.lower())
    if literal.found or pronoun is None:
        return literal
    if memory is None:
        return Meaning([], phrase, f"Only a typed command can say {quote(phrase)}. Use a name.")
    meant = memory.referents.get(pronoun, ())
    if not meant and pronoun == "him":  # with only one other person here, there is no doubt
        people = [
            e for e in candidates if isinstance(e, Player) or (isinstance(e, Thing) and e.definition.is_npc)
        ]
        others = [each for each in people if each is not ctx.actor]
        meant = others if len(others) == 1 else ()
    if not meant:
        return Meaning([], phrase, f"It is not clear what {quote(phrase)} means. Use a name.")
    ids = set(map(id, meant))
    first = meant[0]
    return Meaning(
        [e for e in candidates if id(e) in ids], first.label if isinstance(first, Thing | Player) else phrase
    )


def _meaning(phrase: str, selection: Selection[AnyNamed]) -> Meaning[AnyNamed]:
    count = selection.shortfall
    problem = f"There {'is' if count == 1 else 'are'} only {count:,} of those." if count else ""
    doubts = {phrase: selection.rivals} if len(selection.rivals) > 1 else {}
    return Meaning(selection.found, phrase, problem, doubts, selection.is_literal)
