"""Generates tasks in four classic planning domains, and writes each both as VAL and as PDDL."""

import re
from random import Random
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

    def as_val(self) -> tuple[str, str, str]:
        """Writes the agent, the facts and the goal. A variable that nothing binds is bound by its type."""
        abilities = []
        for head, needs, deletes, adds in self.schemas:
            loose = [name for name in _variables(head) if name not in _variables(needs)]
            conditions = [*needs.split(), *[f"{self.typed[name]}({name})" for name in loose]]
            effects = [f"- {fact}" for fact in deletes.split()] + [f"+ {fact}" for fact in adds.split()]
            blocks = f"preconditions {{ {', '.join(conditions)} }} effects {{ {', '.join(effects)} }}"
            abilities.append(f"{head} {{ {blocks} }}")
        facts = [
            *self.start,
            *[f"{kind}({each})" for kind, objects in self.kinds.items() for each in objects],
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
        domain = f"(define (domain d) (:requirements :strips :typing) (:types {' '.join(self.kinds)})"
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


def _named(prefix: str, count: int) -> list[str]:
    return [f"{prefix}{number}" for number in range(count)]


def blocks(size: int, chance: Random) -> Problem:
    names = _named("b", size)

    def towers() -> list[str]:
        facts, below = [], ""
        for block in chance.sample(names, size):
            if below and chance.random() < 0.75:
                facts.append(f"on({block},{below})")
            else:
                facts += [f"down({block})", *[f"clear({below})"] * bool(below)]
            below = block
        return [*facts, f"clear({below})"]

    schemas = (
        Schema("lift(A)", "free clear(A) down(A)", "free clear(A) down(A)", "held(A)"),
        Schema("lower(A)", "held(A)", "held(A)", "free clear(A) down(A)"),
        Schema("stack(A,B)", "held(A) clear(B)", "held(A) clear(B)", "free clear(A) on(A,B)"),
        Schema("unstack(A,B)", "free clear(A) on(A,B)", "free clear(A) on(A,B)", "held(A) clear(B)"),
    )
    start, goal = ["free", *towers()], [fact for fact in towers() if fact.startswith("on(")]
    return Problem(schemas, {"block": names}, dict.fromkeys("AB", "block"), start, goal)


def gripper(size: int, chance: Random) -> Problem:
    kinds = {"ball": _named("b", size), "room": ["west", "east"], "hand": ["left", "right"]}
    schemas = (
        Schema("move(R,S)", "robot(R)", "robot(R)", "robot(S)"),
        Schema("pick(B,R,H)", "robot(R) lies(B,R) free(H)", "lies(B,R) free(H)", "grips(H,B)"),
        Schema("drop(B,R,H)", "robot(R) grips(H,B)", "grips(H,B)", "lies(B,R) free(H)"),
    )
    start = [f"robot({chance.choice(kinds['room'])})", "free(left)", "free(right)"]
    start += [f"lies({ball},west)" for ball in kinds["ball"]]
    typed = {"R": "room", "S": "room", "B": "ball", "H": "hand"}
    return Problem(schemas, kinds, typed, start, [f"lies({ball},east)" for ball in kinds["ball"]])


def lift(size: int, chance: Random) -> Problem:
    kinds = {"rider": _named("p", size), "floor": _named("f", 2 * size)}
    schemas = (
        Schema("travel(F,G)", "car(F)", "car(F)", "car(G)"),
        Schema("board(P,F)", "car(F) waits(P,F)", "waits(P,F)", "rides(P)"),
        Schema("alight(P,F)", "car(F) rides(P) wants(P,F)", "rides(P)", "served(P)"),
    )
    start = ["car(f0)"]
    for rider in kinds["rider"]:
        origin, end = chance.sample(kinds["floor"], 2)
        start += [f"waits({rider},{origin})", f"wants({rider},{end})"]
    typed = {"F": "floor", "G": "floor", "P": "rider"}
    return Problem(schemas, kinds, typed, start, [f"served({rider})" for rider in kinds["rider"]])


def logistics(size: int, chance: Random) -> Problem:
    cities = range(2 + size // 6)
    places = [f"{kind}{city}" for city in cities for kind in ("port", "depot")]
    kinds = {
        "parcel": _named("p", size),
        "truck": _named("t", len(cities)),
        "plane": ["jet"],
        "place": places,
    }
    schemas = (
        Schema("drive(T,A,B)", "parked(T,A) road(A,B)", "parked(T,A)", "parked(T,B)"),
        Schema("fly(J,A,B)", "landed(J,A) runway(B)", "landed(J,A)", "landed(J,B)"),
        Schema("load(P,T,A)", "parked(T,A) lies(P,A)", "lies(P,A)", "carted(P,T)"),
        Schema("unload(P,T,A)", "parked(T,A) carted(P,T)", "carted(P,T)", "lies(P,A)"),
        Schema("stow(P,J,A)", "landed(J,A) lies(P,A)", "lies(P,A)", "flown(P,J)"),
        Schema("unstow(P,J,A)", "landed(J,A) flown(P,J)", "flown(P,J)", "lies(P,A)"),
    )
    start, goal = ["landed(jet,port0)"], []
    for n in cities:
        start += [
            f"parked(t{n},depot{n})",
            f"runway(port{n})",
            f"road(port{n},depot{n})",
            f"road(depot{n},port{n})",
        ]
    for parcel in kinds["parcel"]:
        origin, end = chance.sample(places, 2)
        start.append(f"lies({parcel},{origin})")
        goal.append(f"lies({parcel},{end})")
    typed = {"T": "truck", "J": "plane", "P": "parcel", "A": "place", "B": "place"}
    return Problem(schemas, kinds, typed, start, goal)
