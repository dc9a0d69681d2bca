"""A compiled VAL script, and the agents in it."""

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from scripts.errors import Place, ScriptError, Source, quote, suggest
from scripts.val.clauses import Clauses
from scripts.val.statements import Ability, Effect, Goal
from scripts.val.terms import Key, Term


@dataclass(frozen=True, eq=False)
class Agent:
    """One compiled agent: what it can do, what it knows, and what it wants. It holds no state."""

    name: str
    abilities: tuple[Ability, ...]
    knowledge: Clauses
    goals: tuple[Goal, ...]
    source: Source
    _recompile: Callable[[Callable[[str], Term]], "Agent"]  # with another spelling of its atoms
    _respelt: dict[object, "Agent"] = field(default_factory=dict)

    def spelt_by(self, spelling: Callable[[str], Term] | None) -> "Agent":
        """This agent, with each atom that has a `/` in it spelt as the host's facts spell it."""
        if spelling is None:
            return self
        if spelling not in self._respelt:
            differs = any(spelling(atom) != atom for atom in self._paths)
            self._respelt[spelling] = self._recompile(spelling) if differs else self
        return self._respelt[spelling]

    @cached_property
    def _paths(self) -> set[str]:
        return set(re.findall(r"(?='([^'\n/]+/[^'\n/]+)')", self.source.text))

    @cached_property
    def effects(self) -> Mapping[Key, list[tuple[Ability, Effect]]]:
        """The effects of all its abilities, by the predicate that they change."""
        effects: dict[Key, list[tuple[Ability, Effect]]] = {}
        for ability in self.abilities:
            for effect in ability.changes:
                effects.setdefault(effect.key, []).append((ability, effect))
        return effects


@dataclass(frozen=True, eq=False)
class Script:
    """A compiled file of agents. It holds no state, so any number of machines can use it."""

    source: Source
    agents: Mapping[str, Agent]

    def agent(self, name: str | None = None) -> Agent:
        """The agent with this name, or the first if none is given. Raises ScriptError if it is missing."""
        if name is None:
            return next(iter(self.agents.values()))
        if name not in self.agents:
            hint = suggest(name, self.agents) or f"It has {', '.join(list(self.agents)[:8])}."
            raise ScriptError(f"this file has no agent {quote(name)}", Place(self.source, 0), hint)
        return self.agents[name]
