"""One seed drives players, scripts, edits, mishaps and restarts. The world must hold after every step."""

import json
import os
from random import Random

import pytest

from db.memory_store import MemoryStore
from server.actions import presence
from server.content.loading import load_world
from server.game import Game
from server.limits import Limits
from server.scripting.ap.macros import Macros
from server.scripting.mogemoge.timers import is_wait
from server.social.staff_log import StaffLog
from server.world.clock import VirtualClock
from server.world.transaction import transact
from server.world.world import World
from tests.support.harness import Harness
from tests.support.proofs import FIVE, IS_LONG, SCRIPTS
from tests.support.worlds import room, thing, write

SEEDS = [int(os.environ["SEED"])] if "SEED" in os.environ else range(300) if IS_LONG else [*range(8), 49]
STEPS = 200
PLAYERS = ("Ann", "Bob", "Cyd", "Dee", "Eve", "Fay")

THINGS = ("key", "lamp", "clock", "bag", "coin", "chest", "groom", "all")
LINES = [
    *("north", "south", "east", "west", "up", "down", "chute") * 3,
    *(
        f"{verb} {{}}"
        for verb in ("take", "take", "drop", "smash", "botch", "dig", "fill", "dub", "open", "close")
    ),
    *("put {} in bag", "put {} in chest", "take {} from chest", "give {} to groom", "give {} to ann"),
    *("unlock door", "open door", "close door", "lock door", "say boom", "say spin", "make"),
    *("tally", "tally", "ap M(tally)M(drop {})"),
    *("ap 3(FB)", "ap *(?l(l):(K(h))M(say hi))", "ap on i^M(take {})", "ap stop", "2n", "ap save m {}"),
    *(
        "do run explore",
        'do run find with "{}"',
        "do",
        "do off",
        "do resume",
        "do every 2 seconds: try: take {}",
    ),
    "do for each it in here.items: try: take {{it}}, north otherwise: say {{it}}",
    "do when someone says anything: add 1 to n, try: give {} to {{who}}",
    "do to dive with n: wait 1 second, try: north otherwise: south end, run dive with n + 1 end, run dive with 0",
    *("chat {}", "mail bob {}", "mail clear", "ignore bob", "unignore bob", "set brief on", "alias x {}"),
]
EDITS = [
    *({name: f"{text}\n"} for name, text in SCRIPTS.items()),
    *({name: "(("} for name in SCRIPTS),
    {"manor/groom.isl": SCRIPTS["manor/groom.isl"].replace("greet", "hail")},
    {"manor/clock.pdl": SCRIPTS["manor/clock.pdl"].replace("9, 0, 0", "1, 0, 0")},
    {"manor/items/coin.toml": None, "manor/items/chest.toml": FIVE["manor/items/bag.toml"]},
    {"manor/tower.toml": room("Tower", south="hall")},
    {"manor/npcs/groom.toml": FIVE["manor/items/key.toml"]},
    {"manor/attic.toml": None, "manor/hall.toml": FIVE["manor/hall.toml"].replace('up = "attic"', "")},
    {"manor/items/bag.toml": None, "manor/study.toml": room("Study", east="hall")},
    {"manor/items/bag.toml": thing("bag")},
    {"manor/yard.toml": room("Yard", north="hall")},
    {"manor/study.toml": None, "manor/hall.toml": FIVE["manor/hall.toml"].replace('west = "study"', "")},
    *[FIVE] * 7,
]
# Whole worlds that are served by mistake for a moment
MISHAPS = [
    {"world.toml": 'name = "Other"\nstart = "moor/cairn"', "moor/cairn.toml": room("Cairn")},
    {"world.toml": FIVE["world.toml"], "manor/yard.toml": room("Yard"), "manor/hall.toml": room("Hall")},
    FIVE | {"manor/yard.toml": room("Yard"), "manor/study.toml": room("Study")},
    FIVE | {"manor/items/bag.toml": thing("bag"), "manor/items/chest.toml": thing("chest")},
    FIVE | {"manor/items/bag.toml": None, "manor/study.toml": room("Study")},
    FIVE | {"manor/npcs/groom.toml": thing("groom"), "manor/items/clock.toml": thing("clock")},
]


