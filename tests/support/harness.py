"""A game in this process, on a virtual clock, that can be restarted from a real database."""

import re
import textwrap
from functools import cache

from db.rows import Saved
from db.seeding import seed
from db.sqlite_file import open_database
from server.cli.live_editing import editor_of
from server.cli.settings import SHIPPED_WORLD
from server.commands.standard import STANDARD_COMMANDS
from server.content.live_folder import LiveFolder
from server.game import Game
from server.text.colours import without_colour
from server.world.clock import VirtualClock
from tests.support.worlds import write

COMMANDS = {word: each for each in STANDARD_COMMANDS for word in (each.name, *each.aliases)}

_load_once = cache(LiveFolder)


def _load(rooms):
    """The shipped world is large and no test edits it, so all games share one definition of it."""
    return _load_once(rooms) if rooms == SHIPPED_WORLD else LiveFolder(rooms)


class Harness:
    def __init__(self, folder, files=None, rooms=None, limits=None, quotas=None):
        self.folder, self.limits, self.quotas = folder, limits, quotas
        self.rooms = rooms or write(folder / "rooms", files)
        self.live_folder = _load(self.rooms)
        self.clock = VirtualClock(1_000_000.0)
        self.game = self._start(Saved())
        self.changes = []
        self.actors = {}  # the latest for each player, by key

    def _start(self, saved):
        folder = self.live_folder
        return Game(
            folder.definition,
            saved,
            self.clock,
            self.limits,
            seed=0,
            editor=editor_of(folder),
            quotas=self.quotas,
        )

    @property
    def world(self):
        return self.game.world

    def join(self, name="Ann", role=None):
        """Log in, making the character if need be. What the login showed is in `greeting`."""
        self.commit()
        actor = Client(self, self.world.players.get(name.lower()) or self.game.accounts.create(name, ""))
        if role:
            self.game.accounts.of(actor.player).role = role
        self.actors[actor.player.key] = actor
        self.game.log_in(actor.player, actor)
        actor.greeting = actor.heard()
        return actor

    def commit(self):
        changes, output = self.world.journal.take_changes(), self.world.journal.take_output()
        self.changes += changes
        for keys, messages in output:
            for key in keys:
                self.actors[key].unread += [
                    without_colour(text) for text, style in messages if style != "alt"
                ]
        return changes

    def wait(self, seconds):
        self.clock.advance(seconds)
        self.commit()

    def crash(self, files=None, down_for=0.0):
        """Nobody logs out: only what was committed survives. `files` are edited meanwhile."""
        path = self.folder / "game.db"
        seed(path, self.changes)
        self.changes = []
        self.clock = VirtualClock(self.clock.now() + down_for)
        self.live_folder = _load(write(self.rooms, files or {}))
        with open_database(path) as saved:
            self.game = self._start(saved)

    def edit(self, files):
        """Save files while the game runs."""
        write(self.rooms, files)
        names = self.live_folder.refresh({str(self.rooms / name) for name in files})
        self.game.reloader.take(self.live_folder.definition, names, self.live_folder.faults)
        self.wait(0)


class Client:
    width, address = 80, "192.0.2.1"

    def __init__(self, harness, player):
        self.harness, self.player, self.unread = harness, player, []

    @property
    def room(self):
        return self.player.room.address.partition("/")[2]

    def quit(self, farewell):
        self.unread.append(farewell)

    def finish_later(self, prepare, finish):
        finish(prepare())

    def show_more(self):
        return False

    def leave(self):
        self.harness.game.log_out(self.player, self)
        self.harness.commit()

    def heard(self):
        self.harness.commit()
        text, self.unread = "\n".join(self.unread), []
        return text

    def type(self, *lines, wait=0.0):
        """The answer to the last line."""
        for line in lines:
            self.heard()
            self.harness.game.execute(self.player, line)
            self.harness.wait(wait)
        return self.heard()

    def shown(self, program, wait=2.0):
        """The lines of the form `name = value` that a program prints."""
        return re.findall(r"(?m)^\S+ = .*", self.type(f"ap {program}", wait=wait))

    def play(self, transcript, wait=0.0):
        """`> line` is typed, and what follows is its whole answer. `...` stands for any text.

        `Bob> line` is typed by Bob, who logs in if need be.
        """
        pieces = re.split(r"(?m)^(\w*)> ", textwrap.dedent(transcript))[1:]
        assert pieces
        for name, exchange in zip(pieces[::2], pieces[1::2], strict=True):
            line, _, expected = exchange.partition("\n")
            other = self.harness.world.online.get(name.lower())
            actor = self.harness.actors[other.key] if other else self.harness.join(name) if name else self
            answer = actor.type(line, wait=wait)
            pattern = ".*".join(re.escape(" ".join(part.split())) for part in expected.split("..."))
            assert re.fullmatch(pattern, " ".join(answer.split())), f"> {line}\n{answer}"
