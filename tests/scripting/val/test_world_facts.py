"""The world as facts, and steps as actions."""

from dataclasses import replace
from random import Random

import pytest

from db.rows import Deletion, FactRow
from scripts.budget import Budget
from scripts.val import Blocked, Machine, NoPlan, check_step, holds
from scripts.val.formatting import show_fact
from scripts.val.limits import PATIENCE
from scripts.val.pausable import Meter, finish
from scripts.val.steps import attempts, initial_situation, outcome
from server.actions import inventory, latches
from server.content.definitions import WORLD_FACTS
from server.scripting.val import stored_facts
from server.scripting.val.actions import do
from server.scripting.val.world_facts import WorldFacts
from server.world.refusal import Refusal
from tests.scripts.val.helpers import ability, agent_of, fewest_steps, goal_of, search
from tests.support.harness import Harness
from tests.support.worlds import MANOR, room, thing

WALK = ability("walk(B)", "at(A), connects(A, B)", "- at(A), + at(B)")
LIFT = ability(
    "lift(T)",
    "at(R), is_at(T, R)",
    "holding(H), append(H, T, M), - is_at(T, R), \\- holding(H), \\+ holding(M)",
)
GRAB = ability("grab(T)", "at(R), is_at(T, R)", "- is_at(T, R)")
LOWER = ability("lower(T)", "at(R), holding(H), member(T, H)", "+ is_at(T, R)")
TURN = ability("turn(L)", "at(R), is_at(L, R), lock(L)", "- is_at(L, R)")
BOLT = ability("bolt(L)", "at(R), lock(L)", "+ is_at(L, R)")
SNAP = ability(
    "snap(L)",
    "holding([K]), key(K), locks_key_is(L, K), at(R), is_at(L, R)",
    "- is_at(L, R), + is_at(L, 0), \\- holding([K]), \\+ holding([])",
)
HAND = ability("hand(T, P)", "holding(H), member(T, H), at(R), is_at(P, R)", "+ is_at(T, P)")
RUMMAGE = ability("rummage(T, C)", "at(R), is_at(C, R), is_at(T, C)", "- is_at(T, C)")
EAT = ability("eat(T)", "holding(H), select(T, H, M)", "- holding(H), + holding(M)")


class Planner:
    patience = PATIENCE

    def __init__(self, folder, files=MANOR):
        self.harness = Harness(folder, files)
        self.world = self.harness.world
        self.npc = next(each for each in self.world.things.by_id.values() if each.definition.is_npc)
        self.scripts = self.harness.game.scripts

    def facts(self):
        return WorldFacts(self.world, self.npc, self.scripts.facts)

    def holds(self, goal, agent=None):
        return holds(agent or agent_of(), self.facts(), goal_of(goal), Budget(100_000))

    def plan(self, agent, goal):
        return search(agent, self.facts(), goal, fast=True, patience=self.patience)

    def take(self, agent, step):
        facts, budget = self.facts(), Budget(100_000)
        checked = check_step(agent, facts, step, budget)
        assert not isinstance(checked, Blocked), checked
        for action in facts.actions(agent, checked, budget):
            self.world.journal.attempt(do, self.scripts, self.npc, action, None)

    def achieve(self, agent, goal):
        """The steps that it took. None if there is no plan."""
        steps = self.plan(agent, goal)
        if isinstance(steps, NoPlan):
            return None
        for step in steps:
            self.take(agent, step)
        assert self.holds(goal, agent)
        return " ".join(map(str, steps))

    def item(self, id):
        return next(
            each for each in self.world.things.by_id.values() if each.definition.id == f"item:manor/{id}"
        )


@pytest.fixture
def planner(tmp_path):
    return Planner(tmp_path)


@pytest.fixture(params=["shortest first", "errands"])
def method(request, monkeypatch):
    if request.param == "errands":
        monkeypatch.setattr(Planner, "patience", 0)


def table(situation):
    facts = (fact for key in WORLD_FACTS for fact in situation.lookup(key, (None,) * key[1]))
    return {show_fact(fact) for fact in facts if type(fact) is tuple}


def test_what_is_read(planner):
    planner.harness.join("Ann")
    for goal in [
        "at(yard), at('manor/yard'), holding([]), connects(yard, 'farm/field'), connects('farm/field', yard)",
        "connects(attic, yard), \\+ connects(yard, attic), connects(R, yard), R = attic",
        "\\+ connects(hall, vault), \\+ connects(vault, _), \\+ connects(_, vault)",
        "is_at(door(hall, east), hall), is_at(door(vault, w), vault), \\+ is_at(_, 0)",
        "key(key), \\+ key(lamp), lock(door(hall, east)), locks_key_is(L, key), locks_key_is(L, K), K = key",
        "is_at(lamp, yard), is_at(bag, R), R = study, is_at(player('Ann'), yard), is_at(player(P), _), P = ann",
        "\\+ is_at(coin, _), \\+ is_at(groom, _), \\+ is_at(self, _), \\+ is_at(nonsense, _)",
        "var(yard, price, 4), var(yard, tags, [a, 2]), var(yard, open, true), var(R, price, 3), R = study",
        "\\+ var(yard, 3, _), \\+ is_at([], f(a)), \\+ lock(3.5), \\+ connects([a], _), \\+ var([], _, _)",
    ]:
        assert planner.holds(goal), goal


