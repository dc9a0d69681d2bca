"""Each player's library of named AP programs. One that is shared stays an offer until it is run."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING

from db.rows import Deletion, MacroRow
from scripts.ap.explain import explain
from scripts.errors import quote, suggest
from server.commands.finding import player_online, without
from server.commands.syntax import typed_program
from server.commands.table import first_word
from server.world.entities import Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game

MOST_MACROS = 100
MOST_OFFERS = 5
LONGEST_EXPLANATION = 200  # lines

_LISTED_LENGTH = 200


def save(game: Game, player: Player, args: str) -> None:
    name, text = first_word(args)
    name = name.lower()
    if not text:
        raise Refusal("Save what? Type: ap save NAME PROGRAM")
    if not re.fullmatch(r"[\w-]{1,32}", name):
        raise Refusal("A macro's name is 1 to 32 letters, digits, _ or -.")
    typed_program(player, text)
    _keep(game, player, MacroRow(player.key, name, text, None))
    game.pilots[player].tell(f"Saved. 'ap run {name}' runs it.")


def run(game: Game, player: Player, name: str) -> None:
    macro = _named(player, name, "run")
    if macro.offered_by:
        _keep(game, player, macro._replace(offered_by=None))
    game.pilots[player].start(typed_program(player, macro.program))


def list_(game: Game, player: Player, name: str) -> None:
    lines = ["Your macros:" if player.macros else "You have no macros. 'ap save NAME PROGRAM' makes one."]
    for macro in [_named(player, name, "list")] if name else sorted(player.macros.values()):
        origin = f" (offered by {macro.offered_by})" if macro.offered_by else ""
        whole = name or len(macro.program) <= _LISTED_LENGTH
        text = macro.program if whole else f"{macro.program[:_LISTED_LENGTH]}... (ap list {macro.name})"
        lines.append(f"  {macro.name}{origin}: {text}")
    game.world.tell(player, "\n".join(lines))


def delete(game: Game, player: Player, name: str) -> None:
    macro = _named(player, name, "delete")
    game.world.journal.remove(player.macros, macro.name)
    game.world.journal.write(Deletion(macro))
    game.pilots[player].tell(f"{'Declined' if macro.offered_by else 'Deleted'} {quote(macro.name)}.")


def share(game: Game, player: Player, args: str) -> None:
    name, whom = first_word(args)
    if not whom:
        raise Refusal("Share what with whom? Type: ap share NAME PLAYER")
    macro = _named(player, name, "share")
    receiver = player_online(game.world, without(whom, "with"))
    if receiver is player:
        raise Refusal("You have it already.")
    game.world.sanctions.require_voice(player)
    if receiver.ignores(player) or len(_offers(receiver)) >= MOST_OFFERS:
        raise Refusal(f"{receiver.name} can take no more offers: {MOST_OFFERS} can wait at a time.")
    # An offer never replaces anything, so what was explained is what runs.
    name = macro.name if macro.name not in receiver.macros else f"{macro.name[:32]}-{player.key}"
    if name in receiver.macros:
        raise Refusal(f"{receiver.name} has a macro of that name already.")
    steps = explain(typed_program(player, macro.program), receiver.room.definition.letters)
    if len(steps) > LONGEST_EXPLANATION:
        raise Refusal(f"That takes over {LONGEST_EXPLANATION} lines to explain, so it can't be shared.")
    _store(game, receiver, MacroRow(receiver.key, name, macro.program, player.name))
    game.pilots[receiver].tell(f"{player.name} offers you the macro '{name}'. It would:")
    game.world.tell(receiver, "\n".join(f"  {step}" for step in steps))
    game.pilots[receiver].tell(f"'ap run {name}' keeps it and runs it. 'ap delete {name}' declines it.")
    game.pilots[player].tell(f"You offer {quote(macro.name)} to {receiver.name}.")


def _offers(player: Player) -> list[MacroRow]:
    return [macro for macro in player.macros.values() if macro.offered_by]


def _named(player: Player, name: str, verb: str) -> MacroRow:
    if not name:
        raise Refusal(f"Which macro? Type: ap {verb} NAME")
    if name.lower() not in player.macros:
        hint = suggest(name, player.macros) or "'ap list' shows yours."
        raise Refusal(f"You have no macro {quote(name)}. {hint}")
    return player.macros[name.lower()]


def _keep(game: Game, player: Player, macro: MacroRow) -> None:
    others = [each for each in player.macros.values() if not each.offered_by and each.name != macro.name]
    if len(others) >= MOST_MACROS:
        raise Refusal(f"You can keep {MOST_MACROS} macros. 'ap delete NAME' makes room.")
    _store(game, player, macro)


def _store(game: Game, player: Player, macro: MacroRow) -> None:
    game.world.journal.put(player.macros, macro.name, macro)
    game.world.journal.write(macro)
