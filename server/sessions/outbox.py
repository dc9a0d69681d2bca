"""Commits each batch of changes, and only then sends its output. So what a player was told has happened."""

import asyncio
import logging
import time
from collections.abc import Callable, Container
from itertools import filterfalse, islice

from db.rows import Change
from db.store import Committer, DatabaseError, DatabaseLost
from server.protocol import Message, Page, ToGateway
from server.sessions.counters import Counters
from server.sessions.output_sorter import OutputSorter
from server.sessions.screen import Screen
from server.world.journal import Journal

log = logging.getLogger(__name__)

SECONDS_FOR_LAST_COMMIT = 5.0  # as a server or a node stops

_RETRY_SECONDS = 0.25
_PAGES_A_TURN = 64
_TYPISTS_TO_GATHER = 8  # with fewer, the wait would cost them more than it saves
_GATHERING_SECONDS = 0.002


class Outbox:
    """Commits one batch at a time. Everything that happens meanwhile becomes the next batch.

    A batch has one page for each session. Those who have typed are answered at once. A large audience is
    written to in turns, between which others are served. A session that is still waiting when its next page
    is ready gets both in one write.
    """

    def __init__(
        self,
        journal: Journal,
        store: Committer,
        send: Callable[[ToGateway], None],
        counters: Counters,
        on_failure: Callable[[bool], None],
    ) -> None:
        """`on_failure` is called with True when commits start to fail, and False when they work again."""
        self.sorter = OutputSorter(journal)
        self._journal = journal
        self._store = store
        self._send = send
        self._counters = counters
        self._outdated: dict[Screen, None] = {}
        self._typists: dict[Screen, None] = {}
        self._unsent: dict[Screen, Page] = {}  # committed, oldest first
        self._on_failure = on_failure
        self._task: asyncio.Task[None] | None = None

    def flush_soon(self) -> None:
        if self._task is None:
            self._task = asyncio.create_task(self._flush())

    def tell(self, screen: Screen, *messages: Message) -> None:
        """Send a session's own lines, after the game's output so far. With none, it just gets its prompt."""
        self.sorter.tell(screen, messages)
        self.flush_soon()

    def answer_soon(self, screen: Screen) -> None:
        """Schedule a page for a session that has typed. Even a silent command earns a new prompt."""
        self._typists[screen] = None
        self.flush_soon()

    def update_gmcp_soon(self, screen: Screen) -> None:
        """Schedule a GMCP update for this session, even if the next batch has no text for it."""
        self._outdated[screen] = None
        self.flush_soon()

    async def drain(self, seconds: float) -> bool:
        """Commit and send everything that is waiting. Returns False if that takes over `seconds`."""
        self.flush_soon()
        assert self._task is not None
        done, stuck = await asyncio.wait([self._task], timeout=seconds)
        for task in stuck:
            task.cancel()
        return bool(done)

    async def _flush(self) -> None:
        try:
            while self._has_work():
                # While an audience waits, each turn of the loop is long, and gathering would take several.
                if len(self._typists) >= _TYPISTS_TO_GATHER and len(self._unsent) < _PAGES_A_TURN:
                    await self._gather_lines()
                typists = self._typists
                pages = self._compose()  # before the commit, during which the world moves on
                if changes := self._journal.take_changes():
                    await self._commit(changes)
                if self._send_some(pages, typists):
                    await asyncio.sleep(0)
        finally:
            self._task = None

    async def _gather_lines(self) -> None:
        """Let lines that have already arrived join this batch, for as long as they keep coming.

        It never waits for one. A larger batch shares the cost of its commit, and of each player's page.
        """
        end, typists = time.perf_counter() + _GATHERING_SECONDS, 0
        while typists < len(self._typists) and time.perf_counter() < end:
            typists = len(self._typists)
            await asyncio.sleep(0)

    def _has_work(self) -> bool:
        return bool(
            self._journal.pending or self.sorter.sorted or self._typists or self._outdated or self._unsent
        )

    def _compose(self) -> list[tuple[Screen, Page]]:
        """Take all the output that is waiting, and make a page of it for each session."""
        outdated, self._outdated = self._outdated, {}
        typists, self._typists = self._typists, {}
        told = self.sorter.take(typists)
        for screen in told | outdated if outdated else told:
            if screen.gmcp and screen.player and screen.has_avatar:
                screen.gmcp.store_before_showing(screen.player)
        pages = [(screen, screen.page(messages)) for screen, messages in told.items()]
        if outdated:
            pages += [(each, page) for each in outdated if each not in told and (page := each.gmcp_page())]
        return pages

    def _send_some(self, pages: list[tuple[Screen, Page]], typists: Container[Screen]) -> bool:
        """Send the typists' pages and one turn's worth of the others. Returns True if more may be waiting."""
        unsent, send = self._unsent, self._send
        if not unsent and len(pages) < _PAGES_A_TURN:  # as nearly always: the same as below, with no queue
            for screen, page in pages:
                if screen in self._typists and screen not in typists:
                    unsent[screen] = page
                else:
                    send(page)
            return False
        for screen, page in pages:
            if screen in unsent:
                page = _joined(unsent[screen], page)
            if screen in typists:
                unsent.pop(screen, None)
                send(page)
            else:
                unsent[screen] = page
        # Whoever has typed during the commit is about to be answered, and one write will do for both.
        due = list(islice(filterfalse(self._typists.__contains__, unsent), _PAGES_A_TURN))
        for screen in due:
            send(unsent.pop(screen))
        return len(due) == _PAGES_A_TURN

    async def _commit(self, changes: list[Change]) -> None:
        failing = False
        while True:
            try:
                started = time.perf_counter()
                await self._store.commit(changes)
                self._counters.commits += 1
                self._counters.commit_seconds += time.perf_counter() - started
                break
            except DatabaseLost:
                pass  # the Store has told the server to stop, and this batch's output is never sent
            except DatabaseError as error:
                self._counters.failed_commits += 1
                if not failing:
                    failing = True
                    log.error("cannot save (%s); play is paused until the database works again", error)
                    self._on_failure(True)
            await asyncio.sleep(_RETRY_SECONDS)
        if failing:
            log.info("the database works again")
            self._on_failure(False)


def _joined(earlier: Page, later: Page) -> Page:
    """Join two pages for one session, as if one batch had held both."""
    if earlier.last:
        return earlier
    latest = earlier if later.prompt is None else later
    messages, gmcp = [*earlier.messages, *later.messages], [*earlier.gmcp, *later.gmcp]
    return Page(latest.session, messages, latest.terminal, latest.prompt, latest.secret, latest.last, gmcp)
