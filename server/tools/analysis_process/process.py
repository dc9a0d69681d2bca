"""The server's end of the analysis process, which starts at the first request and ends when it is idle."""

import asyncio
import json
import logging
import sys
from contextlib import suppress
from pathlib import Path
from weakref import WeakValueDictionary

from server.content.changes import changed_keys
from server.content.linked_files import LinkedFiles
from server.content.reading import Files
from server.editing.errors import EditRefused
from server.editing.permissions import Author
from server.sessions.build_page.analyst import Answer

log = logging.getLogger(__name__)

MOST_VIEWS = 16  # that the process keeps. Authors who may read the same files share one.
SECONDS_TO_ANSWER, SECONDS_FOR_A_FILE = 10.0, 0.005  # the second is for each file that is sent
SECONDS_TO_START, IDLE_SECONDS = 30.0, 600.0
_LONGEST_ANSWER = 32 * 1024 * 1024


class AnalysisProcess:
    """An Analyst. Requests take turns, and the process is ended if one takes too long."""

    def __init__(self) -> None:
        self._process: asyncio.subprocess.Process | None = None
        self._turn = asyncio.Lock()
        # An author queues with one request at a time, so that nobody can fill the queue.
        self._own_turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._views: dict[str, tuple[Files, Files]] = {}  # all the files, and those sent. The latest is last.
        self._idle: asyncio.TimerHandle | None = None

    async def check(self, linked: LinkedFiles, author: Author, name: str, text: str) -> Answer:
        return await self._ask(linked, author, {"name": name, "text": text})

    async def map(self, linked: LinkedFiles, author: Author, zone: str) -> Answer:
        return await self._ask(linked, author, {"zone": zone})

    async def close(self) -> None:
        if process := self._process:
            self._stop()
            await process.wait()

    async def _ask(self, linked: LinkedFiles, author: Author, question: Answer) -> Answer:
        async with self._own_turns.setdefault(author.name, asyncio.Lock()), self._turn:
            if self._idle:
                self._idle.cancel()
            seconds = SECONDS_TO_ANSWER
            try:
                if self._process is None or self._process.returncode is not None:
                    self._process, self._views = await _start(), {}
                    seconds += SECONDS_TO_START
                request, count = await asyncio.to_thread(self._request, linked, author, question)
                async with asyncio.timeout(seconds + count * SECONDS_FOR_A_FILE):
                    assert self._process and self._process.stdin and self._process.stdout
                    self._process.stdin.write(request)
                    line = await self._process.stdout.readline()
                answer: Answer = json.loads(line)
            except (OSError, ValueError) as error:  # a timeout is an OSError
                log.warning("the analysis for %s gave no answer: %r", author.name, error)
                self._stop()
                raise EditRefused("The server could not analyse that in time. You can still save.") from None
            self._idle = asyncio.get_running_loop().call_later(IDLE_SECONDS, self._stop)
            return answer

    def _request(self, linked: LinkedFiles, author: Author, question: Answer) -> tuple[bytes, int]:
        """Word a question, with the files that have changed since that view was last asked."""
        view, files = repr(author.zones and sorted(author.zones)), linked.files
        known, sent = self._views.pop(view, ({}, {}))
        now = sent if files is known else _for_analysis(files, linked, author)
        saved = {name: now[name].text() if name in now else None for name in changed_keys(sent, now)}
        self._views[view] = files, now
        self._views = dict(list(self._views.items())[-MOST_VIEWS:])
        is_whole = now is files or files.keys() <= now.keys()
        request = {"view": view, "kept": list(self._views), "whole": is_whole, "saved": saved}
        return f"{json.dumps(request | {'question': question})}\n".encode(), len(saved)

    def _stop(self) -> None:
        if self._process:
            with suppress(ProcessLookupError):
                self._process.kill()
        self._process = None


def _for_analysis(files: Files, linked: LinkedFiles, author: Author) -> Files:
    """Choose the files that an author may read, and those that give every zone its kits and its script."""
    if author.zones is None:
        return files
    own = {name: file for name, file in files.items() if author.may_use(name) and not file.is_link}
    return {**own, **linked.shared_files()}


async def _start() -> asyncio.subprocess.Process:
    return await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", f"{__package__}.worker"),
        cwd=Path(__file__).parents[3],  # where `server` is, whether or not it is installed
        stdin=asyncio.subprocess.PIPE,
        stdout=asyncio.subprocess.PIPE,
        limit=_LONGEST_ANSWER,
    )
