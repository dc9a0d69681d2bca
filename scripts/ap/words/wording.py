"""The fixed phrases of words, which the compiler reads and `explain` writes."""

import re

from scripts.ap.syntax import Basic

WAYS = {"f": "forward", "b": "back", "r": "right", "l": "left"}
WAYS |= {"F": "north", "B": "south", "R": "east", "L": "west"}

# The steps that are one command with nothing to fill in, by that command's text.
SENTENCES = {letter: f"go {way}" for letter, way in WAYS.items()} | {
    "K(t)": "step ahead",
    "K(b)": "step back",
    "K(h)": "turn right",
    "K(f)": "turn left",
    "H": "start recording the way there",
    "T": "start recording the way back",
    "Q": "stop recording, and put the recording in reg",
    "u": "set reg to this room's address",
    "x": "set reg to the rest of the program",
    "X": "replace the rest of the program with the text in reg, whatever that may be",
    "e": "replace the event program with the text in reg",
    "E": "add the text in reg to the event program",
    "i": "add 1 to cnt",
    "d": "subtract 1 from cnt",
    "c": "set cnt to reg",
    "C": "set reg to cnt",
    "J": "jump to the landmark whose address is in reg",
}

NOTHING = "do nothing"
EMPTY_BRANCH = "do nothing at all"  # `?f():(r)` and not `?f:(r)`, for a program that reads its own text

_SHORT_SENTENCES = {WAYS[letter]: letter for letter in "FBRL"} | {
    "step forward": "K(t)",
    "stop recording": "Q",
    "replace the rest of the program with the text in reg": "X",
}
COMMANDS = {
    sentence: Basic(text[0], (text[2],) if text[1:] else ())
    for sentence, text in ({words: text for text, words in SENTENCES.items()} | _SHORT_SENTENCES).items()
}

# What follows `when`, by the event's name. `says` also takes the words to listen for.
EVENTS = {"i": "you enter a room", "o": "you leave a room", "m": "you move"}
EVENTS |= {letter: f"you move {WAYS[letter]}" for letter in "fbrl"}
EVENTS |= {
    "arrives": "someone arrives",
    "leaves": "someone leaves",
    "says": "someone says anything",
    "told": "someone tells you anything",
    "given": "someone gives you something",
    "hurt": "you are hurt",
}


def in_first_person(phrase: str) -> str:
    return re.sub("^you", "I", phrase).replace("I are", "I am").replace(" you ", " me ")


EVENT_NAMES = {
    phrase.lower(): name for name, written in EVENTS.items() for phrase in (written, in_first_person(written))
}

# `explain` adds this to a step, and it means nothing when read back.
REMARK = "(but this room gives {} its own meaning)"

NAME = r"[^\W\d]\w*(?:\.\w+)*"
ANY_NAME = r"[^\W\d]\w*(?:[-.]\w+)*"  # where a hyphen cannot be a minus
MACRO_NAME = r"[\w-]{1,32}"
DIGITS = r"[0-9]+(?:,[0-9]{3}(?![0-9]))*(?:\.[0-9]+)?"
PLAIN_LETTER = r"[aghmnoqyINOUVWY](?:\(#?[\w.-]+\))?"
# Phones and word processors curl quotes.
STRING = r'"(?:[^"\\\n]|\\.)*"|“(?:[^”"\\\n]|\\.)*[”"]'
ESCAPES = {"n": "\n", "r": "\r", "t": "\t"}

# The operators that are written before their one value.
PREFIXES = {
    "size": "the number of",
    "length": "the length of",
    "last": "the last of",
    "random": "a random one of",
}
