"""Ignition, and the answer to why a handler does not fire."""

from collections.abc import Callable, Iterable
from itertools import islice

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError
from scripts.mogemoge.frames import execute
from scripts.mogemoge.instance import Handler
from scripts.mogemoge.limits import ATTEMPT_STEPS, FAILURE_STEPS, TOKEN_STEPS
from scripts.mogemoge.run import Run, placed
from scripts.mogemoge.search import Fresh, Search
from scripts.mogemoge.tokens import BY_AGE, Pool, Token
from scripts.mogemoge.values import Value, describe, show_quoted

_SHOWN_COMBINATIONS = 5
_SHOWN_CHARS = 40


def ignite(
    run: Run,
    pool: Pool,
    handlers: Iterable[Handler],
    *,
    fresh: Iterable[Token] | None = None,
    on_consume: Callable[[Token], None] | None = None,
    on_error: Callable[[Handler, ScriptError], None] | None = None,
) -> int:
    """Go once through `handlers`, fire each as often as it can, and return the number of firings.

    With `fresh`, only combinations that include one of those tokens are tried.

    `on_consume` hears of each token as a firing takes it out, before the body runs. The firing may yet be
    rolled back, so it should record its own changes in `run.undo`.

    With `on_error`, a guard or a body that fails is rolled back and reported, and its handler's turn ends.
    Without it the error is raised, as OutOfBudget always is, and nothing is rolled back.
    """
    run.check_not_igniting()
    ignition = _Ignition(run, pool, fresh, on_consume, on_error)
    run.igniting = True
    try:
        for handler in handlers:
            try:
                ignition.take_turn(handler)
            except ScriptError as error:
                raise placed(error, handler.place) from None
    finally:
        run.igniting = False
    return ignition.firings


class _Ignition:
    def __init__(
        self,
        run: Run,
        pool: Pool,
        fresh: Iterable[Token] | None,
        on_consume: Callable[[Token], None] | None,
        on_error: Callable[[Handler, ScriptError], None] | None,
    ) -> None:
        self.run = run
        self.pool = pool
        self.on_consume = on_consume
        self.on_error = on_error
        self.horizon = pool.next_serial
        self.firings = 0
        self.fresh: Fresh | None = None
        if fresh is not None:
            self.fresh = {}
            for token in sorted({token for token in fresh if token.pool is pool}, key=BY_AGE):
                self.fresh.setdefault(token.name, []).append(token)

    def take_turn(self, handler: Handler) -> None:
        run = self.run
        run.budget.charge(1 + len(handler.names) // 4)
        for name in handler.names:
            if name not in self.pool.shelves:
                return
        if self.fresh is not None and self.fresh.keys().isdisjoint(handler.names):
            return
        patterns = handler.rule.patterns
        # The same tokens can come round again only in another order, and only if none was consumed.
        may_repeat = len(handler.names) < len(patterns) and all(pattern.keeps for pattern in patterns)
        fired: set[frozenset[Token]] = set()
        for tokens in Search(run.budget, self.pool, handler, self.horizon, self.fresh).promising():
            if may_repeat and frozenset(tokens) in fired:
                continue
            mark = run.undo.mark()
            try:
                if not run.enter(handler.place, self.attempt, handler, tokens):
                    continue
            except ScriptError as error:
                if self.on_error is None or isinstance(error, OutOfBudget):
                    raise
                run.undo.roll_back(mark)
                self.on_error(handler, error)
                run.budget.charge(FAILURE_STEPS)
                return
            self.firings += 1
            if may_repeat:
                fired.add(frozenset(tokens))

    def attempt(self, handler: Handler, tokens: tuple[Token, ...]) -> bool:
        run = self.run
        run.budget.charge(ATTEMPT_STEPS + len(tokens))
        for token in tokens:
            if token.can_grow:
                run.touched[self.pool] = None
        frame = handler.bind(run, tokens)
        if not handler.accepts(frame):
            return False
        for token in tokens:
            if not token.alive:  # the guard disposed of it
                return False
        for position, token in enumerate(tokens):
            if not handler.rule.patterns[position].keeps:
                run.budget.charge(TOKEN_STEPS // 2)
                self.pool.remove(token)
                if self.on_consume:
                    self.on_consume(token)
        execute(handler.rule.body, frame)
        return True


def why(run: Run, pool: Pool, handler: Handler) -> list[str]:
    """Sentences for a builder on whether the handler would fire now, and if not, why not.

    Guards are run and rolled back; they print nothing and use up no chance. Raises only OutOfBudget.
    """
    mark, chance, flags = run.undo.mark(), run.random.getstate(), (run.igniting, run.muted)
    run.igniting = run.muted = True
    try:
        return _shortages(run, pool, handler) or _verdicts(run, pool, handler)
    except OutOfBudget as error:
        raise placed(error, handler.place) from None
    finally:
        run.undo.roll_back(mark)
        run.random.setstate(chance)
        run.igniting, run.muted = flags


def _shortages(run: Run, pool: Pool, handler: Handler) -> list[str]:
    lines = []
    for name in handler.names:
        tokens = pool.shelves[name].tokens if name in pool.shelves else []
        run.budget.charge(len(tokens))
        seen = sum(map(handler.sees, tokens))
        needed = sum(pattern.token == name for pattern in handler.rule.patterns)
        if not tokens:
            lines.append(f"There is no '{name}' token.")
        elif not seen:
            lines.append(f"Every '{name}' token belongs to another place.")
        elif seen < needed:
            lines.append(f"It needs {needed} '{name}' tokens, and sees only {seen}.")
    return lines


def _verdicts(run: Run, pool: Pool, handler: Handler) -> list[str]:
    def search() -> Search:
        return Search(run.budget, pool, handler, pool.next_serial, None)

    examples = list(islice(search().everything(), _SHOWN_COMBINATIONS + 1))
    lines = [f"The guard is false for {_bindings(run, handler, tokens)}." for tokens in examples]
    if len(lines) > _SHOWN_COMBINATIONS:
        lines[-1] = "It is false for all other tokens too."
    for tokens in search().promising():
        run.budget.charge(ATTEMPT_STEPS)
        try:
            if run.enter(handler.place, handler.accepts, handler.bind(run, tokens)):
                return [f"It would fire for {_bindings(run, handler, tokens)}."]
        except OutOfBudget:
            raise
        except ScriptError as error:
            return [
                f"The guard fails for {_bindings(run, handler, tokens)}.",
                error.headline(),
            ]
    return lines


def _bindings(run: Run, handler: Handler, tokens: tuple[Token, ...]) -> str:
    return ", ".join(
        f"{name} = {_glimpse(run, token.field(column))}"
        for pattern, token in zip(handler.rule.patterns, tokens, strict=True)
        for column, name in enumerate(pattern.variables)
    )


def _glimpse(run: Run, value: Value) -> str:
    try:
        text = show_quoted(run, value[:_SHOWN_CHARS] if isinstance(value, str) else value)
    except OutOfBudget:
        raise
    except ScriptError:  # a list too deep or too long to print
        return describe(value)
    return text if len(text) <= _SHOWN_CHARS else f"{text[:_SHOWN_CHARS]}..."
