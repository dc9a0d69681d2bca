"""A slow, simple constraint network, against which the fast one is tested and measured.

It follows the paper: a list of states, and every arc looked at in every restriction.
"""

from collections.abc import Sequence
from dataclasses import replace

from scripts.budget import Budget
from scripts.isl import Script
from scripts.isl.constraint_network import Network, group_of, pack
from scripts.isl.interval_algebra import ANY
from scripts.isl.past_now_future import FUTURE, NOW, PAST, admitted
from scripts.isl.path_consistency import close, distances, neighbours


class ReferenceNetwork(Network):
    def __init__(self, script: Script) -> None:
        self.size, self.everyone = script.network.size, script.network.everyone
        self.endpoints, self.admits = script.network.endpoints, script.network.admits
        closed = close(range(self.size), script.constraints, Budget(10**12))
        self.arcs = [
            [
                (other, [admitted(relation, state) for state in range(8)])
                for other, relation in enumerate(row)
                if relation != ANY
            ]
            for row in closed
        ]
        linked = neighbours(script.constraints)
        self.parts: Sequence[list[int]] = [list(distances(linked, each)) for each in range(self.size)]

    def part_of(self, interval: int) -> int:
        return group_of(self.parts[interval])

    def restrict(self, vector: int, changed: int, budget: Budget) -> int:
        states, waiting = bytearray(self.unpack(vector)), set(range(self.size))
        while waiting:
            interval = waiting.pop()
            state = states[interval]
            if not state:
                for other in self.parts[interval]:
                    states[other] = 0
                waiting.difference_update(self.parts[interval])
                continue
            for other, admits in self.arcs[interval]:
                if states[other] & ~admits[state]:
                    states[other] &= admits[state]
                    waiting.add(other)
        return pack(states)

    def skipped(self, vector: int, causes: int, budget: Budget) -> int:
        states, waiting, skipped = bytearray(self.unpack(vector)), list(self.members(causes)), []
        for interval in waiting:
            if states[interval] in (PAST, NOW):
                for other, admits in self.arcs[interval]:
                    if states[other] == FUTURE and admits[states[interval]] == PAST:
                        states[other] = PAST
                        waiting.append(other)
                        skipped.append(other)
        return group_of(skipped)

    def forbidden(self, vector: int, causes: int, budget: Budget) -> int:
        states = self.unpack(vector)
        return group_of(
            other
            for interval in self.members(causes)
            for other, admits in self.arcs[interval]
            if not admits[states[interval]] & NOW
        )


def with_reference_network(script: Script) -> Script:
    return replace(script, network=ReferenceNetwork(script))
