"""Runs an exchange of questions and answers, such as logging in, that takes a session's lines for a while."""

import asyncio
from collections.abc import Callable, Coroutine
from typing import Any

from server.sessions.outbox import Outbox
from server.sessions.screen import Screen


class Dialogue:
    """One session's dialogue, if any is under way. It is written as a coroutine that awaits `ask`."""

    def __init__(self, screen: Screen, outbox: Outbox) -> None:
        self.task: asyncio.Task[None] | None = None  # None if no dialogue is under way
        self.awaited: asyncio.Future[str] | None = None  # the answer, while a question is open
        self._screen = screen
        self._outbox = outbox
        self._secrets_asked = 0
        self._on_question: Callable[[], None] | None = None

    def start(
        self,
        steps: Coroutine[Any, Any, None],
        on_question: Callable[[], None],
        on_end: Callable[[BaseException | None], None],
    ) -> None:
        """Run `steps`. `on_question` is called when it wants a line, and `on_end` with its fault, if any."""

        def finish(task: asyncio.Task[None]) -> None:
            self.task = self.awaited = self._on_question = None
            on_end(None if task.cancelled() else task.exception())

        self._screen.question = ""
        self._on_question = on_question
        self.task = asyncio.create_task(steps)
        self.task.add_done_callback(finish)

    async def ask(self, question: str, secret: bool = False) -> str:
        """Show `question` as the prompt, and return the next line. A `secret` line is hidden as typed."""
        self._secrets_asked += secret
        self.set_question(question, self._secrets_asked if secret else 0)
        answer: asyncio.Future[str] = asyncio.get_running_loop().create_future()
        self.awaited = answer
        assert self._on_question is not None
        self._on_question()
        await asyncio.sleep(0)  # an answer that was typed ahead must not keep others from their turns
        return await answer

    def answer(self, line: str) -> None:
        assert self.awaited is not None
        self.awaited.set_result(line)
        self.awaited = None
        self.set_question("", self._screen.secret)  # another secret may be asked for next

    def set_question(self, question: str | None, secret: int = 0) -> None:
        """Show a new prompt. None brings back the player's own."""
        self._screen.question, self._screen.secret = question, secret
        self._outbox.tell(self._screen)

    def cancel(self) -> None:
        if self.task:
            self.task.cancel()
