"""Asks the `before_` handlers about each action that is about to be done, and lets them refuse it."""

from dataclasses import replace
from typing import Any

from scripts.budget import OutOfBudget
from scripts.errors import Place, ScriptError, placed
from scripts.mogemoge import Handler, Token, ignite
from server.actions.latches import latch_of
from server.content.definitions import WorldDefinition
from server.content.event_names import BEFORE
from server.scripting.execution import Execution
from server.scripting.mogemoge.event_queue import IGNITION_STEPS, EventQueue
from server.scripting.mogemoge.listeners import Listener, Listeners
from server.scripting.mogemoge.own_tokens import handlers_not_vetoes
from server.scripting.mogemoge.tokens import Tokens
from server.scripting.mogemoge.verbs import SCRIPT_FAULT, ScriptRefusal
from server.scripting.principal import may_run
from server.world.entities import Entity, Exit, Holder, Player, Thing
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.world import World


class Vetoed(Refusal):
    """A `before_` handler has refused an action."""


class ScriptBlock(Exception):
    """A veto's `block()`. It passes through the engine, which lets no script catch it."""


class Vetoes:
    """Asks the vetoes.

    An action may be half done when it is asked about, so stopping it undoes its vetoes too. One that
    blocks is therefore run a second time, with the same random numbers, once the action has been undone.
    """

    def __init__(
        self, world: World, execution: Execution, tokens: Tokens, listeners: Listeners, events: EventQueue
    ) -> None:
        self._world, self._execution, self._tokens = world, execution, tokens
        self._listeners, self._events = listeners, events
        self._handled: set[str] = set()  # the `before_` names that any script has had a handler for
        self._running: set[Handler] = set()
        self._not_vetoes: tuple[WorldDefinition, set[Place]] | None = None
        # With the state of the random numbers. It is not in the journal, as it must outlast the undoing.
        self.blocked: dict[tuple[Handler, Entity, tuple[object, ...]], tuple[Listener, Event, Any]] = {}
        listeners.on_name = self._note_name

    def is_veto(self, handler: Handler) -> bool:
        """Whether a handler is asked about actions, rather than being for a token of the world's own."""
        definition = self._world.definition.part()  # nothing in a home has a say in this
        if set(handler.names).isdisjoint(definition.events.vetoes.values()):
            return False
        if self._not_vetoes is None or self._not_vetoes[0] is not definition:
            self._not_vetoes = definition, handlers_not_vetoes(definition)
        return handler.place not in self._not_vetoes[1]

    def _note_name(self, name: str) -> None:
        if name.startswith(BEFORE):
            if not self._handled:  # not sooner, so that a world with no vetoes pays nothing for them
                self._world.hooks.before_action.append(self._ask)
            self._handled.add(name)

    def _ask(self, action: Event) -> None:
        """Raise Vetoed if a handler refuses the action. The caller undoes all that the handlers did."""
        name = self._world.definition.events.vetoes.get(action.name)
        if name is None or name not in self._handled:
            return
        event = replace(action, name=name)
        if (listeners := self._asked(event)) and not self._execution.is_resting(event.zone.home):
            with self._execution.within(event.zone.home):
                self._ask_each(listeners, event)

    def _ask_each(self, listeners: list[Listener], event: Event) -> None:
        name = event.name
        run, last_events = self._execution.run, self._events.last_events
        is_nested, was_igniting = run.depth > 0, run.igniting
        token = self._events.post(event, is_seen_anywhere=True)
        runner, handler = listeners[0]
        run.igniting = False  # a handler's `do` is asked about too
        try:
            # A file's code has its own authority, whoever's `do` it is asked about.
            with run.on_behalf_of(()):
                run.budget.charge(IGNITION_STEPS + len(listeners))
                for runner, handler in listeners:
                    if self._world.exists(runner.owner):  # or a handler has destroyed it
                        self._try((runner, handler), event, token)
                    if not token.alive:
                        break
            last_events[event.room or event.zone, name] = event, None if token.alive else handler
        except (ScriptBlock, ScriptRefusal) as refusal:
            last_events[event.room or event.zone, name] = event, None
            self._events.last_refusals[handler] = (
                "block()" if isinstance(refusal, ScriptBlock) else str(refusal)
            )
            raise Vetoed(str(refusal)) from None
        except OutOfBudget as error:
            if is_nested:
                raise
            # The other handlers cannot be asked, and spending the budget must be no way past them.
            self._events.report((runner, handler), placed(error, handler.place))
            raise Vetoed(SCRIPT_FAULT) from None
        finally:
            run.igniting = was_igniting
            token.pool.remove(token)

    def _asked(self, event: Event) -> list[Listener]:
        """List the handlers in the action's room and zone, and those of the doer and of what it carries."""
        doer, room_of = event.doer, self._world.room_of
        # These go with the doer. The index may not yet have followed a move that it has just made.
        own = {doer, *doer.all_things()} if isinstance(doer, Holder) else {doer}
        return [
            (runner, handler)
            for runner, handler in self._listeners.for_event(event, own)
            if (runner.owner in own or runner.owner is event.zone or room_of(runner.owner) is event.room)
            and handler not in self._running  # a handler is not asked about its own `do`
            and self.is_veto(handler)
            and may_run(self._world, handler.principals, runner.owner)
        ]

    def _try(self, listener: Listener, event: Event, token: Token) -> None:
        """Give one handler its turn. If it fails, it is undone and reported, and has no objection."""
        (runner, handler), journal, run = listener, self._world.journal, self._execution.run
        mark, before = journal.mark(), self._standing(event)
        chance = run.random.getstate()
        self._running.add(handler)
        try:
            with self._execution.running(runner, "veto"):
                self._fire(handler, token)
            if self._standing(event) != before:
                action = event.name.removeprefix(BEFORE)
                message = "this handler moved or changed something that the action is about"
                raise ScriptError(message, handler.place, f"Do that afterwards, in a handler of '{action}'.")
        except ScriptBlock:
            self.blocked[handler, event.doer, event.args] = listener, event, chance
            raise
        except OutOfBudget:
            raise
        except ScriptError as error:
            journal.roll_back(mark)
            self._events.report(listener, error)
        finally:
            self._running.remove(handler)

    def finish_blocked(self) -> None:
        """Run the vetoes that have blocked an action, this time to their ends and for good."""
        world, run = self._world, self._execution.run
        while self.blocked:
            listener, event, chance = self.blocked.pop(next(iter(self.blocked)))
            (runner, handler), mark = listener, world.journal.mark()
            parties = (each for each in (runner.owner, event.doer, *event.args) if isinstance(each, Entity))
            is_gone = not all(map(world.exists, parties))  # such as a pile of coins
            if is_gone or self._execution.is_resting(runner.owner.home):
                if isinstance(event.doer, Player):
                    world.tell(event.doer, "You can't do that.", "problem")
                continue
            token = self._events.post(event, is_seen_anywhere=True)
            run.random.setstate(chance)
            self._running.add(handler)
            try:
                with self._execution.within(runner.owner.home), self._execution.running(runner, "decided"):
                    self._fire(handler, token)
            except ScriptError as error:
                world.journal.roll_back(mark)
                self._events.report(listener, placed(error, handler.place))
            finally:
                self._running.remove(handler)
                token.pool.remove(token)

    def _fire(self, handler: Handler, token: Token) -> None:
        ignite(self._execution.run, token.pool, (handler,), fresh=(token,), on_consume=self._tokens.consumed)

    def _standing(self, event: Event) -> list[object]:
        """Note what the action has already checked: where each party is, and the state of any latch."""
        parties = (event.doer, *event.args)
        return [
            *(self._world.room_of(each) for each in parties if isinstance(each, Entity)),
            *(each in self._world.departures for each in parties if isinstance(each, Player)),
            *(each.holder for each in parties if isinstance(each, Thing)),
            *(latch_of(each) for each in parties if isinstance(each, Thing | Exit)),
        ]
