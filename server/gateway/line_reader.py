"""Makes clean lines of text from the bytes that a client sends. It does no I/O."""

import re

from server.protocol import LONGEST_LINE, GuessedLine, TypedLine
from server.text.controls import edited_line

_LINE_END = re.compile(rb"\r\n?|\n")


class LineReader:
    def __init__(self, always_utf8: bool = False) -> None:
        self._always_utf8 = always_utf8
        self.agreed_encoding: str | None = None
        self.seen_encoding: str | None = None  # of the last line that was not ASCII
        self._partial = b""
        self._overflowed = False
        self._after_cr = False

    def read(self, data: bytes) -> list[TypedLine]:
        """Returns the lines that `data` completes, with None for each that was too long."""
        if data[-2:] == b"\r\n" and data.isascii() and not (self._partial or self._overflowed):
            line = data[:-2].decode()
            if line.isprintable() and len(line) <= LONGEST_LINE:  # as nearly always
                self._after_cr = False
                return [line]
        data = data.replace(b"\0", b"")
        if not data:
            return []
        if self._after_cr and data[0] == 10:
            data = data[1:]
        self._after_cr = data.endswith(b"\r")
        *ended, rest = _LINE_END.split(data)
        lines: list[TypedLine] = []
        for piece in ended:
            whole = self._partial + piece
            lines.append(None if self._overflowed or len(whole) > LONGEST_LINE else self._clean(whole))
            self._partial, self._overflowed = b"", False
        self._partial += rest
        if len(self._partial) > LONGEST_LINE:
            self._partial, self._overflowed = b"", True
        return lines

    def _clean(self, raw: bytes) -> TypedLine:
        # Erasing comes after decoding, so that one backspace takes back a letter of several bytes.
        if self._always_utf8 or raw.isascii():
            return edited_line(raw.decode(errors="replace"))
        return GuessedLine(edited_line(self._decode(raw)), raw.decode("latin-1"))

    def _decode(self, raw: bytes) -> str:
        if self.agreed_encoding and self.agreed_encoding not in ("utf-8", "ascii"):
            return raw.decode(self.agreed_encoding, "replace")
        try:
            text, self.seen_encoding = raw.decode("utf-8"), "utf-8"
        except UnicodeDecodeError:
            # One whole UTF-8 letter shows a UTF-8 client that has cut another in half.
            if self.agreed_encoding == "utf-8" or not raw.decode("utf-8", "ignore").isascii():
                return raw.decode("utf-8", "replace")
            # Windows-1252 is Latin-1 with punctuation in the gaps, and is what such clients really send.
            text, self.seen_encoding = raw.decode("cp1252", "ignore"), "latin-1"
        return text