def test_an_errand_in_sight_of_a_player(planner, method):
    ann = planner.harness.join("Ann")
    ann.type("north")
    assert (
        planner.achieve(agent_of(WALK, LIFT, SNAP), "at(vault)")
        == "lift(key) walk(hall) snap(door(hall,east)) walk(vault)"
    )
    assert ann.heard().splitlines() == [
        "The groom arrives from the south.",
        "The groom unlocks the iron door.",
        "The groom uses up an iron key.",
        "The groom opens the iron door.",
        "The groom leaves east.",
    ]
    assert planner.holds("holding([]), is_at(key, 0), is_at(door(hall, east), 0), \\+ is_at(_, vault)")


@pytest.mark.parametrize(
    ("abilities", "goal", "expected"),
    [
        ((WALK, GRAB), "holding([bag, bag])", "walk(hall) walk(study) grab(bag) grab(bag)"),
        ((WALK, GRAB), "holding([bag, bag, coin])", None),
        ((WALK, LIFT), "\\+ is_at(bag, study)", "walk(hall) walk(study) lift(bag) lift(bag)"),
        ((WALK, LIFT, LOWER), "is_at(lamp, 'farm/field')", "lift(lamp) walk('farm/field') lower(lamp)"),
        ((WALK, LIFT, HAND), "is_at(lamp, player(ann))", "lift(lamp) hand(lamp,player(ann))"),
        ((WALK, LIFT, HAND), "is_at(lamp, bag)", "lift(lamp) walk(hall) walk(study) hand(lamp,bag)"),
        ((WALK, LIFT, EAT), "is_at(lamp, 0)", "lift(lamp) eat(lamp)"),
        ((WALK, LIFT, HAND), "is_at(lamp, chest)", None),
        ((WALK, LIFT), "holding([chest])", None),
        ((WALK, LIFT), "holding([player(ann)])", None),
        ((WALK, LIFT), "holding([door(hall, east)])", None),
        ((WALK, LIFT), "at(vault)", None),
        ((WALK, TURN), "at(vault)", None),
        ((WALK, LIFT, RUMMAGE), "holding([coin])", None),
        (
            (ability("rush(R)", "member(R, [vault, tower, moon])", "+ at(R)"),),
            "at('manor/tower')",
            "rush(tower)",
        ),
        ((ability("rush(R)", "member(R, [vault, tower, moon])", "+ at(R)"),), "at(vault) ; at(moon)", None),
        ((ability("rush", "", "+ at('manor/tower')"),), "at(tower)", "rush"),
        ((WALK.replace("connects(A, B)", "connects(B, A)"),), "at(attic)", "walk(attic)"),
        ((ability("conjure", "holding([])", "- holding([]), + holding([coin])"),), "holding([coin])", None),
        ((ability("dig", "", "+ connects(yard, vault)"), WALK), "at(vault)", None),
        (
            (WALK, ability("haggle", "at(R), var(R, price, P), Q is P - 1", "+ var(R, price, Q)")),
            "var(study, price, 2)",
            "walk(hall) walk(study) haggle",
        ),
        (
            (ability("tag(T)", "is_at(T, yard)", "+ var(T, seen, [true, 1.5])"),),
            "var(player(ann), seen, [true, 1.5]), var(lamp, seen, _)",
            "tag(lamp) tag(player(ann))",
        ),
        (
            (ability("wipe", "var(yard, price, P)", "- var(yard, price, P)"),),
            "\\+ var(yard, price, _)",
            "wipe",
        ),
    ],
)
def test_plans(planner, method, abilities, goal, expected):
    planner.harness.join("Ann")
    steps = planner.achieve(agent_of(*abilities), goal)
    assert (steps and sorted(steps.split())) == (expected and sorted(expected.split()))


def test_locking_closes_the_door_first(planner):
    agent = agent_of(WALK, LIFT, TURN, BOLT)
    planner.achieve(agent, "at(vault)")
    assert planner.achieve(agent, "is_at(door(vault, west), hall)") == "bolt(door(hall,east))"
    assert latches.latch_of(planner.npc.room.exits["west"]) == "locked"


