"""The dialogues for logging in, making an account, changing a password and deleting a character.

No message here repeats what was typed, because it may be a password.
"""

import logging
from typing import Protocol

from server.accounts.names import LOGIN_WORDS, NAME, check_new_name
from server.accounts.passwords import SHORTEST_PASSWORD, check_new_password
from server.game import Game
from server.protocol import Style
from server.sessions.admission import Admission
from server.sessions.login_worker import LoginWorker
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.transaction import transact

log = logging.getLogger(__name__)

_SECONDS_WHEN_BANNED = 30.0
_HOW = """Type your name, or the name that you would like.
In one line: connect NAME PASSWORD, or create NAME PASSWORD."""


class Visitor(Protocol):
    """The session that a dialogue talks to."""

    address: str

    @property
    def player(self) -> Player | None: ...

    def tell(self, text: str, style: Style = "plain") -> None: ...

    async def ask(self, question: str, secret: bool = False) -> str: ...

    async def enter(self, player: Player) -> None: ...

    def limit_login_time(self, seconds: float) -> None: ...

    def renew_ticket(self) -> None: ...

    def quit(self, farewell: str) -> None: ...

    def end(self) -> None: ...


class Logins:
    def __init__(self, game: Game, admission: Admission, worker: LoginWorker) -> None:
        self._game = game
        self._admission = admission
        self._worker = worker

    async def log_in(self, visitor: Visitor) -> None:
        try:
            self._game.sanctions.require_welcome(visitor.address)
        except Refusal as ban:
            return await self._log_in_despite(ban, visitor)
        visitor.tell(f"Welcome to {self._game.world.definition.name}.", "title")
        visitor.tell(_HOW)
        while visitor.player is None:
            word, rest = first_word((await visitor.ask("Name: ")).strip())
            name, password = first_word(rest)
            try:
                match word.lower():
                    case "quit":
                        return visitor.quit("Goodbye.")
                    case "connect" if name:
                        await self._connect(visitor, name, password)
                    case "create" if name:
                        await self._create(visitor, name, password)
                    case key if rest or key in LOGIN_WORDS:
                        visitor.tell(_HOW)
                    case key if key in self._game.world.players:
                        await self._connect(visitor, word, "")
                    case key if key:
                        await self._create(visitor, word, "")
            except Refusal as refusal:
                # Or the next try at a password would be typed as a name, for all to see.
                again = " Start again with your name." if not rest and NAME.fullmatch(word) else ""
                visitor.tell(f"{refusal}{again}", "problem")
        return None

    async def change_password(self, visitor: Visitor, words: str) -> None:
        player = visitor.player
        assert player is not None
        old, new = first_word(words)
        try:
            if old and (not new or " " in new):
                raise Refusal("Type 'password' by itself, and you will be asked for the old one and the new.")
            await self._verify(visitor, player, old or await visitor.ask("Old password: ", secret=True))
            new_hash = await self._worker.hash(await self._new_password(visitor, new))
        except Refusal as refusal:
            visitor.tell(f"{refusal} Your password has not been changed.", "problem")
        else:
            self._game.accounts.of(player).password_hash = new_hash
            visitor.renew_ticket()
            log.info("%s changed their password", player.name)
            visitor.tell("Your password has been changed.")

    async def delete_character(self, visitor: Visitor) -> None:
        player = visitor.player
        assert player is not None
        visitor.tell(
            f"This deletes {player.name} for good, with all their things, mail and programs. "
            "Type your password to go on, or just press Enter to keep them."
        )
        try:
            if not (password := await visitor.ask("Password: ", secret=True)).strip():
                raise Refusal("No password was given.")
            await self._verify(visitor, player, password)
        except Refusal as refusal:
            visitor.tell(f"{refusal} Nothing has been deleted.", "problem")
            return
        # Nothing is awaited from here on, so the farewell leaves with the commit that makes it true.
        visitor.quit(f"{player.name} has been deleted. Goodbye.")
        visitor.end()
        if transact(self._game.world, "a deletion", self._game.accounts.delete, player):
            log.info("%s deleted their character", player.name)

    async def _log_in_despite(self, ban: Refusal, visitor: Visitor) -> None:
        """Give a visitor from a banned address one try at logging in as an admin."""
        visitor.tell(str(ban), "problem")
        visitor.limit_login_time(_SECONDS_WHEN_BANNED)
        name, password = first_word((await visitor.ask("Name: ")).strip())
        if name.lower() == "connect":
            name, password = first_word(password)
        player = self._game.world.players.get(name.lower())
        if not (player and self._game.roles.has(player, "admin")):
            return visitor.quit("Only an admin can log in from there.")
        try:
            await self._connect(visitor, name, password)
        except Refusal as refusal:
            visitor.quit(str(refusal))

    async def _connect(self, visitor: Visitor, name: str, password: str) -> None:
        player = self._game.world.players.get(name.lower())
        if player is None:
            raise Refusal("Nobody has that name. To make a character, type: create NAME PASSWORD")
        await self._verify(visitor, player, password or await visitor.ask("Password: ", secret=True))
        await visitor.enter(player)

    async def _create(self, visitor: Visitor, name: str, password: str) -> None:
        check_new_name(self._game.world, name)
        if not password:
            visitor.tell(
                f"That name is new here. Choose a password of {SHORTEST_PASSWORD} characters or more, "
                "or just press Enter to go back."
            )
        password = await self._new_password(visitor, password)
        self._admission.count_new_account(visitor.address)
        password_hash = await self._worker.hash(password)
        name = check_new_name(self._game.world, name)  # someone may have taken it meanwhile
        self._game.sanctions.require_welcome(visitor.address)
        player = self._game.accounts.create(name, password_hash)
        log.info("%s was created from %s", player.name, visitor.address)
        visitor.tell(f"Welcome, {player.name}. 'help' lists the commands.\n")
        await visitor.enter(player)

    async def _new_password(self, visitor: Visitor, given: str) -> str:
        password = given or (await visitor.ask("New password: ", secret=True)).strip()
        check_new_password(password)
        if not given and password != (await visitor.ask("The same password again: ", secret=True)).strip():
            raise Refusal("The two passwords differ.")
        return password

    async def _verify(self, visitor: Visitor, player: Player, password: str) -> None:
        account = self._game.accounts.of(player)
        password_hash = account.password_hash
        await self._worker.verify(visitor.address, player.key, password_hash, password)
        if account.password_hash != password_hash:
            raise Refusal("That password has just been changed.")
