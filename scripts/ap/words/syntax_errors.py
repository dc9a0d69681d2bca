"""Says what is wrong with a step, and what would be right. A newcomer learns the language from these."""

import re
from collections.abc import Iterator
from difflib import SequenceMatcher, get_close_matches

from scripts.ap.words import wording
from scripts.ap.words.layout import BLOCK_WORDS
from scripts.ap.words.parser import Mismatch, fits
from scripts.ap.words.tokens import as_phrase, unclosed_quote
from scripts.errors import quote
from scripts.grammar import SyntaxFault

_TESTS = (
    "A test is I see WORDS, I carry WORDS, I can go WAY, A is B, A is not B, A is more than B, "
    "A is less than B or A contains B."
)
_EVENTS = (
    'The events are: I enter a room, I leave a room, someone arrives, someone leaves, someone says "WORDS", '
    "someone says anything, someone tells me anything, someone gives me something, and I am hurt."
)

# A step that starts with one of these words is never taken for a game command.
USAGE = {
    "show": 'Write show VALUE, with text in quotes: show "Hello".',
    "wait": "Write wait 2 seconds, or milliseconds, or minutes.",
    "stop": "Write stop by itself.",
    "set": "Write set NAME to VALUE.",
    "add": "Write add VALUE to NAME.",
    "subtract": "Write subtract VALUE from NAME.",
    "collect": "Write collect VALUE in NAME.",
    "discard": "Write discard VALUE from NAME.",
    "run": 'Write run NAME, or run NAME with "text" and 2.',
    "do": "A program needs no 'do' of its own: write the step alone.",
    "otherwise": "Write otherwise: and then its steps.",
    "repeat": "Write repeat 3 times: STEPS, or repeat for ever: STEPS.",
    "while": f"Write while TEST: STEPS. {_TESTS}",
    "until": f"Write until TEST: STEPS. {_TESTS}",
    "if": f"Write if TEST: STEPS. {_TESTS}",
    "for": "Write for each NAME in SET: STEPS.",
    "ask": 'Write ask "QUESTION": STEPS.',
    "try": "Write try: STEPS.",
    "to": "Write to NAME: STEPS, or to NAME with a and b: STEPS.",
    "when": f"Write when EVENT: STEPS. {_EVENTS}",
    "whenever": f"Write when EVENT: STEPS. {_EVENTS}",
    "every": "Write every 10 seconds: STEPS.",
}

LONGEST_REPAIR = 300  # characters of a step for which we look for a better wording
_FIRST_WORD = re.compile(r"[\w-]*")
_SYNONYMS = {"else": "otherwise", "loop": "repeat", "foreach": "for each", "elif": "otherwise if"}

# How people write a step before they know how it is written, and what they mean. Each is only a suggestion.
_REPAIRS = [
    (re.compile(pattern, re.IGNORECASE), meant)
    for pattern, meant in (
        (r"repeat (\w+)(?: times?|x)?:? (?!times?$)(.+)", r"repeat \1 times: \2"),
        (r"(?:repeat )?(?:for ?ever):? (.+)", r"repeat for ever: \1"),
        (r"(?:repeat )?([0-9]+)(?: times?|x)?:? (?!times?$)(.+)", r"repeat \1 times: \2"),
        (r"(?:repeat )?(.+) ([0-9]+) times", r"repeat \2 times: \1"),
        (r"repeat (\w+)", r"repeat \1 times"),
        (r"repeat", "repeat for ever"),
        (r"repeat ((?:while|until) .+)", r"\1"),
        (r"(wait|every) ([0-9.]+) ?(?:s|secs?)?", r"\1 \2 seconds"),
        (r"(wait|every) ([0-9.]+) ?(?:m|mins?)", r"\1 \2 minutes"),
        (r"set (\w+) ?=? ?(?<=[ =])(?!to\b)(.+)", r"set \1 to \2"),
        (r"(set \w+ to|show|run [\w-]+ with|ask) '?([^\"“]+?)'?", r'\1 "\2"'),
        (r"run ([\w-]+) (?!with\b)\"?([^\"]+)\"?", r'run \1 with "\2"'),
        (r"(when(?:ever)? someone says) '?([^\"“]+?)'?", r'\1 "\2"'),
        (r"(when(?:ever)?) (?:some|any)(?:one|body) (?:enters|arrives|comes)\b.*", r"\1 someone arrives"),
        (r"(when(?:ever)?) (?:some|any)(?:one|body) (?:leaves|goes)\b.*", r"\1 someone leaves"),
        (r"(.+?) ?(?:!=|<>) ?(.+)", r"\1 is not \2"),
        (r"(.+?) ?==? ?(.+)", r"\1 is \2"),
        (r"(.+?) ?(?:>|is greater than) ?(.+)", r"\1 is more than \2"),
        (r"(.+?) ?< ?(.+)", r"\1 is less than \2"),
        (r"(.*\bI) (?:have|hold) (.+)", r"\1 carry \2"),
        (r"(.*)\b(?:there is|I can see) (.+)", r"\1I see \2"),
        (r"(.*)\bI (?:don't|do not|cannot|can't) (see|carry) (.+)", r"\1not I \2 \3"),
        (r"for (?!each\b)(?:every |all )?(\w+ in .+)", r"for each \1"),
    )
]


def first_word(text: str, start: int = 0) -> str:
    match = _FIRST_WORD.match(text, start)
    return match[0].lower() if match else ""


