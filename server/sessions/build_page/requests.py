"""Takes the build page's requests. Each is checked against the player's authority as it is at that moment."""

import asyncio
import base64
import logging
from collections import Counter
from collections.abc import Callable
from typing import Any, Protocol, TypeVar
from weakref import WeakKeyDictionary

from server.editing.editor import Editor
from server.editing.errors import EditRefused
from server.editing.permissions import Author, checked_name
from server.game import Game
from server.limits import Bucket
from server.sessions.build_page import file_work
from server.sessions.build_page.analyst import Analyst, Answer
from server.sessions.gmcp.packages import as_json, message
from server.text.controls import without_controls
from server.world.entities import Player
from server.world.refusal import Refusal

log = logging.getLogger(__name__)

Result = TypeVar("Result")

BUILD = "Interspace.Build"
MOST_WAITING = 8  # of one player's requests
WRITES_A_SECOND, WRITES_AT_ONCE = 2, 20  # a download counts as a write
LONGEST_NAME = 1000  # characters in any part of a request but a file's text
DOWNLOAD_PIECE = 192 * 1024
_LONGEST_ANSWER = 768 * 1024  # bytes. The gateway drops a client that has a megabyte unread.


class Asker(Protocol):
    """The client of a request."""

    is_open: bool  # until its session ends, or is taken over

    def send(self, text: str) -> None: ...


class BuildRequests:
    def __init__(self, game: Game, analyst: Analyst | None, flush_soon: Callable[[], None]) -> None:
        self._game, self._analyst, self._flush_soon = game, analyst, flush_soon
        self.tasks: dict[asyncio.Task[None], Player] = {}
        self._turn = asyncio.Lock()  # one thread at a time, so that the game keeps most of the interpreter
        self._rates: dict[str, Bucket] = {}  # by the player's key, so that connecting again gains nothing
        self._downloads: WeakKeyDictionary[Asker, tuple[Author, bytes]] = WeakKeyDictionary()

    def receive(self, asker: Asker, player: Player, body: object) -> None:
        """Start on a request. One without a whole number as its `id` is ignored."""
        if not (isinstance(body, dict) and type(body.get("id")) is int):
            return
        if Counter(self.tasks.values())[player] >= MOST_WAITING:
            problem = f"The server is still busy with {MOST_WAITING} of your requests. Try again."
            asker.send(message(BUILD, {"id": body["id"], "problem": problem}))
            return
        task = asyncio.create_task(self._serve(asker, player, body))
        self.tasks[task] = player
        task.add_done_callback(self.tasks.pop)

    async def finish_writes(self) -> None:
        """Wait until a write that is under way is in play. Call this once every session has ended."""
        async with self._turn:
            pass

    async def _serve(self, asker: Asker, player: Player, request: dict[str, Any]) -> None:
        """Nothing cancels this, so a write goes into play even if its author has hung up."""
        try:
            _require_plain(request)
            author = self._author(asker, player)
            answer = await self._answer(asker, player, request)
            if self._author(asker, player) != author:
                raise Refusal("Your zones have just changed. Try again.")
            if len(as_json(answer).encode(errors="replace")) > _LONGEST_ANSWER:
                raise Refusal("That is too large to show on this page.")
        except (Refusal, EditRefused) as refused:
            answer = {"problem": str(refused)}
        except Exception:
            log.exception("a request from the build page met a fault in the server")
            answer = {"problem": "Something went wrong in the server."}
        if asker.is_open:
            asker.send(message(BUILD, {"id": request["id"], **answer}))

    async def _answer(self, asker: Asker, player: Player, request: dict[str, Any]) -> Answer:
        editor, author = self._game.edits.editor, self._author(asker, player)
        match request:
            case {"do": "zones"}:
                zones = await self._in_thread(asker, player, file_work.zones)
                return {"zones": zones, "read_only": editor.read_only}
            case {"do": "files", "zone": str(zone)}:
                return await self._in_thread(asker, player, file_work.files, zone)
            case {"do": "open", "name": str(name)}:
                return await self._in_thread(asker, player, file_work.open_file, name)
            case {"do": "check", "name": str(name), "text": str(text)} if self._analyst:
                return await self._analyst.check(editor.linked, author, checked_name(author, name), text)
            case {"do": "map", "zone": str(zone)} if self._analyst:
                file_work.require_zone(author, zone)
                return await self._analyst.map(editor.linked, author, zone)
            case {"do": "save", "name": str(name), "text": str() | None as text, "version": str(version)}:
                return await self._write(asker, player, file_work.save, name, text, version)
            case {"do": "dig", "room": str(room), "way": str(way), "name": str(name)}:
                if not (way.strip() and name.strip()):
                    raise Refusal("Dig which way, to what room?")
                return await self._write(asker, player, file_work.dig, room, way, name.strip())
            case {"do": "undo"}:
                return await self._write(asker, player, file_work.undo)
            case {"do": "download", "zone": str(zone)}:
                self._spend(player)
                self._downloads[asker] = author, await self._in_thread(asker, player, file_work.zipped, zone)
                return self._next_piece(asker, author)
            case {"do": "more"}:
                return self._next_piece(asker, author)
        raise Refusal("The server does not know that request. Load the page again.")

    def _author(self, asker: Asker, player: Player) -> Author:
        if not asker.is_open:
            raise Refusal("You are not logged in.")
        return self._game.edits.author_of(player)

    async def _in_thread(
        self, asker: Asker, player: Player, work: Callable[..., Result], *args: object
    ) -> Result:
        async with self._turn:  # the authority is taken after the wait
            editor: Editor = self._game.edits.editor
            return await asyncio.to_thread(work, editor, self._author(asker, player), *args)

    async def _write(
        self, asker: Asker, player: Player, work: Callable[..., Answer], *args: object
    ) -> Answer:
        if self._game.world.clock.stopped:
            raise Refusal("The server cannot save just now, so nothing was written.")
        self._spend(player)
        answer = await self._in_thread(asker, player, work, *args)
        self._game.finish_command(player, self._game.edits.put_into_play)
        self._flush_soon()
        return answer

    def _spend(self, player: Player) -> None:
        now = self._game.world.clock.now()
        rate = self._rates.setdefault(player.key, Bucket(1 / WRITES_A_SECOND, WRITES_AT_ONCE))
        if rate.wait(now):
            raise Refusal(f"You can write or download {WRITES_A_SECOND} times a second. Try again.")
        rate.spend(now)

    def _next_piece(self, asker: Asker, author: Author) -> Answer:
        packed_for, data = self._downloads.pop(asker, (None, b""))
        if packed_for != author:
            raise Refusal("That download has ended. Start it again.")
        if rest := data[DOWNLOAD_PIECE:]:
            self._downloads[asker] = author, rest
        return {"piece": base64.b64encode(data[:DOWNLOAD_PIECE]).decode(), "more": bool(rest)}


def _require_plain(request: dict[str, Any]) -> None:
    for key, value in request.items():
        if not isinstance(value, str):
            continue
        if key == "text":
            file_work.require_short(value)
        elif len(value) > LONGEST_NAME or without_controls(value) != value:
            raise Refusal(f"A name is one line of up to {LONGEST_NAME:,} characters.")
        try:
            value.encode()
        except UnicodeEncodeError:  # JSON can spell half a character
            raise Refusal("That text is not valid Unicode.") from None
