"""The admins' commands for roles, mutes, bans and others' accounts. Each act is logged."""

import re
from collections.abc import Callable

from scripts.errors import quote, suggest
from server.accounts.accounts import ROLES, Accounts
from server.accounts.clients import Clients
from server.accounts.names import check_new_name
from server.accounts.passwords import hash_password, random_password
from server.accounts.roles import Roles
from server.commands.context import Context
from server.commands.finding import any_player
from server.commands.table import Command, Function, command
from server.scripting.ap.scheduler import ApScheduler
from server.scripting.scheduler import Scheduler
from server.social.sanctions import Kind, Sanctions, is_within, network_named
from server.social.staff_log import StaffLog
from server.text import english
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal

_SHOWN_ACTS = 50
_UNITS = {"s": 1, "m": 60, "h": 3600, "d": 86_400}


def _for_admins(usage: str) -> Callable[[Function], Command]:
    return command("Staff", usage, reach="guarded", role="admin")


@_for_admins("@role PLAYER player | builder [ZONE...] | admin")
def role(ctx: Context[Player], roles: Roles, scheduler: Scheduler, staff_log: StaffLog) -> None:
    """Gives someone a role. A builder with zones is confined to them. An admin's own role can be changed only
    by another admin."""
    name, word, *zones = [*ctx.args.lower().split(), "", ""][: max(len(ctx.args.split()), 2)]
    new_role = next((each for each in ROLES if each == word), None)
    if new_role is None or (zones and new_role != "builder"):
        raise ctx.ask_again("Give whom which role?")
    other = any_player(ctx.world, name)
    if other is ctx.actor:
        raise Refusal("Only another admin can change your role.")
    for zone in set(zones) - set(ctx.world.zones):
        raise Refusal(f"There is no zone {quote(zone)}. {suggest(zone, ctx.world.zones)}".rstrip())
    roles.grant(other, new_role, zones)
    scheduler.stop_watching(other)
    words = english.a(new_role) + (f" of {english.listed(zones)}" if zones else "")
    ctx.world.tell(other, f"You are now {words}.")
    ctx.tell(f"{other.name} is now {words}.")
    staff_log.record(ctx.actor, f"made {other.name} {words}")


@_for_admins("@kick PLAYER [REASON]")
def kick(ctx: Context[Player], roles: Roles, clients: Clients, staff_log: StaffLog) -> None:
    """Ends someone's connection. They can log in again."""
    other, reason = _subject(ctx, roles)
    if not other.is_online:
        raise Refusal(f"{other.name} is not playing right now.")
    because = f": {reason}" if reason else "."
    _did(ctx, staff_log, f"kicked {other.name}{because}")
    clients[other].quit(f"An admin has disconnected you{because}")


@_for_admins("@mute PLAYER [TIME] [REASON]")
def mute(ctx: Context[Player], roles: Roles, sanctions: Sanctions, staff_log: StaffLog) -> None:
    """Keeps someone from speaking in any way, for a time such as 30m, 12h or 7d, or until '@unmute'."""
    other, rest = _subject(ctx, roles)
    terms = _impose(sanctions, "mute", other.key, rest)
    ctx.world.tell(other, f"You are muted{terms}", "problem")
    _did(ctx, staff_log, f"muted {other.name}{terms}")


@_for_admins("@unmute PLAYER")
def unmute(ctx: Context[Player], sanctions: Sanctions, staff_log: StaffLog) -> None:
    """Gives someone their voice back."""
    other = any_player(ctx.world, ctx.args)
    if not sanctions.lift("mute", other.key):
        raise Refusal(f"{other.name} is not muted.")
    ctx.world.tell(other, "You can speak again.")
    _did(ctx, staff_log, f"unmuted {other.name}.")


@_for_admins("@ban PLAYER | ADDRESS [TIME] [REASON]")
def ban(
    ctx: Context[Player], roles: Roles, clients: Clients, sanctions: Sanctions, staff_log: StaffLog
) -> None:
    """Shuts out an account, an address or a network such as 192.0.2.0/24, for a time such as 30m or 7d, or
    until '@unban'. '@whois' shows someone's address."""
    word, rest = first_word(ctx.args)
    if network := network_named(word):
        banned = [each for each, client in clients.items() if is_within(client.address, network)]
        if admins := [each.name for each in banned if roles.has(each, "admin")]:
            raise Refusal(f"That would shut out {english.listed(admins)}, and admins cannot be banned.")
        target, terms = network, _impose(sanctions, "address", network, rest)
    else:
        banned = [_subject(ctx, roles)[0]]
        target, terms = banned[0].name, _impose(sanctions, "ban", banned[0].key, rest)
    _did(ctx, staff_log, f"banned {target}{terms}")
    for each in banned:
        if each.is_online:
            clients[each].quit(f"You are banned{terms}")


@_for_admins("@unban PLAYER | ADDRESS")
def unban(ctx: Context[Player], sanctions: Sanctions, staff_log: StaffLog) -> None:
    """Lifts a ban."""
    network = network_named(ctx.args)
    if not sanctions.lift("address" if network else "ban", network or ctx.args.lower()):
        raise Refusal(f"{quote(ctx.args)} is not banned. '@bans' lists those who are.")
    _did(ctx, staff_log, f"unbanned {network or english.sentence(ctx.args)}.")


