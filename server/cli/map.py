"""`interspace map`: draws a world's zones, as text or as SVG files."""

from argparse import Namespace

from scripts.errors import quote, suggest
from server.cli.failure import Failure
from server.content.file_search import folded
from server.content.loading import load_world
from server.tools.map import svg, text
from server.tools.map.zone_map import zone_maps


def main(options: Namespace) -> int:
    world = load_world(options.folder)
    with_rooms = sorted({room.zone for room in world.rooms.values()})
    zones = list(dict.fromkeys(folded(zone).rstrip("/") for zone in options.zone or with_rooms))
    for zone in zones:
        if zone in world.zones and zone not in with_rooms:
            raise Failure(f"the zone {quote(zone)} has no rooms to draw")
        if zone not in with_rooms:
            raise Failure(f"there is no zone {quote(zone)}. {suggest(zone, with_rooms)}".rstrip())
    if options.svg is None:
        for zone_map in zone_maps(world, zones):
            print(text.draw_zone(zone_map), end="\n\n")
        print(text.KEY)
        return 0
    if options.svg.is_file():
        raise Failure(f"{options.svg} is a file. --svg takes a folder, which gets a file for each zone.")
    options.svg.mkdir(parents=True, exist_ok=True)
    for zone_map in zone_maps(world, zones):
        file = options.svg / f"{zone_map.zone.id}.svg"
        file.write_text(svg.draw_zone(zone_map), encoding="utf-8")
        print(file, flush=True)
    return 0
