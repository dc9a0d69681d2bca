"""The commands that save typing: aliases and `again`."""

import re

from scripts.errors import quote
from server.accounts.preferences import Preferences
from server.commands.context import Context
from server.commands.parser.vocabulary import is_reserved
from server.commands.table import command
from server.social.posts import check_length
from server.text.words import first_word
from server.world.entities import Player
from server.world.refusal import Refusal

_NO_ALIAS = ("alias", "unalias", "password", "claim")


@command("Account", "alias [NAME [LINE]]", "aliases", reach="typed")
def alias(ctx: Context[Player], preferences: Preferences) -> None:
    """Makes a word stand for a line that you type, or lists your aliases. What follows the word goes at
    the end, or where the line has $*; $1 to $9 are its words. It may hold several commands, parted
    by semicolons. An alias is not looked for in another."""
    name, line = first_word(ctx.args)
    name, own = name.casefold(), preferences.of(ctx.actor, "alias")
    if not line:
        lines = [f"  {each} = {text}" for each, text in sorted(own.items()) if name in ("", each)]
        ctx.tell("\n".join(lines) or "You have no such alias. For example: alias hi say Hello, $1!")
        return
    line = line.removeprefix("= ")
    if is_reserved(name) or name in _NO_ALIAS or not re.fullmatch(r"\w{1,30}", name):
        raise Refusal(f"{quote(name)} cannot be an alias.")
    if first_word(line)[0].casefold() in _NO_ALIAS:
        raise Refusal("An alias cannot do that.")
    check_length(line)
    preferences.set(ctx.actor, "alias", name, line)
    ctx.tell(f"{name} now means: {line}")


@command("Account", "again", "! g", reach="typed", takes="nothing")
def again(ctx: Context[Player]) -> None:
    """Repeats your last line. Within a line, as in 'north; again', it repeats the command before it."""
    assert ctx.memory is not None
    ctx.memory.repeat()


@command("Account", "unalias NAME", reach="typed")
def unalias(ctx: Context[Player], preferences: Preferences) -> None:
    """Forgets an alias."""
    if not preferences.unset(ctx.actor, "alias", ctx.args.casefold()):
        raise ctx.ask_again("You have no such alias.")
    ctx.tell(f"You forget {ctx.args}.")
