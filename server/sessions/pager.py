"""Shows a long answer a screenful at a time. Nothing else waits for the player to read it."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from server.protocol import HANGING_STYLES, Message, Style, Terminal
from server.text.english import counted
from server.text.wrapping import printable_lines, wrap
from server.world.journal import Speech


class _Row(NamedTuple):
    text: str
    line: str  # that it was wrapped from
    rows_of_line: int
    place: tuple[int, int]  # the numbers of its message, and of its line in that
    style: Style


class Pager:
    def __init__(self) -> None:
        self.unread: Sequence[_Row] = ()

    def first_screenful(
        self, answer: Sequence[Message], terminal: Terminal, height: int
    ) -> Sequence[Message]:
        """Return the start of `answer`, and keep the rest. Drawings and speech are never cut."""
        if any(isinstance(message, Speech) or message[1] == "art" for message in answer):
            return answer
        rows = list(_rows(answer, terminal))
        if len(rows) < height:  # which leaves a row for the prompt
            return answer
        self.unread = rows
        return self.next_screenful(terminal, height)

    def next_screenful(self, terminal: Terminal, height: int) -> list[Message]:
        """Return the next unread rows, and then how many are left. A `height` of 0 returns them all."""
        count = len(self.unread)
        if 0 < height <= count:
            count = max(height - 1 - len(wrap(_more(count), terminal.width)), 1)
        shown, self.unread = _messages(self.unread[:count]), self.unread[count:]
        return [*shown, (_more(len(self.unread)), "program")] if self.unread else shown


def _more(rows: int) -> str:
    return f"[{counted(rows, 'more line')}: press Enter, or type something else]"


def _rows(answer: Sequence[Message], terminal: Terminal) -> Iterator[_Row]:
    for index, (text, style) in enumerate(answer):
        hanging = style in HANGING_STYLES
        for number, line in enumerate(printable_lines(text, terminal.encoding, hanging)):
            rows = wrap(line, terminal.width, terminal.encoding, hanging)
            yield from (_Row(row, line, len(rows), (index, number), style) for row in rows)


def _messages(rows: Sequence[_Row]) -> list[Message]:
    """Put rows together again. A line that is all here stays unbroken, for browsers and screen readers."""
    messages = []
    for (_, style), of_message in groupby(rows, lambda row: (row.place[0], row.style)):
        lines = []
        for _, group in groupby(of_message, lambda row: row.place):
            here = list(group)
            lines += [here[0].line] if len(here) == here[0].rows_of_line else [row.text for row in here]
        messages.append(("\n".join(lines), style))
    return messages