def test_a_rehearsed_step_leads_just_where_its_deeds_do(planner):
    planner.harness.join("Ann")
    latches.force(planner.world, "open", planner.item("chest"))
    agent, chance, taken = agent_of(WALK, LIFT, GRAB, LOWER, TURN, BOLT, RUMMAGE), Random(3), set()
    for _ in range(250):
        before, meter = initial_situation(agent, planner.facts()), Meter(Budget(10**7))
        outcomes = [
            (step, finish(outcome(step, before, meter)))
            for step in attempts(agent.abilities, before, meter)
            if step
        ]
        step, after = chance.choice([each for each in outcomes if not isinstance(each[1], str)])
        expected = table(after)
        planner.take(agent, step)
        assert table(initial_situation(agent, planner.facts())) == expected, step
        taken.add(step.action[0])
    assert taken >= {"walk", "lift", "grab", "lower", "rummage"}


def maze(chance, size=6):
    doors = {(chance.randrange(n), n): chance.choice([None, "k0", "k1"]) for n in range(1, size)}
    spots = [(item, chance.randrange(size)) for item in ("k0", "k1", chance.choice(["k0", "junk"]))]
    files = {f"z/items/{item}.toml": thing(item) for item in ("k0", "k1", "junk")}
    for n in range(size):
        text = f"items = {[item for item, spot in spots if spot == n]}\nnpcs = {['n'] * (n == 0)}\n[exits]\n"
        for (a, b), key in doors.items():
            lock = f', door = "door", key = "{key}", locked = true' if key else ""
            text += f'to{a + b - n} = {{ to = "{a + b - n + 1}"{lock} }}\n' * (n in (a, b))
        files[f"z/{n + 1}.toml"] = room("Room", text)
    return {**files, "z/npcs/n.toml": thing("runner"), "world.toml": 'name = "Maze"\nstart = "z/1"'}


@pytest.mark.parametrize("seed", range(12))
def test_random_mazes_against_breadth_first_search(tmp_path, method, seed):
    planner = Planner(tmp_path, maze(Random(seed)))
    agent = agent_of(WALK, LIFT, (SNAP, TURN)[seed % 2])
    fewest, steps = fewest_steps(agent, planner.facts(), goal_of("at(6)")), planner.achieve(agent, "at(6)")
    assert (steps is None) == (fewest is None)
    assert steps is None or not planner.patience or len(steps.split()) == fewest


def test_a_stolen_key(planner):
    agent, ann = agent_of(WALK, LIFT, SNAP), planner.harness.join("Ann")
    first, *_ = planner.plan(agent, "at(vault)")
    (action,) = planner.facts().actions(agent, first, Budget(1000))
    ann.type("take key")
    assert check_step(agent, planner.facts(), first, Budget(1000)).text == "is_at(key, yard)"
    with pytest.raises(Refusal, match="There is no key here"):
        do(planner.scripts, planner.npc, action, None)
    assert [reason.partition(" (t.val")[0] for reason in planner.plan(agent, "at(vault)").reasons] == [
        "the goal needs at(vault)",
        "connects(hall, vault) needs is_at(door(hall, east), 0)",
        "snap(door(hall, east)) needs holding(_) with key in its list",
        "lift(key) needs at(player(ann)), because is_at(key, player(ann))",
        "nothing that it can do brings that about",
    ]


def test_a_refused_step_says_why(planner):
    agent = agent_of(ability("rush", "", "+ at(vault)"))
    exit = planner.world.rooms["manor/hall"].exits["east"]
    latches.force(planner.world, "unlock", exit)
    (step,) = planner.plan(agent, "at(vault)")
    latches.force(planner.world, "lock", exit)
    assert (
        str(check_step(agent, planner.facts(), step, Budget(1000)))
        == "it is refused: No open way leads from yard to vault."
    )


@pytest.mark.parametrize(
    ("goal", "lines", "wakes"),
    [
        ("connects(hall, vault)", ["take key", "north"], False),
        ("connects(hall, vault)", ["take key", "north", "unlock door"], True),
        ("is_at(lamp, hall)", ["take red lamp"], False),
        ("is_at(lamp, hall)", ["take tin lamp", "north", "drop lamp"], True),
        ("is_at(coin, _)", ["open chest"], True),
        ("is_at(player(ann), hall)", ["north"], True),
        ("var(study, price, 9)", ["take key", "north"], False),
    ],
)
def test_what_was_read_tells_when_to_wake(planner, goal, lines, wakes):
    class Sleeper:
        woke = False

        def wake(self):
            self.woke = True

    ann, facts, sleeper = planner.harness.join("Ann"), planner.facts(), Sleeper()
    assert not holds(agent_of(), facts, goal_of(goal), Budget(1000))
    planner.world.subscriptions.subscribe(sleeper, facts.reads)
    ann.type(*lines)
    assert sleeper.woke == wakes


