"""A world's colours, as they reach a telnet client."""

import pytest

from server.cli.main import main
from server.text.colours import coloured
from tests.support.worlds import MANOR, room, thing

DO_GMCP = b"\xff\xfd\xc9"
ON = {"world.toml": MANOR["world.toml"] + "markup = true"}
FILES = {
    "manor/yard.toml": room(
        "[red]Yard[/]",
        'items = ["key"]\nnpcs = ["groom"]\n[details]\nsign = "[red]Stop[/]"\n[vars]\nmotto = "[red]Go[/]"\n'
        """[commands]\necho = 'room.find("groom").say(colour("red", "Eh") + args + motto);'""",
        north="hall",
    ),
    "manor/items/key.toml": thing("[red]iron[/] key"),
    "help/fire.md": "[red]Hot[/]ter",
    "socials.toml": '[glow]\nalone.you = "[red]you glow[/]"',
}


def red(text):
    return b"\x1b[31m" + text + b"\x1b[0m"


@pytest.fixture
def visit(network):
    async def visit(files):
        network.harness.edit(files)
        client = await network.login(first=DO_GMCP)
        await client.type("set colour 16")
        return client

    return visit


async def test_the_text_of_files_is_coloured_once_markup_is_on(network, visit):
    ann = await visit(FILES)
    assert b"[red]Stop[/]" in await ann.type("look sign")
    network.harness.edit(ON)
    for line, text in ("look sign", b"Stop"), ("help fire", b"Hot"), ("glow", b"You glow"):
        assert red(text) in await ann.type(line)
    assert b"help fire" in await ann.type("help search hotter")
    view = await ann.type("look")
    assert b"31mYard" in view and b"You see an \x1b[0m\x1b[33;31miron" in view
    answer = await ann.type("take iron")
    assert b"You take the iron key." in answer and b'"an iron key"' in answer


async def test_a_player_cannot_write_colour(visit):
    ann = await visit(FILES | ON)
    answer = await ann.type("echo [red]a[/]" + coloured("b", ("red",)))
    assert b"31mEh\x1b[0m\x1b[1m[red]a[/]b\x1b[0m\x1b[1;31mGo" in answer
    assert rb'says, \"Eh[red]a[/]bGo\""}' in answer  # in GMCP
    answer = await ann.type("ap v(motto)")
    assert b"Go" in answer and b"31mGo" not in answer


def test_a_program_hears_speech_without_its_colour(harness):
    harness.edit(FILES | ON)
    ann = harness.join()
    ann.type('do when someone says "EhxGo": say "plain"', wait=1)
    assert 'You say, "plain"' in ann.type("echo x", wait=2)


def test_mistakes_with_colour(harness, capsys):
    ann = harness.join(role="builder")
    assert "there is no colour 'Stop'" in ann.type('@eval colour("Stop", "red")')
    assert "needs a colour and a text" in ann.type('@eval colour("red")')
    harness.edit(ON | {"manor/zone.toml": """[commands]\nx = 'player.tell("[red]a[/]");'"""})
    main(["check", str(harness.rooms)])
    assert "zone.toml:2: warning: markup in code is shown as it is written" in capsys.readouterr().out
