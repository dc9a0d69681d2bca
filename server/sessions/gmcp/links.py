"""Says which names in a page of text are exits, things and people, so that a client can make them links."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import islice

from server.actions import perception
from server.protocol import Message
from server.sessions.gmcp.packages import LINKS, message
from server.text.controls import without_controls
from server.world.entities import Player, Thing
from server.world.journal import Speech
from server.world.world import World

MOST_LINKS = 100  # of each kind, for one page

_Link = dict[str, str]


def links_in(world: World, viewer: Player, told: Sequence[Message]) -> list[str]:
    """Return the messages for a page whose text is `told`. Most pages need none."""
    styles = set()
    actors: dict[Player | None, None] = {}
    for line in told:
        text, style = line
        styles.add(style)
        if isinstance(line, Speech):
            actors[world.online.get(line.talker.lower())] = None
        elif style == "plain":  # such as "Bob arrives from the north."
            other = world.online.get(text[:40].partition(" ")[0].lower())
            if other and other.room is viewer.room:
                actors[other] = None
    found = [
        _actor(each.id, each.name)
        for each in actors
        if each and each is not viewer and perception.sees(world, viewer, each)
    ]
    if "exits" in styles or "things" in styles:
        found.append(message(LINKS, list(_listed(world, viewer, is_room="exits" in styles))))
    return found


@lru_cache(maxsize=64)  # made once for all who see it
def _actor(id: str, name: str) -> str:
    return message(LINKS, [{"id": id, "text": name, "in": "actor"}])


def _listed(world: World, viewer: Player, is_room: bool) -> Iterator[_Link]:
    """The names in a room's lists, or else in the inventory. Of several copies, the first is linked."""
    things = perception.things_in(world, viewer, viewer.room if is_room else viewer)
    first_copies = {(thing.label, thing.definition.here): thing for thing in reversed(things)}
    for thing in islice(first_copies.values(), MOST_LINKS):
        yield _thing(thing, is_room)
    if is_room:
        for other in perception.players_here(world, viewer)[:MOST_LINKS]:
            if other is not viewer:
                yield {"id": other.id, "text": other.name, "in": "people"}
        for exit in perception.exits(world, viewer)[:MOST_LINKS]:
            yield {"id": f"exit:{exit.name}", "text": without_controls(exit.name), "in": "exits"}


def _thing(thing: Thing, is_in_room: bool) -> _Link:
    definition = thing.definition
    link = {"id": thing.id, "text": definition.name, "in": "people" if definition.is_npc else "things"}
    if is_in_room and definition.here:
        # A line of its own need not use the thing's name.
        words = (definition.name, *reversed(thing.name_words), *thing.keywords)
        padded = f" {definition.here.lower()}"
        text = next((each for each in words if f" {each.lower()}" in padded), definition.here)
        link |= {"text": text, "line": definition.here}
    return {key: without_controls(value) for key, value in link.items()}
