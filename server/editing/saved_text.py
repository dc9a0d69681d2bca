"""Turns edited text back into bytes, with the encoding and line ends that its file had."""

import re
from collections import Counter, defaultdict, deque
from contextlib import suppress

from server.content.faults import FileFaults
from server.content.text_files import clean_text, decode
from server.editing.errors import EditRefused

_LINE_END = re.compile(r"(\r+\n|\r|\n)")


def encode_like(original: bytes | None, text: str, name: str) -> bytes:
    """Encode `text` as `original` was encoded, or for a new file as UTF-8."""
    text, old, encoding = _LINE_END.sub("\n", text).lstrip("\ufeff"), "", "utf-8"
    with suppress(FileFaults):  # a file that cannot be read can still be replaced
        old, encoding = decode(original or b"", name)
    mark, end = "\ufeff" * old.startswith("\ufeff"), "\x1a" * old.endswith("\x1a")
    try:
        data = (mark + _with_line_ends(text, old.removeprefix(mark)) + end).encode(encoding)
    except UnicodeEncodeError:
        data = None
    if encoding == "cp1252" and not (data is not None and _reads_as(data, text)):
        raise EditRefused(f"{name} is saved as Windows-1252, which cannot hold that text. Save it as UTF-8.")
    if data is None:
        raise EditRefused("That text is not valid Unicode.")
    return data


def _reads_as(data: bytes, text: str) -> bool:
    try:
        return clean_text(data, "") == text
    except FileFaults:
        return False


def _with_line_ends(text: str, old: str) -> str:
    """Give each line the end that it had, and each new line the file's usual one."""
    pieces = _LINE_END.split(old)
    usual = next((end for end, _ in Counter(pieces[1::2]).most_common(1)), "\n")
    ends: defaultdict[str, deque[str]] = defaultdict(deque)
    for line, end in zip(pieces[::2], pieces[1::2], strict=False):
        ends[line].append(end)
    *lines, last = text.split("\n")
    return "".join(line + (ends[line].popleft() if ends[line] else usual) for line in lines) + last
