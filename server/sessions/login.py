"""The dialogues for logging in, making an account, changing a password and deleting a character.

No message here repeats what was typed, because it may be a password.
"""

import logging
import re
from collections.abc import Awaitable, Callable
from functools import partial
from typing import Protocol, TypeVar

from server.accounts.names import LOGIN_WORDS, NAME, check_new_name
from server.accounts.passwords import SHORTEST_PASSWORD, check_new_password
from server.game import Game
from server.protocol import Style
from server.sessions.admission import Admission
from server.sessions.login_worker import LoginWorker
from server.text.encodings import CHOICES, encoding_named
from server.text.english import counted
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.transaction import transact

log = logging.getLogger(__name__)

_SECONDS_WHEN_BANNED = 30.0
_HOW = """Type your name, or the name that you would like.
In one line: connect NAME PASSWORD, or create NAME PASSWORD."""
_HELP = f"""{_HOW}
'who' counts the players, 'encoding' helps if letters look wrong, and 'quit' leaves."""
_ENCODING = re.compile(r"(?i)(?:set +)?(?:encoding|charset)(?: +(.*))?")
# The words of other games. The web client hides the passwords that follow them.
_SYNONYMS = {
    **dict.fromkeys(("co", "con", "conn", "login", "logon"), "connect"),
    **dict.fromkeys(("cr", "new", "register"), "create"),
    **dict.fromkeys(("q", "exit", "logout"), "quit"),
    "?": "help",
}

Result = TypeVar("Result")


class Visitor(Protocol):
    """The session that a dialogue talks to."""

    address: str

    @property
    def player(self) -> Player | None: ...

    def tell(self, text: str, style: Style = "plain") -> None: ...

    async def ask(self, question: str, secret: bool = False) -> str: ...

    async def enter(self, player: Player) -> None: ...

    def limit_login_time(self, seconds: float) -> None: ...

    def choose_encoding(self, name: str) -> None: ...

    def renew_ticket(self) -> None: ...

    def quit(self, farewell: str) -> None: ...

    def end(self) -> None: ...


class _PasswordQuestions:
    """Asks for the passwords of one login, and hides typing for as few stretches as it can.

    Some clients stop hiding passwords once echo has been switched five times. A first slip goes back to the
    name, which may have been the mistake. After that, the question is repeated while typing stays hidden.
    """

    def __init__(self, visitor: Visitor) -> None:
        self._visitor = visitor
        self._has_asked = False

    async def ask(self, question: str, check: Callable[[str], Awaitable[Result]]) -> Result:
        repeats, self._has_asked = self._has_asked, True
        while True:
            answer = await self._visitor.ask(question, secret=True)
            if repeats and not answer.strip():
                raise Refusal("No password was given.")
            try:
                return await check(answer)
            except Refusal as refusal:
                if not repeats:
                    raise
                self._visitor.tell(f"{refusal} Try again, or just press Enter to go back.", "problem")


class Logins:
    def __init__(self, game: Game, admission: Admission, worker: LoginWorker) -> None:
        self._game = game
        self._admission = admission
        self._worker = worker

    async def log_in(self, visitor: Visitor) -> None:
        try:
            self._game.sanctions.require_unbanned(visitor.address)
        except Refusal as ban:
            return await self._log_in_despite(ban, visitor)
        world, questions = self._game.world, _PasswordQuestions(visitor)
        visitor.tell(f"Welcome to {world.definition.name}.", "title")
        if world.definition.description:
            visitor.tell(world.definition.description)
        visitor.tell(_HOW)
        while visitor.player is None:
            line = (await visitor.ask("Name: ")).strip()
            word, rest = first_word(line)
            name, password = first_word(rest)
            is_known = word.lower() in world.players and not rest
            try:
                match _SYNONYMS.get(word.lower(), word.lower()):
                    case _ if is_known:
                        await self._connect(visitor, questions, word, "")
                    case "quit":
                        return visitor.quit("Goodbye.")
                    case "connect" if name:
                        await self._connect(visitor, questions, name, password)
                    case "create" if name:
                        await self._create(visitor, questions, name, password)
                    case "who":
                        visitor.tell(f"The game has {counted(len(world.online), 'player')} just now.\n{_HOW}")
                    case "help":
                        visitor.tell(_HELP)
                    case key if key in LOGIN_WORDS:
                        visitor.tell(_HOW)
                    case _ if asked := _ENCODING.fullmatch(line):
                        self._choose_encoding(visitor, (asked[1] or "").lower())
                    case _ if rest:
                        visitor.tell(f"A name is one word, with no spaces.\n{_HOW}")
                    case _ if word:
                        await self._create(visitor, questions, word, "")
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
            new = new or await visitor.ask("New password: ", secret=True)
            new_hash = await self._worker.hash(await self._new_password(visitor, new, confirm=not old))
            await self._set_password(player, new_hash)
        except Refusal as refusal:
            visitor.tell(f"{refusal} Your password has not been changed.", "problem")
        else:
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
        self._delete(player)

    async def _set_password(self, player: Player, password_hash: str) -> None:
        self._game.accounts.of(player).password_hash = password_hash

    def _delete(self, player: Player) -> None:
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
            await self._connect(visitor, _PasswordQuestions(visitor), name, password)
        except Refusal as refusal:
            visitor.quit(str(refusal))

    def _choose_encoding(self, visitor: Visitor, name: str) -> None:
        if name != "auto" and not encoding_named(name):
            visitor.tell(f"Type 'encoding' and then the one that your client uses: {CHOICES}.")
            return
        visitor.choose_encoding(name)
        visitor.tell(f"Your encoding is now: {name}")
        visitor.tell(f"Welcome to {self._game.world.definition.name}.", "title")

    async def _connect(
        self, visitor: Visitor, questions: _PasswordQuestions, name: str, password: str
    ) -> None:
        player = self._game.world.players.get(name.lower())
        if player is None:
            raise Refusal("Nobody has that name. To make a character, type: create NAME PASSWORD")
        verify = partial(self._verify, visitor, player)
        await (verify(password) if password else questions.ask("Password: ", verify))
        await visitor.enter(player)

    async def _create(
        self, visitor: Visitor, questions: _PasswordQuestions, name: str, password: str
    ) -> None:
        check_new_name(self._game.world, name)
        if password:
            check_new_password(password)
        else:
            visitor.tell(
                f"That name is new here. Choose a password of {SHORTEST_PASSWORD} characters or more, "
                "or just press Enter to go back."
            )
            password = await questions.ask("New password: ", partial(self._new_password, visitor))
        self._admission.count_new_account(visitor.address)
        password_hash = await self._worker.hash(password)
        name = check_new_name(self._game.world, name)  # someone may have taken it meanwhile
        self._game.sanctions.require_unbanned(visitor.address)
        player = self._game.accounts.create(name, password_hash)
        log.info("%s was created from %s", player.name, visitor.address)
        visitor.tell(f"Welcome, {player.name}. 'help' lists the commands.\n")
        await visitor.enter(player)

    async def _new_password(self, visitor: Visitor, typed: str, confirm: bool = True) -> str:
        check_new_password(password := typed.strip())
        if confirm and password != (await visitor.ask("The same password again: ", secret=True)).strip():
            raise Refusal("The two passwords differ.")
        return password

    async def _verify(self, visitor: Visitor, player: Player, password: str) -> None:
        account = self._game.accounts.of(player)
        password_hash = account.password_hash
        await self._worker.verify(visitor.address, player.key, password_hash, password)
        if account.password_hash != password_hash:
            raise Refusal("That password has just been changed.")
