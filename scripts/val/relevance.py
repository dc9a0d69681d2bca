"""Makes a STRIPS task from the grounded steps that could lead to the goal.

A *condition* is that a fact holds, or that it is absent. The first has an even number, and the second has the
odd number after it. Each condition that matters becomes one fact of the task.
"""

from collections import Counter
from collections.abc import Callable, Mapping
from typing import Any

from scripts.val.facts import Situation
from scripts.val.limits import MAX_GROUND_FACTS, MAX_SEARCH_WORDS
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.steps import Step
from scripts.val.strips_task import GOAL, TRUE, Numbers, Task
from scripts.val.terms import Fact, Key, key_of


class _Numbering(dict[Fact, int]):
    """Gives each fact the next even number when it is first looked up."""

    def __init__(self) -> None:
        self.facts: list[Fact] = []

    def __missing__(self, fact: Fact) -> int:
        self[fact] = number = 2 * len(self.facts)
        self.facts.append(fact)
        return number


class GroundSteps:
    """The steps that grounding has found. Each has the same place in the three lists."""

    def __init__(self, meter: Meter) -> None:
        self.numbers = meter.memory.hold(_Numbering())
        # A function that makes the Step, and its argument; or None, and the Step
        self.sources: list[tuple[Callable[[Any], Step] | None, Any]] = meter.memory.hold([])
        self.needs: list[Numbers] = meter.memory.hold([])
        self.results: list[Numbers] = meter.memory.hold([])  # in the order of its effects

    def step(self, index: int) -> Step:
        make, source = self.sources[index]
        step: Step = make(source) if make else source
        return step


def relevant_task(
    steps: GroundSteps, first_ending: int, start: Situation, stores: Mapping[Key, int], meter: Meter
) -> Pausable[Task]:
    """Make the task. The steps from `first_ending` on are the ways to meet the goal.

    `stores` has the store in which effects change each predicate.
    """
    facts, needs, results = steps.numbers.facts, steps.needs, steps.results
    makers = yield from _makers(steps, meter)
    at_start: set[int] = set()
    lasting: set[int] = set()  # conditions that hold throughout
    for number, fact in enumerate(facts):
        held = start.first_stores_of(fact)
        at_start.add(condition := 2 * number + (not held))
        # A fact stays true if it is in the store that no effect touches, or if no step retracts it.
        if held & ~stores[key_of(fact)] or (held and condition ^ 1 not in makers):
            lasting.add(condition)
        if meter.spend(2):
            yield

    # Work back from the goal. A condition that lasts is left without a number.
    numbers: dict[int, int] = {}
    relevant: set[int] = set()
    impossible = {condition ^ 1 for condition in lasting}
    met, waiting = lasting.copy(), [list(range(first_ending, len(needs)))]
    for indexes in waiting:
        for index in indexes:
            if index not in relevant and impossible.isdisjoint(needs[index]):
                relevant.add(index)
                for condition in needs[index]:
                    if condition not in met:
                        met.add(condition)
                        numbers[condition] = len(numbers) + 2
                        waiting.append(makers.get(condition, []))
                if meter.spend(1 + len(needs[index]) // 16):
                    yield
        if meter.spend(1 + len(indexes) // 16):
            yield
        if len(numbers) > MAX_GROUND_FACTS:
            raise GiveUp

    # A fact is likely to hold about as often as the others of its predicate do at the start.
    kinds = [(facts[condition // 2][0], condition % 2) for condition in numbers]
    totals = Counter(kinds)
    holding = Counter([kind for kind, each in zip(kinds, numbers, strict=True) if each in at_start])
    order = sorted(relevant)
    if 3 * len(order) * (len(numbers) // 60) > MAX_SEARCH_WORDS:  # for the masks of the actions
        raise GiveUp
    task = Task(
        [TRUE, *[number for condition, number in numbers.items() if condition in at_start]],
        [0, 0, *[totals[kind] / (holding[kind] + 1) for kind in kinds]],
        lambda action: steps.step(order[action]),
        meter,
    )
    for index in order:
        wanted = {numbers[each] for each in needs[index] if each in numbers}
        adds = [numbers[each] for each in results[index] if each in numbers]
        deletes = [numbers[each ^ 1] for each in results[index] if each ^ 1 in numbers]
        task.add(tuple(wanted) or (TRUE,), (GOAL,) if index >= first_ending else tuple(adds), tuple(deletes))
        if meter.spend(3 + (len(needs[index]) + len(results[index])) // 4):
            yield
    return task


def _makers(steps: GroundSteps, meter: Meter) -> Pausable[dict[int, list[int]]]:
    """For each condition, the steps that bring it about. Each step is left with only its final results."""
    makers: dict[int, list[int]] = meter.memory.hold({})
    for index, (needs, results) in enumerate(zip(steps.needs, steps.results, strict=True)):
        if len(final := {each // 2: each for each in results}) < len(results):
            results = steps.results[index] = tuple(final.values())
        for condition in results:
            if condition not in needs:
                makers.setdefault(condition, []).append(index)
        if meter.spend(2 + len(results) * len(needs) // 64):
            yield
    return makers
