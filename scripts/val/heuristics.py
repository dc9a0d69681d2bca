"""Estimates how far a STRIPS state is from the goal, to guide the search.

Both estimates solve the *relaxed* task, in which no fact is ever retracted. `plan` is Hoffmann and Nebel's FF
heuristic, and `more_landmarks` is Helmert and Domshlak's landmark cut.
"""

from scripts.val.pausable import Meter, Pausable

Landmarks = tuple[tuple[int, ...], ...]  # every plan has an action of each, and no two have one in common

_TOUCHES_PER_STEP = 6
_BATCH = 1200  # touches between two payments


class Relaxation:
    """A STRIPS task without its deletions. Facts and actions are numbers."""

    GOAL = 0

    def __init__(self, facts: int) -> None:
        self.users: list[list[int]] = [[] for _ in range(facts)]
        self._makers: list[list[int]] = [[] for _ in range(facts)]
        self._needs: list[list[int]] = []
        self._adds: list[list[int]] = []
        self._counts: list[int] = []

    def add(self, needs: list[int], adds: list[int]) -> None:
        """Add an action, which needs some facts and adds others."""
        for fact in needs:
            self.users[fact].append(len(self._needs))
        for fact in adds:
            self._makers[fact].append(len(self._needs))
        self._needs.append(needs)
        self._adds.append(adds)
        self._counts.append(len(needs))

    def plan(self, state: list[int], meter: Meter) -> Pausable[set[int] | None]:
        """The actions of a relaxed plan from `state`, or None if even the relaxed task has no plan."""
        users, adds, missing = self.users, self._adds, self._counts.copy()
        makers = dict.fromkeys(state, -1)
        reached, touches = state.copy(), len(missing) // 32
        for fact in reached:
            for action in users[fact]:
                missing[action] -= 1
                if not missing[action]:
                    for added in adds[action]:
                        if added not in makers:
                            makers[added] = action
                            reached.append(added)
            if self.GOAL in makers:
                break
            touches += 2 + len(users[fact])
            if touches > _BATCH:
                if meter.spend(touches // _TOUCHES_PER_STEP):
                    yield
                touches = 0
        if meter.spend(5 + (touches + len(reached)) // _TOUCHES_PER_STEP):
            yield
        if self.GOAL not in makers:
            return None
        actions, wanted = {-1}, [self.GOAL]
        for fact in wanted:
            if (action := makers[fact]) not in actions:
                actions.add(action)
                wanted += self._needs[action]
        return actions - {-1}

    def more_landmarks(self, state: list[int], known: Landmarks, meter: Meter) -> Pausable[Landmarks | None]:
        """Find landmarks beyond the `known` ones, or None if the goal is out of reach."""
        free = set[int]().union(*known)
        found: Landmarks = ()
        while hardest := (yield from self._hardest_needs(state, free, meter)):
            near, zone, cut = [self.GOAL], {self.GOAL}, []
            for fact in near:
                for action in self._makers[fact]:
                    if (need := hardest.get(action)) is not None and need not in zone:
                        if action in free:
                            zone.add(need)
                            near.append(need)
                        else:
                            cut.append(action)
                if meter.spend(1 + len(self._makers[fact]) // _TOUCHES_PER_STEP):
                    yield
            landmark = tuple([action for action in dict.fromkeys(cut) if hardest[action] not in zone])
            free.update(landmark)
            found += (landmark,)
        return None if hardest is None else found

    def _hardest_needs(
        self, state: list[int], free: set[int], meter: Meter
    ) -> Pausable[dict[int, int] | None]:
        """For each action, the need that is met last. Empty if `free` actions alone reach the goal."""
        users, adds, missing = self.users, self._adds, self._counts.copy()
        hardest: dict[int, int] = {}
        reached = [False] * len(users)
        layer, touches, is_first = state.copy(), len(missing) // 32 + len(free) // 4, True
        while layer and not (is_first and reached[self.GOAL]):
            later = []
            for fact in layer:
                if reached[fact]:
                    continue
                reached[fact] = True
                for action in users[fact]:
                    missing[action] -= 1
                    if not missing[action]:
                        hardest[action] = fact
                        if action in free:
                            layer += adds[action]
                        else:
                            later += adds[action]
                touches += 2 + len(users[fact])
                if touches > _BATCH:
                    if meter.spend(touches // _TOUCHES_PER_STEP):
                        yield
                    touches = 0
            is_first = is_first and reached[self.GOAL]
            layer = later
        if meter.spend(3 + touches // _TOUCHES_PER_STEP):
            yield
        return None if not reached[self.GOAL] else {} if is_first else hardest
