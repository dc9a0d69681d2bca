"""Compiles ISL text into a `Script`: numbers the intervals, gathers their constraints and checks them."""

import zlib
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import reduce
from itertools import pairwise, product
from operator import or_

from scripts.budget import Budget, OutOfBudget
from scripts.errors import Place, ScriptError, Source, quote
from scripts.isl import limits
from scripts.isl import syntax as s
from scripts.isl.citations import cite
from scripts.isl.codegen import CodeGenerator, data_variables, too_deep, without_my
from scripts.isl.constraint_network import Network, group_of
from scripts.isl.contradictions import blame
from scripts.isl.interval_algebra import RELATIONS, converse
from scripts.isl.parser import parse_script
from scripts.isl.path_consistency import Constraint, Contradiction, distances
from scripts.isl.script import Action, Interval, Script, When, Wish

_CHANCE = ("random", "pick")  # Mogemoge's functions that use random numbers


def compile_script(source: Source) -> Script:
    """Compile an ISL script. Raises ScriptError at the first fault."""
    return _Compiler(source).script(parse_script(source))


@dataclass
class _Draft:
    """The parts of an interval that have been compiled so far."""

    node: s.Interval
    parent: int | None
    variables: tuple[str, ...]
    functions: dict[str, Action] = field(default_factory=dict)
    bounds: s.Bounds | None = None
    duration: Action | None = None
    sets_duration: bool = False