@pytest.mark.parametrize("seed", range(6))
def test_the_world_may_change_under_a_search(planner, method, seed):
    chance, ann = Random(seed), planner.harness.join("Ann")
    upsets = [
        lambda: ann.type(
            chance.choice(["take key", "drop key", "north", "south", "unlock door", "lock door"])
        ),
        lambda: (
            planner.harness.edit(MANOR)
            or planner.harness.edit({"manor/tower.toml": None, "manor/hall.toml": room("Hall", south="yard")})
        ),
        lambda: planner.harness.edit(MANOR),
        lambda: planner.harness.edit({"manor/yard.toml": room("Yard", north="hall")}),
    ]
    goal = goal_of("is_at(bag, vault), var(_, price, _)")
    running = Machine(
        agent_of(WALK, LIFT, LOWER, TURN, HAND), planner.facts(), goal, Budget(10**7), True, planner.patience
    )
    for _ in range(25):
        if (result := running.advance(chance.choice([200, 3000]))) is not None:
            break
        chance.choices(upsets, [8, 1, 1, 1])[0]()
    assert result is None or isinstance(result, list | NoPlan)


def test_a_row_that_was_written_with_other_brackets_is_deleted_by_its_own_text(planner):
    row = FactRow("zone:manor", "hours(inn:(9-17))", True)
    planner.harness.commit()
    stored_facts.StoredFacts(planner.world.journal, [row]).forget(row.owner)
    assert Deletion(row) in planner.harness.commit()


def test_kept_facts_are_stored_and_undone(planner):
    chores = ability("sweep", "dusty(R)", "\\- dusty(R), \\+ tired, + swept(R, 'Big broom', [1.5])")
    agent = agent_of(
        chores, ability("muck", "", "\\+ dusty(yard), - tired"), more="knowledge { dusty(yard). at(moon). }"
    )
    assert planner.achieve(agent, "swept(yard, _, _), \\+ dusty(_), \\+ at(moon)") == "sweep"
    rows = [row for row in planner.harness.commit() if isinstance(row, FactRow)]
    assert sorted(rows) == [
        (planner.npc.id, "dusty(yard)", False),
        (planner.npc.id, "tired", True),
        ("zone:manor", "swept(yard,'Big broom',[1.5])", True),
    ]
    planner.scripts = replace(
        planner.scripts,
        facts=stored_facts.StoredFacts(planner.world.journal, [*rows, rows[0]._replace(fact="not a fact")]),
    )
    assert planner.achieve(agent, "tired, swept(yard, 'Big broom', [1.5]), dusty(yard)") == "muck"
    assert [type(change) for change in planner.harness.commit()] == [Deletion]
    planner.scripts.facts.forget(planner.npc.id)
    assert not planner.holds("tired")
    planner.world.journal.roll_back(0)
    assert planner.holds("tired")


def test_kept_facts_are_limited(planner):
    with pytest.raises(Refusal, match="4,096 characters"):
        planner.scripts.facts.set("zone:manor", ("note", *["x" * 1000] * 5), True)
    for number in range(stored_facts.MOST_FACTS):
        planner.scripts.facts.set("zone:manor", ("n", number), True)
    with pytest.raises(Refusal, match="1,000 facts"):
        planner.scripts.facts.set("zone:manor", ("more",), True)
    assert planner.holds("n(999), \\+ n(1000)")


def test_a_long_errand_among_much_else(tmp_path):
    """Each key lies three rooms back from its door, and every room has something that could be carried about."""
    files = {"z/npcs/n.toml": thing("runner"), "world.toml": 'name = "Gallery"\nstart = "z/r0"'}
    for n in range(41):
        lock = f', door = "door", key = "item{n - 3}", locked = true' * (n % 5 == 4)
        exits = f'east = {{ to = "r{n + 1}"{lock} }}\n' * (n < 40) + f'west = "r{n - 1}"' * (n > 0)
        files[f"z/r{n}.toml"] = room(
            "Room", f'items = ["item{n}"]\nnpcs = {["n"] * (n == 0)}\n[exits]\n{exits}'
        )
        files[f"z/items/item{n}.toml"] = thing("item")
    planner, agent = Planner(tmp_path, files), agent_of(WALK, LIFT, LOWER, TURN)
    assert len(search(agent, planner.facts(), "at(r40)", True, 1_000_000)) == 40 + 8 + 8
    inventory.destroy(planner.world, next(iter(planner.world.rooms["z/r31"].things)))
    assert "door(r34, east)" in search(agent, planner.facts(), "at(r40)", True, 100_000).reasons[1]
