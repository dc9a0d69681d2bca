"""What admins do to keep the peace. Each act is logged."""

from __future__ import annotations

import logging
import re
import secrets
from ipaddress import ip_network
from typing import TYPE_CHECKING

from db.rows import Deletion, ProgramRow
from scripts.errors import quote, suggest
from server.accounts.passwords import HASHER
from server.commands.finding import any_player
from server.commands.table import Action, command, first_word, usage
from server.social.sanctions import Kind, is_within
from server.text import english
from server.world.entities import ROLES, Player, Role
from server.world.messages import Refusal

if TYPE_CHECKING:
    from collections.abc import Callable

    from server.game import Game

log = logging.getLogger(__name__)

LOGGED_ACTS = 5000
_SHOWN_ACTS = 50
_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def _for_admins(usage: str) -> Callable[[Action], Action]:
    return command("Staff", usage, reach="guarded", role="admin")


@_for_admins("@role PLAYER player | builder [ZONE...] | admin")
def role(game: Game, admin: Player, args: str) -> None:
    """Gives someone a role. A builder with zones is confined to them. An admin's own role can be changed only
    by another admin."""
    name, word, *zones = [*args.lower().split(), "", ""][: max(len(args.split()), 2)]
    new_role = next((each for each in ROLES if each == word), None)
    if new_role is None or (zones and new_role != "builder"):
        raise usage("@role", "Give whom which role?")
    other = any_player(game.world, name)
    if other is admin:
        raise Refusal("Only another admin can change your role.")
    for zone in set(zones) - set(game.world.zones):
        raise Refusal(f"There is no zone {quote(zone)}. {suggest(zone, game.world.zones)}".rstrip())
    game.world.tell(admin, f"{other.name} is now {grant(game, other, new_role, zones, by=admin)}.")


def grant(game: Game, player: Player, new_role: Role, zones: list[str], by: Player) -> str:
    """Gives the role in words."""
    world = game.world
    world.journal.assign(player.account, "role", new_role)
    world.journal.touch(player.account)
    for zone in list(player.chosen("zone")):
        world.choices.unset(player, "zone", zone)
    for zone in zones:
        world.choices.set(player, "zone", zone)
    game.rules.troupe.stop_watching(player)
    words = english.a(new_role) + (f" of {english.listed(zones)}" if zones else "")
    world.tell(player, f"You are now {words}.")
    _record(game, by, f"made {player.name} {words}")
    return words


@_for_admins("@kick PLAYER [REASON]")
def kick(game: Game, admin: Player, args: str) -> None:
    """Ends someone's connection. They can log in again."""
    other, reason = _subject(game, admin, "@kick", args)
    if other.link is None:
        raise Refusal(f"{other.name} is not playing right now.")
    because = f": {reason}" if reason else "."
    _did(game, admin, f"kicked {other.name}{because}")
    other.link.quit(f"An admin has disconnected you{because}")


@_for_admins("@mute PLAYER [TIME] [REASON]")
def mute(game: Game, admin: Player, args: str) -> None:
    """Keeps someone from speaking in any way, for a time such as 30m, 12h or 7d, or until '@unmute'."""
    other, rest = _subject(game, admin, "@mute", args)
    terms = _impose(game, "mute", other.key, rest)
    game.world.tell(other, f"You are muted{terms}", "problem")
    _did(game, admin, f"muted {other.name}{terms}")


@_for_admins("@unmute PLAYER")
def unmute(game: Game, admin: Player, args: str) -> None:
    """Gives someone their voice back."""
    other = any_player(game.world, args)
    if not game.world.sanctions.lift("mute", other.key):
        raise Refusal(f"{other.name} is not muted.")
    game.world.tell(other, "You can speak again.")
    _did(game, admin, f"unmuted {other.name}.")


@_for_admins("@ban PLAYER | ADDRESS [TIME] [REASON]")
def ban(game: Game, admin: Player, args: str) -> None:
    """Shuts out an account, an address or a network such as 192.0.2.0/24, for a time such as 30m or 7d, or
    until '@unban'. '@whois' shows someone's address."""
    word, rest = first_word(args)
    if network := _network(word):
        banned = [
            each for each in game.world.online.values() if each.link and is_within(each.link.address, network)
        ]
        if admins := [each.name for each in banned if each.account.has_role("admin")]:
            raise Refusal(f"That would shut out {english.listed(admins)}, and admins cannot be banned.")
        target, terms = network, _impose(game, "address", network, rest)
    else:
        banned = [_subject(game, admin, "@ban", args)[0]]
        target, terms = banned[0].name, _impose(game, "ban", banned[0].key, rest)
    _did(game, admin, f"banned {target}{terms}")
    for each in banned:
        if each.link:
            each.link.quit(f"You are banned{terms}")


