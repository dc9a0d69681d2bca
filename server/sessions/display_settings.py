"""Applies a player's settings (width, colour, encoding and the like) over what the client reports."""

import re
from collections.abc import Mapping

from server.actions import perception
from server.actions.figures import summary_of, vitals_of
from server.protocol import DEFAULT_PROMPT, TRUE_COLOUR, Colours, Terminal
from server.text.encodings import encoding_named
from server.world.entities import Player
from server.world.world import World

_COLOURS: dict[str, Colours] = {"off": 0, "16": 16, "256": 256, "full": TRUE_COLOUR}


def terminal_for(settings: Mapping[str, str], terminal: Terminal) -> Terminal:
    colours = terminal.colours or 16 if settings.get("colour") == "on" else terminal.colours
    return terminal._replace(
        width=int(settings.get("width", terminal.width)),
        colours=_COLOURS.get(settings.get("colour", ""), colours),
        encoding=encoding_named(settings.get("encoding", "")) or terminal.encoding,
        screen_reader=settings["screenreader"] == "on"
        if "screenreader" in settings
        else terminal.screen_reader,
    )


def height_for(settings: Mapping[str, str], window_height: int) -> int:
    chosen = settings.get("pager")
    return window_height if not chosen else 0 if chosen == "off" else int(chosen)


def prompt_for(settings: Mapping[str, str], world: World, player: Player) -> str:
    if (written := settings.get("prompt")) is None:
        summary = summary_of(world, player)
        return f"[{summary}] {DEFAULT_PROMPT}" if summary else DEFAULT_PROMPT
    marks = {
        "%r": player.room.definition.name,
        "%e": ", ".join(exit.name for exit in perception.exits(world, player)),
        "%n": player.name,
        "%%": "%",
    }
    if world.hooks.vitals:
        marks |= {f"%{{{name}}}": str(value) for name, value in vitals_of(world, player).items()}
    return re.sub(r"%[ren%]|%\{\w+\}", lambda mark: marks.get(mark[0], mark[0]), written) + " "
