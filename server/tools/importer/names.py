"""Makes ids that a person can read, and names that fit into our sentences."""

import re
from collections import Counter
from collections.abc import Sequence

from server.content.schema import LONGEST_NAME
from server.editing.permissions import DEVICE_NAMES
from server.text import english
from server.text.directions import OPPOSITE, SHORT_FORMS
from server.text.matching import words_of
from server.tools.importer.limits import LONGEST_ID

_RESERVED = {"zone", "items", "npcs", *DEVICE_NAMES}
_SMALL_WORDS = {"of", "the", "a", "an", "to", "in", "on", "at", "and", "with", "by"}

_AMOUNT = re.compile(r"(?:[^a-z]|(?:one|two|three|four|five|six|seven|ten|several|many)\b)")
_NEEDS_NO_ARTICLE = re.compile(
    r"(?:some(?:one|body|thing)|nothing|your|his|her|my|another|this|that)\b"
    r"|(?:un[aeo]?s?|uma?|el|l[aeo]s?|il|gli|de[rs]|das|du|eine?[nr]?|een|het) |l'"  # foreign articles
)
_PLURAL = re.compile(r"[a-z' -]*?[^\Wsui']s(?: (?:of|with|from|in)\b.*)?")

# What a door can be, with the more telling words first, and what it can be like, in the order of English.
_DOORS = re.findall(
    r"\w+",
    """trapdoor manhole drawbridge portcullis tombstone bookcase forcefield gates gate gateway doors door
    grate grating hatch lid bars curtain panel wall throne altar boulder block hole floorboards""",
)
_QUALITIES = re.findall(
    r"\w+",
    """secret hidden concealed great huge big large tall wide small tiny heavy sturdy old flat round arched
    double front back rusty rusted charred glowing black white grey gray red green blue yellow brown maroon
    golden gold silver platinum bronze brass iron steel metal wooden wood oaken oak stone marble glass ivory
    obsidian emerald ruby diamond ice trap cell cage vault""",
)
_ONLY_QUALITIES = set(_QUALITIES) - {"stone", "cell", "cage", "vault"}


def slug(name: str) -> str:
    words = [word for word in words_of(name) if word.isascii()]
    while len(words) > 1 and (len("_".join(words)) > LONGEST_ID or words[-1] in _SMALL_WORDS):
        words.pop()
    return "_".join(words)[:LONGEST_ID]


def is_reserved(id: str) -> bool:
    return id in _RESERVED


def ids_for(named: Sequence[tuple[str, str]], fallback: str) -> list[str]:
    """Makes a unique id for each pair of a name and a suffix, usually a vnum, that tells namesakes apart."""
    slugs = [slug(name) or fallback for name, _ in named]
    uses = Counter(slugs)
    taken: Counter[str] = Counter()
    ids = []
    for plain, (_, mark) in zip(slugs, named, strict=True):
        is_enough = uses[plain] == 1 and plain != fallback and not is_reserved(plain)
        id = plain if is_enough else f"{plain}_{slug(mark) or 1}"
        taken[id] += 1
        ids.append(id if taken[id] == 1 else f"{id}.{taken[id]}")  # no slug has a dot
    return ids


def title(name: str) -> str:
    return english.sentence(" ".join(name.split()))[:LONGEST_NAME]


def thing_name(short: str, presence: str) -> str:
    """Turns a short description into a name, to which `english.a` will add the article.

    The result gives back what the author wrote, or else the nearest wording that reads well.
    """
    name = short.replace("%s", "someone").replace("%d", "some")[: LONGEST_NAME - len("some ")]
    name = re.sub(r"(?<=[a-z]{3})\.$", "", name.strip())
    first, _, rest = name.partition(" ")
    if first.lower() in english.ARTICLES and rest:
        name = f"{first.lower()} {rest}"
        if (
            first.lower() == "the"
            and presence.lower().split()[: 1 + len(rest.split())] == english.a(rest).split()
        ):
            return rest  # "the guard", whom a room shows as "A guard stands here."
        return rest if english.a(rest) == name and not _PLURAL.fullmatch(rest) else name
    if name[0].isupper():
        return name
    if _NEEDS_NO_ARTICLE.match(name):
        return english.sentence(name)
    if _AMOUNT.match(name):
        return f"the {name}"
    return f"some {name}" if _PLURAL.fullmatch(name) and not re.search(r" of .*s$", name) else name


def keywords_for(name: str, keywords: str) -> list[str]:
    """Returns the keywords to write in a thing's file, or none if the words of its name are enough."""
    own = words_of(name)
    more = [word for word in words_of(keywords) if word not in own and word not in english.ARTICLES]
    return [" ".join(own)[:LONGEST_NAME], *more][0 if own else 1 :] if more else []


def door_name(keywords: str) -> str:
    """Names a door from keywords in any order: `door oak heavy` is a heavy oak door."""
    words = [word for word in words_of(keywords) if word not in OPPOSITE and word not in SHORT_FORMS]
    qualities = [word for word in _QUALITIES if word in words]
    others = [word for word in words if word not in _ONLY_QUALITIES]
    noun = next((word for word in _DOORS if word in words), others[0] if others else "door")
    before = [word for word in qualities if not noun.startswith(word) and f"{word}en" not in qualities]
    if noun in ("door", "gate") and not before:
        before = [word for word in others if word not in _DOORS][:1]
    elif words == ["tomb", "stone"]:
        return "tomb stone"
    return " ".join([*before[:3], noun])[:LONGEST_NAME]
