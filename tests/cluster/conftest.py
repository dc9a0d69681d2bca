import asyncio
from types import SimpleNamespace

import pytest

from tests.support.cluster import FakeCluster
from tests.support.network import make_hashing_cheap
from tests.support.worlds import room, thing, write

#   isle/peak
#       |
#   isle/shore -- reef/rock
#       |
#   port/quay (the start)
WORLD = {
    "world.toml": 'name = "Sound"\nstart = "port/quay"\nhomes = true\nrecall = true\n'
    "[commands]\nmark = 'player.n = (player.n || 0) + 1; player.tell(\"n=\" + player.n);'\n",
    "port/quay.toml": room("Quay", 'items = ["cup", "bag"]\nnpcs = ["gull"]', north="isle/shore"),
    "port/items/cup.toml": thing("cup"),
    "port/items/coin.toml": thing("coin"),
    "port/items/bag.toml": thing("bag", 'container = true\nitems = ["coin"]'),
    "port/npcs/gull.toml": thing("gull"),
    "isle/shore.toml": room("Shore", 'items = ["shell"]', south="port/quay", north="peak", east="reef/rock"),
    "isle/peak.toml": room("Peak", south="shore"),
    "isle/items/shell.toml": thing("shell"),
    "reef/rock.toml": room("Rock", west="isle/shore"),
}


@pytest.fixture
def cluster(tmp_path, monkeypatch):
    make_hashing_cheap(monkeypatch)
    cluster = FakeCluster(tmp_path, WORLD)

    async def start(files=()):
        """A node for each zone, and two gateways. Ann, an admin, and Bob are on the quay, one on each."""
        write(tmp_path, dict(files))
        game = SimpleNamespace(**{zone: await cluster.node(zone, 0.05) for zone in ("port", "isle", "reef")})
        game.gateways = [await cluster.gateway(), await cluster.gateway()]
        game.ann, game.bob = (
            await game.gateways[0].login("Ann"),
            await game.gateways[1].login("Bob", address="10.0.0.2"),
        )
        await game.ann.ask(f"claim {game.port.node.game.roles.claim_code}")
        await asyncio.sleep(0.6)
        game.ann.heard(), game.bob.heard()
        return game

    cluster.start = start
    return cluster
