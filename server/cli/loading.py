"""Makes the game that a server or a node runs."""

import json
from contextlib import suppress

from db.opening import locate
from db.rows import Saved
from scripts.ap.parser import parse_program, parse_stored
from scripts.ap.words.compiler import compile_words
from scripts.errors import ScriptError, Source
from server.cli.failure import Failure
from server.cli.live_editing import editor_of
from server.cli.settings import Settings
from server.content.live_folder import LiveFolder
from server.content.reading import COMPILERS
from server.game import Game
from server.reloading.missing import warn_of_missing_rooms
from server.sessions.admission import Admission
from server.sessions.live_clock import LiveClock
from server.world.share import Share


def load_game(
    folder: LiveFolder,
    saved: Saved,
    clock: LiveClock,
    settings: Settings,
    unlimited: bool,
    share: Share | None = None,
) -> tuple[Game, Admission]:
    limits = None if unlimited else settings.limits
    try:
        game = Game(
            folder.definition,
            saved,
            clock,
            limits,
            editor=editor_of(folder),
            quotas=settings.homes,
            share=share,
        )
    except json.JSONDecodeError:
        raise Failure(f"the database {locate(settings.db)} is damaged (a stored value is not JSON)") from None
    warn_of_missing_rooms(game.world)
    return game, Admission(clock.now, settings.limits, unlimited)


def show_claim_code(game: Game) -> None:
    if game.roles.claim_code:
        print(f"There is no admin yet. Log in and type: claim {game.roles.claim_code}")


def build_parsers() -> None:
    """Build the languages' parsers now. Building one at its first use would hold every player up."""
    parse_program(Source("", "f"))
    parse_stored("f")
    compile_words(Source("", "show 1"))
    for compile_ in COMPILERS.values():
        with suppress(ScriptError):
            compile_(Source("", ""))
