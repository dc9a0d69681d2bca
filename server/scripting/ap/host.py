"""A player's avatar, as the AP machine sees and drives it."""

from collections.abc import Callable
from typing import Literal, Protocol, TypeVar

from scripts.ap import compass
from scripts.ap.confining import confined, zones_of_command
from scripts.ap.host import NotYet
from scripts.ap.machine import Machine
from scripts.ap.state import State
from scripts.ap.syntax import Basic, Program
from scripts.ap.values import as_text
from scripts.ap.words.advice import advice_on
from scripts.errors import ScriptError, quote
from scripts.mogemoge import show
from server.accounts.rates import PlayerRates
from server.actions import movement
from server.actions.routes import find_route, visited_rooms_called
from server.content.definitions import ScriptedLetter
from server.limits import commands_in
from server.scripting import limits
from server.scripting.ap.conversion import as_ap_text
from server.scripting.ap.macros import Macros
from server.scripting.ap.route_programs import LETTERS, program_for
from server.scripting.ap.senses import Senses
from server.scripting.principal import Confinement, OutsideZones, actions_within, is_within
from server.scripting.runtime import Runtime
from server.text import english
from server.text.controls import on_one_line
from server.text.matching import address_in
from server.world.entities import Player
from server.world.refusal import Refusal, Runaway, Unreachable
from server.world.transaction import finish_departures

Result = TypeVar("Result")

# What an action costs in steps, before the size of its text and of its audience.
_LINE_STEPS = 25
_COMMAND_STEPS = 100

_SECONDS_BETWEEN_TRIES = 0.5  # at a way that leads to a zone which nobody is running


class Commands(Protocol):
    """The game's commands, as far as programs may use them."""

    def perform(self, player: Player, line: str) -> None:
        """Do a command line for the player. Raises Refusal."""

    def is_move(self, player: Player, line: str) -> bool: ...


