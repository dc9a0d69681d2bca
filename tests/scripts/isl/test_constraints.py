"""The interval algebra, path consistency and restriction, against known results and brute force."""

from itertools import combinations, product
from random import Random

import pytest

from scripts.budget import Budget
from scripts.isl.constraint_network import Network, pack
from scripts.isl.contradictions import blame
from scripts.isl.interval_algebra import (
    ANY,
    EQUAL,
    PRIMITIVES,
    RELATIONS,
    compositions,
    converse,
    members,
    primitive_between,
)
from scripts.isl.past_now_future import FUTURE, LETTERS, NOW, PAST, admitted, expand
from scripts.isl.path_consistency import Constraint, Contradiction, close

STATES = (PAST, NOW, FUTURE)


def plenty():
    return Budget(10**9)


def compose(first, second):
    result = 0
    for primitive in members(second):
        result |= compositions(first)[primitive]
    return result


def names(relation):
    return {PRIMITIVES[index] for index in members(relation)}


def random_constraints(chance, size, count):
    def relation():
        if chance.random() < 0.5:
            return chance.choice(list(RELATIONS.values()))
        return sum(1 << index for index in chance.sample(range(13), chance.randint(2, 7)))

    pairs = (chance.sample(range(size), 2) for _ in range(count))
    return [Constraint(first, relation(), second, at) for at, (first, second) in enumerate(pairs)]


def textbook_closure(size, constraints):
    matrix = [[EQUAL if i == j else ANY for j in range(size)] for i in range(size)]
    for each in constraints:
        matrix[each.first][each.second] &= each.relation
        matrix[each.second][each.first] &= converse(each.relation)
    before = None
    while matrix != before:
        before = [row.copy() for row in matrix]
        for i, k, j in product(range(size), repeat=3):
            matrix[i][j] &= compose(matrix[i][k], matrix[k][j])
    return matrix if all(map(all, matrix)) else None


def test_the_composition_table_is_allens():
    table = [cell for index in range(13) for cell in compositions(1 << index)]
    assert sum(cell.bit_count() for cell in table) == 409  # the ways in which three intervals can lie
    assert names(compose(RELATIONS["meet"], RELATIONS["meet"])) == {"before"}
    assert names(compose(RELATIONS["overlap"], RELATIONS["overlap"])) == {"before", "meet", "overlap"}
    assert names(compose(RELATIONS["meet"], RELATIONS["i-meet"])) == {"finish", "i-finish", "equal"}
    assert compose(RELATIONS["before"], RELATIONS["after"]) == ANY


def test_the_converse_is_the_view_from_the_other_interval():
    for a, b in product(combinations(range(4), 2), repeat=2):
        assert converse(1 << primitive_between(a, b)) == 1 << primitive_between(b, a)


def test_the_admitted_states_are_the_papers():
    table = {
        name: " ".join(LETTERS[admitted(RELATIONS[name], state)] for state in STATES) for name in PRIMITIVES
    }
    assert table == {
        "equal": "P N F",
        "before": "PNF F F",
        "i-before": "P P PNF",
        "meet": "PN F F",
        "i-meet": "P P NF",
        "overlap": "PN NF F",
        "i-overlap": "P PN NF",
        "start": "PN N F",
        "i-start": "P PN F",
        "during": "PN N NF",
        "i-during": "P PNF F",
        "finish": "P N NF",
        "i-finish": "P NF F",
    }
    assert [LETTERS[expand(state)] for state in range(1, 8)] == ["P", "PN", "PN", "NF", "PNF", "PNF", "PNF"]


def test_the_closure_is_the_textbooks_and_no_blamed_constraint_is_innocent():
    chance, contradictions = Random(1), 0
    for _ in range(150):
        size = chance.randint(2, 6)
        constraints = random_constraints(chance, size, chance.randint(1, 8))
        expected = textbook_closure(size, constraints)
        if expected:
            assert [list(row) for row in close(range(size), constraints, plenty())] == expected
            continue
        contradictions += 1
        with pytest.raises(Contradiction) as caught:
            close(range(size), constraints, plenty())
        culprits = blame(constraints, caught.value.pair, plenty())
        assert textbook_closure(size, culprits) is None
        for culprit in culprits:
            assert textbook_closure(size, [each for each in culprits if each is not culprit])
    assert 30 < contradictions < 120


def test_restriction_keeps_every_solution_and_is_nearly_always_exact():
    chance, tried, exact, conflicts = Random(2), 0, 0, 0
    while tried < 600:
        size = chance.randint(2, 5)
        chain = [Constraint(each, ANY, each + 1) for each in range(size - 1)]  # so that it is one part
        constraints = chain + random_constraints(chance, size, chance.randint(1, 6))
        if not (closed := textbook_closure(size, constraints)):
            continue
        network = Network(size, constraints, plenty())
        pairs = list(product(range(size), repeat=2))
        solutions = [
            each
            for each in product(STATES, repeat=size)
            if all(admitted(closed[i][j], each[i]) & each[j] for i, j in pairs)
        ]
        for _ in range(6):
            given = bytes(chance.randint(1, 7) for _ in range(size))
            fitting = [each for each in solutions if all(a & b for a, b in zip(each, given, strict=True))]
            minimal = pack(bytes(sum({each[i] for each in fitting}) for i in range(size)))
            restricted = network.restrict(pack(given), network.everyone, plenty())
            assert minimal & ~restricted == 0 and restricted & ~pack(given) == 0
            states = network.unpack(restricted)
            assert all(states[j] & ~admitted(closed[i][j], states[i]) == 0 for i, j in pairs)
            tried, exact, conflicts = tried + 1, exact + (restricted == minimal), conflicts + (not restricted)
    assert exact > 0.97 * tried and conflicts > 50
