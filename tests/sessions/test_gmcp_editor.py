"""What the server does for an editor of programs in words."""

import json

import pytest

from tests.sessions.test_gmcp import DO_GMCP, gmcp, only
from tests.sessions.test_gmcp_requests import ask


@pytest.fixture
def join(network):
    return lambda name="Ann": network.login(name=name, first=DO_GMCP)


def request(verb, text, id=1, **more):
    return gmcp(f"Interspace.Words.{verb} {json.dumps({'id': id, 'text': text, **more})}")


async def edit(network, client, verb, text, **more):
    """Returns the answer, and all that the client got with it."""
    data = await client.send(request(verb, text, **more))
    await network.settle(0.1)
    data += client.take()
    (answer,) = only(f"Interspace.Words.{verb}", data)
    return answer, data


async def test_a_check_places_tokens_and_faults_by_characters_and_runs_nothing(network, join):
    text = 'say "😀\ud800\x1b"\nwait 2 seconds\nrepaet 3 times:\n  north'
    answer, data = await edit(network, await join(), "Check", text)
    assert ("number", "2") in [(kind, text[start:end]) for kind, start, end in answer["tokens"]]
    assert [(each["line"], each["column"]) for each in answer["faults"]] == [(3, 1)]
    assert b"You say" not in data


async def test_a_text_of_several_lines_runs_whatever_do_is_an_alias_for(network, join):
    ann = await join()
    await ann.type("alias do say")
    answer, data = await edit(network, ann, "Run", 'repeat 2 times:\n  show "tick" # twice\nshow "\ud800"')
    assert answer == {"id": 1, "problem": ""}
    assert data.count(b"tick\r\n") == 2 and b"You say" not in data


async def test_a_step_does_the_first_and_marks_the_second(network, join):
    _, data = await edit(network, await join(), "Run", 'show "one"\nshow "two"', step=True)
    report = only("Char.Program", data)[-1]
    assert (report["state"], report["source"][slice(*report["span"])]) == ("paused", 'show "two"')


@pytest.mark.parametrize(
    ("verb", "text", "problem"),
    [
        ("Run", 'say "hi"\nset x', "Line 2: "),
        ("Run", "# nothing", "no steps"),
        ("Save", "north", "Give it a name"),
    ],
    ids=["wrong", "empty", "unnamed"],
)
async def test_a_text_that_cannot_be_used_changes_nothing(network, join, verb, text, problem):
    answer, data = await edit(network, await join(), verb, text, name="")
    assert problem in answer["problem"] and b"You say" not in data and b"Saved" not in data


async def test_saving_keeps_a_texts_own_macros_and_names_the_other_steps(network, join):
    ann = await join()
    text = '# Says it twice.\nrun echo with word\nto echo with it:\n  show "{it}{it}"\n\nshow "over"'
    answer, data = await edit(network, ann, "Save", text, name="twice with word")
    assert not answer["problem"] and b"over" not in data
    macros = {each.pop("name"): each for each in await ask(ann, "Interspace.Macros", None)}
    assert macros["twice"] == {"parameters": ["word"], "about": "Says it twice.", "in_words": True}
    assert macros["patrol"]["parameters"] == ["first", "second"]
    assert b"haha\r\nover" in (await edit(network, ann, "Run", 'run twice with "ha"'))[1]
    opened = (await ask(ann, "Interspace.Macro", "echo"))["text"]
    await edit(network, ann, "Save", opened.replace("{it}{it}", "{it}!"), name="")
    assert b"ha!\r\nover" in (await edit(network, ann, "Run", 'run twice with "ha"'))[1]


async def test_a_long_check_lets_others_by_and_gives_way_to_a_newer_one(network, join):
    ann, bob = await join(), await join("Bob")
    early = await ann.send(request("Check", "north\n" * 1200))
    assert (await edit(network, bob, "Check", "south"))[0]["faults"] == []
    assert not only("Interspace.Words.Check", early + ann.take())
    assert (await edit(network, ann, "Check", "east", id=2))[0]["id"] == 2
    await network.settle(1)
    assert not only("Interspace.Words.Check", ann.take())


async def test_a_run_that_is_still_being_read_ends_with_its_session(network, join):
    ann, bob = await join(), await join("Bob")
    await ann.send(request("Run", 'say "late"\n' + "set x to 1\n" * 100))
    await ann.type("quit")
    await network.settle(1)
    await network.login("connect")
    await network.settle(1)
    assert b"late" not in bob.take()