class ApHost(Senses):
    def __init__(
        self,
        runtime: Runtime,
        player: Player,
        commands: Commands,
        macros: Macros,
        rates: PlayerRates | None,
        state: State,
    ) -> None:
        super().__init__(runtime.world, player)
        self._runtime, self._commands, self.macros, self._rates = runtime, commands, macros, rates
        self.machine = Machine(self, state)
        self.last_move_at = float("-inf")
        self.credit = 0  # lines of this slice that need not wait for the command rate

    @property
    def facing(self) -> str:
        return LETTERS[self.player.facing]

    @facing.setter
    def facing(self, letter: str) -> None:
        self.player.facing = compass.NAMES[letter]

    def now(self) -> float:
        return self._world.clock.now()

    def pick(self, members: tuple[str, ...]) -> str:
        return self._runtime.run.random.choice(members)

    def address(self) -> str:
        return self.player.room.address

    def meaning(self, letter: str, argument: str) -> Program | None:
        definition = self.player.room.definition
        meaning = definition.letters.get(letter)
        if meaning is None:
            return None
        if not isinstance(meaning, ScriptedLetter):
            program, zones = (
                definition.meanings.expand(letter, argument),
                zones_of_command(self.machine.state.active),
            )
            if zones is None or not program:
                return program
            if definition.zone not in zones:
                raise ScriptError(str(OutsideZones()).removesuffix("."))
            return program if definition.behaviour.confined_to else confined(program, zones)
        if letter in "fbrlFBRLKjJ":
            self.await_pace()
        self.await_output()
        result = self._try(self._run_letter, meaning, argument)
        self._spend(argument)
        if result is False:
            return (Basic(letter, (argument,) if argument else (), standard=True),)
        return () if result is None else (Basic("s", (result,) if result else (), standard=True),)

    def can_hop(self, heading: str) -> bool:
        exit = self.player.room.exits.get(compass.NAMES[heading])
        return exit is not None and exit.passable

    def can_step(self) -> bool:
        return movement.can_step(self.player, self.player.facing)

    def hop(self, heading: str) -> None:
        self._try(self._commands.perform, self.player, compass.NAMES[heading])

    def step(self, heading: str) -> None:
        if movement.can_step(self.player, compass.NAMES[heading]):
            self._try(movement.step, self._world, self.player, compass.NAMES[heading])
        else:
            facing = self.facing
            self.hop(heading)
            self.facing = facing

    def jump(self, address: str) -> None:
        room = self._world.rooms.get(address_in(self.player.room.definition.zone, address))
        if room is None or not room.definition.landmark:
            raise ScriptError(f"{quote(address)} is not the address of a landmark")
        self._try(movement.jump, self._world, self.player, room)

    def route_to(self, room: str) -> Program:
        world, player = self._world, self.player
        self.machine.work += 20 + 2 * len(world.visits.of(player.key))
        goals = visited_rooms_called(world, player, room)
        if not goals:
            raise ScriptError(
                f"You have not been to a room called {quote(room)}", hint=self._advice("go to", room)
            )
        if goals[1:]:
            addresses = english.listed((each.address for each in goals[:8]), "or")
            raise ScriptError(f"More than one room is called {quote(room)}", hint=f"Write {addresses}.")
        route = find_route(world, player, goals[0])
        if route is None or any(each.address not in world.visits.of(player.key) for each, _ in route):
            self.machine.work += 3 * len(world.rooms)  # the search may have been through them all
        if route is None:
            raise ScriptError(f"There is no way to walk to {goals[0].label} from here")
        return program_for(route)

    def macro(self, name: str) -> str:
        try:
            return self.macros.text_of(self.player, name)
        except Refusal as refusal:
            self.machine.work += 50 * len(self.macros.of(self.player)) + 200  # for the suggestion
            raise ScriptError(str(refusal).removesuffix(".")) from None

    def perform(self, line: str) -> None:
        line = on_one_line(line)
        if self._commands.is_move(self.player, line):
            self.await_pace()
        self.machine.work += len(line) // 4
        try:
            self._try(self._commands.perform, self.player, line)
        except ScriptError as error:
            error.hint = self._advice(*line.partition(" ")[::2])
            raise
        self._spend(line)

    def await_pace(self) -> None:
        if self._rates:
            self._await_quiet()
            ready_at = self.last_move_at + float(self.machine.state.pace) / 1000
            if self.now() < ready_at:
                raise NotYet(ready_at)

    def await_output(self) -> None:
        self._await_quiet()
        if self._rates is None or self.credit > 0:
            return
        rate = self._rates.commands
        # Some of the rate is left over, so that a chatty program never locks out `ap stop`.
        if wait := rate.wait(self.now(), leaving=max(rate.burst // 10, 1)):
            raise NotYet(self.now() + wait)

    def show(self, text: str) -> None:
        self.machine.work += _LINE_STEPS + len(text) // 4
        self._world.tell(self.player, text)
        self._spend(text)

    def ask(self, question: str) -> None:
        self.show(f"{question} (yes or no)")

    def _advice(self, verb: str, rest: str) -> str:
        state = self.machine.state
        return advice_on(verb, rest, state, self.macros.of(self.player)) if state.last_step else ""

    def _await_quiet(self) -> None:
        """Raise NotYet while the program has made others see too much."""
        if self._rates and (wait := self._rates.noise.wait(self.now())):
            raise NotYet(self.now() + wait)

    def _run_letter(self, letter: ScriptedLetter, argument: str) -> str | Literal[False] | None:
        result = self._runtime.verbs.run_letter(
            self.player, letter, on_one_line(argument), on_one_line(as_text(self.machine.state.reg))
        )
        if result is None or result is False:
            return result
        return (
            as_ap_text(result) if isinstance(result, str | int | float) else show(self._runtime.run, result)
        )

    def _spend(self, text: str) -> None:
        self.credit -= commands_in(text)
        if self._rates:
            self._rates.commands.spend(self.now(), commands_in(text))

    def _try(self, action: Callable[..., Result], *args: object) -> Result:
        """Do an action, and fire its handlers before the program goes on."""
        machine, journal = self.machine, self._world.journal
        machine.work += _COMMAND_STEPS + 4 * len(self.player.room.players)
        mark, told = journal.mark(), journal.times_told
        try:
            if (zones := zones_of_command(machine.state.active)) is None:
                return journal.attempt(action, *args)
            if not is_within(self._world, zones, self.player):
                raise OutsideZones
            with (
                actions_within(self._world, zones),
                self._runtime.run.also_on_behalf_of((Confinement(zones),)),
            ):
                return journal.attempt(action, *args)
        except Unreachable:
            raise NotYet(self.now() + _SECONDS_BETWEEN_TRIES) from None
        except Refusal as refusal:
            raise ScriptError(str(refusal).removesuffix(".")) from None
        finally:
            self._settle(mark)
            if self._rates:
                self._rates.noise.spend(self.now(), journal.noise_since(told, self.player.key))

    def _settle(self, mark: int) -> None:
        """Answer the events of the action that began at `mark`. If they never end, the action fails."""
        journal, observer = self._world.journal, self._world.hooks.observer
        try:
            self.machine.work += 4 * (journal.mark() - mark) + observer.settle().steps
            if self._world.is_split:
                finish_departures(self._world)
                if self.player in self._world.leaving:
                    self.machine.end_slice()
        except Runaway as runaway:
            self.machine.work += limits.CHAIN_STEPS
            journal.roll_back(mark)
            observer.settle()
            raise ScriptError(str(runaway).removesuffix(".")) from None
