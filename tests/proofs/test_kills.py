"""Kills a busy server at seeded random moments, and holds it to all that it had told its clients."""

import asyncio
import json
import random
import re

from server.content.loading import load_world
from server.world.clock import VirtualClock
from server.world.world import World
from tests.support.databases import stored
from tests.support.proofs import IS_LONG
from tests.support.worlds import room, thing, write

ROUNDS = 200 if IS_LONG else 6
PLAYERS = ("Ann", "Bob", "Cyd")
RING = 200

# On a one-way ring, a room's number tells how many moves were made. Every room starts with a numbered stone.
FILES = {"world.toml": 'name = "Ring"\nstart = "ring/r0"'}
FILES["ring/zone.toml"] = """[commands]
count = 'my n = 0; while (true) { n = n + 1; zone.sum = (zone.sum || 0) + n; player.tell("beat " + n); wait(0.1); }'
"""
for n in range(RING):
    FILES[f"ring/r{n}.toml"] = room(f"Room{n}", f'items = ["s{n}"]', north=f"r{(n + 1) % RING}")
    FILES[f"ring/items/s{n}.toml"] = thing(f"stone {n}")


class Walker:
    """Types one command at a time, so at most one can be done without having been announced."""

    def __init__(self, name, rng):
        self.name, self.rng = name, rng
        self.room, self.held, self.unanswered = 0, set(), None

    async def play(self, client):
        while True:
            self.unanswered = self.rng.choice(["north", "take stone", "take stone", "drop stone"])
            mark = len(client.text)
            await client.send(self.unanswered)
            pattern = r"Room(\d+)\n|You (take|drop) the stone (\d+)\.|You don't see|You aren't"
            while not (answer := re.search(pattern, client.text[mark:])):
                if not await client.read():
                    return
            if answer[1]:
                self.room = int(answer[1])
            elif answer[2]:
                self.held ^= {f"stone {answer[3]}"}
            client.raw = b""

    def check(self, player):
        room = int(player.room.address.removeprefix("ring/r"))
        held = {stone.definition.name for stone in player.things}
        assert (room - self.room) % RING <= (self.unanswered == "north")
        assert len(held - self.held) <= (self.unanswered == "take stone")
        assert len(self.held - held) <= (self.unanswered == "drop stone")
        self.room, self.held = room, held


async def test_each_item_exists_once_and_each_announced_move_is_kept(live, database):
    live.flags += ["--db", database]
    rng = random.Random(9)
    live.flags[1] = str(write(live.folder / "ring", FILES))
    definition = load_world(live.folder / "ring")
    walkers, counted = [Walker(name, rng) for name in PLAYERS], []
    beats = []
    for number in range(ROUNDS):
        live.start()
        verb = "connect" if number else "create"
        clients = [await live.login(verb, name) for name in PLAYERS]
        robot = await live.login(verb, "Robot")
        if not number:
            await robot.ask("count", "beat 1\n")
            await robot.ask("ap on m^iv(cnt)", "set")
            await robot.ask("ap *(Fw(2))", "cnt = 1\n")
        for client in clients:
            await client.ask("say ready", "You say")
        playing = asyncio.gather(
            *map(Walker.play, walkers, clients), robot.read_to_end(), return_exceptions=True
        )
        await asyncio.sleep(rng.uniform(0.05, 0.3))
        live.kill()
        assert all(isinstance(end, str | ConnectionError | None) for end in await playing)

        saved = await stored(database)
        world = World(definition, saved, VirtualClock())
        holders = [*world.rooms.values(), *world.players.values()]
        stones = sorted(stone.definition.name for holder in holders for stone in holder.things)
        assert stones == sorted(f"stone {n}" for n in range(RING))
        for walker in walkers:
            walker.check(world.players[walker.name.lower()])

        # The program counts its moves, so no step ran twice or was lost if the count matches the room.
        counted += map(int, re.findall(r"cnt = (\d+)\n", robot.text))
        state = json.loads(next(row.state for row in saved.programs if row.player == "robot"))
        moves = int(state["cnt"]) + state["active"].startswith("i")
        assert world.players["robot"].room.address == f"ring/r{moves % RING}"
        assert counted == sorted(set(counted)) and counted[-1] <= moves

        # So does a command that waits: it adds up its turns, and only its stored local says which is next.
        beats += map(int, re.findall(r"beat (\d+)\n", robot.text))
        (turns,) = (json.loads(row.args)["locals"]["n"] for row in saved.timers)
        assert world.variables.get(world.zones["ring"], "sum") == turns * (turns + 1) // 2
        assert beats == sorted(set(beats)) and beats[-1] <= turns
    assert turns > ROUNDS
    assert all(walker.held or walker.room for walker in walkers) and len(counted) > ROUNDS


DIVE = 'to dive with n: if n is less than 60: run dive with n + 1 end, north, add 1 to moves, show "{moves} at {n}", wait 2 ms'


async def test_a_program_in_words_goes_on_from_deep_in_its_calls(live, database):
    live.flags += ["--db", database]
    rng, shown = random.Random(4), []
    live.flags[1] = str(write(live.folder / "ring", FILES))
    for number in range(ROUNDS // 2):
        live.start()
        robot = await live.login("connect" if number else "create", "Robot")
        if not number:
            await robot.ask(f"do {DIVE} end, repeat for ever: run dive with 1", "1 at 60\n")
        reading = asyncio.ensure_future(robot.read_to_end())
        await asyncio.sleep(rng.uniform(0.1, 0.3))
        live.kill()
        await asyncio.gather(reading, return_exceptions=True)
        shown += [(int(moves), int(depth)) for moves, depth in re.findall(r"(\d+) at (\d+)\n", robot.text)]

        saved = await stored(database)
        state = json.loads(saved.programs[0].state)
        (avatar,) = saved.avatars
        is_uncounted = re.match(r"<[^>]*>=\+", state["active"]) is not None
        moves = int(state["variables"]["moves"]) + is_uncounted
        assert avatar.room == f"ring/r{moves % RING}" and shown[-1][0] <= moves
    # Each call moves once as it returns, so a move's number says how deep it was made.
    assert all(depth == 60 - (moves - 1) % 60 for moves, depth in shown)
    assert shown == sorted(set(shown)) and len(shown) > ROUNDS
