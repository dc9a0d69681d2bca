"""Runs the commands and AP letters that a world's files define in Mogemoge."""

from collections.abc import Iterable, Sequence

from scripts.errors import ScriptError
from scripts.mogemoge import Snippet, Value
from server.content.definitions import ScriptedLetter, Verb
from server.scripting.execution import Execution
from server.scripting.mogemoge.loader import Loader
from server.scripting.mogemoge.proxies import Proxies
from server.scripting.mogemoge.verb_objects import RestOfLine
from server.scripting.principal import behaviour_with, may_run, principals_of
from server.scripting.reports import Reports
from server.text.matching import Named
from server.world.entities import Actor, Entity, Player
from server.world.refusal import Refusal
from server.world.world import World

SCRIPT_FAULT = "That did not work: a script here has a fault, which has been reported."
_HOME_IS_RESTING = "This home's scripts have done all that they may for a moment. Try again."
_HOME_IS_FULL = "This home's scripts have stored too much. They run again after its owner's 'home reset'."


class ScriptRefusal(Exception):
    """A script's `refuse(text)`. It passes through the engine, which lets no script catch it."""


class Verbs:
    def __init__(
        self, world: World, execution: Execution, reports: Reports, proxies: Proxies, loader: Loader
    ) -> None:
        self._world, self._execution, self._reports = world, execution, reports
        self._proxies, self._loader = proxies, loader
        self._of_things: set[str] = set()  # so that most lines need not look at every thing in the room

    def update(self) -> None:
        """Catch up with the world's definition."""
        things = self._world.definition.things.values()
        self._of_things = {verb for thing in things for verb in thing.behaviour.verbs}

    def near(self, actor: Actor) -> set[str]:
        """Return the verbs that the actor's things, the room, its things and the zone define.

        Code for a hidden exit is left out, so that no hint gives the exit away.
        """
        hidden = {name for name, exit in actor.room.exits.items() if exit.definition.is_hidden}
        verbs = {verb for owner in owners_near(actor) for verb in owner.behaviour.verbs if " " not in verb}
        return verbs - hidden

    def needs_object(self, actor: Actor, word: str) -> bool:
        """Whether a verb has code here, and all of it is for some object, as in `pull lever`."""
        verbs = [verb for owner in owners_near(actor) for verb in owner.behaviour.verbs.get(word, ())]
        return bool(verbs) and all(verb.object for verb in verbs)

    def might_handle(self, actor: Actor, names: Sequence[str]) -> bool:
        """Whether `run` could find any code to try. It is quick, and may say yes when there is none."""
        own, shared = actor.room.definition.behaviour.verbs, actor.room.zone.definition.behaviour.verbs
        if not (own or shared):
            return not self._of_things.isdisjoint(names)
        return not (
            self._of_things.isdisjoint(names)
            and own.keys().isdisjoint(names)
            and shared.keys().isdisjoint(names)
        )

    def run(self, actor: Actor, names: Sequence[str], args: str, meant: Sequence[Named] = ()) -> bool:
        """Try each nearby handler of a verb, which has any of those names. False if every one passes.

        `meant` is what a pronoun in `args` stands for.
        """
        room, rest = actor.room, None
        near = (room, room.zone) if self._of_things.isdisjoint(names) else owners_near(actor)
        for owner in near:
            for verb in handlers_of(owner, names) if owner.behaviour.verbs else ():
                if verb.object:
                    rest = rest or RestOfLine(self._world, actor, args, meant)
                    if not rest.names(verb.object, owner):
                        continue
                if self._world.zone_of(owner):  # or an earlier handler has destroyed it
                    passed = self._execute(owner, verb.code, actor, args) is False
                    if not passed or self._world.has_left(actor, room):
                        return True
        return False

    def run_letter(self, player: Player, letter: ScriptedLetter, argument: str, reg: str) -> Value:
        owner = player.room.zone if letter.of_zone else player.room
        return self._execute(owner, letter.code, player, argument, reg)

    def _execute(self, owner: Entity, code: Snippet, actor: Actor, *args: Value) -> Value:
        """Run a handler. Raises Refusal if it refuses or fails, and the caller then rolls back."""
        principals = principals_of(behaviour_with(self._world, owner, code.routine))
        if not may_run(self._world, principals, owner):
            return False
        execution = self._execution
        if execution.is_resting(owner.home):
            raise Refusal(_HOME_IS_FULL if execution.meters[owner.home].is_full else _HOME_IS_RESTING)
        runner, is_nested = self._loader.runner_of(owner), execution.run.depth > 0
        if not is_nested:
            execution.note_words(actor, args[0])
        try:
            with (
                execution.within(owner.home),
                execution.running(runner, "command"),
                (run := execution.run).also_on_behalf_of(principals),
            ):
                return runner.machine.execute(
                    run, code, [self._proxies.of(actor), self._proxies.of(actor.room), *args]
                )
        except ScriptRefusal as refusal:
            raise Refusal(str(refusal)) from None
        except ScriptError as error:
            if is_nested:  # so that the script whose `do` led here fails too, and a spent budget stays spent
                raise
            self._reports.failed(owner, error)
            raise Refusal(SCRIPT_FAULT) from None


def handlers_of(owner: Entity, names: Sequence[str]) -> list[Verb]:
    """List an owner's code for a verb, in turn order. Code for the first name hides its like for a later."""
    verbs = owner.behaviour.verbs
    found = {(verb.is_of_world, verb.object): verb for name in names[::-1] for verb in verbs.get(name, ())}
    return sorted(found.values(), key=Verb.turn) if len(found) > 1 else list(found.values())


def owners_near(actor: Actor) -> Iterable[Entity]:
    """List whose verbs an actor can use, in the order in which their handlers are tried."""
    room = actor.room
    return (*actor.things, *sorted(room.things, key=lambda thing: thing.definition.is_npc), room, room.zone)
