"""Logging in and changing a password. No message here repeats what was typed: it may be a password."""

import logging
import re
from typing import TYPE_CHECKING

from server.commands.table import first_word
from server.world.entities import Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.net.session import Session

log = logging.getLogger(__name__)

SHORTEST_PASSWORD = 8
LONGEST_PASSWORD = 256

_NAME = re.compile(r"[A-Za-z][A-Za-z0-9]{1,19}")
_COMMAND_WORDS = {"connect", "create", "quit", "help", "who", "look", "yes", "no"}
_RESERVED = _COMMAND_WORDS | {
    "all",
    "everything",
    "me",
    "my",
    "myself",
    "self",
    "you",
    "here",
    "the",
    "an",
    "to",
}
_HOW = """Type your name, or the name that you would like.
In one line: connect NAME PASSWORD, or create NAME PASSWORD."""


async def log_in(session: "Session") -> None:
    session.tell(f"Welcome to {session.game.world.definition.name}.", "title")
    session.tell(_HOW)
    while session.player is None:
        word, rest = first_word((await session.ask("Name: ")).strip())
        name, password = first_word(rest)
        try:
            match word.lower():
                case "quit":
                    return session.quit("Goodbye.")
                case "connect" if name:
                    await _connect(session, name, password)
                case "create" if name:
                    await _create(session, name, password)
                case key if rest or key in _COMMAND_WORDS:
                    session.tell(_HOW)
                case key if key in session.game.world.players:
                    await _connect(session, word, "")
                case key if key:
                    await _create(session, word, "")
        except Refusal as refusal:
            # Or the next try at a password would be typed as a name, for all to see.
            again = " Start again with your name." if not rest and _NAME.fullmatch(word) else ""
            session.tell(f"{refusal}{again}", "problem")
    return None


async def change_password(session: "Session", words: str) -> None:
    player = session.player
    assert player is not None
    old, new = first_word(words)
    try:
        if old and (not new or " " in new):
            raise Refusal("Type 'password' by itself, and you will be asked for the old one and the new.")
        await _verify(session, player, old or await session.ask("Old password: ", secret=True))
        new_hash = await session.gate.hash(await _new_password(session, new))
    except Refusal as refusal:
        session.tell(f"{refusal} Your password has not been changed.", "problem")
    else:
        session.game.set_password(player, new_hash)
        session.renew_ticket()
        log.info("%s changed their password", player.name)
        session.tell("Your password has been changed.")


async def _connect(session: "Session", name: str, password: str) -> None:
    player = session.game.world.players.get(name.lower())
    if player is None:
        raise Refusal("Nobody has that name. To make a character, type: create NAME PASSWORD")
    await _verify(session, player, password or await session.ask("Password: ", secret=True))
    await session.enter(player)


async def _create(session: "Session", name: str, password: str) -> None:
    _check_name(session, name)
    if not password:
        session.tell(
            f"That name is new here. Choose a password of {SHORTEST_PASSWORD} characters or more, "
            "or just press Enter to go back."
        )
    password = await _new_password(session, password)
    session.gate.count_new_account(session.address)
    password_hash = await session.gate.hash(password)
    _check_name(session, name)  # someone may have taken it meanwhile
    player = session.game.create_player(name[0].upper() + name[1:], password_hash)
    log.info("%s was created from %s", player.name, session.address)
    session.tell(f"Welcome, {player.name}. 'help' lists the commands.\n")
    await session.enter(player)


def _check_name(session: "Session", name: str) -> None:
    if not _NAME.fullmatch(name):
        raise Refusal("A name is 2 to 20 letters (A to Z) and digits, and starts with a letter.")
    if name.lower() in _RESERVED:
        raise Refusal("That word has a meaning in commands, so it can't be a name.")
    if name.lower() in session.game.world.players:
        raise Refusal("That name is taken. If it is yours, type: connect NAME PASSWORD")


async def _new_password(session: "Session", given: str) -> str:
    password = given or (await session.ask("New password: ", secret=True)).strip()
    if not password:
        raise Refusal("No password was given.")
    if not SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD:
        raise Refusal(f"A password is {SHORTEST_PASSWORD} to {LONGEST_PASSWORD} characters long.")
    if not given and password != (await session.ask("The same password again: ", secret=True)).strip():
        raise Refusal("The two passwords differ.")
    return password


async def _verify(session: "Session", player: Player, password: str) -> None:
    password_hash = player.account.password_hash
    # Normalising thousands of accents takes quadratic time, and what is too long is wrong anyway.
    await session.gate.verify(
        session.address, player.key, password_hash, password.strip()[: LONGEST_PASSWORD + 1]
    )
    if player.account.password_hash != password_hash:
        raise Refusal("That password has just been changed.")
