"""Tells an author ISL's name for a relation that is written as Allen or another book has it.

Spelling alone misleads here: the word nearest to `met-by` is `meet`, which is its opposite.
"""

import difflib
import re

from scripts.isl.interval_algebra import RELATIONS, converse

# Each relation's other names, without hyphens. The short ones are Allen's symbols.
_OTHER_NAMES = {
    "before": "b p < earlier earlierthan priorto",
    "after": "a bi pi > later laterthan",
    "meet": "m meets meeting",
    "i-meet": "mi met metby",
    "overlap": "o overlaps overlapping",
    "i-overlap": "oi overlapped overlappedby overlapedby",
    "start": "s starts starting begin begins",
    "i-start": "si started startedby begunby",
    "during": "d inside containedby containedin",
    "i-during": "di contain contains containing include includes encloses around",
    "finish": "f finishes finishing end ends",
    "i-finish": "fi finished finishedby endedby",
    "equal": "e eq = == equals equalto sameas simultaneous coincides",
    "precede": "precedes preceding",
    "i-precede": "preceded precededby follow follows succeed succeeds",
    "only-during": "in within while onlywhile",
    "not-during": "neverduring notwhile disjoint excludes",
    "different": "!= differs differentfrom notequal unequal",
}
_NAMES = {
    **{other: name for name, others in _OTHER_NAMES.items() for other in others.split()},
    **{name.replace("-", ""): name for name in RELATIONS},
}
_INVERSE = re.compile(r"(?:inverse(?:of)?|inv|i)(.+)|(.+?)(?:inverse|inv|by|i)")
_FILLERS = ("is", "with", "happens", "comes", "occurs", "strictly")
_NAME_OF = {relation: name for name, relation in reversed(RELATIONS.items())}


def known_relation(written: str) -> str | None:
    """ISL's name for the relation that `written` is a usual name of, if it is one."""
    word = _plain(written)
    if word in _NAMES:
        return _NAMES[word]
    inverse = _INVERSE.fullmatch(word)
    if inverse and (name := _NAMES.get(inverse[1] or inverse[2])):
        return _NAME_OF.get(converse(RELATIONS[name]))
    return None


def relation_hint(written: str) -> str:
    """A hint for words that stand where a relation should."""
    name = known_relation(written)
    # No slip of spelling explains a denial, and the nearest name would be the one denied.
    if name is None and not re.match(r"not|never", _plain(written)):
        near = difflib.get_close_matches(_plain(written), [each for each in _NAMES if len(each) > 3], 1, 0.7)
        name = _NAMES[near[0]] if near else None
    if name is None:
        return f"The relations are {', '.join(RELATIONS)}. Join several with 'or'."
    allen = " If there must be a gap, write 'before'." * (name == "precede")
    allen += " If there must be a gap, write 'i-before'." * (name == "i-precede")
    return f"Did you mean '{name}'?" + " Its other name is 'i-before'." * (name == "after") + allen


def _plain(written: str) -> str:
    return "".join(word for word in re.split(r"[\s_-]+", written[:64].lower()) if word not in _FILLERS)
