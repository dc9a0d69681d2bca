"""Each command and control form of AP, typed in chat."""

import pytest

from scripts.ap import limits


@pytest.mark.parametrize(
    ("program", "reg"),
    [
        ("", ""),
        ("+(2)", "2"),
        ("s(7)-(9)", "-2"),
        ("s(0.1)+(0.2)", "0.3"),
        ("s(1.5)+(1.5)", "3"),
        ("s(2.0)", "2"),
        ("s(99999999999999999999999999999999)+(1)", "1" + "0" * 32),
        ("s(b)z(a)Z(c)", "abc"),
        ("s(1)Z(2)+(1)", "13"),
        ("A(b)A(a)A(b)", "{b, a}"),
        ("A(1)A(1.0)A(2)D(1.00)", "{2}"),
        ("A(a)D(a)D(b)", "{}"),
        ("A(a)A(b)S(x)s()A(c)A(#x)", "{c, a, b}"),
        ("A(a)A(#unset)", "{a}"),
        ("u", "manor/yard"),
        ("iiidC", "2"),
        ("s(5)ciC", "6"),
        ("G(cnt)", "0"),
        ("G(pace)", "400"),
        ("P(70)G(pace)", "70"),
        ("P(1)G(pace)", "50"),
        ("s(3)S(n)s(0)G(n)", "3"),
        ("s(3)S(n)k(n)G(n)", ""),
        ("s(n)S(which)s(8)S(#which)s(#n)", "8"),
        ("s(3)S(n)s(\\#n)", "#n"),
        ("G(price)", "4"),
        ("G(tags)", "{a, 2}"),
        ("G(open)", "true"),
        ("G(_secret)", ""),
        ("s(9)S(price)G(price)", "9"),
        ("s(9)S(price)k(price)G(price)", "4"),
        ("G(program)", "v(reg)"),
        ("s(i^f&o^i)eG(eprogram)", "i^f&o^i"),
        ("s(i^f)es(o^b)Es(m^d)EG(eprogram)", "i^f&o^b&m^d"),
        ("s(i^f)es()eG(eprogram)", ""),
        ("3(2+(1))", "6"),
        ("s(4)cs()!(+(#cnt)d)", "10"),
        ("!(s(never))", ""),
        ("?(0)(s(y)):(s(n))", "y"),
        ("s(1.0)?(01)(s(y)):(s(n))", "y"),
        ("s(a)?(A)(s(y)):(s(n))", "n"),
        ("s(4)?(#price)(s(y))", "y"),
        ("s(0.5)p(s(y)):(s(n))", "y"),
        ("p(s(y)):(s(n))", "n"),
        ("?f(Z(f))?r(Z(r))?b(Z(b))?l(Z(l))", "fb"),
        ("K(h)?f(Z(f))?r(Z(r))?b(Z(b))?l(Z(l))?F(Z(F))?R(Z(R))", "rlF"),
        ("F?R(Z(R))?L(Z(L))?B(Z(B))", "LB"),
        ("s(1)cs()!(?s(K(t)+(1)):(d))", "2"),
        ("K(h)K(h)s(1)cs()!(?s(K(t)+(1)):(d))", "1"),
        ("HFLRM(up)Q", "FLRM(up)"),
        ("TFLRM(up)Q", "M(down)LRB"),
        ("Hj(tower)bQ", "j(manor/tower)B"),
        ("Tj(tower)Q", "j(manor/yard)"),
        ("H3K(t)Q", "F"),
        ("HFQBQ", "F"),
    ],
)
def test_reg_after(ann, program, reg):
    assert ann.shown(f"{program}v(reg)") == [f"reg = {reg}"]


@pytest.mark.parametrize(
    ("program", "room", "facing", "spot"),
    [
        ("", "yard", "north", (1, 1)),
        ("2f", "tower", "north", (0, 0)),
        ("fl", "study", "west", (3, 1)),
        ("fK(h)K(h)r", "study", "west", (3, 1)),
        ("2fbf", "yard", "south", (1, 3)),
        ("BF", "yard", "north", (1, 0)),
        ("FLR", "hall", "east", (0, 0)),
        ("K(t)K(h)K(t)", "yard", "east", (2, 2)),
        ("K(f)K(b)", "yard", "west", (2, 1)),
        ("3K(t)", "hall", "north", (0, 0)),
        ("FK(b)", "yard", "north", (1, 3)),
        ("FLRM(up)", "attic", "east", (0, 0)),
        ("FM(up)M(chute)", "yard", "north", (1, 1)),
        ("K(h)j(manor/tower)", "tower", "east", (0, 0)),
        ("uFLJ", "yard", "west", (1, 1)),
        ("TFLQX", "yard", "south", (1, 3)),
    ],
)
def test_place_after(ann, program, room, facing, spot):
    ann.type(f"ap ({program})")
    assert (ann.room, ann.player.facing, (ann.player.x, ann.player.y)) == (room, facing, spot)


