"""Draws a zone in ASCII."""

from server.actions.maps.ascii_canvas import canvas_with_links, other_exits_sign
from server.actions.maps.grid import COMPASS
from server.text.english import counted
from server.tools.map.zone_map import ZoneMap

KEY = """Key: ' open door   + closed door   # locked door   > < ^ v this way only
     [1^] up   [1v] down   [1%] up and down   [1&] an exit with another name
     * an exit that cannot be a line. The list gives each exit that is not one."""
_DOORS = {"open": "'", "closed": "+", "locked": "#"}


def draw_zone(zone_map: ZoneMap) -> str:
    """Returns a picture of each level, followed by a list of its rooms and their undrawn exits."""
    digits = len(str(len(zone_map.rooms)))
    lines = [f"{zone_map.zone.name} ({zone_map.zone.id}), {counted(len(zone_map.rooms), 'room')}"]
    for level, grid in zone_map.grids.items():
        canvas = canvas_with_links(
            grid, digits + 3, zone_map.rooms, lambda exit: _DOORS[exit.door.latch] if exit.door else ""
        )
        legend = []
        for address in sorted(grid.cells, key=zone_map.numbers.__getitem__):
            room, number = zone_map.rooms[address], zone_map.numbers[address]
            undrawn = zone_map.undrawn(grid, address)
            canvas.room(address, f"{number:{digits}}{other_exits_sign(room.exits)}")
            for exit in undrawn:
                if exit.name in COMPASS:
                    canvas.port(address, exit.name, "*")
            notes = f": {'; '.join(map(zone_map.describe, undrawn))}" if undrawn else ""
            legend.append(f"{number:{digits + 2}} {room.name} ({address.partition('/')[2]}){notes}")
        lines += ["", zone_map.heading(level)] if zone_map.heading(level) else []
        lines += ["", *canvas.lines(), "", *legend]
    return "\n".join(lines)
