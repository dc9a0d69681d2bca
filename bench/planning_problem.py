"""Describes a planning task once, and writes it both as VAL and as PDDL."""

import re
from typing import NamedTuple


class Schema(NamedTuple):
    """One action of a domain. Facts are written `name(A,B)`, with spaces between them."""

    head: str
    needs: str
    deletes: str
    adds: str


class Problem(NamedTuple):
    schemas: tuple[Schema, ...]
    kinds: dict[str, list[str]]  # the objects of each type
    typed: dict[str, str]  # the type of each variable
    start: list[str]
    goal: list[str]
    subtypes: tuple[tuple[str, str], ...] = ()  # each with the type that includes it

    def as_val(self) -> tuple[str, str, str]:
        """Writes the agent, the facts and the goal. The types come first, which is the costliest order."""
        abilities = []
        for head, needs, deletes, adds in self.schemas:
            conditions = [*[f"{self.typed[name]}({name})" for name in _variables(head)], *needs.split()]
            effects = [f"- {fact}" for fact in deletes.split()] + [f"+ {fact}" for fact in adds.split()]
            blocks = f"preconditions {{ {', '.join(conditions)} }} effects {{ {', '.join(effects)} }}"
            abilities.append(f"{head} {{ {blocks} }}")
        facts = [
            *self.start,
            *[f"{kind}({each})" for kind, objects in self.kinds.items() for each in objects],
            *[f"{wider}({each})" for kind, wider in self.subtypes for each in self.kinds[kind]],
        ]
        agent = "agent solver { abilities {\n" + "\n".join(abilities) + "\n} }"
        return agent, "".join(f"{fact}.\n" for fact in facts), ", ".join(self.goal)

    def as_pddl(self) -> tuple[str, str]:
        """Writes the domain and the problem."""
        used = [fact for schema in self.schemas for fact in " ".join(schema[1:]).split()]
        arities = {fact.partition("(")[0]: len(_variables(fact)) for fact in used}
        predicates = [
            f"({name} {' '.join(f'?x{n}' for n in range(arity))})" for name, arity in arities.items()
        ]
        widest = dict.fromkeys([*self.kinds, *dict(self.subtypes).values()], "object")
        types = " ".join(f"{kind} - {wider}" for kind, wider in (widest | dict(self.subtypes)).items())
        domain = f"(define (domain d) (:requirements :strips :typing) (:types {types})"
        domain += f" (:predicates {' '.join(predicates)})"
        for head, needs, deletes, adds in self.schemas:
            parameters = " ".join(f"?{name} - {self.typed[name]}" for name in _variables(head))
            effects = [f"(not {_lisp(fact)})" for fact in deletes.split()] + [_lisp(adds)]
            domain += f"\n(:action {head.partition('(')[0]} :parameters ({parameters})"
            domain += f" :precondition (and {_lisp(needs)}) :effect (and {' '.join(effects)}))"
        objects = " ".join(f"{' '.join(names)} - {kind}" for kind, names in self.kinds.items())
        problem = (
            f"(define (problem p) (:domain d) (:objects {objects}) (:init {_lisp(' '.join(self.start))})"
        )
        return f"{domain})", f"{problem} (:goal (and {_lisp(' '.join(self.goal))})))"


def _variables(facts: str) -> list[str]:
    return re.findall(r"\b[A-Z]\w*", facts)


def _lisp(facts: str) -> str:
    words = [re.sub(r"\b(?=[A-Z])", "?", " ".join(re.findall(r"\w+", fact))) for fact in facts.split()]
    return " ".join(f"({each})" for each in words)
