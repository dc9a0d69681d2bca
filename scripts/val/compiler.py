"""Compiles VAL text into agents, clauses and goals, and reports the faults that show before it runs."""

from collections.abc import Callable
from functools import partial

from scripts.errors import Place, ScriptError, Source, quote, suggest
from scripts.val.clauses import Clauses
from scripts.val.flat_text import flat_facts
from scripts.val.library import BUILT_IN, COMPARISONS
from scripts.val.limits import MAX_ABILITIES, MAX_NESTING, MAX_PARTS, MAX_SOURCE, MAX_STATEMENTS
from scripts.val.parser import parse_agents, parse_clauses, parse_term
from scripts.val.prolog_predicates import LACKING, not_built_in
from scripts.val.script import Agent, Script
from scripts.val.statements import (
    OWN,
    WORLD,
    Ability,
    Body,
    Branch,
    Call,
    Effect,
    Goal,
    Rule,
    Statement,
    walk,
)
from scripts.val.syntax import AND, AbilityNode, AgentNode, ClauseNode, Node
from scripts.val.terms import CELL, LIST, Fact, Slot, Term, compound, key_of, make_list, too_large

_SIGNS = {"+": (WORLD, True), "-": (WORLD, False), "\\+": (OWN, True), "\\-": (OWN, False)}
_NOT_STATEMENTS = {LIST, CELL, "+", "-", "*", "/", "//", "**", "^", "\\-"}
# Operators that can join terms, but not make a statement. Quoted, each is a name like any other.
_ONLY_IN_TERMS = {
    "*->",
    "=..",
    "=@=",
    "\\=@=",
    "@<",
    "@>",
    "@=<",
    "@>=",
    ":-",
    "<<",
    ">>",
    "/\\",
    "\\/",
    "\\",
}
_ONLY_IN_TERMS |= {"div", "rdiv", "xor"}
_BIND_NOTHING = {("\\=", 2), ("==", 2), ("\\==", 2)}
_FAIL = (Call(("fail",), None, ("fail", 0)),)


def compile_script(source: Source) -> Script:
    """Compile a file of agents. Raises ScriptError at the first fault."""
    agents: dict[str, Agent] = {}
    for node in parse_agents(source):
        if node.name.name in agents:
            message = f"there are two agents called {quote(node.name.name)}"
            raise ScriptError(message, Place(source, node.name.offset))
        agents[node.name.name] = _agent(source, node)
    return Script(source, agents)


def compile_clauses(source: Source) -> Clauses:
    """Compile a file of Prolog facts and rules."""
    facts = flat_facts(source.text) if len(source.text) <= MAX_SOURCE else None
    if facts is not None and BUILT_IN.isdisjoint((clauses := Clauses(facts)).keys):
        return clauses
    return Clauses(_Scope(source).clause(node) for node in parse_clauses(source))


def parse_goal(source: Source) -> Goal:
    """Compile a goal, such as `at(dairy), holding(pail)`."""
    return _Scope(source).goal(parse_term(source))


def parse_fact(source: Source) -> Fact:
    """Compile a single fact, which may have no variables."""
    fact = _Scope(source).clause(ClauseNode(parse_term(source), None))
    if isinstance(fact, Rule):
        raise ScriptError("this fact has a variable in it", Place(source, 0))
    return fact


def _agent(source: Source, node: AgentNode, spelling: Callable[[str], Term] = str) -> Agent:
    if len(node.abilities) > MAX_ABILITIES:
        place = Place(source, node.abilities[MAX_ABILITIES].head.offset)
        raise ScriptError(f"an agent may have at most {MAX_ABILITIES} abilities", place)
    return Agent(
        node.name.name,
        tuple(_Scope(source, spelling).ability(each) for each in node.abilities),
        Clauses(_Scope(source, spelling).clause(each) for each in node.knowledge),
        tuple(_Scope(source).goal(each) for each in node.goals),
        source,
        partial(_agent, source, node),
    )


def _nodes_in(node: Node) -> list[Node]:
    """A node and all those inside it, in the written order."""
    if node.depth <= 1:
        return [node, *node.args]
    return [node, *[each for arg in node.args for each in _nodes_in(arg)]]


def _conjuncts(node: Node | None) -> list[Node]:
    """The terms that commas join in `node`, in order."""
    if node is None:
        return []
    is_and = node.name == AND or (node.name == "," and len(node.args) == 2)
    return [part for arg in node.args for part in _conjuncts(arg)] if is_and else [node]


