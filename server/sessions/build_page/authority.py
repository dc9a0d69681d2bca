"""Says where a player may build from the page: in the world with a role, and in their own home without."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from server.content.file_names import zone_of
from server.editing.editor import Editor
from server.editing.permissions import Author
from server.game import Game
from server.sessions.build_page.analyst import Answer
from server.text.colours import without_colour
from server.text.home_ids import home_id, is_home
from server.world.entities import Player
from server.world.refusal import Refusal

MOST_ZONES = 5000  # that are listed


class EditedFiles(NamedTuple):
    """The world's files, or a home's."""

    editor: Editor
    put_into_play: Callable[[], None]


def author_in(game: Game, player: Player, zone: str) -> Author:
    """Return a player's authority as it is now, or raise Refusal. For any home, it is that over their own."""
    return game.homes.author_of(player) if is_home(zone) else game.edits.author_of(player)


def files_loader(game: Game, player: Player, zone: str) -> Callable[[], EditedFiles]:
    """Return a function for a thread, since a home may have to be linked."""
    if not is_home(zone):
        return partial(EditedFiles, game.edits.editor, game.edits.put_into_play)
    load_home = game.homes.loader(player)

    def load() -> EditedFiles:
        loaded = load_home()
        return EditedFiles(loaded.editor, partial(game.homes.put_into_play, loaded))

    return load


def zones_of(game: Game, player: Player) -> list[Answer]:
    """List where a player may build, or raise Refusal if that is nowhere."""
    zones: list[Answer] = []
    with suppress(Refusal):
        zones += _of_world(game.edits.editor, game.edits.author_of(player))
    if game.homes.has_home(player):
        zones += ({"id": id, "name": "Your home"} for id in game.homes.author_of(player).zones or ())
    elif not game.world.definition.has_homes:
        game.edits.author_of(player)
    elif game.homes.access_of(player):  # it is barred, and can only be downloaded
        zones.append({"id": home_id(0), "name": "Your closed home"})
    if not zones:
        raise Refusal("Type 'home' to get a zone of your own, which you can then build here.")
    return zones


def _of_world(editor: Editor, author: Author) -> list[Answer]:
    """The files beside world.toml count as a zone whose id is empty."""
    linked = editor.linked
    ids = sorted(author.zones or set(map(zone_of, linked.files)))[:MOST_ZONES]
    names = {"": "The whole world"} | {id: zone.name for id, zone in linked.definition.zones.items()}
    return [{"id": id, "name": without_colour(names.get(id, id)), "note": editor.read_only} for id in ids]
