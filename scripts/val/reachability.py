"""Finds out cheaply whether a goal could be reached at all, and which things and places matter for it.

It works back from the goal on relaxed rules, as if nothing were ever used up. If even that fails there is no
plan, and it can say what is in the way. If it succeeds, its proof names the few things and places that
matter, however large the world is.

Each question is asked once, and its answers go to every attempt that waits for them, so recursion ends.
"""

from collections import deque
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, NamedTuple

from scripts.val.facts import SCAN_STEPS, Consequence, Situation
from scripts.val.formatting import brief, show_fact
from scripts.val.limits import MAX_REACHABILITY_SIZE
from scripts.val.movement import MovementMap
from scripts.val.pausable import GiveUp, Meter, Pausable
from scripts.val.relaxed_rules import ABSENT, HOLDS, SPARE_VARIABLES, Claim, RelaxedRule, claims_of, heads_of
from scripts.val.script import Agent
from scripts.val.statements import Ability, Body, Call, Effect, Goal, Rule
from scripts.val.terms import LIST, Key, Pattern, Slot, Term, compound, fill, key_of

_Support = tuple["_Question", Pattern, "_Support"] | None  # the answers that a proof has used, last first
_ANY = Slot(0)
_MOST_REASONS = 6


class Focus(NamedTuple):
    """The places, things and facts to which a search for a plan can confine itself."""

    sites: set[Term]
    names: set[Term] | None  # what a step may be about; None for anything
    wanted: set[Hashable]  # what the proof has to bring about, as state_search.features gives it


class _Question:
    """Asks which facts that match a pattern could be made to hold, and collects the answers."""

    __slots__ = ("answers", "furthest", "is_on_way", "key", "kind", "pattern", "waiting")

    def __init__(self, kind: int, key: Key, pattern: Pattern) -> None:
        self.kind, self.key, self.pattern = kind, key, pattern
        self.answers: dict[Pattern, _Support] = {}
        self.waiting: list[_Attempt] = []
        self.furthest: tuple[_Attempt, _Question] | None = None  # the best attempt, and what it awaits
        self.is_on_way = False  # some move depends on the answer

    def __str__(self) -> str:
        args = [_ANY if arg is None else arg for arg in self.pattern]
        if self.kind > HOLDS:
            item, args[self.kind - 1] = args[self.kind - 1], _ANY
        text = show_fact((self.key[0].lstrip("\0"), *args))
        if self.kind > HOLDS:
            text += f" with {show_fact((LIST, item))[1:-1]} in its list"
        return brief(f"\\+ {text}" if self.kind == ABSENT else text)


