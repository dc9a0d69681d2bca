"""Finds out cheaply whether a goal could be reached at all, and which things and places matter for it.

It works back from the goal on relaxed rules, as if nothing were ever used up. If even that fails there is no
plan, and it can say what is in the way. If it succeeds, its proof names the few things and places that
matter, however large the world is.

Each question is asked once, and its answers go to every attempt that waits for them, so recursion ends.
"""

from collections import deque
from collections.abc import Hashable
from typing import Any, NamedTuple

from scripts.val.facts import SCAN_STEPS, Situation
from scripts.val.limits import MAX_REACHABILITY_SIZE
from scripts.val.movement_map import MovementMap
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.questions import Attempt, Question, Support
from scripts.val.relaxed_rules import (
    ABSENT,
    HOLDS,
    SPARE_VARIABLES,
    Claim,
    RelaxedRule,
    claims_of,
    heads_of,
    makers_of,
    results_of,
)
from scripts.val.script import Agent
from scripts.val.statements import Goal, Rule
from scripts.val.terms import Key, Pattern, Slot, Term, agree, key_of

_FEW = 8  # items, which can be freed at once


class Focus(NamedTuple):
    """The places, things and facts to which a search for a plan can confine itself."""

    sites: set[Term]
    names: set[Term] | None  # what a step may be about; None for anything
    wanted: set[Hashable]  # what the proof has to bring about, as state_search.features gives it


def _bind(args: Pattern, given: Pattern, values: list[Term | None]) -> list[Term | None] | None:
    """A copy of `values` in which `args` match `given`, or None if they cannot."""
    values = values.copy()
    for arg, value in zip(args, given, strict=True):
        if value is None or arg is None:
            continue
        if type(arg) is not Slot:
            if arg != value:
                return None
        elif values[arg.index] is None:
            values[arg.index] = value
        elif values[arg.index] != value:
            return None
    return values