class _Scope:
    """Compiles one ability, clause or goal, numbering its variables and tracking which are bound."""

    def __init__(self, source: Source, spelling: Callable[[str], Term] = str) -> None:
        self.source = source
        self._spelling = spelling
        self._slots: dict[object, Slot] = {}
        self._bound: set[Slot] = set()

    def ability(self, node: AbilityNode) -> Ability:
        head = self._fact(node.head)
        preconditions = self._body(node.preconditions)
        effects = tuple(self._effect(each) for each in self._counted(node.effects))
        self._require_bound(node.head)
        return Ability(head, preconditions, effects, len(self._slots), self._place(node.head))

    def clause(self, node: ClauseNode) -> Fact | Rule:
        head = self._fact(node.head)
        self._require_own(node.head, head)
        if not self._slots and not node.body:
            return head
        self._bound.update(self._slots.values())
        body = self._body(node.body)
        size = len(_nodes_in(node.head)) + len(body) + len(self._slots)
        return Rule(head, body, len(self._slots), size)

    def goal(self, node: Node) -> Goal:
        body = self._body(node)
        parts = compound([LIST, *map(self._term, _conjuncts(node))])
        return Goal(parts, body, len(self._slots), self._place(node))

    def _place(self, node: Node) -> Place:
        return Place(self.source, node.offset)

    def _slot(self, node: Node) -> Slot:
        if len(self._slots) > MAX_PARTS:
            raise ScriptError(f"this has more than {MAX_PARTS:,} variables", self._place(node))
        name = node.offset if node.name == "_" else node.name
        return self._slots.get(name) or self._slots.setdefault(name, Slot(len(self._slots), node.name))

    def _term(self, node: Node, depth: int = 0) -> Term:
        if node.is_variable:
            return self._slot(node)
        if not node.args:
            is_path = isinstance(node.name, str) and "/" in node.name
            return (LIST,) if node.name == LIST else self._spelling(node.name) if is_path else node.name
        depth += len(node.args) - 1 if node.name == AND else 1
        if depth > MAX_NESTING + 1:
            raise ScriptError(too_large().message, self._place(node))
        args = [self._term(arg, depth) for arg in node.args]
        if node.name == CELL:
            return make_list(args[:-1], args[-1])
        while node.name == AND and len(args) > 1:
            args[-2:] = [compound([",", *args[-2:]])]
        return args[0] if node.name == AND else compound([node.name, *args])

    def _fact(self, node: Node) -> Fact:
        if node.is_variable:
            hint = "A name starts with a small letter."
            raise ScriptError(
                f"{node.name} is a variable, and a name should come here", self._place(node), hint
            )
        is_operator = node.name in _ONLY_IN_TERMS and self._is_operator(node)
        if is_operator and (node.name, 2) in LACKING:
            raise not_built_in((node.name, 2), self._place(node))
        if is_operator or not isinstance(node.name, str) or node.name in _NOT_STATEMENTS:
            is_signed = node.name in _SIGNS and len(node.args) == 1
            message = "a sign belongs only at the start of an effect" if is_signed else "this states nothing"
            hint = "" if is_signed else "Is a comma missing?" if node.name in ("+", "-") else ""
            raise ScriptError(message, self._place(node), hint)
        if len(_nodes_in(node)) > MAX_PARTS:
            raise ScriptError(too_large().message, self._place(node))
        fact: Fact = self._term(node) if node.args else (node.name,)
        return fact

    def _is_operator(self, node: Node) -> bool:
        """Whether a compound is written with an operator, and not as a name with arguments."""
        return bool(node.args) and (
            node.offset == node.args[0].offset or self.source.text[node.offset] == "\\"
        )

    def _counted(self, node: Node | None) -> list[Node]:
        """The statements in `node`. Raises if there are too many."""
        parts = _conjuncts(node)
        if len(parts) > MAX_STATEMENTS:
            place = self._place(parts[MAX_STATEMENTS])
            raise ScriptError(f"there may be at most {MAX_STATEMENTS} statements in a row", place)
        return parts

    def _body(self, node: Node | None) -> Body:
        body = tuple([self._statement(each) for each in self._counted(node)])
        if sum(each.place is not None for each in walk(body)) > 2 * MAX_STATEMENTS:
            raise ScriptError(f"this has more than {MAX_STATEMENTS} statements", body[0].place)
        return body

    def _statement(self, node: Node) -> Statement:
        term, place = self._fact(node), self._place(node)
        key = key_of(term)
        if key in (("\\+", 1), ("not", 1)):
            bound = self._bound.copy()
            test = self._body(node.args[0])
            self._bound = bound
            return Branch(term, place, test, _FAIL, ())
        if key in ((";", 2), ("->", 2)):
            first, rest = node.args if node.name == ";" else (node, None)
            has_test = first.name == "->" and len(first.args) == 2
            condition = self._body(first.args[0]) if has_test else None
            then = self._body(first.args[1] if has_test else first)
            return Branch(term, place, condition, then, self._body(rest) if rest else _FAIL)
        if key in COMPARISONS or key == ("is", 2):
            self._require_bound(node if key in COMPARISONS else node.args[1])
        nodes = _nodes_in(node)
        slots = [self._slot(each) for each in nodes if each.is_variable]
        if key not in _BIND_NOTHING:
            self._bound.update(slots)
        return Call(term, place, key, len(nodes))

    def _effect(self, node: Node) -> Statement:
        if node.name not in _SIGNS or len(node.args) != 1:
            return self._statement(node)
        fact = self._fact(node.args[0])
        self._require_own(node.args[0], fact)
        self._require_bound(node)
        return Effect(fact, self._place(node), key_of(fact), *_SIGNS[node.name])

    def _require_own(self, node: Node, fact: Fact) -> None:
        """Raise if a fact would redefine a built-in predicate."""
        if key_of(fact) in BUILT_IN:
            hint = "Each fact ends with '.', and each effect has its own sign." if node.name == AND else ""
            raise ScriptError(
                f"{quote(fact[0])} is built in, so it cannot be a fact", self._place(node), hint
            )

    def _require_bound(self, node: Node) -> None:
        """Raise if `node` has a variable that no earlier statement binds."""
        for each in _nodes_in(node):
            if each.is_variable and self._slot(each) not in self._bound:
                hint = suggest(each.name, [slot.name for slot in self._bound])
                message = f"no precondition or earlier statement binds the variable {each.name}"
                raise ScriptError(message, self._place(each), hint)