@pytest.mark.parametrize(
    ("setup", "head", "why"),
    [
        ("", "L", "can't go west"),
        ("F", "R", "iron door is locked"),
        ("K(h)K(t)", "K(t)", "can't go east"),
        ("", "K(x)", "K does not know"),
        ("", "+(two)", "'two' is not a number"),
        ("s(1e3)", "-(1)", "'1e3' is not a number"),
        ("s(٣)", "c", "is not a number"),
        ("A(1)", "p(i)", "'{1}' is not a number"),
        ("s(a)", "A(b)", "not a set"),
        ("s(a)", "D(a)", "not a set"),
        ("", "S(cnt)", "built in"),
        ("", "k(eprogram)", "built in"),
        ("", "S()", "name is missing"),
        ("", f"G({'n' * 65})", "over 64"),
        ("", "w(-1)", "from 0 to"),
        ("", "P(slow)", "not a number"),
        ("", "W(1)", "W means nothing in this room"),
        ("", "j(vault)", "landmark"),
        ("", "j(nowhere)", "landmark"),
        (r"s(2\(f)", "X", "never closed"),
        ("s(x^f)", "e", "an event goes here"),
        ("s(i)", "E", "a ^ goes"),
        ("", "M(take moon)", "don't see 'moon'"),
        ("", "M()", "no command"),
        *(("", f"M({verb} x)", "can't use") for verb in ("quit", "PASSWORD", "claim", "ap", "goto", "yes")),
    ],
)
def test_what_cannot_be_done_pauses_and_stays_at_the_head(ann, setup, head, why):
    answer = ann.type(f"ap {setup}{head}t(after)")
    assert "Program paused: " in answer and why in answer
    assert "Syntax error" not in answer and "\nafter" not in answer
    assert ann.type("ap").startswith(f"Program (paused): {head}t(after)\n")


def test_m_never_reaches_a_staff_command_even_for_an_admin(ann, bob):
    ann.harness.game.accounts.of(ann.player).role = "admin"
    assert "can't use '@role'" in ann.type("ap M(@role bob admin)")
    assert ann.harness.game.accounts.of(bob.player).role == "player"


def test_a_hop_shows_the_room_as_a_typed_move_does(ann):
    typed = ann.type("north")
    ann.type("south")
    assert ann.type("ap F") == f"{typed}\nProgram finished."


def test_m_fills_in_words_and_a_value_is_never_read_as_code(ann, bob):
    ann.type(r"ap s(tin)S(what)M(take #what lamp)s(\#what)S(x)M(say #x, #price!)")
    assert bob.heard() == 'Ann takes a tin lamp.\nAnn says, "#what, 4!"'


def test_x_takes_the_rest_and_capital_x_replaces_it(ann):
    assert ann.shown("3(xv(reg))") == ["reg = v(reg)2(xv(reg))", "reg = v(reg)1(xv(reg))", "reg = v(reg)"]
    assert ann.type("ap s(t(new))Xt(old)") == "new\nProgram finished."


def test_asking(ann):
    ann.play("""
        > ap @(Go on?)(t(on)):(t(off))@(#price):(t(cheap))t(end)
        Go on? (yes or no)
        > say hm
        You say, "hm"
        > YES
        on
        4 (yes or no)
        > no
        cheap end Program finished.
        > yes
        Your program has asked you nothing...
    """)


def test_a_question_can_be_answered_after_a_typed_move(ann):
    ann.type("ap @(Sure?)(f)", "south")
    ann.type("yes")
    assert ann.room == "yard"


def test_variables_never_touch_the_room(ann, bob):
    ann.type("ap s(999)S(price)")
    assert bob.shown("v(price)") == ["price = 4"]


def test_a_recording_of_the_way_back_ends_where_there_is_none(ann):
    answer = ann.type("ap TFM(up)M(chute)FQv(reg)")
    assert "Recording ended: there is no way back" in answer and "reg = M(down)B\n" in answer


@pytest.mark.parametrize(
    ("program", "why"),
    [
        ("s(a)*(Z(#reg))", "a value can be 4,096"),
        ("s(9)*(Z(9)+(1))", "a value can be 4,096"),
        ("*(iA(#cnt))", "a value can be 4,096"),
        ("*(iS(#cnt))", "256 variables"),
        ("s(a)12(Z(#reg))*(iS(#cnt))", "65,536 characters"),
        ("s(i^i)*E", "event program would be over"),
        (f"s(m^K(h)K(h)K(t){'i' * 500})eK(t)", "remaining program would be over"),
    ],
    ids=lambda value: value[:20],
)
def test_limits_pause_the_program(ann, program, why):
    answer = ann.type(f"ap {program}", wait=30)
    assert answer.count("Program paused:") == 1 and why in answer
    assert len(ann.harness.game.programs.of(ann.player).row().state) < 2 * limits.VARIABLES_LENGTH


def test_a_recording_stops_at_its_limit(ann):
    assert "Recording ended: it has reached 4,096" in ann.type("ap H2100(FB)", wait=10)
