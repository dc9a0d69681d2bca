"""Waits for other nodes' answers."""

import asyncio
from itertools import count

from server.cluster.messages import Answer


class Requests:
    def __init__(self) -> None:
        self._ids = count(1)
        self._waiting: dict[int, asyncio.Future[Answer]] = {}

    def new_id(self) -> int:
        return next(self._ids)

    async def answer_to(self, id: int, seconds: float) -> Answer | None:
        """None if it does not come in time."""
        answer = self._waiting[id] = asyncio.get_running_loop().create_future()
        try:
            await asyncio.wait([answer], timeout=seconds)
        finally:
            del self._waiting[id]
        return answer.result() if answer.done() else None

    def receive(self, answer: Answer) -> None:
        if (waiting := self._waiting.get(answer.id)) and not waiting.done():
            waiting.set_result(answer)
