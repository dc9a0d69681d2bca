"""Searches through situations for a plan, using the abilities as they are written. It suits any task."""

from collections.abc import Callable, Hashable, Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Any, NamedTuple

from scripts.val.facts import Situation
from scripts.val.library import BUILT_IN
from scripts.val.pausable import Meter, Pausable
from scripts.val.script import Agent
from scripts.val.search_memory import check_search_size, unwind
from scripts.val.statements import Branch, Call, Goal, Statement
from scripts.val.steps import Step, is_true, successors
from scripts.val.terms import Fact, Open, is_list


class Transition(NamedTuple):
    """One move of a search: a walk, a step, or a walk and then a step."""

    after: Situation
    step: Step | None
    walk: Any = None
    length: int = 1
    freedom: int = 0  # how many places were within reach
    is_detour: bool = False  # it brings about nothing that the focus wants


Expand = Callable[[Situation], Iterator[Transition | None]]
_State = tuple[int, ...]
_Move = tuple[_State, int, Any]
_Path = tuple[_Move, "_Path"] | None


class _Archive:
    """Stores a search's situations as tuples of numbers, which are small and cost the collector nothing."""

    def __init__(self, start: Situation, meter: Meter) -> None:
        self._start = start
        self._numbers: dict[Any, int] = meter.memory.hold({})
        self._kept: list[Any] = meter.memory.hold([])
        self.words = 0

    def state(self, situation: Situation) -> _State:
        numbers = self._numbers
        return tuple(
            [numbers.get(each) or self._add(each, [each[0]]) for each in situation.differences.items()]
        )

    def situation(self, state: _State) -> Situation:
        differences = dict([self._kept[number - 1] for number in state])
        return Situation(self._start.facts, self._start.knowledge, differences)

    def move(self, transition: Transition, state: _State) -> _Move:
        step = transition.step
        number = self._numbers.get(step) or self._add(
            step, [each.fact for each in step.changes] if step else []
        )
        return state, number, transition.walk

    def transitions(self, path: _Path) -> list[Transition]:
        return [
            Transition(self.situation(state), self._kept[step - 1], walk)
            for state, step, walk in unwind(path)
        ]

    def _add(self, item: object, facts: list[Fact]) -> int:
        self._kept.append(item)
        self._numbers[item] = len(self._kept)
        self.words += 40 + sum(
            [10 + len(part) for fact in facts for part in (fact, *fact) if type(part) is tuple]
        )
        return len(self._kept)


class StateSearch:
    """Searches from the starting situation for one in which the goal holds."""

    def __init__(self, agent: Agent, start: Situation, goal: Goal, meter: Meter) -> None:
        self._agent, self._start, self._goal, self._meter = agent, start, goal, meter
        # The parts that can be proved alone. A rule or a sum may be safe only after the parts before it.
        self._parts: list[Statement] = []
        for part in {part.term: part for part in goal.body if type(part.term) is not Open}.values():
            call = part.negated if isinstance(part, Branch) else part
            if call and call.key not in BUILT_IN and not start.rules(call.key):
                self._parts.append(part)
        # Only an effect can make one of these true, so counting them never overestimates.
        self._plain = [
            part for part in self._parts if isinstance(part, Call) and part.key not in start.facts.owned
        ]
        keys = {part.key for part in self._plain}
        gains = [
            sum(each.holds and each.key in keys for each in ability.changes) for ability in agent.abilities
        ]
        self._most_gained = max([1, *gains])

    def plan(self, is_greedy: bool) -> Pausable[list[Step] | None]:
        """Search one step at a time, and return the plan, or None if there is none."""
        transitions = yield from self.search(self._single_steps, is_greedy)
        return (
            None
            if transitions is None
            else [transition.step for transition in transitions if transition.step]
        )

    def search(self, expand: Expand, is_greedy: bool) -> Pausable[list[Transition] | None]:
        """Find transitions that reach the goal. `expand` gives those that leave a situation.

        It uses A*, which finds a shortest path. With `is_greedy` it goes best first, and prefers a situation
        that has a fact which no equally good one has had.
        """
        meter, order, words, archive = self._meter, count(), 0, _Archive(self._start, self._meter)
        best: dict[_State, int] = meter.memory.hold({(): 0})
        familiar: dict[tuple[int, int], set[Hashable]] = {}
        waiting: list[tuple[tuple[int, ...], int, int, int, _State, _Path]] = meter.memory.hold([])
        waiting.append(((0,), 0, 0, 0, (), None))
        while waiting:
            rank, _, cost, detours, state, path = heappop(waiting)
            if meter.spend(5 + len(state) // 2):
                yield
            if rank[1:] == (0,):
                return archive.transitions(path)
            if cost > best[tuple(sorted(state))]:
                continue
            for transition in expand(archive.situation(state)):
                if transition is None:
                    yield
                    continue
                state, total = archive.state(transition.after), cost + transition.length
                identity = tuple(sorted(state))
                if meter.spend(5 + len(state) // 2):
                    yield
                if identity in best and (is_greedy or best[identity] <= total):
                    continue
                unmet = yield from self._unmet(transition.after, is_greedy)
                if unmet and transition.step is None:
                    continue  # whatever can be done after this walk is a transition of its own
                onward, strays = (archive.move(transition, state), path), detours + transition.is_detour
                if not unmet and (is_greedy or total <= rank[0]):
                    return archive.transitions(onward)
                if is_greedy:
                    if (known := familiar.get(group := (unmet, transition.freedom))) is None:
                        known = familiar[group] = meter.memory.hold(set())
                    before = len(known)
                    known.update(features(transition.after))
                    priority: tuple[int, ...] = (
                        len(known) == before,
                        unmet,
                        -transition.freedom,
                        strays,
                        total,
                    )
                    meter.budget.charge(len(state))
                    words += 20 * (len(known) - before)
                else:
                    left = -(-unmet // self._most_gained)
                    priority = (total + left, left)
                best[identity] = total
                heappush(waiting, (priority, next(order), total, strays, state, onward))
                words += 70 + 2 * len(state)
                check_search_size(words + archive.words)
        return None

    def _unmet(self, situation: Situation, is_greedy: bool) -> Pausable[int]:
        """Count the parts of the goal that do not hold. It is 0 only if the whole goal holds."""
        unmet, variables = 0, self._goal.variables
        for part in self._parts if is_greedy else self._plain:
            unmet += not (yield from is_true((part,), variables, situation, self._meter))
        return unmet or int(not (yield from is_true(self._goal.body, variables, situation, self._meter)))

    def _single_steps(self, situation: Situation) -> Iterator[Transition | None]:
        for found in successors(self._agent.abilities, situation, self._meter):
            yield found and Transition(found[1], found[0])


def features(situation: Situation) -> Iterator[Hashable]:
    """The changed facts by which a situation can count as new.

    A list counts by its items, or every order of them would be new.
    """
    for fact, stores in situation.differences.items():
        if lists := [part for part in fact[1:] if is_list(part)]:
            yield from [(fact[0], item, stores > 0) for part in lists for item in part]
        else:
            yield fact, stores > 0
