"""Takes the build page's requests. Each is checked against the player's authority as it is at that moment."""

import asyncio
import base64
import logging
from collections import Counter
from collections.abc import Awaitable, Callable
from typing import Any, NamedTuple, Protocol, TypeVar
from weakref import WeakKeyDictionary

from server.editing.errors import EditRefused
from server.editing.permissions import Author, checked_name
from server.game import Game
from server.limits import Bucket
from server.sessions.build_page import file_work
from server.sessions.build_page.analyst import Analyst, Answer
from server.sessions.build_page.authority import EditedFiles, author_in, files_loader, zones_of
from server.sessions.gmcp.packages import as_json, message
from server.text.controls import without_controls
from server.text.home_ids import is_home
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


class BuildClient(Protocol):
    """The page that has sent a request."""

    is_open: bool  # until its session ends, or is taken over

    def send(self, text: str) -> None: ...


class _Request(NamedTuple):
    game: Game
    client: BuildClient
    player: Player
    zone: str

    def author(self) -> Author:
        if not self.client.is_open:
            raise Refusal("You are not logged in.")
        return author_in(self.game, self.player, self.zone)

    def require_same_authority(self, author: Author | None) -> None:
        """Raise Refusal if an answer was made for an authority that the player no longer has."""
        if author and self.author() != author:
            raise Refusal("Your zones have just changed. Try again.")


