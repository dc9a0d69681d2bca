"""The state of the script code that is running now: whose it is, its budget, and its source of chance."""

from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from random import Random
from typing import Literal

from scripts.budget import Budget
from scripts.mogemoge import Host, Run
from server.scripting import limits
from server.scripting.home_meters import Meters
from server.scripting.runner import Runner
from server.world.entities import Entity, Player
from server.world.subscriptions import Subscriptions
from server.world.world import World

Purpose = Literal["loading", "command", "rule", "veto", "decided"]  # the last is a veto that has answered


_NOTHING = nullcontext()


class _Chance(Random):
    """Random numbers that keep a script from sleeping, since it may do otherwise the next time."""

    def __init__(self, seed: int | None, subscriptions: Subscriptions) -> None:
        super().__init__(seed)
        self._subscriptions = subscriptions

    def random(self) -> float:
        self._subscriptions.read_time()
        return super().random()

    def getrandbits(self, k: int, /) -> int:
        self._subscriptions.read_time()
        return super().getrandbits(k)


class Execution:
    """All the code that one command, timer or turn sets off is one *chain*, and shares one budget."""

    host: Host  # what Mogemoge's statements call; setup.py supplies it

    def __init__(self, world: World, seed: int | None) -> None:
        self._journal = world.journal
        self._random = _Chance(seed, world.subscriptions)
        self.chain: Run | None = None  # as `run`, but None until some code has run
        self.meters = Meters(world)
        self.home = ""  # the id of the home whose code is running, if it is a home's
        self.runner: Runner | None = None  # whose code is running
        self.purpose: Purpose = "rule"
        self.given_words: dict[Player, str] = {}  # what each has said, or typed after a verb, in this chain

    @property
    def run(self) -> Run:
        """The engine's record of this chain. The first use starts one."""
        if self.chain is None:
            self.chain = Run(Budget(limits.CHAIN_STEPS), self._journal, self._random, self.host)
        return self.chain

    def charge(self, steps: int) -> None:
        self.run.budget.charge(steps)

    def note_words(self, author: Entity, words: object) -> None:
        """Note the words that code is about to be given, if they are a player's."""
        if words and type(author) is Player:
            self.given_words[author] = str(words)

    def end_chain(self) -> None:
        self.chain = None
        self.given_words.clear()

    @contextmanager
    def running(self, runner: Runner, purpose: Purpose = "rule") -> Iterator[None]:
        """Count the code that runs in this block as `runner`'s."""
        before = self.runner, self.purpose
        self.runner, self.purpose = runner, purpose
        try:
            yield
        finally:
            self.runner, self.purpose = before

    def is_resting(self, home: str) -> bool:
        """Whether a home has used up its quota for now, so that no more of its code may start."""
        return home not in ("", self.home) and self.meters[home].is_resting

    def within(self, home: str, anew: bool = False) -> AbstractContextManager[None]:
        """Run this block on a home's own budget, and mark all that it tells. With "" it does nothing.

        If that home's code is running already, the block shares its budget unless `anew`.
        """
        return self._metered(home) if home and (anew or home != self.home) else _NOTHING

    @contextmanager
    def _metered(self, home: str) -> Iterator[None]:
        outer, _ = self.home, self.run  # which starts the chain, so that it is ended too
        with self.own_budget(limits.HOME_STEPS), self._journal.marking("all"):
            self.home, budget = home, self.run.budget
            try:
                yield
            finally:
                self.home = outer
                self.meters[home].spend(budget.limit - budget.left)

    @contextmanager
    def own_budget(self, steps: int = limits.CHAIN_STEPS) -> Iterator[None]:
        """Give this block a budget apart from the chain's."""
        outer, self.chain = self.chain, Run(Budget(steps), self._journal, self._random, self.host)
        try:
            yield
        finally:
            self.chain = outer
