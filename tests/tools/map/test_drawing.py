"""Maps of whole zones, as text and as SVG, show every room and exit."""

from xml.etree import ElementTree

from server.content.loading import load_world
from server.tools.map import svg, text
from server.tools.map.zone_map import zone_maps
from tests.support.worlds import MANOR, room, write


def test_text_shows_diagonals_crossings_and_one_way_exits(tmp_path):
    files = {
        "world.toml": 'name = "W"\nstart = "z/a"',
        "z/a.toml": room("A", east="b", southeast="d", south="c", west="a"),
        "z/b.toml": room("B", west="a", southwest="c"),
        "z/c.toml": room("C", northeast="b", east="d"),
        "z/d.toml": room("D", northwest="a"),
    }
    (zone_map,) = zone_maps(load_world(write(tmp_path, files)), ["z"])
    assert text.draw_zone(zone_map).split("\n")[2:8] == [
        "*[1 ]--[2 ]",
        "  |  \\/",
        "  v  /\\",
        " [3 ]->[4 ]",
        "",
        "  1 A (a): west to 1",
    ]


def test_svg_keeps_names_as_text_and_shows_every_exit(tmp_path):
    world = load_world(write(tmp_path, MANOR | {"manor/tower.toml": room("<Tower> & Co", south="hall")}))
    (zone_map,) = zone_maps(world, ["manor"])
    elements = list(ElementTree.fromstring(svg.draw_zone(zone_map)).iter())
    shown = [element.text for element in elements if element.tag.endswith("}text")]
    styles = [element.get("class") for element in elements]
    assert {
        "<Tower> & Co",
        "Level +1",
        "▲1",
        "▼4 ◇6",
        "farm/",
        "field",
        "1 Attic: chute to 6 (one way)",
    } <= set(shown)
    assert (styles.count("link"), styles.count("locked")) == (4 + 4, 1 + 1)  # with those of the key
    assert [element.get("href") for element in elements if element.get("href")] == ["farm.svg#field"]