class _Compiler:
    """Compiles one script, collecting its parts as it walks the declarations."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.drafts: list[_Draft] = []
        self.numbers: dict[str, int] = {}
        self.constraints: list[Constraint] = []
        self.declares: list[Action] = []
        self.data: list[Action] = []
        self.readings: list[tuple[int, Action]] = []
        self.whens: list[When] = []
        self.cycles: list[Wish] = []
        self.mistakes: list[ScriptError] = []
        self.cycle_steps = limits.CYCLE_STEPS
        self.parts: dict[int, set[int]] = {}  # what each interval nests, lists or repeats
        self.listed_by: dict[int, set[int]] = {}

    def error(self, at: int, message: str, hint: str = "") -> ScriptError:
        return ScriptError(message, Place(self.source, at), hint)

    def script(self, body: Sequence[s.Declaration]) -> Script:
        self.number_intervals(body, None, 0)
        self.body(body, CodeGenerator(self.source, self.numbers, None, ()))
        network = self.network()
        return Script(
            source=self.source,
            checksum=zlib.crc32(self.source.text.encode(errors="replace")),
            intervals=tuple(map(self.finish, range(len(self.drafts)))),
            numbers=self.numbers,
            constraints=tuple(self.constraints),
            network=network,
            sensors=group_of(
                number
                for number, _ in self.readings
                if not {"START", "STOP"} & {*self.drafts[number].functions}
            ),
            setup=(*self.declares, *self.data),
            readings=tuple(self.readings),
            whens=tuple(self.whens),
            cycles=tuple(self.cycles),
            cycle_steps=self.cycle_steps + len(self.drafts) // 8 + len(self.cycles),
            uses_chance=any(name in self.source.text for name in _CHANCE),
            mistakes=tuple(self.mistakes),
        )

    def number_intervals(self, body: Sequence[s.Declaration], parent: int | None, depth: int) -> None:
        """Number every interval first, so that a name can be used above its definition."""
        for node in body:
            if not isinstance(node, s.Interval):
                continue
            if node.name in self.numbers:
                line = Place(self.source, self.drafts[self.numbers[node.name]].node.at).line
                hint = "Every interval needs a name of its own, even a nested one."
                raise self.error(node.at, f"{quote(node.name)} is already defined on line {line}", hint)
            if len(self.drafts) == limits.MAX_INTERVALS:
                raise self.error(node.at, f"a script may have at most {limits.MAX_INTERVALS} intervals")
            if depth == limits.MAX_NESTING:
                raise too_deep(Place(self.source, node.at))
            data = (
                name for each in node.body if isinstance(each, s.Data) for name in data_variables(each.code)
            )
            number = self.numbers[node.name] = len(self.drafts)
            self.drafts.append(_Draft(node, parent, tuple(dict.fromkeys(data))))
            self.number_intervals(node.body, number, depth + 1)

    def body(self, body: Sequence[s.Declaration], generator: CodeGenerator) -> None:
        for node in body:
            match node:
                case s.Interval():
                    self.interval(node, generator)
                case s.Function():
                    self.function(node, generator)
                case s.Bounds():
                    draft = self.drafts[generator.own_number(node, "a duration")]
                    if draft.bounds:
                        raise self.error(node.at, f"{quote(draft.node.name)} already has a duration")
                    draft.bounds, draft.duration = node, generator.priced(node, generator.bounds(node))
                case s.Declare():
                    self.declares.append(generator.priced(node, generator.code(node.code)))
                case s.Data():
                    generator.own_number(node, "DATA")
                    self.data.append(generator.priced(node, generator.code(without_my(node.code))))
                case s.When():
                    wishes = tuple(wish for request in node.requests for wish in generator.wishes(request))
                    self.whens.append(
                        When(node.at, generator.owner, generator.condition(node.condition), wishes)
                    )
                    self.cycle_steps += generator.price()
                case s.BetterIf():
                    self.better_if(node, generator)
                case s.Sequence():
                    self.sequence(node, generator)
                case s.Cycle():
                    (repeated,) = self.add_parts([node.repeated], generator)
                    self.cycles.append(Wish(node.at, "start", repeated, generator.owner))
        self.mistakes += generator.mistakes

    def interval(self, node: s.Interval, outer: CodeGenerator) -> None:
        number = self.numbers[node.name]
        if outer.owner is not None:
            self.add_parts([s.Name(node.at, node.name)], outer)
            self.constrain(number, ["only-during"], outer.owner, node.at, "by nesting")
        variables = (*outer.variables, *self.drafts[number].variables)
        if len(variables) > limits.MAX_DATA:
            raise self.error(
                node.at, f"an interval may have at most {limits.MAX_DATA} DATA variables in sight"
            )
        self.body(node.body, CodeGenerator(self.source, self.numbers, number, variables))

    def function(self, node: s.Function, generator: CodeGenerator) -> None:
        number = generator.own_number(node, node.kind)
        draft = self.drafts[number]
        if node.kind in draft.functions:
            hint = "Put all its steps in one, with ';' between them."
            raise self.error(node.at, f"{quote(draft.node.name)} already has a {node.kind}", hint)
        action = generator.block(node.steps)
        if node.kind == "STATE":
            self.readings.append((number, action))
            self.cycle_steps += generator.price()
        else:
            action = generator.priced(node, action)
        draft.functions[node.kind], draft.sets_duration = action, generator.sets_duration

    def better_if(self, node: s.BetterIf, generator: CodeGenerator) -> None:
        firsts, seconds = [*map(generator.number_of, node.firsts)], [*map(generator.number_of, node.seconds)]
        words = list(dict.fromkeys(node.relations))
        # With one list on both sides of `not-during`, keep its members apart but not each from itself.
        among = _relation(words) == converse(_relation(words)) and len(firsts) > 1 and len(seconds) > 1
        for first, second in product(firsts, seconds):
            if first != second or not among:
                self.constrain(first, words, second, node.at)

    def sequence(self, node: s.Sequence, generator: CodeGenerator) -> None:
        whole, members = generator.own_number(node, "a sequence"), self.add_parts(node.members, generator)
        links = [(first, "meet", second) for first, second in pairwise(members)]
        ends = [(members[0], "start", whole), (members[-1], "finish", whole)]
        for first, word, second in links + ends if links else [(members[0], "equal", whole)]:
            self.constrain(first, [word], second, node.at, "by the sequence")
        for member in members:
            self.listed_by.setdefault(member, set()).add(whole)

    def add_parts(self, names: Sequence[s.Name], generator: CodeGenerator) -> list[int]:
        """Make these intervals parts of the one being compiled, and return their numbers."""
        whole, numbers = generator.own_number(names[0], "this"), []
        for name in names:
            number = generator.number_of(name)
            if number in numbers:
                hint = "An interval happens once. Define a second one, or use a cycle."
                raise self.error(name.at, f"{quote(name.text)} is in this sequence twice", hint)
            numbers.append(number)
        self.parts.setdefault(whole, set()).update(numbers)
        return numbers

    def constrain(self, first: int, words: Sequence[str], second: int, at: int, cause: str = "") -> None:
        if len(self.constraints) == limits.MAX_PAIRS:
            raise self.error(at, f"a script may constrain at most {limits.MAX_PAIRS:,} pairs of intervals")
        self.constraints.append(Constraint(first, _relation(words), second, at, " or ".join(words), cause))

    def network(self) -> Network:
        """Build the constraint network, or raise an error that cites the contradicting constraints."""
        try:
            return Network(len(self.drafts), self.constraints, Budget(limits.CLOSURE_STEPS))
        except OutOfBudget:
            hint = "Split the script, or use fewer different mixtures of relations."
            raise self.error(
                self.constraints[-1].at, "the constraints are too hard to work out", hint
            ) from None
        except Contradiction as contradiction:
            culprits = blame(self.constraints, contradiction.pair, Budget(limits.BLAME_STEPS))
        cited = cite(culprits, self.source, list(self.numbers))
        subject = "these constraints contradict each other" if culprits[1:] else "this can never hold"
        raise self.error(culprits[-1].at, f"{subject}: {cited}")

    def finish(self, number: int) -> Interval:
        """Turn a draft into an Interval, once all the declarations have been read."""
        draft = self.drafts[number]
        node, bounds, fixed = draft.node, draft.bounds, None
        if bounds and not isinstance(bounds.least, s.Code) and not isinstance(bounds.most, s.Code):
            fixed = bounds.least, bounds.most
        family = distances(self.parts, number)
        if any(number in self.parts.get(member, ()) for member in family):
            raise self.error(node.at, f"{quote(node.name)} is a part of itself")
        return Interval(
            name=node.name,
            at=node.at,
            display=node.display,
            parent=draft.parent,
            functions=draft.functions,
            duration=draft.duration,
            fixed_duration=fixed,
            sets_duration=draft.sets_duration,
            variables=draft.variables,
            family=group_of(family),
            sequences=group_of(distances(self.listed_by, number).keys() - {number}),
        )


def _relation(words: Iterable[str]) -> int:
    return reduce(or_, (RELATIONS[word] for word in words))
