"""Finds the combinations of tokens that a handler should try.

It uses indexes to skip hopeless ones, but gives the rest in the same order as a linear search would.
"""

from bisect import bisect_right
from collections.abc import Callable, Hashable, Iterator, Sequence

from scripts.budget import Budget
from scripts.mogemoge.guard_analysis import Comparison, Field, Links, Term
from scripts.mogemoge.limits import SEARCH_STEPS
from scripts.mogemoge.machine import Handler
from scripts.mogemoge.tokens import BY_AGE, LIST_KEY, Column, Pool, Token, index_key
from scripts.mogemoge.values import NUMBERS

Fresh = dict[str, list[Token]]  # by name, oldest first

# Gives a list of tokens, oldest first, as it is now. It is asked again after every firing.
Candidates = Callable[[], Sequence[Token]]


class TokenSearch:
    """The search for one handler in one ignition.

    The pool must hold a token of each name in the handler's patterns, and may change between combinations.
    Tokens with a serial of `horizon` or more were thrown too late, and are ignored. With `fresh`, every
    combination includes one of those tokens.
    """

    def __init__(
        self, budget: Budget, pool: Pool, handler: Handler, horizon: int, fresh: Fresh | None
    ) -> None:
        patterns = handler.rule.patterns
        budget.charge(SEARCH_STEPS + len(patterns))
        self._budget = budget
        self._handler = handler
        self._horizon = horizon
        self._indexes = [pool.indexes[pattern.token] for pattern in patterns]
        self._fresh = [fresh.get(pattern.token, []) for pattern in patterns] if fresh is not None else None
        self._links: Links = ((),) * len(patterns)
        self._chosen: list[Token] = []

    def everything(self) -> Iterator[tuple[Token, ...]]:
        """Every combination, whatever the guard."""
        return self._extend(self._fresh is not None)

    def promising(self) -> Iterator[tuple[Token, ...]]:
        """The combinations, without those that the indexes show the guard would simply reject."""
        for comparison in self._handler.rule.comparisons:
            self._budget.charge(3)
            if comparison.operator == "==":
                self._links = comparison.links
            if self._may_fail(comparison):
                break
        return self.everything()

    def _may_fail(self, comparison: Comparison) -> bool:
        """Whether this comparison could raise an error, which skipping a combination would hide."""
        terms = comparison.left, comparison.right
        if comparison.operator in ("==", "!="):  # only between two lists, which may be too deep
            return all(isinstance(term, Field) and LIST_KEY in self._column(*term).buckets for term in terms)
        return not all(map(self._is_number, terms))

    def _is_number(self, term: Term) -> bool:
        return not self._column(*term).non_numbers if isinstance(term, Field) else type(term.value) in NUMBERS

    def _column(self, pattern: int, column: int) -> Column:
        return self._indexes[pattern].column(column, self._budget)

    def _extend(self, needs_fresh: bool) -> Iterator[tuple[Token, ...]]:
        """Fill the next pattern in every way, until a token chosen for an earlier one leaves the pool."""
        chosen, position = self._chosen, len(self._chosen)
        is_last = position == len(self._indexes) - 1
        candidates = self._candidates(position)
        # Without this, a pattern that nothing fits would be found out once for each choice before it.
        for later in range(position + 1, len(self._indexes)):
            if not self._candidates(later)():
                return
        if needs_fresh:
            candidates = self._narrow_to_fresh(position, candidates)
        for token in self._walk(candidates):
            self._budget.charge(2 + position)
            if not token.alive or token in chosen or not self._handler.sees(token):
                continue
            still_needs_fresh = needs_fresh and not self._is_fresh(position, token)
            chosen.append(token)
            if not is_last:
                yield from self._extend(still_needs_fresh)
            elif not still_needs_fresh:
                yield tuple(chosen)
            chosen.pop()
            for earlier in chosen:
                if not earlier.alive:
                    return
            if needs_fresh and not self._has_fresh_from(position):
                return

    def _walk(self, candidates: Candidates) -> Iterator[Token]:
        """Go through the candidates oldest first, keeping our place while firings change the list."""
        tokens, at = candidates(), 0
        while at < len(tokens) and (token := tokens[at]).serial < self._horizon:
            yield token
            tokens = candidates()
            if at < len(tokens) and tokens[at] is token:
                at += 1
            elif not tokens or tokens[0].serial > token.serial:
                at = 0
            else:
                at = bisect_right(tokens, token.serial, key=BY_AGE)

    def _candidates(self, position: int) -> Candidates:
        """The shortest list that has every token that could fill a pattern, given those chosen so far."""
        self._budget.charge(3 + 2 * len(self._links[position]))
        index = self._indexes[position]
        best: tuple[dict[Hashable, list[Token]], Hashable] | None = None
        fewest = len(index.tokens)
        for column, other in self._links[position]:
            if not isinstance(other, Field):
                key = index_key(other.value)
            elif other.pattern < len(self._chosen):
                key = index_key(self._chosen[other.pattern].field(other.column))
            else:
                continue
            buckets = self._column(position, column).buckets
            if (size := len(buckets.get(key, ()))) < fewest:
                best, fewest = (buckets, key), size
        if best is None:
            return lambda: index.tokens
        buckets, key = best
        return lambda: buckets.get(key, ())

    def _is_fresh(self, position: int, token: Token) -> bool:
        assert self._fresh is not None
        fresh = self._fresh[position]
        at = bisect_right(fresh, token.serial, key=BY_AGE)
        return at > 0 and fresh[at - 1] is token

    def _has_fresh_from(self, position: int) -> bool:
        """Whether a fresh token is left for this pattern or a later one."""
        assert self._fresh is not None
        self._budget.charge(1)
        for fresh in self._fresh[position:]:
            # Youngest first, since the oldest are the first to be consumed.
            for token in reversed(fresh):
                if token.alive:
                    return True
                self._budget.charge(1)
        return False

    def _narrow_to_fresh(self, position: int, candidates: Candidates) -> Candidates:
        """Keep the tokens that are fresh, or that the guard ties to a fresh token of a later pattern."""
        assert self._fresh is not None
        links, size = self._links[position], len(candidates())
        groups: list[Sequence[Token]] = [self._fresh[position]]
        for later in range(position + 1, len(self._indexes)):
            if not (fresh := self._fresh[later]):
                continue
            self._budget.charge(1 + len(links))
            ties = (
                (own, other) for own, other in links if isinstance(other, Field) and other.pattern == later
            )
            tie = next(ties, None)
            if tie is None or len(fresh) >= size:
                return candidates
            self._budget.charge(len(fresh))
            buckets = self._column(position, tie[0]).buckets
            groups += [buckets.get(index_key(token.field(tie[1].column)), ()) for token in fresh]
        total = sum(map(len, groups))
        if total >= size:
            return candidates
        self._budget.charge(3 + total)
        narrowed = sorted({token for group in groups for token in group}, key=BY_AGE)
        return lambda: narrowed
