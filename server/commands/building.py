"""The builder's commands. Each starts with @, so that none can ever clash with a room's own verb."""

from __future__ import annotations

import logging
from typing import TYPE_CHECKING, TypeVar

from scripts.errors import quote, suggest
from server.actions import movement, resets
from server.commands.finding import is_oneself, one_here, within_reach
from server.commands.table import Action, command, usage
from server.scripting import inspection
from server.scripting.mogemoge import inspection as moge
from server.scripting.timed_runner import Performer
from server.text.english import listed, sentence
from server.text.matching import address_in, find
from server.world.entities import Actor, Entity, Player, Room, Zone
from server.world.messages import Refusal

if TYPE_CHECKING:
    from collections.abc import Callable

    from server.game import Game

log = logging.getLogger(__name__)

Subject = TypeVar("Subject", bound=Entity)


def _for_builders(usage: str) -> Callable[[Action], Action]:
    return command("Staff", usage, reach="guarded", role="builder")


def _own(game: Game, builder: Player, subject: Subject) -> Subject:
    if not builder.may_build_in(game.world.zone_of(subject)):
        raise Refusal(f"You can build only in {listed(builder.chosen('zone'))}.")
    return subject


@_for_builders("@eval CODE")
def eval_(game: Game, player: Player, args: str) -> None:
    """Runs Mogemoge and shows its value. 'player' is you, 'room' and 'self' are this room, and the globals
    are those of this room's script."""
    if not args:
        raise usage("@eval", "Evaluate what?")
    _own(game, player, player.room)
    game.world.tell(player, moge.evaluate(game.rules, player, args))


@_for_builders("@tokens [ZONE] [NAME]")
def tokens(game: Game, player: Player, args: str) -> None:
    """Lists the tokens in a zone's pool, or those of one name. By default the zone is this one."""
    words, zone = args.split(), player.room.zone
    if words and words[0].lower() in game.world.zones:
        zone = game.world.zones[words.pop(0).lower()]
    lines = moge.list_tokens(game.rules, _own(game, player, zone), words[0] if words else "")
    game.world.tell(player, "\n".join(lines) or f"There are no such tokens in {zone.definition.id}.")


@_for_builders("@why [TOKEN | FILE | FILE:LINE | INTERVAL | NPC]")
def why(game: Game, player: Player, args: str) -> None:
    """Says why each handler that can see this room would or would not fire, given the tokens now and the
    latest events here. Or says why an interval is not starting, or what keeps an NPC from its goal.
    Nothing is changed."""
    lines = moge.explain_handlers(game.rules, _own(game, player, player.room), args)
    if args:
        lines += inspection.explain(game.rules, player, args)
    nothing = (
        f"No handler, interval or NPC here is called {quote(args)}."
        if args
        else "No handler can see this room."
    )
    game.world.tell(player, _report(game, lines) or nothing)


@_for_builders("@inspect [THING | PLAYER | zone]")
def inspect(game: Game, player: Player, args: str) -> None:
    """Shows the vars, tokens, timers, commands, globals and handlers of something, or of this room, and its
    timeline, goal and plan, and quantities."""
    subject = _own(game, player, _subject(game, player, args))
    lines = moge.inspect(game.rules, subject) + inspection.describe(game.rules, subject, player)
    game.world.tell(player, _report(game, lines))


@_for_builders("@watch [THING | zone | off]")
def watch(game: Game, player: Player, args: str) -> None:
    """Shows the timeline, the plan or the quantities of something, or of this room, and then tells you of
    each change, wherever you go, until '@watch off'."""
    if args.lower() == "off":
        was_watching = game.rules.troupe.stop_watching(player)
        game.world.tell(player, "You stop watching." if was_watching else "You were watching nothing.")
        return
    subject = _own(game, player, _subject(game, player, args))
    for performer in _performers(game, subject):
        performer.watchers[player] = None
    lines = [f"Watching {game.rules.face_of(subject).text()}, until '@watch off'."]
    game.world.tell(player, _report(game, lines + inspection.describe(game.rules, subject, player)))


