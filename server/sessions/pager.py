"""Shows a long answer a screenful at a time. Nothing else waits for the player to read it."""

from collections.abc import Sequence

from server.protocol import Message, Style

_ROWS_KEPT_FREE = 2  # for the line that says how much is left, and the prompt


class Pager:
    def __init__(self) -> None:
        self.unread: Sequence[str] = ()  # the lines that are still to be shown
        self._style: Style = "plain"

    def first_screenful(self, answer: Sequence[Message], width: int, height: int) -> Sequence[Message]:
        """Return the start of `answer`, and keep the rest. Only an answer of one message is ever cut."""
        if len(answer) != 1 or len(answer[0][0]) < height:
            return answer
        text, style = answer[0]
        lines = text.split("\n")
        if _lines_that_fit(lines, width, height) == len(lines):
            return answer
        self.unread, self._style = lines, style
        return self.next_screenful(width, height)

    def next_screenful(self, width: int, height: int) -> list[Message]:
        """Return the next unread lines, and then how many are left. A `height` of 0 returns them all."""
        count = _lines_that_fit(self.unread, width, height)
        shown: list[Message] = [("\n".join(self.unread[:count]), self._style)]
        self.unread = self.unread[count:]
        if self.unread:
            shown.append(
                (f"[{len(self.unread):,} more lines: press Enter, or type something else]", "program")
            )
        return shown


def _lines_that_fit(lines: Sequence[str], width: int, height: int) -> int:
    """Count the lines that fit on the screen once they are wrapped. The first is always counted."""
    rows_left = height - _ROWS_KEPT_FREE
    for count, line in enumerate(lines):
        rows_left -= 1 + len(line) // width
        if height and rows_left < 0:
            return max(count, 1)
    return len(lines)