class _Attempt(NamedTuple):
    """A relaxed rule whose first `done` claims are proved, and which waits for the next."""

    question: _Question
    relaxed: RelaxedRule
    done: int
    values: list[Term | None]
    support: _Support

    @property
    def progress(self) -> tuple[int, int]:
        """Ranks stuck attempts, to choose one to report. On a tie, the more specific rule wins."""
        return self.done, len(self.relaxed.claims)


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
    """The analysis of one goal. Call `is_possible`, and then `focus` or `reasons`."""

    def __init__(
        self, agent: Agent, start: Situation, goal: Goal, map: MovementMap | None, meter: Meter
    ) -> None:
        self._agent, self._start, self._map, self._meter = agent, start, map, meter
        self._position = position = map.moves.key if map else None
        effects = [effect for each in agent.effects.values() for _, effect in each]
        self._changing = {key_of(result.fact) for effect in effects for result in self._results(effect)}
        is_plain = map and map.relation and map.relation[0] not in self._changing
        self._plain_move = map.moves.abilities[0].head if map and is_plain else None
        self._questions: dict[tuple[int, Key, Pattern], _Question] = {}
        self._makers: dict[tuple[int, Key], list[RelaxedRule]] = {}
        self._ordered: dict[tuple[int, tuple[bool, ...]], RelaxedRule] = {}
        self._tasks: deque[Any] = deque()  # a new question, or an attempt with the answer that it waited for
        self._places: dict[Pattern, _Question] = {}
        self._gates: list[_Question] = []
        self._size = 0
        self._anywhere = _Question(HOLDS, position or ("", 0), (None,))
        self._goal = _Question(HOLDS, ("", 0), ())
        relaxed = self._in_order(
            RelaxedRule((), tuple(claims_of(goal.body)), goal.variables), (), is_move=False
        )
        self._try(self._goal, relaxed)

    def is_possible(self) -> Pausable[bool]:
        """Whether the relaxed rules reach the goal. False proves that there is no plan."""
        yield from self._run(self._goal)
        return bool(self._goal.answers)

    def focus(self) -> Pausable[Focus]:
        """The places, things and facts that the proof of the goal uses."""
        sites: set[Term] = set()
        names: set[Term] = set()
        wanted: set[Hashable] = set()
        for question, answer in (yield from self._proof(self._goal)):
            names.update(answer, question.pattern)
            name, kind = question.key[0], question.kind
            if question.answers[answer]:
                wanted.add(
                    (name, answer[kind - 1], True) if kind > HOLDS else ((name, *answer), kind == HOLDS)
                )
            if question.key == self._position and question.kind == HOLDS and question is not self._anywhere:
                sites.add(question.pattern[0])
        return Focus(sites, names, wanted)

    def wider_focus(self) -> Pausable[Focus]:
        """A focus that allows any thing, in any reachable place that the analysis asked about."""
        yield from self._run(None)
        sites = {place for (place,), question in self._places.items() if question.answers}
        return (yield from self.focus())._replace(sites=sites, names=None)

    def reasons(self) -> Pausable[list[str]]:
        """Explain an impossible goal as a chain of needs, down to one that nothing meets."""
        stuck = {self._goal: self._goal.furthest}
        for question in self._questions.values():
            if not question.answers:
                stuck[question] = question.furthest
            if self._meter.spend(1):
                yield
        lines: list[str] = []
        question, passed = self._goal, {self._goal}
        while len(lines) < _MOST_REASONS:
            if question is self._places.get(question.pattern):
                link = yield from self._first_gate(question)
            else:
                link = stuck.get(question)
            if link is None or link[1] in passed or link[1] not in stuck:
                break
            attempt, question = link
            passed.add(question)
            place = attempt.relaxed.claims[attempt.done].place if lines else None
            cause = self._cause(attempt, question)
            lines.append(f"{self._subject(attempt)} needs {question}{cause}" + f" ({place})" * bool(place))
        return [*lines, "nothing that it can do brings that about"]

    def _cause(self, attempt: _Attempt, needed: _Question) -> str:
        """A clause for a reason, which cites the fact that names the needed place. It may be empty."""
        support = attempt.support if needed.key == self._position else None
        while support:
            question, answer, support = support
            if needed.pattern[0] in answer:
                return f", because {_Question(question.kind, question.key, answer)}"
        return ""

    def _subject(self, attempt: _Attempt) -> str:
        """Name the goal, rule or ability that an attempt is about, for a reason."""
        if attempt.question is self._goal:
            return "the goal"
        if attempt.relaxed.action is None:
            head = [attempt.values[arg.index] if type(arg) is Slot else arg for arg in attempt.relaxed.head]
            return str(_Question(attempt.question.kind, attempt.question.key, tuple(head)))
        return brief(
            show_fact(
                fill(attempt.relaxed.action, [_ANY if each is None else each for each in attempt.values])
            )
        )

    def _first_gate(self, place: _Question) -> Pausable[tuple[_Attempt, _Question] | None]:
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

    def _proof(self, question: _Question) -> Pausable[list[tuple[_Question, Pattern]]]:
        """Every question and answer that the first answer to `question` relies on."""
        used = [(question, next(iter(question.answers)))]
        seen = set(used)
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

    def _run(self, until: _Question | None) -> Pausable[None]:
        """Work through the queue until `until` has an answer, or until the queue is empty."""
        tasks, spend = self._tasks, self._meter.spend
        while tasks and not (until and until.answers):
            task = tasks.popleft()
            if type(task) is _Question:
                yield from self._open(task)
                continue
            (question, relaxed, done, values, support), asked, answer = task
            is_plain = relaxed.action is self._plain_move and asked is question is self._anywhere
            if (
                self._map
                and relaxed.action
                and is_plain
                and None not in answer
                and (ways := self._map.plain_ways(*answer))
            ):
                for way in ways:
                    if (way,) not in question.answers:
                        self._answer(question, (way,), (asked, answer, None))
            elif bound := _bind(relaxed.claims[done].args, answer, values):
                self._advance(question, relaxed, done + 1, bound, (asked, answer, support))
            if spend(4):
                yield
            if self._size + len(tasks) > MAX_REACHABILITY_SIZE:
                raise GiveUp

    def _open(self, question: _Question) -> Pausable[None]:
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
                    if all(
                        want is None or has is None or want == has
                        for want, has in zip(pattern, answer, strict=True)
                    ):
                        self._answer(question, answer, None)
            if self._meter.spend(SCAN_STEPS if entry is None else 4):
                yield
        if kind == ABSENT and not is_present:
            self._answer(question, pattern, None)
        if pattern in question.answers:
            return
        if (kind, key) not in self._makers:
            self._makers[kind, key] = yield from self._relax_makers(kind, key)
        for relaxed in self._makers[kind, key]:
            shape = id(relaxed), tuple([arg is None for arg in pattern])
            if shape not in self._ordered:
                self._ordered[shape] = self._in_order(relaxed, pattern, is_move=question is self._anywhere)
                self._meter.budget.charge(len(relaxed.claims) ** 2)
            self._try(question, self._ordered[shape])
            if self._meter.spend(6):
                yield

    def _relax_makers(self, kind: int, key: Key) -> Pausable[list[RelaxedRule]]:
        """The relaxed rules of all the effects that could bring about this kind of claim."""
        rules: list[RelaxedRule] = []
        for ability in self._agent.abilities:
            for effect in ability.changes:
                rules += self._relax_effect(ability, effect, kind, key)
                if self._meter.spend(6):
                    yield
        return list(dict.fromkeys(rules))

    def _results(self, effect: Effect) -> Iterable[Consequence]:
        if effect.key in self._start.facts.owned:
            return self._start.facts.consequences(effect.term, effect.holds)
        return [Consequence(effect.term, effect.holds)]

    def _relax_effect(self, ability: Ability, effect: Effect, kind: int, key: Key) -> Iterator[RelaxedRule]:
        for fact, holds, provided in self._results(effect):
            if key_of(fact) == key and holds == (kind != ABSENT):
                body = self._solved_first(ability)
                asked = tuple(Call(compound(each), ability.place, key_of(each)) for each in provided)
                for head, needs in heads_of(fact, kind, body):
                    claims = (*claims_of(asked), *needs, *claims_of(body))
                    self._meter.budget.charge(4 * len(claims))
                    yield RelaxedRule(head, claims, ability.variables, ability.head)

    def _solved_first(self, ability: Ability) -> Body:
        """An ability's conditions, without the statements that its own changes could meet."""
        body, changed = list(ability.preconditions), set()
        for each in ability.effects:
            if isinstance(each, Effect):
                changed.update([each.key, self._start.facts.ways])
            elif not changed or (
                isinstance(each, Call) and each.key not in changed and not self._start.rules(each.key)
            ):
                body.append(each)
        return tuple(body)

    def _in_order(self, relaxed: RelaxedRule, pattern: Pattern, is_move: bool) -> RelaxedRule:
        """Order a rule's claims with the most specific first. A move starts with the agent's position."""
        known = {arg for arg, value in zip(relaxed.head, pattern, strict=True) if value is not None}

        def vagueness(claim: Claim) -> tuple[int, ...]:
            free = sum(type(arg) is Slot and arg not in known for arg in claim.args)
            has_clue = any(arg is not None and (type(arg) is not Slot or arg in known) for arg in claim.args)
            if claim.key == self._position and claim.kind == HOLDS:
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
        is_vast = claim.key == self._position or (
            claim.key in self._changing and claim.key in self._start.facts.owned
        )
        return claim.kind == ABSENT or (is_vast and pattern.count(None) == len(pattern))

    def _try(self, question: _Question, relaxed: RelaxedRule) -> None:
        if values := _bind(
            relaxed.head, question.pattern, [None] * (relaxed.variables + len(SPARE_VARIABLES))
        ):
            self._advance(question, relaxed, 0, values, None)

    def _advance(
        self,
        question: _Question,
        relaxed: RelaxedRule,
        done: int,
        values: list[Term | None],
        support: _Support,
    ) -> None:
        """Ask the rule's next claim, or answer `question` if none is left."""
        for claim in relaxed.claims[done:]:
            pattern = tuple([values[arg.index] if type(arg) is Slot else arg for arg in claim.args])
            is_move = question is self._anywhere and claim.key == self._position and claim.kind == HOLDS
            if None in pattern and not is_move and self._is_too_vague(claim, pattern):
                done += 1
                continue
            asked = self._ask(claim.kind, claim.key, pattern)
            attempt = _Attempt(question, relaxed, done, values, support)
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

    def _ask(self, kind: int, key: Key, pattern: Pattern) -> _Question:
        """The question for this claim, which is made and queued if it is new."""
        question = self._questions.get((kind, key, pattern))
        if question is not None:
            return question
        is_place = key == self._position and kind == HOLDS
        question = self._anywhere if is_place and pattern == (None,) else _Question(kind, key, pattern)
        self._questions[kind, key, pattern] = question
        if not is_place or question is self._anywhere:
            self._tasks.append(question)
            return question
        # Places are found outward from the agent, once for all who ask.
        self._places[pattern] = question
        for answer in (pattern, (None,)):
            if answer in self._ask(kind, key, (None,)).answers:
                self._answer(question, pattern, (self._anywhere, answer, None))
        return question

    def _answer(self, question: _Question, answer: Pattern, support: _Support) -> None:
        """Record an answer, and queue the attempts that wait for it."""
        if answer in question.answers:
            return
        question.answers[answer] = support
        self._size += 1
        self._tasks += [(attempt, question, answer) for attempt in question.waiting]
        if question is self._anywhere:
            for place in self._places.values() if answer == (None,) else [self._places.get(answer)]:
                if place:
                    self._answer(place, place.pattern, (question, answer, None))
