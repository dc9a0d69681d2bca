"""A slow, simple ignition, against which the indexed one is tested and measured.

It follows the paper: for each pattern, look at every token of the pool.
"""

from collections.abc import Callable, Collection, Iterable, Iterator

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError
from scripts.mogemoge import Handler, Pool, Run, Token
from scripts.mogemoge.frames import execute


def reference_ignite(
    run: Run,
    pool: Pool,
    handlers: Iterable[Handler],
    *,
    fresh: Collection[Token] | None = None,
    on_error: Callable[[Handler, ScriptError], None] | None = None,
) -> int:
    tokens = list(pool)
    firings = 0
    run.igniting = True
    try:
        for handler in handlers:
            fired: set[frozenset[Token]] = set()
            for chosen in _combinations(handler, tokens, ()):
                if frozenset(chosen) in fired or (fresh is not None and not any(t in fresh for t in chosen)):
                    continue
                mark = run.undo.mark()
                try:
                    if _fire(run, pool, handler, chosen):
                        fired.add(frozenset(chosen))
                except ScriptError as error:
                    if on_error is None or isinstance(error, OutOfBudget):
                        raise
                    run.undo.roll_back(mark)
                    on_error(handler, error)
                    break
            firings += len(fired)
    finally:
        run.igniting = False
    return firings


def _combinations(
    handler: Handler, tokens: list[Token], chosen: tuple[Token, ...]
) -> Iterator[tuple[Token, ...]]:
    patterns = handler.rule.patterns
    name = patterns[len(chosen)].token
    for token in tokens:
        if token.name == name and token.alive and token not in chosen and handler.sees(token):
            if len(chosen) + 1 == len(patterns):
                yield (*chosen, token)
            else:
                yield from _combinations(handler, tokens, (*chosen, token))
            for earlier in chosen:
                if not earlier.alive:
                    return


def _fire(run: Run, pool: Pool, handler: Handler, chosen: tuple[Token, ...]) -> bool:
    frame = handler.bind(run, chosen)
    if not handler.accepts(frame) or not all(token.alive for token in chosen):
        return False
    for pattern, token in zip(handler.rule.patterns, chosen, strict=True):
        if not pattern.keeps:
            pool.remove(token)
    execute(handler.rule.body, frame)
    return True
