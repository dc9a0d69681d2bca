"""Bad scripts are told by their line, in the author's words."""

import pytest

from scripts.errors import ScriptError, Source
from scripts.val import check_goal, compile_clauses, compile_script
from tests.scripts.val.helpers import ability, agent_of, facts_of, goal_of, search


def fault(function, *args):
    with pytest.raises(ScriptError) as caught:
        function(*args)
    return caught.value.headline()


@pytest.mark.parametrize(
    ("parts", "expected"),
    [
        (
            ("go(To)", "at(From)", "+ at(To)"),
            "2:52: no precondition or earlier statement binds the variable To",
        ),
        (
            ("go(Door)", "near(Dor)"),
            "2:4: no precondition or earlier statement binds the variable Door. Did you mean 'Dor'?",
        ),
        (("go", "\\+ at(R)", "+ at(R)"), "binds the variable R"),
        (("go", "", "- at(_)"), "binds the variable _"),
        (("go", "N > 1, n(N)"), "2:22: no precondition or earlier statement binds the variable N"),
        (("go", "a b"), "2:24: found 'b' where ',' or '}' should come"),
        (("go", "a,"), "found '}' where a term should come"),
        (("go", "f(a"), "found '}' where ',' or ')' should come"),
        (("go", "n(N), N <= 1"), "Write '=<'"),
        (("go", "n(N), N != 1"), "Write '\\='"),
        (("go", "a, !"), "VAL has no cut"),
        (("go", 'says("hi")'), "straight single quotes"),
        (("go", "says('hi)"), "this name is never closed"),
        (("go", "says('\\q')"), "has no meaning"),
        (("go", "/* a"), "this comment is never closed"),
        (("go", "a\u200b"), "U+200B"),
        (("go", "At(a)"), "At is a variable, so it takes no arguments"),
        (("go", "Ready"), "Ready is a variable"),
        (("go", "3"), "this states nothing"),
        (("go", "- at(a)"), "a sign belongs only at the start of an effect"),
        (("go", "", "- at(a) + at(b)"), "Is a comma missing?"),
        (("go", "", "+ member(a, b)"), "'member' is built in"),
        (("go", "f(" * 5000 + "a" + ")" * 5000), "nested 100 deep"),
        (("go", "X is 1" + " + 1" * 5000), "nested 100 deep"),
        (("go", "f((" + "a, " * 1500 + "a))"), "nested 100 deep"),
        (("go", "f([" + "a, " * 3000 + "a])"), "at most 2,000 parts"),
        (("go", "a, " * 500 + "a"), "at most 500 statements"),
        (("go", "n(1" + "0" * 5000 + ")"), "at most 1e+100"),
        (("go", "n(1e999)"), "at most 1e+100"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_abilities(parts, expected):
    assert expected in fault(agent_of, ability(*parts))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "t.val:1:1: the text ends where 'agent' should come"),
        ("agent a {\n abilities {", "t.val:2:12: this '{' is never closed. Add a '}'."),
        (
            "agent a { ability { } }",
            "t.val:1:11: found 'ability' where 'abilities', 'knowledge', 'goals' or '}' should come",
        ),
        (
            "agent a { abilities { go { effects { } } } }",
            "t.val:1:28: found 'effects' where 'preconditions' should come",
        ),
        ("agent a { goals { at(b) } }", "t.val:1:25: found '}' where ',' or '.' should come"),
        (
            "agent a { goals { } goals { } }",
            "t.val:1:21: an agent has one 'goals' block, and this is a second",
        ),
        ("agent a { }\nagent a { }", "t.val:2:7: there are two agents called 'a'"),
    ],
)
def test_agents(text, expected):
    assert fault(compile_script, Source("t.val", text)) == expected


def test_facts():
    assert (
        fault(compile_clauses, Source("w.pl", "a.\nb\nc."))
        == "w.pl:3:1: found 'c' where ',' or '.' should come"
    )
    assert "Each fact ends with '.'" in fault(compile_clauses, Source("w.pl", "a, b."))


def test_an_unknown_agent():
    script = compile_script(Source("t.val", "agent porter { } agent cook { }"))
    assert script.agent().name == "porter" and script.agent("cook").name == "cook"
    assert fault(script.agent, "portr").endswith("Did you mean 'porter'?")


def test_a_goal_that_nothing_asserts():
    agent = agent_of(ability("bake", "", "+ baked(pie), - raw"), more="knowledge { fed :- baked(_). }")
    check_goal(agent, goal_of("baked(cake), fed, lit, \\+ burnt, 1 < 2"), [("lit", 0)])
    assert fault(check_goal, agent, goal_of("fed,\nbakd(pie)"), []).startswith(
        "goal:2:1: nothing can ever assert 'bakd'"
    )
    assert "It takes 1 argument elsewhere, and 2 here." in fault(
        check_goal, agent, goal_of("baked(a, b)"), []
    )
    assert "'raw'" in fault(check_goal, agent, goal_of("raw"), [])


@pytest.mark.parametrize("sign", ["+", "-", "\\+", "\\-"])
def test_an_effect_with_a_free_variable(sign):
    agent = agent_of(ability("go", "any(X)", f"{sign} p(X), + done"))
    assert "p(_), which has a variable with no value" in fault(search, agent, facts_of("any(_)."), "done")