@_for_admins("@unban PLAYER | ADDRESS")
def unban(game: Game, admin: Player, args: str) -> None:
    """Lifts a ban."""
    network = _network(args)
    if not game.world.sanctions.lift("address" if network else "ban", network or args.lower()):
        raise Refusal(f"{quote(args)} is not banned. '@bans' lists those who are.")
    _did(game, admin, f"unbanned {network or english.sentence(args)}.")


@_for_admins("@bans")
def bans(game: Game, admin: Player, args: str) -> None:
    """Lists the bans and mutes that are in force."""
    sanctions = game.world.sanctions
    lines = [
        f"{row.target} is {'muted' if row.kind == 'mute' else 'banned'}{sanctions.terms(row)}"
        for row in sanctions.in_force()
    ]
    game.world.tell(admin, "\n".join(lines) or "Nobody is banned or muted.")


@_for_admins("@whois PLAYER")
def whois(game: Game, admin: Player, args: str) -> None:
    """Shows someone's role, zones, room and address."""
    other = any_player(game.world, args)
    zones = f" of {english.listed(other.chosen('zone'))}" if other.chosen("zone") else ""
    presence = f"playing from {other.link.address}" if other.link else "not playing"
    game.world.tell(admin, f"{other.name}: {other.account.role}{zones}, in {other.last_address}, {presence}.")


@_for_admins("@halt PLAYER")
def halt(game: Game, admin: Player, args: str) -> None:
    """Stops someone's program and clears their events. If they are away, their variables go too."""
    other = any_player(game.world, args)
    if other.link:
        machine = game.pilots[other].edit()
        machine.stop()
        machine.state.events = machine.state.guides = ()
        game.pilots[other].tell("An admin has stopped your program.")
    else:
        game.world.journal.assign(other, "saved_program", None)
        game.world.journal.write(Deletion(ProgramRow(other.key, "")))
    _did(game, admin, f"stopped the program of {other.name}.")


@_for_admins("@password PLAYER")
def password(game: Game, admin: Player, args: str) -> None:
    """Gives someone a new random password, which only you are shown, and ends their connection."""
    other, _ = _subject(game, admin, "@password", args)
    new = secrets.token_urlsafe(12)
    game.set_password(other, HASHER.hash(new))
    _did(game, admin, f"reset the password of {other.name}.")
    game.world.tell(admin, f"Their new password is: {new}", "private")
    if other.link:
        other.link.quit("An admin has reset your password.")


@_for_admins("@log [WORD]")
def log_(game: Game, admin: Player, args: str) -> None:
    """Shows the latest acts of admins, or those that mention a word."""
    now = game.world.clock.now()
    acts = (
        f"{english.span(now - post.at)} ago: {post.author} {post.text}" for post in game.world.posts.of("log")
    )
    lines = [line for line in acts if args.lower() in line.lower()]
    game.world.tell(admin, "\n".join(lines[-_SHOWN_ACTS:]) or "The log has no such act.")


def _subject(game: Game, admin: Player, verb: str, args: str) -> tuple[Player, str]:
    name, rest = first_word(args)
    if not name:
        raise usage(verb, "Whom?")
    other = any_player(game.world, name)
    if other.account.has_role("admin"):
        raise Refusal("That cannot be done to an admin. Another admin can change their role first.")
    return other, rest


def _impose(game: Game, kind: Kind, target: str, args: str) -> str:
    word, rest = first_word(args)
    time = re.fullmatch(r"([0-9]{1,5})([smhd])", word.lower())
    if not time and word[:1].isdigit():
        raise Refusal("A time is a number and a unit, such as 30m, 12h or 7d.")
    seconds, reason = (int(time[1]) * _UNITS[time[2]], rest) if time else (None, args)
    return game.world.sanctions.terms(game.world.sanctions.impose(kind, target, seconds, reason[:200]))


def _network(word: str) -> str | None:
    try:
        return str(ip_network(word, strict=False))
    except ValueError:
        return None


def _did(game: Game, admin: Player, act: str) -> None:
    game.world.tell(admin, f"You {act}")
    _record(game, admin, act.removesuffix("."))


def _record(game: Game, by: Player, act: str) -> None:
    game.world.posts.add("log", by.name, act[:500], LOGGED_ACTS)
    log.info("%s %s", by.name, act)