class BuildRequests:
    def __init__(self, game: Game, analyst: Analyst | None, flush_soon: Callable[[], None]) -> None:
        self._game, self._analyst, self._flush_soon = game, analyst, flush_soon
        self.tasks: dict[asyncio.Task[None], Player] = {}
        self._turn = asyncio.Lock()  # one thread at a time, so that the game keeps most of the interpreter
        self._rates: dict[str, Bucket] = {}  # by the player's key, so that connecting again gains nothing
        self._downloads: WeakKeyDictionary[BuildClient, tuple[Author | None, bytes]] = WeakKeyDictionary()

    def receive(self, client: BuildClient, player: Player, body: object) -> None:
        """Start on a request. One without a whole number as its `id` is ignored."""
        if not (isinstance(body, dict) and type(body.get("id")) is int):
            return
        if Counter(self.tasks.values())[player] >= MOST_WAITING:
            problem = f"The server is still busy with {MOST_WAITING} of your requests. Try again."
            client.send(message(BUILD, {"id": body["id"], "problem": problem}))
            return
        task = asyncio.create_task(self._serve(client, player, body))
        self.tasks[task] = player
        task.add_done_callback(self.tasks.pop)

    async def finish_writes(self) -> None:
        """Wait until a write that is under way is in play. Call this once every session has ended."""
        async with self._turn:
            pass

    async def _serve(self, client: BuildClient, player: Player, body: dict[str, Any]) -> None:
        """Nothing cancels this, so a write goes into play even if its author has hung up."""
        try:
            _require_plain(body)
            answer = await self._answer(_Request(self._game, client, player, _zone_in(body)), body)
            if len(as_json(answer).encode(errors="replace")) > _LONGEST_ANSWER:
                raise Refusal("That is too large to show on this page.")
        except (Refusal, EditRefused) as refused:
            answer = {"problem": str(refused)}
        except Exception:
            log.exception("a request from the build page met a fault in the server")
            answer = {"problem": "Something went wrong in the server."}
        if client.is_open:
            client.send(message(BUILD, {"id": body["id"], **answer}))

    async def _answer(self, request: _Request, body: dict[str, Any]) -> Answer:
        match body:
            case {"do": "zones"}:
                return {"zones": zones_of(self._game, request.player)}
            case {"do": "files", "zone": str(zone)}:
                return await self._read(request, file_work.files, zone)
            case {"do": "open", "name": str(name)}:
                return await self._read(request, file_work.open_file, name)
            case {"do": "check", "name": str(name), "text": str(text)} if self._analyst:
                return await self._analyse(request, self._analyst.check, checked_name, name, text)
            case {"do": "map", "zone": str(zone)} if self._analyst:
                return await self._analyse(request, self._analyst.map, file_work.checked_zone, zone)
            case {"do": "save", "name": str(name), "text": str() | None as text, "version": str(version)}:
                return await self._write(request, file_work.save, name, text, version)
            case {"do": "dig", "room": str(room), "way": str(way), "name": str(name)}:
                return await self._write(request, file_work.dig, room, way, name.strip())
            case {"do": "undo", "zone": str()}:
                return await self._write(request, file_work.undo)
            case {"do": "download", "zone": str(zone)}:
                self._spend(request)
                if is_home(zone):  # whatever the id, it is the player's own, and theirs even if it is barred
                    return self._piece(request, None, self._game.homes.download(request.player))
                packed = await self._read(request, file_work.zipped, zone)
                return self._piece(request, request.author(), packed)
            case {"do": "more", "zone": str()} if rest := self._downloads.pop(request.client, None):
                request.require_same_authority(rest[0])
                return self._piece(request, *rest)
        raise Refusal("The server did not expect that request. Load the page again.")

    async def _in_thread(
        self, request: _Request, work: Callable[..., Result], *args: object
    ) -> tuple[Result, EditedFiles, Author]:
        request.author()  # so that only those who may build can take a turn
        async with self._turn:
            files = await asyncio.to_thread(files_loader(self._game, request.player, request.zone))
            author = request.author()  # as it is after the wait
            return await asyncio.to_thread(work, files.editor, author, *args), files, author

    async def _read(self, request: _Request, work: Callable[..., Result], *args: object) -> Result:
        result, _, author = await self._in_thread(request, work, *args)
        request.require_same_authority(author)
        return result

    async def _analyse(
        self,
        request: _Request,
        ask: Callable[..., Awaitable[Answer]],
        check: Callable[[Author, str], str],
        name: str,
        *args: str,
    ) -> Answer:
        """`check` is for the `name` of a file or a zone."""
        name, files, author = await self._in_thread(request, lambda _, author: check(author, name))
        answer = await ask(files.editor.linked, author, name, *args)
        request.require_same_authority(author)
        return answer

    async def _write(self, request: _Request, work: Callable[..., Answer], *args: object) -> Answer:
        if self._game.world.clock.stopped:
            raise Refusal("The server cannot save just now, so nothing was written.")
        self._spend(request)
        written, files, _ = await self._in_thread(request, work, *args)
        answer: Answer = {"problem": "That could not be put into play. The game says why."}

        def finish() -> None:
            nonlocal answer
            files.put_into_play()
            answer = written

        self._game.finish_command(request.player, finish)
        self._flush_soon()
        return answer

    def _spend(self, request: _Request) -> None:
        now = self._game.world.clock.now()
        rate = self._rates.setdefault(request.player.key, Bucket(1 / WRITES_A_SECOND, WRITES_AT_ONCE))
        if rate.wait(now):
            raise Refusal(f"You can write or download {WRITES_A_SECOND} times a second. Try again.")
        rate.spend(now)
        if is_home(request.zone):
            self._game.homes.spend_rate(request.player)

    def _piece(self, request: _Request, packed_for: Author | None, data: bytes) -> Answer:
        """Answer with the start of a download, and keep the rest."""
        self._downloads.pop(request.client, None)
        if rest := data[DOWNLOAD_PIECE:]:
            self._downloads[request.client] = packed_for, rest
        return {"piece": base64.b64encode(data[:DOWNLOAD_PIECE]).decode(), "more": bool(rest)}


def _zone_in(body: dict[str, Any]) -> str:
    """Return the zone that a request is about. It only chooses an authority, which then checks each name."""
    return str(body.get("zone", body.get("room", body.get("name", "")))).partition("/")[0]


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
