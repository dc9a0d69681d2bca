"""A player's stored settings, over what their client says of itself."""

import re

from server.net.render import TRUE_COLOUR, Colours, Terminal
from server.world.entities import Player

PROMPT = "> "

_COLOURS: dict[str, Colours] = {"off": 0, "16": 16, "256": 256, "full": TRUE_COLOUR}


def terminal_for(player: Player, terminal: Terminal) -> Terminal:
    own = player.chosen("setting")
    colours = terminal.colours or 16 if own.get("colour") == "on" else terminal.colours
    return terminal._replace(
        width=int(own.get("width", terminal.width)),
        colours=_COLOURS.get(own.get("colour", ""), colours),
        screen_reader=own["screenreader"] == "on" if "screenreader" in own else terminal.screen_reader,
    )


def prompt_for(player: Player) -> str:
    if (written := player.chosen("setting").get("prompt")) is None:
        return PROMPT
    marks = {
        "%r": player.room.definition.name,
        "%e": ", ".join(player.room.exits),
        "%n": player.name,
        "%%": "%",
    }
    return re.sub(r"%[ren%]", lambda mark: marks[mark[0]], written) + " "
