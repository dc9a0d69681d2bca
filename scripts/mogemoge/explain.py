"""Tells a builder whether a handler would fire, and if not, why not."""

from itertools import islice

from scripts.budget import OutOfBudget
from scripts.errors import ScriptError, placed
from scripts.mogemoge.limits import ATTEMPT_STEPS
from scripts.mogemoge.machine import Handler
from scripts.mogemoge.runtime import Run, Value
from scripts.mogemoge.token_search import TokenSearch
from scripts.mogemoge.tokens import Pool, Token
from scripts.mogemoge.values import describe, show_quoted

_SHOWN_COMBINATIONS = 5
_SHOWN_CHARS = 40


def why(run: Run, pool: Pool, handler: Handler) -> list[str]:
    """Explain in sentences whether `handler` would fire on the tokens now in `pool`.

    Guards are run and then rolled back. They print nothing and use up no random numbers. The only error
    raised is OutOfBudget.
    """
    mark, chance, flags = run.undo.mark(), run.random.getstate(), (run.igniting, run.muted)
    run.igniting = run.muted = True
    try:
        return _missing_tokens(run, pool, handler) or _guard_results(run, pool, handler)
    except OutOfBudget as error:
        raise placed(error, handler.place) from None
    finally:
        run.undo.roll_back(mark)
        run.random.setstate(chance)
        run.igniting, run.muted = flags


def _missing_tokens(run: Run, pool: Pool, handler: Handler) -> list[str]:
    """A sentence for each name of which the handler sees too few tokens."""
    lines = []
    for name in handler.names:
        tokens = pool.indexes[name].tokens if name in pool.indexes else []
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


def _guard_results(run: Run, pool: Pool, handler: Handler) -> list[str]:
    """Sentences on the first tokens that pass or break the guard, or else on some that it rejects."""

    def search() -> TokenSearch:
        return TokenSearch(run.budget, pool, handler, pool.next_serial, None)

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
        f"{name} = {_preview(run, token.field(column))}"
        for pattern, token in zip(handler.rule.patterns, tokens, strict=True)
        for column, name in enumerate(pattern.variables)
    )


def _preview(run: Run, value: Value) -> str:
    """A value as short text."""
    try:
        text = show_quoted(run, value[:_SHOWN_CHARS] if isinstance(value, str) else value)
    except OutOfBudget:
        raise
    except ScriptError:  # a list too deep or too long to print
        return describe(value)
    return text if len(text) <= _SHOWN_CHARS else f"{text[:_SHOWN_CHARS]}..."
