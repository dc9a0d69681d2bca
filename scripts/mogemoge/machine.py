"""Runs Mogemoge scripts and snippets for one owner, and keeps their handlers."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from scripts.errors import Place
from scripts.mogemoge.frames import Closure, Frame, execute
from scripts.mogemoge.instance import Instance
from scripts.mogemoge.runtime import Cell, Receiver, Run, Value, fit
from scripts.mogemoge.script import Rule, Script, Snippet
from scripts.mogemoge.tokens import Token
from scripts.mogemoge.values import call, is_true


class Machine(Instance):
    """An instance that can load scripts. It can also execute snippets without having loaded any."""

    handlers: tuple[Handler, ...] = ()  # in source order

    def load(self, run: Run, script: Script) -> None:
        """Register the script's handlers after any earlier ones, then run its top level."""
        self.register(run, script)()

    def register(self, run: Run, script: Script) -> Callable[[], object]:
        """Register the script's handlers, and return a function that runs its top level.

        This is `load` in two halves, for a host that needs to index the handlers in between. The handlers
        keep the run's present principals.
        """
        top = script.top_level
        cells = [Cell(None) for _ in range(top.locals)]
        run.undo.record(self._register, self.handlers)
        handlers = (Handler(self, rule, rule.body.capture(cells), run.principals) for rule in script.rules)
        self._register((*self.handlers, *handlers))
        run.touched[self] = None
        return lambda: run.enter(top.place, execute, top, Frame(run, self, self.receiver, cells))

    def execute(
        self, run: Run, snippet: Snippet, args: Sequence[Value] = (), receiver: Receiver | None = None
    ) -> Value:
        """Run a snippet on these globals. `args` fill its parameters, and `receiver` overrides `self`."""
        return call(run, Closure(snippet.routine, self, self.receiver, []), args, receiver)

    def roots(self) -> Iterable[object]:
        closures = (handler.closure for handler in self.handlers)
        return (*super().roots(), *closures)

    def _register(self, handlers: tuple[Handler, ...]) -> None:
        self.handlers = handlers


class Handler:
    """One `join` of a loaded script. `names` are the token names in its patterns, each once."""

    __slots__ = ("__weakref__", "closure", "instance", "names", "place", "principals", "rule")

    def __init__(
        self, instance: Instance, rule: Rule, captured: list[Cell], principals: tuple[object, ...]
    ) -> None:
        self.instance = instance
        self.principals = principals
        self.rule = rule
        self.place: Place = rule.body.place
        self.names = tuple(dict.fromkeys(pattern.token for pattern in rule.patterns))
        self.closure = Closure(rule.body, instance, instance.receiver, captured)

    def sees(self, token: Token) -> bool:
        """Whether the token is in this handler's scope."""
        scope = self.instance.scope
        return scope is None or token.scope is None or token.scope is scope

    def bind(self, run: Run, tokens: Sequence[Token]) -> Frame:
        """Make the frame for the guard and the body, given one token for each pattern."""
        values: list[Value] = []
        for position, pattern in enumerate(self.rule.patterns):
            token = tokens[position]
            values += fit([token.owner, *token.args], len(pattern.variables))
        return self.closure.frame(run, values, None)

    def accepts(self, frame: Frame) -> bool:
        """Run the guard on a frame from `bind`, and say whether it holds."""
        frame.run.budget.charge(self.rule.guard_steps)
        return self.rule.guard is None or is_true(self.rule.guard(frame))
