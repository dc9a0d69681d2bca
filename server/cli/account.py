"""Lets an operator mend accounts from a shell, while no server has the database open."""

import asyncio
import logging
from argparse import Namespace
from pathlib import Path
from tempfile import TemporaryDirectory
from time import time

from db.opening import Location, locate, open_store
from db.store import DatabaseError, DatabaseInUse
from scripts.errors import quote, suggest
from server.accounts.names import check_new_name
from server.accounts.passwords import hash_password, random_password
from server.cli.failure import Failure
from server.cli.settings import read_settings
from server.content.definitions import WorldDefinition
from server.content.loading import load_world
from server.game import Game
from server.sessions.tickets import Tickets
from server.social.sanctions import network_named
from server.world.clock import VirtualClock
from server.world.entities import Player
from server.world.refusal import Refusal


def main(options: Namespace) -> int:
    try:
        print(asyncio.run(_change(locate(read_settings(options).db), options)))
    except DatabaseInUse as error:
        raise Failure(f"{error}, so nothing was changed; stop that server first") from None
    except (DatabaseError, Refusal) as error:
        raise Failure(str(error)) from None
    return 0


async def _change(database: Location, options: Namespace) -> str:
    """Make the change with the game's own code, and commit that change alone."""
    async with open_store(database, sync=True, create=False) as store:
        saved = store.load()
        # If the clock has been set back, the next server corrects for that, and must find the time as it was.
        clock = VirtualClock(max([time(), *(row.time for row in saved.clocks)]))
        logging.disable(logging.WARNING)  # that the players' rooms are missing is no news here
        try:
            game = Game(_empty_world(), saved, clock, limits=None)
        finally:
            logging.disable(logging.NOTSET)
        Tickets(game.world, game.accounts, saved.tickets)  # which follow a change of name by themselves
        game.world.journal.before_commit = lambda: None
        game.world.journal.take_changes()
        answer = _act(game, options)
        await store.commit(game.world.journal.take_changes())
    return answer


def _empty_world() -> WorldDefinition:
    """Make a world in which no script runs and every stored thing is absent, so no files are needed."""
    with TemporaryDirectory() as folder:
        (Path(folder) / "empty").mkdir()
        Path(folder, "world.toml").write_text('name = "Empty"\nstart = "empty/empty"\n')
        Path(folder, "empty", "empty.toml").write_text('name = "Empty"\ndescription = "Empty."\n')
        return load_world(Path(folder))


def _act(game: Game, options: Namespace) -> str:
    """Do what was asked, and return what to print."""
    if options.action == "list":
        return _listing(game)
    secret = ""
    if options.action == "unban":
        act = _unban(game, options.name)
    else:
        player = _player(game, options.name)
        if options.action == "admin":
            game.roles.grant(player, "admin")
            game.sanctions.lift("ban", player.key)
            game.sanctions.lift("mute", player.key)
            act = f"made {player.name} an admin"
        elif options.action == "password":
            password = random_password()
            game.accounts.of(player).password_hash = hash_password(password)
            act, secret = f"reset the password of {player.name}", f" The new one is: {password}"
        elif options.action == "rename":
            name = check_new_name(game.world, options.new_name, player)
            act = f"renamed {player.name} to {name}"
            game.accounts.rename(player, name)
        else:
            game.accounts.delete(player)
            act = f"deleted {player.name}"
    game.staff_log.record(None, act)
    return f"You {act}.{secret}"


def _listing(game: Game) -> str:
    lines = [f"{each.name}: {game.roles.of(each)}" for _, each in sorted(game.world.players.items())]
    return "\n".join([*lines, *game.sanctions.listed()]) or "There are no accounts."


def _unban(game: Game, word: str) -> str:
    network = network_named(word)
    if not game.sanctions.lift("address" if network else "ban", network or word.lower()):
        raise Refusal(f"{quote(word)} is not banned; 'interspace account list' shows the bans")
    return f"unbanned {network or word}"


def _player(game: Game, name: str) -> Player:
    if player := game.world.players.get(name.lower()):
        return player
    raise Refusal(f"nobody is called {quote(name)}. {suggest(name, game.world.players)}".rstrip())
