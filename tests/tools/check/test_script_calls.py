"""`check` finds waits and refusals that cannot work, and arguments that would be dropped."""

import pytest

from server.content.loading import load_world
from server.tools.check.script_checker import ScriptChecker
from tests.support.worlds import MANOR, scripted, write


def faults(folder, script, toml=""):
    world = load_world(write(folder, MANOR | scripted({"yard": script}, {"yard": toml})))
    return [(fault.is_warning, fault.message) for fault in ScriptChecker().faults(world)]


@pytest.mark.parametrize(
    ("script", "toml", "is_warning", "words"),
    [
        ("wait(1);", "", False, "cannot work here"),
        ("f = method() { wait(1); };", "", False, "not in a method"),
        ("join *p.say where wait(1) { }", "", False, "cannot work here"),
        ("join *p.say { print wait(1); }", "", False, "a statement of its own"),
        ("join *p.before_say { if (p) { wait(1); } }", "", False, "cannot be kept waiting"),
        ("", '[ap.commands]\nW = { moge = "wait(1);" }', False, "cannot work here"),
        ("join *p.before_tkae { }", "", False, "before_take"),
        ("join *p.take { refuse(); }", "", True, "Handle 'before_take'"),
        ("join *p.say { wait(1, 2); }", "", True, "wait() takes 1 argument,"),
        ('join *p.say { p.say("a", "b"); }', "", True, "say() takes 1 argument,"),
        ('cancel("a", 1);', "", True, "cancel() takes 1 argument,"),
        ("print min(1, 2, 3);", "", True, "min() takes 2 arguments"),
        ("print now(1);", "", True, "now() takes"),
        (f'after(1, "a"{", 0" * 13});', "", True, "after() takes 14"),
    ],
)
def test_it_is_found(tmp_path, script, toml, is_warning, words):
    ((found_as_warning, message),) = faults(tmp_path, script, toml)
    assert found_as_warning == is_warning and words in message


@pytest.mark.parametrize(
    "script",
    [
        "join *p.say { for (k in keys({})) { while (k) { if (p) { } else { wait(1); } } } }",
        "wait = method(a, b) { }; wait(1, 2); min = wait; min(1, 2, 3);",
        'after(1, "ring", 1, 2); join x.ring(a, b) { }',
        "join *p.before_take { refuse(); }",
        "throw before_take; join x.before_take { wait(1); }",
    ],
)
def test_good_code_passes(tmp_path, script):
    assert faults(tmp_path, script, "[commands]\nnap = 'wait(1)'") == []
