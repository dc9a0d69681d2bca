"""What the crawlers of MUD lists are told, by the MUD Server Status Protocol."""

from collections.abc import Mapping
from importlib.metadata import version

from telnetlib3.telopt import MSSP_VAL, MSSP_VAR

from server.content.definitions import WorldDefinition
from server.net.gmcp import clean
from server.net.settings import Listing
from server.world.world import World


class Status:
    def __init__(self, world: World, listing: Listing, ports: Mapping[str, int]) -> None:
        """`ports` are by scheme."""
        self._world = world
        self._counted: WorldDefinition | None = None
        self._npcs = 0
        tls = ports.get("telnets", 0)
        self._lasting = {
            "UPTIME": int(world.clock.now()),  # despite its name, the time of the start
            "CODEBASE": f"Interspace {version('interspace')}",
            "FAMILY": "Custom",
            "CRAWL DELAY": -1,
            "PORT": ports["telnet"],
            "SSL": tls,
            "TLS": tls,
            **dict.fromkeys(("ANSI", "XTERM 256 COLORS", "XTERM TRUE COLORS", "UTF-8", "GMCP", "MCCP"), 1),
            **{key.upper(): value for key, value in listing.model_dump().items() if value},
        }

    def variables(self) -> bytes:
        world = self._world
        plan = world.definition
        if plan is not self._counted:
            self._counted, self._npcs = plan, sum(thing.is_npc for thing in plan.things.values())
        variables = {
            "NAME": plan.name,
            "PLAYERS": len(world.online),
            **self._lasting,
            "AREAS": len(plan.zones),
            "ROOMS": len(plan.rooms),
            "MOBILES": self._npcs,
            "OBJECTS": len(plan.things) - self._npcs,
        }
        return b"".join(
            MSSP_VAR + name.encode() + MSSP_VAL + clean(str(value)).encode()
            for name, value in variables.items()
        )
