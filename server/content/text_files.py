"""Reads text files for the whole server, whatever encoding and line ends the editor saved them with."""

import codecs
import re
import stat
from pathlib import Path

from server.content.faults import Fault, FileFaults, Unreadable, failure

LARGEST_FILE = 1024 * 1024

# UTF-32 comes first, because its little-endian mark starts with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
    (codecs.BOM_UTF8, "utf-8"),
)

# Any bytes can be read as Windows-1252. These show that it would be the wrong guess: a character that
# is whole UTF-8, a byte that Western text has no use for, a run of accents, or a sign inside a word.
_NOT_WINDOWS_1252 = re.compile(
    rb"[\xc2-\xdf][\x80-\xbf]|[\xe0-\xef][\x80-\xbf]{2}|[\x81-\x84\x86-\x8b\x8d-\x90\x98\x9a\x9b\x9d-\x9f]"
    rb"|[\xc0-\xff]{3}|[\x80-\xff]{5}|[A-Za-z][\x80\x95\x99\xa1-\xac\xae-\xb3\xb5-\xbf][A-Za-z]"
)


def read_text(path: Path) -> str:
    """Reads and decodes a text file, giving it LF line ends. Raises FileFaults."""
    return clean_text(read_bytes(path, LARGEST_FILE), str(path))


def as_if_saved(text: str, name: str) -> str:
    """Returns what `read_text` would, if the text were saved as the file called `name`. Raises FileFaults."""
    if len(data := text.encode(errors="replace")) > LARGEST_FILE:
        raise _too_large(name, LARGEST_FILE)
    return clean_text(data, name)


def _too_large(name: str, largest: int) -> FileFaults:
    return failure(name, 1, f"this file is over the limit of {largest:,} bytes")


def read_bytes(path: Path, largest: int) -> bytes:
    """Reads a regular file of at most `largest` bytes. Raises FileFaults."""
    try:
        status = path.stat()
        # Opening a pipe would wait for ever.
        if not stat.S_ISREG(status.st_mode):
            raise failure(str(path), 1, "this is not a regular file")
        if status.st_size > largest:
            raise _too_large(str(path), largest)
        with path.open("rb", buffering=0) as file:
            return file.read()
    except OSError as error:
        raise Unreadable([Fault(str(path), 1, f"cannot read this file: {error.strerror}")]) from None


def clean_text(data: bytes, name: str) -> str:
    """Decodes the bytes of the file called `name`, giving them LF line ends. Raises FileFaults."""
    text, _ = decode(data, name)
    if "\0" in text:
        raise failure(name, 1, "this is not a text file: it holds NUL bytes")
    if "\r" in text:
        text = re.sub(r"\r+\n|\r", "\n", text)
    return text.lstrip("\ufeff").removesuffix("\x1a")  # old DOS tools end a file with Ctrl-Z


def decode(data: bytes, name: str) -> tuple[str, str]:
    """Returns a file's text, with any byte order mark, and the encoding that gives its bytes back."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if encoding is None and b"\0" in data[:2] and data[:2] != b"\0\0":
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8"), encoding or "utf-8"
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        if encoding:
            message = f"this file starts as {error.encoding.upper()}, but this line is not. Save it as UTF-8."
            raise failure(name, line, message) from None
        if _NOT_WINDOWS_1252.search(data):
            message = "this text's encoding is not UTF-8, UTF-16 or Windows-1252. Save the file as UTF-8."
            raise failure(name, line, message) from None
        return data.decode("cp1252"), "cp1252"