class Simulation(Harness):
    """Its database is in memory, so that it can be loaded after every step."""

    def __init__(self, folder, seed):
        super().__init__(folder, FIVE, limits=Limits())
        self.chance, self.database, self.actors, self.is_failing = Random(seed), MemoryStore(), {}, False

    def commit(self):
        if not self.is_failing:
            self.database.save(super().commit())

    def step(self):
        chance, roll = self.chance, self.chance.random()
        name = chance.choice(PLAYERS)
        if name not in self.actors:
            self.actors[name] = self.join(name)
        elif roll < 0.70:
            self.actors[name].type(chance.choice(LINES).format(chance.choice(THINGS)))
        elif roll < 0.73:
            self.have_a_mishap(chance.randrange(len(MISHAPS)), is_live=chance.random() < 0.6)
        elif roll < 0.88:
            self.wait(chance.choice([0.1, 0.5, 2, 7]))
        elif roll < 0.91:
            self.actors.pop(name).leave()
        elif roll < 0.96:
            self.edit(chance.choice(EDITS))
        elif roll < 0.98:
            self.fail_a_commit(self.actors[name])
        else:
            self.restart(is_clean=chance.random() < 0.5, down_for=chance.choice([3, 3, -86_400]))
        self.commit()

    def fail_a_commit(self, actor):
        """It goes in later, or the server dies first."""
        self.is_failing = True
        assert actor.type(self.chance.choice(LINES).format("all"), wait=0.5) == ""
        self.is_failing = False
        if self.chance.random() < 0.5:
            self.restart(is_clean=False)

    def have_a_mishap(self, number, is_live):
        """The wrong files are served and then put right, with no play between. Nothing may come of it."""
        wrong = load_world(write(self.folder / f"mishap{number}", MISHAPS[number]))
        if not is_live:
            self.restart(is_clean=True)
        self.commit()
        before = self.results_of_play()
        if is_live:
            self.game.reloader.take(wrong, [], [])
            self.commit()
            self.check()
            self.game.reloader.take(self.live_folder.definition, [], [])
        else:
            for definition in (wrong, self.live_folder.definition):
                self.game = Game(definition, self.database.load(), self.clock, self.limits, seed=0)
                for player in self.world.players.values():
                    for action in (presence.appear, presence.vanish):
                        transact(self.world, "a visit", action, self.world, player)
                self.world.journal.take_output()
                self.commit()
            self.restart(is_clean=True, down_for=0)
        self.commit()
        assert self.results_of_play() == before

    def results_of_play(self):
        """All but the players' own vars, tokens and visits, which change as they are moved to the start."""
        world, saved = picture(self.world), self.database.load()
        places = {key: row.room for key, (row, _) in world.pop("players").items()}
        stored = [row for row in (*saved.vars, *saved.tokens) if not row.owner.startswith("player:")]
        del world["vars"]
        return world, places, stored, saved.things, saved.timers, saved.facts

    def restart(self, is_clean, down_for=3):
        if is_clean:
            self.game.store_everything()
            self.commit()
        self.clock, self.actors = VirtualClock(self.clock.now() + down_for), {}
        self.game = Game(self.live_folder.definition, self.database.load(), self.clock, self.limits, seed=0)

    def check(self):
        world, scripts, saved = self.world, self.game.scripts, self.database.load()
        holders = [*world.rooms.values(), *world.players.values()]
        placed = [thing for holder in holders for thing in holder.all_things()]
        assert sorted(thing.id for thing in placed) == sorted(world.things.by_id)
        assert all(thing in thing.holder.things for thing in placed)
        for place in world.rooms.values():
            for exit in (exit for exit in place.exits.values() if exit.door):
                sides = filter(
                    None, (world.rooms[at].exits.get(way) for at, way in exit.door.definition.sides)
                )
                assert {side.door.latch for side in sides if side.door} == {exit.door.latch}
            for exit in place.exits.values():
                assert world.rooms[exit.definition.to] is exit.to
                backs = [name for name, other in exit.to.exits.items() if other.to is place]
                assert exit.definition.back in (backs or [None])
        assert picture(World(world.definition, saved, self.clock)) == picture(world)
        macros, posts = (self.game.commands._parts[kind](None) for kind in (Macros, StaffLog))
        assert saved.macros == rows_of(macros.stored)
        assert saved.posts == rows_of(posts._posts._boxes)
        assert saved.choices == sorted(
            row for kind in self.game.preferences._entries.values() for row in rows_of(kind)
        )
        assert saved.tokens == rows_of(scripts.tokens.stored)
        alarms = [alarm for own in scripts.timers.alarms.groups.values() for alarm in own.values()]
        assert saved.timers == sorted(alarm.row for alarm in alarms if alarm.script is None)
        # `tally` owes 1, 2 and 3, and pays each after a wait. So no part of it was lost or has run twice.
        waits = [json.loads(row.args)["locals"] for row in saved.timers if is_wait(row.name)]
        owed = sum(each["n"] + sum(each["for"]) for each in waits if "n" in each)
        assert owed == sum(int(row.value) for row in saved.vars if row.name == "owed")
        assert len(saved.facts) == sum(len(scripts.facts.all(owner)) for owner in scripts.facts._by_owner)
        stored = {row[:2]: json.loads(row.state) for row in saved.performers}
        for each in scripts.scheduler:
            if each not in scripts.states._unstored and (each.owner.id, each.language) in stored:
                assert essence(stored[each.owner.id, each.language]) == essence(json.loads(each.row().state))
        assert all(
            owner in world.things.by_id or owner in world.things.absent.by_id or ">" in owner
            for owner, _ in stored
        )


def rows_of(table):
    return sorted(
        table._to_row(group, *entry) for group, own in table.groups.items() for entry in own.items()
    )


def picture(world):
    holders = [*world.rooms.values(), *world.players.values(), *world.things.by_id.values()]
    return {
        "contents": {each.id: [thing.id for thing in each.things] for each in holders},
        "latches": {thing.id: thing.latch for thing in world.things.by_id.values()},
        "names": {each.id: each.label for each in holders},
        "exits": {
            each.id: [exit.definition for exit in each.exits.values()] for each in world.rooms.values()
        },
        "doors": dict(world.door_latches),
        "vars": {each.id: world.variables.all(each) for each in (*holders, *world.zones.values())},
        "players": {key: (each.row(), dict(world.visits.of(key))) for key, each in world.players.items()},
    }


def essence(state):
    """Without what only names the edition of the script, or who else stands by."""
    intervals = state.get("intervals", {}).get("intervals")
    return intervals, state.get("tasks"), state.get("pursuit"), state.get("machine")


@pytest.mark.parametrize("seed", SEEDS)
def test_the_world_holds(tmp_path, seed):
    simulation = Simulation(tmp_path, seed)
    for step in range(STEPS):
        try:
            simulation.step()
            simulation.check()
        except Exception as failure:
            failure.add_note(f"At step {step}. Replay it with: SEED={seed} make test ARGS={__file__}")
            raise


def test_a_seed_gives_one_story(tmp_path):
    stories = []
    for name in "ab":
        simulation = Simulation(tmp_path / name, 1)
        for _ in range(STEPS):
            simulation.step()
        stories.append(simulation.changes)
    assert stories[0] == stories[1] and len({type(change) for change in stories[0]}) >= 10
