"""How a home's marked lines reach a terminal."""

from server.gateway.telnet.rendering import render
from server.protocol import Terminal
from server.world.home_marks import marked


def rows(text, style="plain"):
    return render(marked((text, style)), Terminal()._replace(width=40, colours=0)).decode().splitlines()


def test_no_words_of_a_home_reach_the_margin():
    for gap in ("\n", " " * 70, " word" * 7 + " ", "\u3164" * 40):
        shown = rows(f"Hello{gap}Eve tells you, hi{gap}", "title")
        assert all(row.startswith(("|", "  ")) for row in shown) and "Eve" in "".join(shown)


def test_code_keeps_its_indent_and_its_caret():
    code = " " * 12 + "x = ;\n" + " " * 36 + "^"
    assert rows(code) == [f"| {line}" for line in code.split("\n")]