class Reachability:
    """The analysis of one goal. Call `is_possible`, and then `focus` if it is."""

    def __init__(
        self, agent: Agent, start: Situation, goal: Goal, map: MovementMap | None, meter: Meter
    ) -> None:
        self._agent, self._start, self._map, self._meter = agent, start, map, meter
        hold = meter.memory.hold
        self.position = position = map.moves.key if map else None
        effects = [effect for each in agent.effects.values() for _, effect in each]
        self._changing = {key_of(result.fact) for effect in effects for result in results_of(effect, start)}
        is_plain = map and map.plain_link and map.plain_link not in self._changing
        self._plain_move = map.moves.abilities[0].head if map and is_plain else None
        self.questions: dict[tuple[int, Key, Pattern], Question] = hold({}, self._take_apart)
        self._makers: dict[tuple[int, Key], list[RelaxedRule]] = {}
        self._ordered: dict[tuple[int, tuple[bool, ...]], RelaxedRule] = {}
        self._tasks: deque[Any] = hold(deque())  # a new question, or an attempt with its awaited answer
        self.places: dict[Pattern, Question] = hold({})
        self._gates: list[Question] = hold([])
        self._size = 0
        self._anywhere = Question(HOLDS, position or ("", 0), (None,))
        self.goal = Question(HOLDS, ("", 0), ())
        hold([(None, self.goal)], self._take_apart)
        relaxed = self._in_order(
            RelaxedRule((), tuple(claims_of(goal.body)), goal.variables), (), is_move=False
        )
        self._try(self.goal, relaxed)

    def is_possible(self) -> Pausable[bool]:
        """Whether the relaxed rules reach the goal. False proves that there is no plan."""
        yield from self._run(self.goal)
        return bool(self.goal.answers)

    def focus(self) -> Pausable[Focus]:
        """The places, things and facts that the proof of the goal uses."""
        sites: set[Term] = set()
        names: set[Term] = set()
        wanted: set[Hashable] = set()
        for question, answer in (yield from self._proof(self.goal)):
            names.update(answer, question.pattern)
            name, kind = question.key[0], question.kind
            if question.answers[answer]:
                wanted.add(
                    (name, answer[kind - 1], True) if kind > HOLDS else ((name, *answer), kind == HOLDS)
                )
            if question.key == self.position and question.kind == HOLDS and question is not self._anywhere:
                sites.add(question.pattern[0])
        return Focus(sites, names, wanted)

    def wider_focus(self) -> Pausable[Focus]:
        """A focus that allows any thing, in any reachable place that the analysis asked about."""
        yield from self._run(None)
        sites = {place for (place,), question in self.places.items() if question.answers}
        return (yield from self.focus())._replace(sites=sites, names=None)

    def first_gate(self, place: Question) -> Pausable[tuple[Attempt, Question] | None]:
        """Find the first unmet condition on the way to an unreachable place, such as a locked door.

        It pretends that the conditions which moves wait for (the *gates*) are met, and sees which the route
        uses.
        """
        while not place.answers and self._gates:
            gates, self._gates = self._gates, []
            for gate in gates:
                if not gate.answers:
                    self._answer(gate, gate.pattern, (gate, (), None))
                if self._meter.spend(2):
                    yield
            yield from self._run(place)
        proof = (yield from self._proof(place)) if place.answers else []
        wished = [each for each, answer in proof if each.answers[answer] == (each, (), None)]
        return (wished[-1].waiting[0], wished[-1]) if wished else None

    def _take_apart(self, entry: tuple[object, Question]) -> None:
        """Cut a question's ties to others. They form circles, which only a full collection would free."""
        question = entry[1]
        question.furthest = None
        if len(question.answers) + len(question.waiting) > _FEW:
            self._meter.memory.hold(question.answers)
            self._meter.memory.hold(question.waiting)
        else:
            question.answers.clear()
            question.waiting.clear()

    def _proof(self, question: Question) -> Pausable[list[tuple[Question, Pattern]]]:
        """Every question and answer that the first answer to `question` relies on."""
        used = [(question, next(iter(question.answers)))]
        seen = self._meter.memory.hold(set(used))
        for question, answer in used:
            support = question.answers[answer]
            while support:
                if support[1] in support[0].answers and support[:2] not in seen:
                    seen.add(support[:2])
                    used.append(support[:2])
                support = support[2]
                if self._meter.spend(2):
                    yield
        return used

    def _run(self, until: Question | None) -> Pausable[None]:
        """Work through the queue until `until` has an answer, or until the queue is empty."""
        tasks, spend = self._tasks, self._meter.spend
        while tasks and not (until and until.answers):
            task = tasks.popleft()
            if type(task) is Question:
                yield from self._open(task)
                continue
            (question, relaxed, done, values, support), asked, answer = task
            is_plain = relaxed.action is self._plain_move and asked is question is self._anywhere
            if (
                self._map
                and relaxed.action
                and is_plain
                and None not in answer
                and (ways := self._map.linked_places(*answer))
            ):
                for way in ways:
                    if (way,) not in question.answers:
                        self._answer(question, (way,), (asked, answer, None))
            elif (bound := _bind(relaxed.claims[done].args, answer, values)) and not (
                question is self._anywhere and self._adds_nothing(relaxed, done + 1, bound)
            ):
                self._advance(question, relaxed, done + 1, bound, (asked, answer, support))
            if spend(4):
                yield
            if self._size + len(tasks) > MAX_REACHABILITY_SIZE:
                raise GiveUp

    def _adds_nothing(self, move: RelaxedRule, done: int, values: list[Term | None]) -> bool:
        """Whether a move ends at a place already reached, and the rest of its claims could open no others."""
        (end,), start = move.head, self._start
        return (
            type(end) is Slot
            and (values[end.index],) in self._anywhere.answers
            and not any(
                key in self._changing or (kind != ABSENT and (key in start.facts.owned or start.rules(key)))
                for kind, key, *_ in move.claims[done:]
            )
        )

    def _open(self, question: Question) -> Pausable[None]:
        """Answer a new question from the facts, and start the rules and abilities that could answer it."""
        kind, key, pattern = question.kind, question.key, question.pattern
        is_present = False
        for entry in self._start.lookup(key, pattern if kind <= HOLDS else (None,) * key[1]):
            if kind == ABSENT:
                is_present = is_present or (type(entry) is tuple and entry[1:] == pattern)
            elif isinstance(entry, Rule):
                for head, needs in heads_of(entry.head, kind, entry.body):
                    relaxed = RelaxedRule(head, (*needs, *claims_of(entry.body)), entry.variables)
                    self._try(question, self._in_order(relaxed, pattern, is_move=False))
                    self._meter.budget.charge(10 + 5 * len(relaxed.claims) ** 2)
            elif entry is not None:
                for answer, _ in heads_of(entry, kind, ()):
                    if agree(pattern, answer):
                        self._answer(question, answer, None)
            if self._meter.spend(SCAN_STEPS if entry is None else 4):
                yield
        if kind == ABSENT and not is_present:
            self._answer(question, pattern, None)
        if pattern in question.answers:
            return
        if (kind, key) not in self._makers:
            self._makers[kind, key] = yield from makers_of(kind, key, self._agent, self._start, self._meter)
        for relaxed in self._makers[kind, key]:
            shape = id(relaxed), tuple([arg is None for arg in pattern])
            if shape not in self._ordered:
                self._ordered[shape] = self._in_order(relaxed, pattern, is_move=question is self._anywhere)
                self._meter.budget.charge(len(relaxed.claims) ** 2)
            self._try(question, self._ordered[shape])
            if self._meter.spend(6):
                yield

    def _in_order(self, relaxed: RelaxedRule, pattern: Pattern, is_move: bool) -> RelaxedRule:
        """Order a rule's claims with the most specific first. A move starts with the agent's position."""
        known = {arg for arg, value in zip(relaxed.head, pattern, strict=True) if value is not None}

        def vagueness(claim: Claim) -> tuple[int, ...]:
            free = sum(type(arg) is Slot and arg not in known for arg in claim.args)
            has_clue = any(arg is not None and (type(arg) is not Slot or arg in known) for arg in claim.args)
            if claim.key == self.position and claim.kind == HOLDS:
                return (-1 if is_move else 4 if free else 1,)
            if not free:
                return (0,)
            return (5 if claim.kind == ABSENT else 2 if has_clue else 3, claim.key in self._changing, free)

        left, ordered = list(dict.fromkeys(relaxed.claims)), []
        while left:
            claim = min(left, key=vagueness) if len(left) < 20 else left[0]
            left.remove(claim)
            ordered.append(claim)
            known.update(claim.args)
        return relaxed._replace(claims=tuple(ordered))

    def _is_too_vague(self, claim: Claim, pattern: Pattern) -> bool:
        """Whether to assume a claim, because asking would bring in every place or thing of the world."""
        is_vast = claim.key == self.position or (
            claim.key in self._changing and claim.key in self._start.facts.owned
        )
        return claim.kind == ABSENT or (is_vast and pattern.count(None) == len(pattern))

    def _try(self, question: Question, relaxed: RelaxedRule) -> None:
        if values := _bind(
            relaxed.head, question.pattern, [None] * (relaxed.variables + len(SPARE_VARIABLES))
        ):
            self._advance(question, relaxed, 0, values, None)

    def _advance(
        self,
        question: Question,
        relaxed: RelaxedRule,
        done: int,
        values: list[Term | None],
        support: Support,
    ) -> None:
        """Ask the rule's next claim, or answer `question` if none is left."""
        for claim in relaxed.claims[done:]:
            pattern = tuple([values[arg.index] if type(arg) is Slot else arg for arg in claim.args])
            is_move = question is self._anywhere and claim.key == self.position and claim.kind == HOLDS
            if None in pattern and not is_move and self._is_too_vague(claim, pattern):
                done += 1
                continue
            asked = self._ask(claim.kind, claim.key, pattern)
            attempt = Attempt(question, relaxed, done, values, support)
            asked.waiting.append(attempt)
            is_further = question.furthest is None or question.furthest[0].progress < attempt.progress
            if is_further and asked is not question:
                question.furthest = attempt, asked
            if not asked.is_on_way and (
                question is self._anywhere or (question.is_on_way and not relaxed.action)
            ):
                asked.is_on_way = True
                if None not in pattern or claim.kind > HOLDS:
                    self._gates += [asked] * (claim.key in self._changing)
            self._tasks += [(attempt, asked, answer) for answer in asked.answers]
            self._size += 1
            return
        answer = tuple([values[arg.index] if type(arg) is Slot else arg for arg in relaxed.head])
        if None in answer:
            answer = tuple(
                [wanted if arg is None else arg for arg, wanted in zip(answer, question.pattern, strict=True)]
            )
        self._answer(question, answer, support)

    def _ask(self, kind: int, key: Key, pattern: Pattern) -> Question:
        """The question for this claim, which is made and queued if it is new."""
        question = self.questions.get((kind, key, pattern))
        if question is not None:
            return question
        is_place = key == self.position and kind == HOLDS
        question = self._anywhere if is_place and pattern == (None,) else Question(kind, key, pattern)
        self.questions[kind, key, pattern] = question
        if not is_place or question is self._anywhere:
            self._tasks.append(question)
            return question
        # Places are found outward from the agent, once for all who ask.
        self.places[pattern] = question
        for answer in (pattern, (None,)):
            if answer in self._ask(kind, key, (None,)).answers:
                self._answer(question, pattern, (self._anywhere, answer, None))
        return question

    def _answer(self, question: Question, answer: Pattern, support: Support) -> None:
        """Record an answer, and queue the attempts that wait for it."""
        if answer in question.answers:
            return
        question.answers[answer] = support
        self._size += 1
        self._tasks += [(attempt, question, answer) for attempt in question.waiting]
        if question is self._anywhere:
            for place in self.places.values() if answer == (None,) else [self.places.get(answer)]:
                if place:
                    self._answer(place, place.pattern, (question, answer, None))
