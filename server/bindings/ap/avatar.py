"""A player's body, as an AP machine sees and drives it."""

from collections.abc import Callable
from decimal import Decimal
from typing import Any, Protocol

from scripts.ap import compass
from scripts.ap.host import NotYet
from scripts.ap.machine import Machine
from scripts.ap.state import State
from scripts.ap.syntax import Program
from scripts.ap.values import Value, from_number
from scripts.errors import ScriptError, quote
from server.bindings.ap.paths import LETTERS
from server.limits import commands_in
from server.world import movement
from server.world.messages import Refusal
from server.world.model import Player
from server.world.world import World

# What a deed costs in steps, before the size of its text and of its audience.
_LINE_STEPS = 25
_COMMAND_STEPS = 100


class Commands(Protocol):
    """The game's commands, as far as programs may use them."""

    def perform(self, player: Player, line: str) -> None:
        """Raises Refusal."""

    def is_move(self, player: Player, line: str) -> bool: ...


class Avatar:
    def __init__(self, world: World, player: Player, commands: Commands, state: State) -> None:
        self._world = world
        self._player = player
        self._commands = commands
        self.machine = Machine(self, state)
        self.last_move_at = float("-inf")
        self.answering = False  # this slice is the answer to a typed command

    @property
    def facing(self) -> str:
        return LETTERS[self._player.facing]

    @facing.setter
    def facing(self, letter: str) -> None:
        movement.turn(self._world, self._player, compass.NAMES[letter])

    def now(self) -> float:
        return self._world.clock.now()

    def address(self) -> str:
        return self._player.room.address

    def room_variable(self, name: str) -> Value | None:
        value = None if name.startswith("_") else self._player.room.plan.vars.get(name)
        if isinstance(value, list):
            return tuple(dict.fromkeys(filter(None, map(_as_text, value))))
        return None if value is None else _as_text(value)

    def meaning(self, letter: str, argument: str) -> Program | None:
        plan = self._player.room.plan
        return plan.meanings.expand(letter, argument) if letter in plan.letters else None

    def can_hop(self, heading: str) -> bool:
        exit = self._player.room.exits.get(compass.NAMES[heading])
        return exit is not None and exit.passable

    def can_step(self) -> bool:
        return movement.can_step(self._player, self._player.facing)

    def hop(self, heading: str) -> None:
        self._try(self._commands.perform, self._player, compass.NAMES[heading])

    def step(self, heading: str) -> None:
        if movement.can_step(self._player, compass.NAMES[heading]):
            self._try(movement.step, self._world, self._player, compass.NAMES[heading])
        else:
            facing = self.facing
            self.hop(heading)
            self.facing = facing

    def jump(self, address: str) -> None:
        here = self._player.room
        room = self._world.rooms.get((address if "/" in address else f"{here.plan.zone}/{address}").lower())
        if room is None or not room.plan.landmark:
            raise ScriptError(f"{quote(address)} is not the address of a landmark")
        self._try(movement.jump, self._world, self._player, room)

    def perform(self, line: str) -> None:
        if self._commands.is_move(self._player, line):
            self.await_pace()
        self.machine.work += len(line) // 4
        self._try(self._commands.perform, self._player, line)
        self._spend(line)

    def await_pace(self) -> None:
        if self._player.rate is not None:
            ready_at = self.last_move_at + float(self.machine.state.pace) / 1000
            if self.now() < ready_at:
                raise NotYet(ready_at)

    def await_output(self) -> None:
        # A typed move's events must not be left waiting for the next move to interrupt. They borrow
        # instead, and the player's next commands pay.
        rate = self._player.rate
        if rate is None or self.answering:
            return
        # Some of the rate is left over, so that a chatty program never locks out `ap stop`.
        if wait := rate.wait(self.now(), leaving=rate.burst // 10):
            raise NotYet(self.now() + wait)

    def show(self, text: str) -> None:
        self.machine.work += _LINE_STEPS + len(text) // 4
        self._world.tell(self._player, text)
        self._spend(text)

    def ask(self, question: str) -> None:
        self.show(f"{question} (yes or no)")

    def _spend(self, text: str) -> None:
        if self._player.rate is not None:
            self._player.rate.spend(self.now(), commands_in(text))

    def _try(self, deed: Callable[..., None], *args: object) -> None:
        self.machine.work += _COMMAND_STEPS + 4 * len(self._player.room.players)
        journal = self._world.journal
        mark = journal.mark()
        try:
            journal.attempt(deed, *args)
        except Refusal as refusal:
            raise ScriptError(str(refusal).removesuffix(".")) from None
        self.machine.work += 4 * (journal.mark() - mark)


def _as_text(value: Any) -> str:
    if isinstance(value, bool):
        return "true" if value else "false"
    return value if isinstance(value, str) else from_number(Decimal(str(value)))
