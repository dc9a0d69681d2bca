import pytest

from scripts.errors import ScriptError, Source
from scripts.mogemoge import MISSING, Builtin, List, Machine, call, compile_command, compile_script
from tests.scripts.mogemoge.helpers import RecordingHost, Thing


def test_instances_of_one_script_share_nothing():
    host, one, other = RecordingHost(), Machine(), Machine()
    script = compile_script(Source("s", "my n = 0; l = []; bump = method() { n = n + 1; push(l, n); };"))
    one.load(host.run, script)
    other.load(host.run, script)
    host.do("bump(); bump()", one)
    assert (host.do("l", one), host.do("bump(); l", other)) == ("[1, 2]", "[1]")


def test_handlers_come_in_source_order_with_places_and_names():
    handlers = RecordingHost("join a.x b.y c.x { }\njoin a.z { }").instance.handlers
    assert [(each.place.line, each.names) for each in handlers] == [(1, ("x", "y")), (2, ("z",))]


def test_a_command_has_parameters_a_result_and_another_self():
    host = RecordingHost("price = 3;")
    command = compile_command(
        Source("c", "gold = gold - price * count; result [self, args]"), ["count", "args"]
    )
    buyer = Thing("Ida", gold=10)
    assert host.instance.execute(host.run, command, [2], buyer).items == [buyer, None]
    assert buyer.variables == {"gold": 4}


def test_only_a_line_gives_its_last_expression():
    host = RecordingHost()
    assert [host.do(line) for line in ("x = 2", "x + 1", "x = 5; x * 2;", "")] == ["nil", "3", "10", "nil"]
    assert host.instance.execute(host.run, compile_command(Source("c", "x + 1;"))) is None


def test_predefined_names_are_asked_afresh_suggested_and_can_be_reused():
    host, names = RecordingHost(), {"room": "hall"}
    instance = Machine(predefined=lambda name: names.get(name, MISSING), predefined_names=names.keys)
    assert host.do("room", instance) == "hall"
    names["room"] = "cellar"
    assert host.do("[room, object { room = 1; }.room]", instance) == '["cellar", 1]'
    with pytest.raises(ScriptError) as caught:
        host.do("rooom", instance)
    assert caught.value.hint == "Did you mean 'room'?"
    assert host.do("room = 1; room", instance) == "1"


def test_a_method_keeps_its_own_globals_when_another_script_calls_it():
    host = RecordingHost(
        'word = "hello"; greet = method(who) { result word + " " + who + " from " + self; };'
    )
    greet = host.instance.get(host.run, "greet")
    other = host.load('word = "bye";', Machine(Thing("Ida", greet=greet)))
    assert host.do('self.greet("Bo")', other) == "hello Bo from Ida"
    assert call(host.run, greet, ["Cy"], Thing("Di")) == "hello Cy from Di"
    assert host.instance.get(host.run, "absent") is MISSING


def test_bare_names_in_a_host_object_go_by_has():
    host, instance = RecordingHost(), Machine(Thing("Ida", hp=3))
    assert (
        host.do('hp = hp + 1; name = "global"; [self.hp, name, self.name]', instance)
        == '[4, "global", "Ida"]'
    )


@pytest.mark.parametrize(
    ("line", "column", "words"),
    [
        ("new self", 1, "not on Ida"),
        ("object { } + self", 12, "not on Ida"),
        ("inject(self, object { })", 1, "not on Ida"),
        ("extract(object { }, self)", 1, "not on Ida"),
        ("self.nmae", 6, "Ida has no 'nmae'. Did you mean 'name'?"),
        ("self.name = 1", 6, "a name is for life"),
        ("1 + refuse()", 5, "refused"),
    ],
)
def test_errors_about_the_host_get_a_place(line, column, words):
    def refuse(run, args):
        raise ScriptError("refused")

    with pytest.raises(ScriptError) as caught:
        RecordingHost().do(line, Machine(Thing("Ida", refuse=Builtin("refuse", refuse, 0))))
    assert str(caught.value.place) == f"line:1:{column}"
    assert words in caught.value.summary()


def test_a_builtin_pads_and_drops_unless_it_takes_all():
    host = RecordingHost()
    for name, arity in (("two", 2), ("any", None)):
        host.instance.globals[name] = Builtin(name, lambda run, args: List(args), arity)
    assert host.do("[two(1), two(1, 2, 3), any(1, 2, 3)]") == "[[1, nil], [1, 2], [1, 2, 3]]"


def test_a_list_tells_the_host_of_each_change():
    host, states = RecordingHost(), []
    seen = host.instance.globals["seen"] = List([], lambda run: states.append(seen.items.copy()))
    host.do("push(seen, 1); push(seen, 2); seen[0] = 3; sort(seen); remove(seen, 2); pop(seen); pop(seen)")
    assert states == [[1], [1, 2], [3, 2], [3], []]