@_for_builders("@pause [THING | zone]")
def pause(game: Game, player: Player, args: str) -> None:
    """Holds the ISL, VAL and PDL of something, or of this room, until '@resume'."""
    subject = _own(game, player, _subject(game, player, args))
    for performer in _performers(game, subject):
        game.rules.troupe.pause(performer)
    game.world.tell(player, f"Paused {game.rules.face_of(subject).text()}. '@resume' goes on.")


@_for_builders("@resume [THING | zone]")
def resume(game: Game, player: Player, args: str) -> None:
    """Goes on with ISL, VAL and PDL that was paused, or that a fault has stopped."""
    subject = _own(game, player, _subject(game, player, args))
    held = [each for each in _performers(game, subject) if each.is_paused or each.error]
    if not held:
        raise Refusal("Nothing of it is paused or stopped.")
    for performer in held:
        game.rules.troupe.resume(performer)
    game.world.tell(player, f"Resumed {game.rules.face_of(subject).text()}.")


@_for_builders("@teleport ROOM | PLAYER")
def teleport(game: Game, player: Player, args: str) -> None:
    """Takes you to a room, by its address or its id in this zone, or to a player."""
    if not args:
        raise usage("@teleport", "Teleport where?")
    other = game.world.online.get(args.lower())
    room = _room(game, player, args) or (other.room if other else None)
    if room is None:
        known = (
            [*game.world.rooms][:2000]
            if "/" in args
            else [id.partition("/")[2] for id in player.room.zone.rooms]
        )
        raise Refusal(f"There is no room or player {quote(args)}. {suggest(args, known)}".rstrip())
    movement.jump(game.world, player, _own(game, player, room))


@_for_builders("@reset [ZONE]")
def reset(game: Game, player: Player, args: str) -> None:
    """Puts a zone's doors, things and declared vars back as its files say. What players carry stays
    with them, and is not replaced."""
    zone = _own(game, player, _zone(game, player, args))
    resets.reset(game.world, zone)
    game.world.tell(player, f"The zone {zone.definition.id} has been reset.")
    log.info("%s reset the zone %s", player.name, zone.definition.id)


@_for_builders("@faults")
def faults(game: Game, player: Player, args: str) -> None:
    """Lists the faults that keep edited files out of play."""
    game.world.tell(player, game.editing.describe_faults() or "Every file is in play as it was saved.")


def _report(game: Game, lines: list[str]) -> str:
    return game.world.definition.with_short_paths("\n".join(lines))


def _performers(game: Game, subject: Entity) -> list[Performer]:
    if performers := game.rules.troupe.all_of(subject):
        return performers
    raise Refusal(sentence(f"{game.rules.face_of(subject).text()} runs no ISL, VAL or PDL."))


def _subject(game: Game, player: Player, phrase: str) -> Entity:
    word = phrase.lower()
    if word in ("", "here", "room"):
        return player.room
    if word == "zone":
        return player.room.zone
    if is_oneself(phrase):
        return player
    near: list[Actor] = [*within_reach(player), *player.room.players]
    near += (inner for thing in within_reach(player) for inner in thing.all_things())
    elsewhere = (
        game.world.players.get(word)
        or _room(game, player, word)
        or inspection.performing(game.rules, player, word)
    )
    return elsewhere if elsewhere and not find(phrase, near) else one_here(phrase, near)


def _room(game: Game, player: Player, id: str) -> Room | None:
    return game.world.rooms.get(address_in(player.room.definition.zone, id))


def _zone(game: Game, player: Player, id: str) -> Zone:
    zone = game.world.zones.get(id.lower()) if id else player.room.zone
    if zone is None:
        raise Refusal(f"There is no zone {quote(id)}. {suggest(id, game.world.zones)}".rstrip())
    return zone
