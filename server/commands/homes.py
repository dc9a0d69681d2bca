"""The commands for homes, which only a world with `homes = true` in its world.toml has."""

from collections.abc import Callable

from scripts.errors import quote
from server.accounts.clients import Client
from server.accounts.roles import Roles
from server.commands.context import Context
from server.commands.table import command
from server.homes.homes import Homes, LoadedHome
from server.social.ignoring import Ignoring
from server.social.sanctions import Sanctions
from server.social.staff_log import StaffLog
from server.text.words import first_word
from server.world.entities import Player
from server.world.home_marks import MARK
from server.world.refusal import Refusal

_FAULTS_SHOWN = 5


@command("Extras", "home [leave | open | close | reset]", reach="typed", takes="names")
def home(ctx: Context[Player], homes: Homes, client: Client) -> None:
    """Takes you to a zone of your own, where you can build and script: try '@dig up Attic', '@describe here
    = TEXT' and '@item lamp'. 'home leave' takes you back from any home. 'home open' and 'home close' say
    whether others may visit. 'home reset' puts everything back as your files say."""
    if ctx.args:
        raise ctx.ask_again(f"A home cannot {quote(ctx.args)}.")
    is_new = homes.make_for(ctx.actor)

    def greet(loaded: LoadedHome) -> None:
        if faults := loaded.files.faults[:_FAULTS_SHOWN]:
            heading = "Your home's files do not load. '@edit FILE' and '@delete FILE' can mend them:"
            ctx.tell("\n".join([heading, *map(str, faults)]), "problem")
        elif is_new:
            ctx.tell("This is yours to build in. 'help home' says how, and 'home leave' takes you back.")

    _go(ctx, homes, client, ctx.actor, greet)


@home.subcommand("leave")
def _leave(ctx: Context[Player], homes: Homes) -> None:
    homes.leave(ctx.actor)


@home.subcommand("open")
def _open(ctx: Context[Player], homes: Homes, sanctions: Sanctions) -> None:
    sanctions.require_unmuted(ctx.actor)
    _require_own(ctx, homes)
    homes.set_access(ctx.actor, "open")
    ctx.tell(f"Your home is open. Others can come with: visit {ctx.actor.name}")


@home.subcommand("close")
def _close(ctx: Context[Player], homes: Homes) -> None:
    _require_own(ctx, homes)
    homes.set_access(ctx.actor, "closed")
    ctx.tell("Your home is closed to visitors.")


@home.subcommand("reset")
def _reset(ctx: Context[Player], homes: Homes) -> None:
    _require_own(ctx, homes)
    homes.spend_rate(ctx.actor)
    homes.reset(ctx.actor)
    ctx.tell("Your home is as its files say again. 'home' takes you there.")


@command("Extras", "visit PLAYER", reach="typed", takes="names")
def visit(
    ctx: Context[Player], homes: Homes, client: Client, sanctions: Sanctions, ignoring: Ignoring, roles: Roles
) -> None:
    """Takes you to a player's home, if it is open. Nothing there can harm you or take your things, and 'home
    leave' always brings you back."""
    owner = _player(ctx, ctx.args, "Visit whom?")
    # A home is its owner's words, so a mute closes it too.
    is_closed = ignoring.ignores(owner, ctx.actor) or sanctions.is_silenced(owner)
    if owner is not ctx.actor and is_closed and not roles.has(ctx.actor, "admin"):
        raise Refusal(f"{owner.name} has no home that is open to visitors.")

    def greet(loaded: LoadedHome) -> None:
        with ctx.world.journal.marking("none"):
            ctx.tell(
                f"This is {owner.name}'s home. Lines that start with '{MARK.strip()}' may be of their "
                "making. 'home leave' takes you back."
            )

    _go(ctx, homes, client, owner, greet)


@command("Staff", "@home close | open | clear PLAYER", reach="guarded", role="admin")
def home_(ctx: Context[Player], homes: Homes, staff_log: StaffLog) -> None:
    """Closes a player's home to everyone but admins, or lets its owner use it again. 'clear' deletes all its
    files and things for good. To see a closed home, 'visit' it."""
    action, name = first_word(ctx.args)
    done = {"close": "closed", "open": "reopened", "clear": "cleared"}.get(action.lower())
    if done is None:
        raise ctx.ask_again("Do what to whose home?")
    owner = _player(ctx, name, "Whose home?")
    if done == "cleared":
        homes.clear(owner)
    elif done == "closed":
        homes.set_access(owner, "barred")
    elif homes.access_of(owner) == "barred":
        homes.set_access(owner, "closed")
    else:
        raise Refusal(f"No admin has closed {owner.name}'s home.")
    staff_log.record(ctx.actor, f"{done} {owner.name}'s home")
    ctx.tell(f"You have {done} {owner.name}'s home.")


def _go(
    ctx: Context[Player], homes: Homes, client: Client, owner: Player, greet: Callable[[LoadedHome], None]
) -> None:
    def arrive(loaded: LoadedHome) -> None:
        homes.enter(ctx.actor, loaded)
        greet(loaded)

    homes.require_access(ctx.actor, owner)
    homes.spend_rate(ctx.actor)
    client.finish_later(homes.loader(owner), arrive)


def _require_own(ctx: Context[Player], homes: Homes) -> None:
    homes.make_for(ctx.actor)
    homes.require_access(ctx.actor, ctx.actor)


def _player(ctx: Context[Player], name: str, question: str) -> Player:
    if not name:
        raise ctx.ask_again(question)
    if (player := ctx.world.players.get(name.lower())) is None:
        raise Refusal(f"There is no player {quote(name)}.")
    return player
