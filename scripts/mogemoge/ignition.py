"""Fires the handlers whose patterns match tokens in the pool. One such pass is called an ignition."""

from collections.abc import Callable, Iterable

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, placed
from scripts.mogemoge.frames import execute
from scripts.mogemoge.limits import ATTEMPT_STEPS, FAILURE_STEPS, TOKEN_STEPS
from scripts.mogemoge.machine import Handler
from scripts.mogemoge.runtime import Run
from scripts.mogemoge.token_search import Fresh, TokenSearch
from scripts.mogemoge.tokens import BY_AGE, Pool, Token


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

    `on_consume` is called for each token that a firing takes out, before the body runs. The firing may yet be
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
                if handler.principals:
                    with run.also_on_behalf_of(handler.principals):
                        ignition.take_turn(handler)
                else:
                    ignition.take_turn(handler)
            except ScriptError as error:
                raise placed(error, handler.place) from None
    finally:
        run.igniting = False
    return ignition.firings


class _Ignition:
    """One ignition in progress. Tokens that are thrown during it wait for the next."""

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
        """Fire one handler for each combination of tokens that passes its guard."""
        run = self.run
        run.budget.charge(1 + len(handler.names) // 4)
        for name in handler.names:
            if name not in self.pool.indexes:
                return
        if self.fresh is not None and self.fresh.keys().isdisjoint(handler.names):
            return
        patterns = handler.rule.patterns
        # The same tokens can come round again only in another order, and only if none was consumed.
        may_repeat = len(handler.names) < len(patterns) and all(pattern.keeps for pattern in patterns)
        fired: set[frozenset[Token]] = set()
        for tokens in TokenSearch(run.budget, self.pool, handler, self.horizon, self.fresh).promising():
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
        """If the guard accepts these tokens, consume them and run the body. True if it fired."""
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
