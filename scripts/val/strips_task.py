"""A STRIPS task: every step is listed, facts and actions are numbers, and a state is a set of bits."""

from collections.abc import Callable, Iterable

from scripts.val.pausable import Meter, Pausable
from scripts.val.steps import Step

GOAL = 0  # each way to meet the goal is an action that adds this fact
TRUE = 1  # holds in every state, and is the need of an action that has no other

_FEW = 12  # actions, which are quicker to try than to group

Numbers = tuple[int, ...]
Masks = tuple[int, int, int]  # the bits that an action needs, keeps and adds


class _Masks(dict[int, Masks]):
    """The masks of each action, which are made at their first use. In a large task most never are."""

    def __init__(self, bits: list[int], columns: list[list[Numbers]], meter: Meter) -> None:
        self._bit, self._columns, self._meter = bits.__getitem__, columns, meter

    def __missing__(self, action: int) -> Masks:
        facts = [column[action] for column in self._columns]
        self._meter.budget.charge(2 + sum(map(len, facts)) // 8)
        needs, deletes, adds = [sum(map(self._bit, each)) for each in facts]
        masks = self[action] = needs, ~deletes, adds
        return masks


class Task:
    """The actions of one task, indexed for the searches."""

    def __init__(self, start: list[int], rarity: list[float], step_of: Callable[[int], Step], meter: Meter):
        """`start` has the facts that hold at first, and `rarity` guesses how seldom each fact holds."""
        hold = meter.memory.hold
        self.meter, self._step_of, self._rarity = meter, step_of, rarity.__getitem__
        self.bits = [1 << fact for fact in range(len(rarity))]
        self.start = self.mask(start)
        self.width = 1 + len(rarity) // 60  # words in a state
        # For each action
        self.needs: list[Numbers] = hold([])
        self.adds: list[Numbers] = hold([])
        self._deletes: list[Numbers] = hold([])
        self.counts: list[int] = []  # of its needs
        self.masks = hold(_Masks(self.bits, [self.needs, self._deletes, self.adds], meter))
        # For each fact, the actions that need it and those that add it
        self.users: list[list[int]] = hold([[] for _ in rarity])
        self.makers: list[list[int]] = hold([[] for _ in rarity])
        # An action is tried only in states that have its two rarest needs.
        self._by_rarest: dict[int, list[int]] = hold({})
        self._rarest_needs = 0
        self._by_both: dict[int, tuple[int, dict[int, list[int]]]] = hold({})  # made at first use

    def add(self, needs: Numbers, adds: Numbers, deletes: Numbers) -> None:
        """Add the next action. None of the three may name a fact twice."""
        action, users, makers = len(self.needs), self.users, self.makers
        for fact in needs:
            users[fact].append(action)
        for fact in adds:
            makers[fact].append(action)
        if (rarest := max(needs, key=self._rarity)) not in self._by_rarest:
            self._by_rarest[rarest] = []
            self._rarest_needs |= self.bits[rarest]
        self._by_rarest[rarest].append(action)
        self.needs.append(needs)
        self.adds.append(adds)
        self._deletes.append(deletes)
        self.counts.append(len(needs))

    def mask(self, facts: Iterable[int]) -> int:
        """The bits of some different facts."""
        return sum(map(self.bits.__getitem__, facts))

    def facts_in(self, state: int) -> list[int]:
        """The facts of a state, lowest first."""
        facts, bits = [], self.bits
        while state:
            facts.append(fact := state.bit_length() - 1)
            state ^= bits[fact]
        self.meter.budget.charge(len(facts) * (10 + self.width // 4) // 64)
        return facts[::-1]

    def successors(self, state: int) -> Pausable[list[tuple[int, int]]]:
        """Each action that can be taken in `state`, in order, with the state after it."""
        found, masks, work = [], self.masks, 8
        for rarest in self.facts_in(state & self._rarest_needs):
            actions = self._by_rarest[rarest]
            if len(actions) > _FEW:
                seconds, groups = self._by_both.get(rarest) or (yield from self._grouped(rarest))
                if not (seconds := seconds & state):
                    continue
                actions = [action for second in self.facts_in(seconds) for action in groups[second]]
                work += 4
            for action in actions:
                needs, kept, adds = masks[action]
                if state & needs == needs:
                    found.append((action, state & kept | adds))
                if (work := work + 1) > 400:
                    if self.meter.spend(work // 4):
                        yield
                    work = 0
        if self.meter.spend((work + len(found)) // 4):
            yield
        found.sort()
        return found

    def plan(self, actions: list[int]) -> list[Step]:
        """The steps for these actions, without the last, which only marks the goal as met."""
        return [self._step_of(action) for action in actions[:-1]]

    def _grouped(self, rarest: int) -> Pausable[tuple[int, dict[int, list[int]]]]:
        """The second rarest needs of the actions with this rarest one, and those actions by that need."""
        groups: dict[int, list[int]] = {}
        for action in self._by_rarest[rarest]:
            others = [fact for fact in self.needs[action] if fact != rarest]
            groups.setdefault(max(others, key=self._rarity) if others else TRUE, []).append(action)
            if self.meter.spend(1 + len(others) // 8):
                yield
        self._by_both[rarest] = self.mask(groups), groups
        return self._by_both[rarest]