def diagnose(text: str, start: int, end: int, rule: str, mismatch: Mismatch) -> SyntaxFault:
    """Explain why the step or header from `start` to `end` does not fit the grammar."""
    step, keyword, offset = text[start:end], first_word(text, start), mismatch.offset
    usage, rest = USAGE.get(keyword, ""), text[offset:end]
    if rest[:1] in ('"', "“") and not re.match(wording.STRING, rest):
        return unclosed_quote(offset)
    if keyword not in BLOCK_WORDS and (joint := re.match(r"(?i);|(?:then|and)\b", rest)):
        return SyntaxFault(offset, f"'{joint[0]}' does not end a step", "Put a comma between two steps.")
    if keyword in BLOCK_WORDS and rule == "step" and (colon := _missing_colon(step)):
        hint = f"Write {with_colon(step) or f'{step}: STEPS'}"
        return SyntaxFault(start + colon, f"'{keyword}' needs a colon before its steps", hint)
    slip, meant = _without_slip(step, offset - start, rule, mismatch.keywords)
    if meant:
        offset, rest = start + slip, step[slip:]
    if word := rest.split(maxsplit=1)[:1]:
        message = f"{quote(word[0])} does not fit here"
    else:
        message = f"{quote(step)} is not complete"
    if meant := meant or next(repairs(step, rule), ""):
        usage = f"Did you mean: {meant}{':' * (fits(meant, 'header'))}"
    if rule == "step" and keyword not in ("do", "otherwise") and len(step) <= LONGEST_REPAIR:
        plain = step.replace('"', "")
        usage += f'\nIf it is a command of the game, write: do the command "{plain}"'
    return SyntaxFault(offset, message, usage)


def repairs(step: str, rule: str = "step") -> Iterator[str]:
    """Yield wordings that the writer of a wrong step may have meant, the likeliest first."""
    if len(step) > LONGEST_REPAIR:
        return
    step = " ".join(step.split())
    for pattern, form in _REPAIRS:
        if (match := pattern.fullmatch(step)) and (meant := match.expand(form)) != step:
            header, colon, _ = meant.partition(": ")
            if fits(meant, rule) or fits(header if colon else meant, "header"):
                yield meant


def with_colon(step: str) -> str:
    """A header and its body with the colon that they lack between them, or else empty text."""
    colon = _missing_colon(step)
    body = re.sub(r"(?i)^then\b", "", step[colon:].strip()).strip()
    return f"{step[:colon].rstrip()}: {body}" if colon and body else ""


def slipped_header(step: str, offset: int) -> SyntaxFault | None:
    """The error for a step that would be a block's header but for a slip in its first word."""
    header, colon, _ = step[:LONGEST_REPAIR].partition(":")
    if not colon or not (word := first_word(step)):
        return None
    if re.fullmatch(r"(?i)[0-9]+ times?|for ?ever", header.strip()):
        return SyntaxFault(offset, "a loop starts with 'repeat'", f"Did you mean: repeat {header.strip()}:")
    rest = header[len(word) :]
    for keyword in (
        _SYNONYMS.get(word),
        *(each for each in (*BLOCK_WORDS, "otherwise") if _is_slip(word, each)),
    ):
        meant = f"{keyword}{rest}".rstrip()
        if keyword and (meant == "otherwise" or fits(meant.removeprefix("otherwise "), "header")):
            return SyntaxFault(offset, f"{quote(word)} is not a keyword", f"Did you mean: {meant}:")
    return None


def _is_slip(word: str, keyword: str) -> bool:
    """Whether a word is a keyword with its letters shuffled, or with about one in three wrong."""
    if sorted(word) == sorted(keyword):
        return True
    same = sum(block.size for block in SequenceMatcher(None, word[:20], keyword).get_matching_blocks())
    return max(len(word), len(keyword)) - same <= (2 if len(keyword) > 5 else 1)


def _without_slip(step: str, offset: int, rule: str, keywords: list[str]) -> tuple[int, str]:
    """Find a misspelt word near `offset`. Returns its place and the step put right, or else empty text."""
    if len(step) > LONGEST_REPAIR:
        return 0, ""
    phrases = (*keywords, *wording.EVENT_NAMES, "the number of more less than see carry can go for ever each")
    known = sorted({word for phrase in phrases for word in phrase.split() if word[1:]})
    words = list(re.finditer(r"[^\W\d]{2,}", step))
    nearest = sorted(words[1:], key=lambda word: abs(word.start() - offset))[:4]
    for word in nearest:
        typed = as_phrase(word[0])
        near = [each for each in known if _is_slip(typed, each)]
        for keyword in get_close_matches(typed, near, n=3, cutoff=0):
            if fits(meant := f"{step[: word.start()]}{keyword}{step[word.end() :]}", rule):
                return word.start(), meant
    return 0, ""


def _missing_colon(step: str) -> int:
    """Where a colon would make a header of the start of `step`, or 0. Before a `then` is the likeliest."""
    if len(step) > LONGEST_REPAIR:
        return 0
    likely = [each.start() for each in re.finditer(r"(?i) then\b", step)][:1]
    ends = [*likely, len(step), *reversed([each.start() for each in re.finditer(" ", step)][:12])]
    # `ask Bob about it` and `try door` are likelier to be commands of the game.
    if first_word(step) in ("ask", "try", "to") and not re.fullmatch(r'(?i)try|ask ".*|to \S+', step):
        return 0
    return next((end for end in ends if fits(step[:end], "header")), 0)
