"""One seed drives trade, fights, edits and crashes. No coin or thing is made or lost, except by a rule."""

import os
from collections import Counter
from random import Random

import pytest

from db.memory_store import MemoryStore
from server.game import Game
from server.kits.money.purses import in_pile, in_purse
from server.world.clock import VirtualClock
from tests.support.harness import Harness
from tests.support.kits import TOWN
from tests.support.proofs import IS_LONG
from tests.support.worlds import room

SEEDS = [int(os.environ["SEED"])] if "SEED" in os.environ else range(200 if IS_LONG else 6)
STEPS = 400
PLAYERS = ("Ann", "Bob", "Cyd")
THINGS = ("pie", "cap", "sword", "lamp", "bag", "all", "coins", "3 coins", "-2 coins", "2 pies")
LINES = [
    *("east", "west", "up", "down", "east", "west"),
    *(f"{verb} {{}}" for verb in ("buy", "buy", "sell", "take", "drop", "wear", "remove", "eat", "light")),
    *("give {} to ann", "give {} to bandit", "give {} to grocer", "put {} in bag", "take {} from corpse"),
    *("kill bandit", "kill bandit", "kill bob", "flee", "rest", "botch", "ap M(buy pie)M(drop 1 coin)"),
]
FILES = TOWN | {
    "world.toml": TOWN["world.toml"] + "\npvp = true",
    "town/shop.toml": room("Shop", 'npcs = ["grocer", "bandit", "hen"]\nitems = ["bag"]', west="lane", east="chapel", down="cellar"),
    "town/zone.toml": """script = "zone.moge"
[commands]
botch = 'player.coins = 999; player.do("buy cap"); player.hurt(99); refuse("No.");'""",
    # The zone's vars are the ledger of what the rules allow, and are stored with the deed.
    "town/zone.moge": """
join *who.buy(item) { self.bought = (self.bought || 0) + 1; }
join *who.sell(item) { self.used = (self.used || 0) + 1; }
join *who.eat(item) { self.used = (self.used || 0) + 1; }
join *who.before_buy(item) where random(4) == 0 { refuse("Not today."); }
""",
}  # fmt: skip


class Simulation(Harness):
    def __init__(self, folder, seed):
        super().__init__(folder, FILES)
        self.chance, self.database, self.seen = Random(seed), MemoryStore(), Counter()
        for name in PLAYERS:
            self.join(name)

    def commit(self):
        self.database.save(super().commit())

    def step(self):
        """Do one transaction, or a restart."""
        chance, roll = self.chance, self.chance.random()
        name = chance.choice(PLAYERS)
        if name.lower() not in self.world.online:
            self.join(name)
        elif roll < 0.6:
            self.game.execute(
                self.world.players[name.lower()], chance.choice(LINES).format(chance.choice(THINGS))
            )
        elif roll < 0.95:
            self.clock.skip_to_next()
        elif roll < 0.96:
            self.actors[name.lower()].leave()
        elif roll < 0.97:
            self.edit({"town/items/pie.toml": TOWN["town/items/pie.toml"].replace("3", chance.choice("258"))})
        else:  # the server dies, perhaps before a command is committed
            self.game.execute(self.world.players[name.lower()], chance.choice(LINES).format("coins"))
            self.clock = VirtualClock(self.clock.now() + chance.choice([3, 400, -1000]))
            self.game = Game(
                self.live_folder.definition, self.database.load(), self.clock, None, seed=chance.randrange(99)
            )
        self.commit()

    def census(self):
        """Count the coins and the items, with the ledger's taken out. Also list what may come and go by rule."""
        world, kits = self.world, self.game.kits.connection.kit_world
        things, ledger = list(world.things.by_id.values()), world.variables.all(world.zones["town"])

        def worth(some):
            coins = sum(in_purse(kits, each) if each.is_npc else in_pile(kits, each) for each in some)
            return Counter(
                coins=coins, items=sum(not each.is_npc and "@" not in each.definition.id for each in some)
            )

        total = worth(things)
        total["coins"] += sum(in_purse(kits, player) for player in world.players.values())
        total["items"] += ledger.get("used", 0) - ledger.get("bought", 0)
        corpses = {
            each.id: worth(list(each.all_things())) for each in things if each.label.startswith("corpse")
        }
        return total, corpses, {each.id for each in things if each.label == "bandit"}

    def check(self, before):
        (expected, old_corpses, old_bandits), (total, corpses, bandits) = before, self.census()
        for _ in bandits - old_bandits:  # one respawns with its purse, pie and cap
            expected.update(coins=7, items=2)
        for id in old_corpses.keys() - corpses.keys():  # one decays with what it holds
            expected.subtract(old_corpses[id])
        self.seen.update(deaths=len(old_bandits - bandits), returns=len(bandits - old_bandits))
        assert total == expected
        saved, storage = self.database.load(), self.game.kits.storage
        assert sorted(row[:2] for row in saved.kit_states) == sorted(
            each[:2] for each in storage.states.entries()
        )
        assert sorted(saved.kit_timers) == sorted(storage.timers.entries())
        assert all(self.world.find(row.owner) for row in (*saved.kit_states, *saved.kit_timers))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_coin_or_thing_is_made_or_lost(tmp_path, seed):
    simulation = Simulation(tmp_path, seed)
    for step in range(STEPS):
        try:
            before = simulation.census()
            simulation.step()
            simulation.check(before)
        except Exception as failure:
            failure.add_note(f"At step {step}. Replay it with: SEED={seed} make test ARGS={__file__}")
            raise
    assert IS_LONG or simulation.seen["deaths"]
