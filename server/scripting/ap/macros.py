"""Each player's library of named programs, in words or in letters, and the ready-made ones."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from db.rows import MacroRow
from scripts.ap.words.compiler import is_in_words
from scripts.ap.words.ready_made import LISTED, ready_made
from scripts.errors import quote, suggest
from server.world.entities import Player
from server.world.name_change import NameChange
from server.world.refusal import Refusal
from server.world.stored import StoredGroups
from server.world.world import World

MOST_MACROS = 100
MOST_OFFERS = 5  # from one sender
MOST_OFFERS_IN_ALL = 50


class Listing(NamedTuple):
    """A macro that a player can run, as an editor or a menu shows it."""

    name: str
    parameters: tuple[str, ...]
    text: str
    is_in_words: bool
    is_ready_made: bool


class Macros:
    def __init__(self, world: World, rows: Iterable[MacroRow]) -> None:
        self.stored: StoredGroups[str, str, MacroRow] = StoredGroups(
            world.journal,
            lambda player, name, macro: macro,
            rows,
            from_row=lambda row: (row.player, row.name, row),
        )
        world.hooks.on_name_change.append(self._follow)

    def of(self, player: Player) -> Mapping[str, MacroRow]:
        """Return a player's macros by name, with those that others have offered them."""
        return self.stored.of(player.key)

    def runnable(self, player: Player) -> list[Listing]:
        """List the player's own macros, and then the ready-made ones that none of those replaces."""
        own = {name: each.program for name, each in sorted(self.of(player).items()) if not each.offered_by}
        texts = own | {name: ready_made()[name] for name in LISTED if name not in own}
        return [
            Listing(name, _parameters(text), text, is_in_words(text), name not in own)
            for name, text in texts.items()
        ]

    def text_of(self, player: Player, name: str) -> str:
        """Return the macro that `run NAME` calls. An offer is never called until it has been accepted."""
        macro = self.of(player).get(name)
        if macro and not macro.offered_by:
            return macro.program
        if name in ready_made():
            return ready_made()[name]
        if macro:
            raise Refusal(f"{quote(name)} is only an offer so far. 'ap run {name}' accepts it.")
        hint = suggest(name, [*self.of(player), *LISTED]) or "'ap list' shows yours."
        raise Refusal(f"You have no macro {quote(name)}. {hint}")

    def keep(self, player: Player, name: str, text: str) -> None:
        """Save a macro as the player's own, in place of any with that name."""
        others = [each for each in self.of(player).values() if not each.offered_by and each.name != name]
        if len(others) >= MOST_MACROS:
            raise Refusal(f"You can keep {MOST_MACROS} macros. 'ap delete NAME' makes room.")
        self.store(MacroRow(player.key, name, text, None))

    def has_room_for_offer(self, receiver: Player, sender_name: str) -> bool:
        senders = [each.offered_by for each in self.of(receiver).values() if each.offered_by]
        return senders.count(sender_name) < MOST_OFFERS and len(senders) < MOST_OFFERS_IN_ALL

    def store(self, macro: MacroRow) -> None:
        self.stored.set(macro.player, macro.name, macro)

    def delete(self, macro: MacroRow) -> None:
        self.stored.remove(macro.player, macro.name)

    def _follow(self, change: NameChange) -> None:
        self.stored.move(
            change.old_key, change.new_key, lambda macro: macro._replace(player=change.new_key or "")
        )
        for _, _, macro in self.stored.entries():
            if macro.offered_by == change.old_name:
                self.delete(macro)
                if change.new_name:
                    self.store(macro._replace(offered_by=change.new_name))


def _parameters(text: str) -> tuple[str, ...]:
    """Read the parameters of a saved macro from its header: `to NAME with a and b:`."""
    return tuple(text.partition(":")[0].split()[3::2]) if is_in_words(text) else ()
