import pytest
from hypothesis import given
from hypothesis import strategies as st

from server.gateway.telnet.rendering import render
from server.protocol import TRUE_COLOUR, Terminal
from server.sessions.pager import Pager
from server.text.colours import from_markup, spans, without_colour
from server.text.wrapping import printable_lines, wrap


@pytest.mark.parametrize(
    ("markup", "pieces"),
    [
        ("a [red]b[/] c", [("a ", ()), ("b", ("red",)), (" c", ())]),
        (
            "[bold red]a[blue]b[/blue]c[/]d",
            [("a", ("bold", "red")), ("b", ("bold", "blue")), ("c", ("bold", "red")), ("d", ())],
        ),
        ("[gray]open", [("open", ("grey",))]),
        ("[[red] [sic] [RED] [/] [1]", [("[red] [sic] [RED] [/] [1]", ())]),
    ],
)
def test_markup(markup, pieces):
    assert list(spans(from_markup(markup))) == pieces


@pytest.mark.parametrize(
    ("terminal", "expected"),
    [
        (Terminal(), b"a hot pan"),
        (Terminal(colours=16), b"a \x1b[31mhot\x1b[0m pan"),
        (Terminal(colours=256, encoding="ascii"), b"a \x1b[38;5;160mhot\x1b[0m pan"),
        (Terminal(colours=TRUE_COLOUR), b"a \x1b[38;2;222;64;64mhot\x1b[0m pan"),
        (Terminal(colours=16, screen_reader=True), b"a hot pan"),
    ],
)
def test_each_terminal(terminal, expected):
    assert render([(from_markup("a [red]hot[/] pan"), "plain")], terminal) == expected + b"\r\n"


def test_a_lines_style_goes_on_after_a_colour():
    shown = render([(from_markup("[red]a[/] b"), "exits")], Terminal(colours=16))
    assert shown == b"\x1b[32;31ma\x1b[0m\x1b[32m b\x1b[0m\r\n"


PIECES = st.sampled_from(["[red]", "[underline]", "[/]", " ", "  ", "\n", "\t", "\x07", "word", "æ…", "漢字"])


@given(st.lists(PIECES, max_size=30), st.sampled_from(["utf-8", "ascii"]), st.booleans())
def test_colour_never_changes_how_text_is_wrapped(pieces, encoding, hanging):
    def rows(text):
        lines = printable_lines(text, encoding, hanging)
        return [row for line in lines for row in wrap(line, 10, encoding, hanging)]

    text = from_markup("".join(pieces))
    assert list(map(without_colour, rows(text))) == rows(without_colour(text))


def test_colour_stays_on_its_words_across_rows_and_pages():
    pager, terminal = Pager(), Terminal(width=60, colours=16, encoding="ascii")
    answer = [(from_markup("æ… " + "cold " * 30 + "[red]" + "hot " * 150 + "[/]cold"), "plain")]
    pages = [pager.first_screenful(answer, terminal, 6)]
    while pager.unread:
        pages.append(pager.next_screenful(terminal, 6))
    texts = [text for page in pages for text, style in page if style == "plain"]
    words = [(word, look) for text in texts for piece, look in spans(text) for word in piece.split()]
    assert len(pages) > 2
    assert words[1:] == [("cold", ())] * 30 + [("hot", ("red",))] * 150 + [("cold", ())]
