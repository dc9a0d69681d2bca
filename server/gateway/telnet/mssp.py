"""Describes the game to the crawlers of MUD lists, by the MUD Server Status Protocol."""

from collections.abc import Mapping
from importlib.metadata import version

from telnetlib3.telopt import MSSP_VAL, MSSP_VAR

from server.gateway.settings import Listing
from server.protocol import ServerStatus
from server.text.controls import without_controls


class Mssp:
    def __init__(self, listing: Listing, ports: Mapping[str, int]) -> None:
        """`ports` has the number of each open port, by its scheme."""
        tls = ports.get("telnets", 0)
        self._constants = {
            "CODEBASE": f"Interspace {version('interspace')}",
            "FAMILY": "Custom",
            "CRAWL DELAY": -1,
            "PORT": ports["telnet"],
            "SSL": tls,
            "TLS": tls,
            **dict.fromkeys(("ANSI", "XTERM 256 COLORS", "XTERM TRUE COLORS", "UTF-8", "GMCP", "MCCP"), 1),
            **{key.upper(): value for key, value in listing.model_dump().items() if value},
        }

    def variables(self, status: ServerStatus) -> bytes:
        """The body of the subnegotiation that answers a crawler."""
        variables = {
            "NAME": status.name,
            "PLAYERS": status.players,
            "UPTIME": status.started,  # despite its name, the time of the start
            **self._constants,
            "AREAS": status.zones,
            "ROOMS": status.rooms,
            "MOBILES": status.npcs,
            "OBJECTS": status.items,
        }
        return b"".join(
            MSSP_VAR + name.encode() + MSSP_VAL + without_controls(str(value)).encode()
            for name, value in variables.items()
        )
