"""The quick reading of flat text gives just what the parser gives, and leaves all faults to it."""

from random import Random

import pytest

from scripts.errors import ScriptError, Source
from scripts.val import compile_clauses, compiler, parser
from scripts.val.flat_text import flat_block, flat_facts

TERMS = ["p", "is", "mod(a)", "at(a, B)", "n(007,_x)", "é", "café(thé)", "not(a)", "effects", "p(1)"] * 5
TERMS += ["p()", "p(a,)", "p(1a)", "P(a)", "p(1.5)", "p (a)", "-1", "p(-1)", "p(q(a))", "'p'", ""]
SIGNS = [""] * 6 + ["+ ", "-", "\\+ ", "\\-", "- -"]


def texts(separators):
    chance = Random(1)
    for _ in range(300):
        parts = [chance.choice(SIGNS) + chance.choice(TERMS) for _ in range(chance.randint(1, 3))]
        yield "".join(part + chance.choice(separators) for part in parts[1:]) + parts[0]


def outcomes(read, sources):
    for source in sources:
        try:
            yield read(Source("t", source))
        except ScriptError as error:
            yield error.headline()


@pytest.mark.parametrize(
    ("read", "frame"),
    [
        (parser.parse_term, "%s"),
        (parser.parse_agents, "agent a { abilities { go { preconditions {%s} effects {\n%s } } } }"),
        (parser.parse_agents, "agent a { abilities { go { preconditions { %s"),
    ],
)
def test_statements(read, frame, monkeypatch):
    bodies = list(texts([",", ", ", " , % }\n", ",\r\n", " ", ";"]))
    sources = [frame.replace("%s", body) for body in bodies]
    assert 80 < sum(flat_block(body, 0) is not None for body in bodies) < 250
    quick = list(outcomes(read, sources))
    monkeypatch.setattr(parser, "flat_block", lambda text, at: None)
    assert quick == list(outcomes(read, sources))


def test_facts(monkeypatch):
    def read(source):
        clauses = compile_clauses(source)
        return clauses.facts, list(clauses.keys)

    sources = [f"{text}. % done" for text in texts([".", ".\n", ". % a.\n", ". ", " "])]
    assert 20 < sum(flat_facts(source) is not None for source in sources) < 250
    quick = list(outcomes(read, sources))
    monkeypatch.setattr(compiler, "flat_facts", lambda text: None)
    assert quick == list(outcomes(read, sources))
