"""Explains why a text is not valid TOML, in the terms of the slip that its author most likely made."""

import re
import tomllib

from scripts.errors import quote
from server.content.pasted_text import foreign_line

_CURLY = re.compile("[“”‘’„‟«»″]")
_PLACE = re.compile(r" \(at (?:line (\d+), column (\d+)|end of document)\)$")
_TOKEN = re.compile(
    r'''"""(?:\\[\s\S]|[^\\])*?"{3,5}|"(?!"")(?:\\.|[^"\\\n])*+"'''
    r"""|'''[\s\S]*?'{3,5}|'(?!'')[^'\n]*+'"""
    r"""|\#[^\n]*|[^\s{},#"']+|[{},\n"']"""
)
_KEY = re.compile(r"""[ \t]*((?:[\w.-]|"[^"\n]*"|'[^'\n]*')++)[ \t]*=""")
_LONGEST_LINE = 20_000  # that is searched for the cause


def explain(text: str, error: str) -> tuple[int, str]:
    """Returns the line of a text's first mistake, and a message. `error` is tomllib's, for that text."""
    parsed = text
    try:
        tomllib.loads(older := _as_toml_1_0(text))
    except ValueError as again:
        parsed, error = older, str(again)
    except RecursionError:
        pass
    place = _PLACE.search(error)
    if place is None:
        return 1, "a number in this file has thousands of digits"
    at = len(text.rstrip("\n"))
    if place[1]:
        at = sum(len(line) + 1 for line in parsed.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
    at, message = _cause(text, at, error[0].lower() + error[1 : place.start()])
    return text.count("\n", 0, at) + 1, f"not valid TOML: {message}"


def _as_toml_1_0(text: str) -> str:
    """Overwrites what only TOML 1.1 allows, keeping every offset.

    Files are read as 1.1, but tomllib knows only 1.0, and would blame an inline table for spanning lines.
    """
    characters, depth, last = list(text), 0, None
    blanks: list[re.Match[str]] = []  # of the table that is open: a table that never closes keeps its lines
    for token in _TOKEN.finditer(text):
        word = token[0]
        if word[0] in "#\n":
            blanks += [token] * bool(depth)
            continue
        for escape in re.finditer(r"\\(?:(e|x[0-9a-fA-F]{2})|.)", word) if word[0] == '"' else ():
            if escape[1]:
                characters[token.start() + escape.start(1)] = "t"
        if word == "}" and last and last[0] == ",":
            blanks.append(last)
        depth, last = max(depth + (word == "{") - (word == "}"), 0), token
        is_unclosed = word in ("'", '"')
        while blanks and (is_unclosed or not depth):
            start, end = blanks.pop().span()
            characters[start:end] = " " * (end - start)
        if is_unclosed:
            break
    return "".join(characters)


def _cause(text: str, at: int, error: str) -> tuple[int, str]:
    """Returns the offset to blame, which may be before the place where parsing stopped, and a message."""
    before = text[:at].rpartition("\n")[2][-_LONGEST_LINE:]
    after = text[at:].partition("\n")[0][:_LONGEST_LINE]
    if error.startswith(("cannot ", "duplicate ")):
        return _repeated(text, at, error)
    if error.startswith(("unescaped", "invalid hex", "escaped character")):
        return at - 1, r"a backslash starts an escape. For a backslash, write \\. In an id or a path, use /."
    if error.startswith(
        ("unterminated", 'expected "', "found invalid character '\\n'", "illegal character '\\n'")
    ):
        return _unclosed_text(text, at)
    for token in _TOKEN.finditer(text, 0, at):
        is_near = token[0][:3] in ('"""', "'''") and at - token.end() <= len(before) + 1
        if is_near and re.search(r"\n\S+ *= *.{3}$", token[0][-200:]):  # it ran on to the next long text
            return _unclosed_text(text, token.start() + 3)
    if message := foreign_line(before + after):
        return at, message
    if _CURLY.match(after):
        return at, f'{error}. {after[0]} is a curly quote: use a straight one (") round text.'
    if after and not after[0].isascii() and not after[0].isalnum():
        return at, f"{error}. There is a special character (U+{ord(after[0]):04X}) here: retype it."
    if re.match(r"//|/\*|--|;", after) and (after[0] != ";" or not before.strip()):
        return at, "a comment starts with #."
    if error.startswith(("expected '='", "invalid statement", "invalid initial", "expected ']")):
        return at, _bad_key(before, after)
    if error.startswith(("expected newline", "unclosed")):
        return _after_a_value(text, at, error, before, after)
    if error == "invalid value":
        if not after.partition("#")[0].strip() and before.rstrip().endswith("="):
            return at, "a value is missing after =. It must start on the same line."
        if "=" not in before and _KEY.match(before + after):
            return _unclosed_list(text, at)
        return at, "invalid value. Text goes in quotes, and true and false are in lower case."
    return at, error


def _repeated(text: str, at: int, error: str) -> tuple[int, str]:
    if inline := re.fullmatch(r"duplicate inline table key (.*)", error):
        return at, f"the key {inline[1][:60]} is written twice between these braces. Keep one of them."
    ends = [token.end() for token in _TOKEN.finditer(text, 0, at) if token[0] == "\n"]
    for start in reversed([0, *ends]):  # the parser stopped at the value's end, which may be lines later
        if key := _KEY.match(text, start):
            name = quote(key[1].strip("\"'"))
            return start, f"the key {name} is written twice in one table. Keep one of them."
        if table := re.match(r"[ \t]*(\[[^\n\]]*\]+)", text[start:at] + "]"):
            return start, f"{table[1][:60]} is there already, further up. Put all of its keys in one place."
    return at, error


def _unclosed_text(text: str, at: int) -> tuple[int, str]:
    start = next((each.start() for each in _TOKEN.finditer(text, 0, at) if each[0] in ("'", '"')), at)
    mark, line = text[start : start + 1], text[start:].partition("\n")[0][:_LONGEST_LINE].rstrip()
    if text.startswith(mark * 3, start):
        return (
            start,
            f"the text that starts here is never closed. End it with three straight quotes: {mark * 3}",
        )
    if curly := re.search(rf"({_CURLY.pattern})[^\w\"']*(?:#.*)?$", line[-200:]):
        return start, f"{curly[1]} is a curly quote: close the text with a straight one ({mark})."
    if line.endswith(f"\\{mark}"):
        return start, r"a backslash hides the quote that closes this text. For a backslash, write \\."
    if len(line) > 1 and line[-1] in "\"'":
        return (
            start,
            f"this text opens with {mark} and ends with {line[-1]}. Use the same quote at both ends.",
        )
    return start, (
        f"a text is not closed on this line: add its closing quote ({mark}). "
        'For several lines, put it between """ and """.'
    )


def _unclosed_list(text: str, at: int) -> tuple[int, str]:
    opening = text.rfind("[", 0, len(text[:at].rpartition("\n")[0]) or at)
    return max(opening, 0), "the list that starts here has no ] to close it."


def _bad_key(before: str, after: str) -> str:
    line = (before + after).strip()
    if line.startswith("["):
        return "a table's name is one word between [ and ], on a line of its own, such as [exits]."
    if line.startswith(("{", "---")):
        return "this looks like JSON or YAML. Write one KEY = VALUE on each line, with no braces round them."
    if after.startswith(":") and re.search(r"""(?:^|[{,])\s*["']?[\w-]+["']?\s*$""", before):
        return "a key is followed by =, and not by a colon."
    if key := re.fullmatch(r"([^=\"{]{1,60}?)\s*=.*", line):
        return f'a key with spaces, accents or signs goes in quotes: "{key[1]}" = ...'
    return (
        'this line is not KEY = VALUE. A text of several lines goes between """ and """, '
        "and a comment starts with #."
    )


def _after_a_value(text: str, at: int, error: str, before: str, after: str) -> tuple[int, str]:
    """Explains what follows a complete value, where a comma, a bracket or the line's end should be."""
    mark, is_list = before.rstrip()[-1:], error == "unclosed array"
    if is_list and not after.startswith(("'", '"')) and not (before.strip() and after):
        return _unclosed_list(text, at if after else at + 1)
    if error.startswith("unclosed") and (not after or _KEY.match(after) or after[0] in "\"'"):
        closing = "]" if is_list else "}"
        return at, f"a comma is missing between two entries here, or the {closing} that closes them."
    if _KEY.match(after) or before.lstrip().startswith("["):
        return at, "each key, and each table's name, needs a line of its own."
    if re.fullmatch(r"[,;.]\s*(?:#.*)?", after):
        return at, f"a line does not end with {quote(after[0])}. Delete it."
    if mark in ("'", '"') and re.match(r",\s*[\"']", after):
        return at, 'several values go in square brackets, such as ["lamp", "key"].'
    if curly := re.search(
        r"([“”’])\s*,\s*(?:\w+\s*=\s*)?[\"']$", before[-200:]
    ):  # it ran on to the next text
        return at, f"{curly[1]} is a curly quote: close the text with a straight one ({mark})."
    if mark == '"':
        return at, 'a quote (") ends the text early. Write \\" inside a text, or put it between """ and """.'
    if mark == "'":
        return at, "an apostrophe or a single quote ends the text early. Put the text between ''' and '''."
    if mark.isalnum():
        return at, "text goes in quotes, and a number is written with no unit and no commas, such as 1500."
    return at, f"{quote(after)} is left over after the value. Delete it."
