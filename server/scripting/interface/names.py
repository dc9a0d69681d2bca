"""What a bare name means in a script, when it is none of the script's own variables."""

from functools import partial
from typing import cast

from scripts.budget import Budget
from scripts.mogemoge import Builtin, Machine, Missing, Value
from scripts.mogemoge.frames import Frame, WaitPoint
from scripts.mogemoge.values import NUMBERS
from scripts.mogemoge.waits import WAIT, Wait
from server.scripting import limits
from server.scripting.interface.arguments import seconds_of
from server.scripting.interface.members import FUNCTIONS
from server.scripting.interface.objects import GLOBALS, EntityObject
from server.scripting.runtime import Runtime
from server.world.entities import Entity, Thing
from server.world.subscriptions import Subscriptions

PREDEFINED = ("room", WAIT, *FUNCTIONS)
HINTS = {"player": "It exists only in commands. In a join, name the owner: join *player.say(text)."}


class _WatchedMachine(Machine):
    """Wakes the scripts that have read its globals, whenever its code has run and may have changed them."""

    subscriptions: Subscriptions
    owner: Entity

    def account(self, budget: Budget, steps: int) -> None:
        if not self.subscriptions.reading:  # or a sensor that calls a method would never let its script sleep
            self.subscriptions.changed((self.owner, GLOBALS))
        super().account(budget, steps)


def new_machine(runtime: Runtime, owner: Entity) -> Machine:
    """Make the Mogemoge machine for an entity's scripts, with the world's names predefined."""
    machine = _WatchedMachine(
        runtime.proxies.of(owner), partial(predefined, runtime, owner), lambda: PREDEFINED
    )
    machine.subscriptions, machine.owner, machine.hints = runtime.world.subscriptions, owner, HINTS
    return machine


def predefined(runtime: Runtime, owner: Entity, name: str) -> Value | Missing:
    """Look a name up among the world's functions, `room`, and the members of the code's own `owner`."""
    proxies = runtime.proxies
    if member := FUNCTIONS.get(name):
        return Builtin(
            name, lambda run, args: proxies.value(member.function(runtime, None, *args)), member.arity
        )
    if name == WAIT:
        return Wait(partial(_wait, runtime))
    own = cast(EntityObject, proxies.of(owner))
    if name != "room":
        return own.member(name)
    if isinstance(owner, Thing):
        runtime.world.subscriptions.read(*own.topics())
    # A thing that has just destroyed itself may still have something to say there.
    return proxies.value(runtime.world.room_of(owner) or runtime.loader.last_room_of(owner))


def _wait(runtime: Runtime, frame: Frame, point: WaitPoint, seconds: Value) -> None:
    if type(seconds) in NUMBERS and 0 <= cast(float, seconds) < limits.SHORTEST_TIMER:
        seconds = limits.SHORTEST_TIMER  # so that wait(random(0, 3)) works
    runtime.waits.begin(frame, point, seconds_of(seconds, "the time of wait()", hint="For example: wait(2);"))