@_for_admins("@bans")
def bans(ctx: Context[Player], sanctions: Sanctions) -> None:
    """Lists the bans and mutes that are in force."""
    ctx.tell("\n".join(sanctions.listed()) or "Nobody is banned or muted.")


@_for_admins("@whois PLAYER")
def whois(ctx: Context[Player], roles: Roles, clients: Clients) -> None:
    """Shows someone's role, zones, room and address."""
    other = any_player(ctx.world, ctx.args)
    zones = f" of {english.listed(roles.zones_of(other))}" if roles.zones_of(other) else ""
    presence = f"playing from {clients[other].address}" if other.is_online else "not playing"
    ctx.tell(f"{other.name}: {roles.of(other)}{zones}, in {other.last_address}, {presence}.")


@_for_admins("@halt PLAYER")
def halt(ctx: Context[Player], programs: ApScheduler, staff_log: StaffLog) -> None:
    """Stops someone's program and clears their events. If they are away, their variables go too."""
    other = any_player(ctx.world, ctx.args)
    if other.is_online:
        machine = programs.of(other).edit()
        machine.stop()
        machine.state.events = machine.state.guides = ()
        programs.of(other).tell("An admin has stopped your program.")
    else:
        programs.delete_saved(other)
    _did(ctx, staff_log, f"stopped the program of {other.name}.")


@_for_admins("@password PLAYER")
def password(
    ctx: Context[Player], accounts: Accounts, roles: Roles, clients: Clients, staff_log: StaffLog
) -> None:
    """Gives someone a new random password, which only you are shown, and ends their connection."""
    other, new = _subject(ctx, roles)[0], random_password()

    def finish(password_hash: str) -> None:
        accounts.require_existing(other)
        accounts.of(other).password_hash = password_hash
        _did(ctx, staff_log, f"reset the password of {other.name}.")
        ctx.tell(f"Their new password is: {new}", "private")
        if other.is_online:
            clients[other].quit("An admin has reset your password.")

    clients[ctx.actor].finish_later(lambda: hash_password(new), finish)


@_for_admins("@rename PLAYER NAME")
def rename(
    ctx: Context[Player], accounts: Accounts, roles: Roles, clients: Clients, staff_log: StaffLog
) -> None:
    """Gives a character a new name. They keep all that they have, and must log in again."""
    other, name = _subject(ctx, roles)
    if not name:
        raise ctx.ask_again("To which name?")
    name = check_new_name(ctx.world, name, other)

    def finish(_: None) -> None:
        _did(ctx, staff_log, f"renamed {other.name} to {name}.")
        accounts.rename(other, check_new_name(ctx.world, name, other))

    if other.is_online:
        clients[other].quit(f"An admin is changing your name to {name}. Log in again with that name.")
    clients[ctx.actor].finish_later(lambda: None, finish)


@_for_admins("@erase PLAYER [forever]")
def erase(
    ctx: Context[Player], accounts: Accounts, roles: Roles, clients: Clients, staff_log: StaffLog
) -> None:
    """Deletes a character, with all their things, mail and programs. Without 'forever', it only asks."""
    other, rest = _subject(ctx, roles)
    if rest.lower() != "forever":
        raise Refusal(f"That cannot be undone. To delete {other.name}, type: @erase {other.name} forever")

    def finish(_: None) -> None:
        accounts.delete(other)
        _did(ctx, staff_log, f"deleted {other.name}.")

    if other.is_online:
        clients[other].quit("An admin is deleting your character.")
    clients[ctx.actor].finish_later(lambda: None, finish)


@command("Staff", "@log [WORD]", reach="guarded", role="builder")
def log_(ctx: Context[Player], staff_log: StaffLog, roles: Roles) -> None:
    """Shows who has lately changed which files, and to an admin also what admins have done. With a word, it
    shows only the lines that have it."""
    posts = staff_log.writes(roles.zones_of(ctx.actor))
    if roles.has(ctx.actor, "admin"):
        posts = sorted([*staff_log.acts(), *posts], key=lambda post: post.at)
    now = ctx.world.clock.now()
    acts = (f"{english.span(now - post.at)} ago: {post.author} {post.text}" for post in posts)
    lines = [line for line in acts if ctx.args.lower() in line.lower()]
    ctx.tell_quoted(lines[-_SHOWN_ACTS:], "" if lines else "The log has no such act.")


def _subject(ctx: Context[Player], roles: Roles) -> tuple[Player, str]:
    """Return the player whom the first word names, who must be no admin, and the rest of the line."""
    name, rest = first_word(ctx.args)
    if not name:
        raise ctx.ask_again("Whom?")
    other = any_player(ctx.world, name)
    if roles.has(other, "admin"):
        raise Refusal("That cannot be done to an admin. Another admin can change their role first.")
    return other, rest


def _impose(sanctions: Sanctions, kind: Kind, target: str, args: str) -> str:
    word, rest = first_word(args)
    time = re.fullmatch(r"([0-9]{1,5})([smhd])", word.lower())
    if not time and word[:1].isdigit():
        raise Refusal("A time is a number and a unit, such as 30m, 12h or 7d.")
    seconds, reason = (int(time[1]) * _UNITS[time[2]], rest) if time else (None, args)
    return sanctions.terms(sanctions.impose(kind, target, seconds, reason[:200]))


def _did(ctx: Context[Player], staff_log: StaffLog, act: str) -> None:
    ctx.tell(f"You {act}")
    staff_log.record(ctx.actor, act.removesuffix("."))
