"""A player's own settings, aliases, description and list of people to ignore."""

from __future__ import annotations

import re
from typing import TYPE_CHECKING, NamedTuple

from scripts.errors import quote, suggest
from server.commands.channels import check_length
from server.commands.finding import any_player
from server.commands.table import COMMANDS, command, first_word, usage
from server.text import english
from server.world.entities import Player
from server.world.messages import Refusal

if TYPE_CHECKING:
    from server.game import Game


class _Setting(NamedTuple):
    default: str
    pattern: str
    takes: str


_SETTINGS = {
    "width": _Setting("auto", r"auto|[2-9][0-9]|[1-9][0-9]{2}", "auto, or a number from 20 to 999"),
    "colour": _Setting("auto", r"auto|off|on|16|256|full", "auto, off, on, 16, 256 or full"),
    "brief": _Setting("off", r"on|off", "on or off"),
    "screenreader": _Setting("auto", r"auto|on|off", "auto, on or off"),
    "pager": _Setting(
        "auto", r"auto|off|[5-9]|[1-9][0-9]{1,2}", "auto, off, or a number of lines from 5 to 999"
    ),
    "prompt": _Setting(">", r".{1,60}", "up to 60 characters; %r is the room, %e its exits, %n your name"),
}
_OTHER_NAMES = {"color": "colour", "screen-reader": "screenreader", "reader": "screenreader"}
_NO_ALIAS = ("alias", "unalias", "password", "claim")


@command("Account", "set [SETTING [VALUE]]", "settings", reach="typed")
def set_(game: Game, player: Player, args: str) -> None:
    """Lists your settings, or changes one: width, colour, brief (no descriptions as you walk), screenreader,
    pager and prompt. With no value, it goes back to its default."""
    own = player.chosen("setting")
    if not args:
        lines = [
            f"  {name}: {own.get(name, each.default)} ({each.takes})" for name, each in _SETTINGS.items()
        ]
        game.world.tell(player, "\n".join(["Your settings ('set brief on' changes one):", *lines]))
        return
    name, value = first_word(re.sub(r"(?i)^screen reader", "screenreader", args))
    name = _OTHER_NAMES.get(name.lower(), name.lower())
    if (setting := _SETTINGS.get(name)) is None:
        raise Refusal(
            f"There is no setting {quote(name)}. {suggest(name, _SETTINGS) or 'Type set to list them.'}"
        )
    value = (value if name == "prompt" else value.lower()) or setting.default
    if not re.fullmatch(setting.pattern, value):
        raise Refusal(f"The setting {name} takes {setting.takes}.")
    if value == setting.default:
        game.world.choices.unset(player, "setting", name)
    else:
        game.world.choices.set(player, "setting", name, value)
    game.world.tell(player, f"Your {name} is now: {value}")


@command("Account", "alias [NAME [LINE]]", "aliases", reach="typed")
def alias(game: Game, player: Player, args: str) -> None:
    """Makes a word stand for a line that you type, or lists your aliases. What follows the word goes at
    the end, or where the line has $*; $1 to $9 are its words. An alias is not looked for in another."""
    name, line = first_word(args)
    name, own = name.casefold(), player.chosen("alias")
    if not line:
        lines = [f"  {each} = {text}" for each, text in sorted(own.items()) if name in ("", each)]
        game.world.tell(
            player, "\n".join(lines) or "You have no such alias. For example: alias hi say Hello, $1!"
        )
        return
    line = line.removeprefix("= ")
    is_guarded = name in COMMANDS and COMMANDS[name].reach == "guarded"
    if is_guarded or name in _NO_ALIAS or not re.fullmatch(r"\w{1,30}", name):
        raise Refusal(f"{quote(name)} cannot be an alias.")
    if first_word(line)[0].casefold() in _NO_ALIAS:
        raise Refusal("An alias cannot do that.")
    check_length(line)
    game.world.choices.set(player, "alias", name, line)
    game.world.tell(player, f"{name} now means: {line}")


@command("Account", "unalias NAME", reach="typed")
def unalias(game: Game, player: Player, args: str) -> None:
    """Forgets an alias."""
    if not game.world.choices.unset(player, "alias", args.casefold()):
        raise usage("unalias", "You have no such alias.")
    game.world.tell(player, f"You forget {args}.")


def expanded(player: Player, line: str) -> str:
    """A typed line, with its alias replaced once."""
    name, rest = first_word(line.strip())
    meaning = player.chosen("alias").get(name.casefold())
    if meaning is None:
        return line
    words, room = [rest, *rest.split(), *[""] * 9], len(line) + 4000

    def fill(mark: re.Match[str]) -> str:
        nonlocal room
        word = words[int(mark[1].replace("*", "0"))]
        if (room := room - len(word)) < 0:
            raise Refusal("That alias makes too long a line.")
        return word

    filled, count = re.subn(r"\$([*1-9])", fill, meaning)
    return filled if count else f"{meaning} {rest}"


@command("Account", "describe [TEXT]", "description", reach="typed")
def describe(game: Game, player: Player, args: str) -> None:
    """Sets what others see when they look at you. By itself it clears that."""
    text = re.sub(r"(?i)^(?:me|myself)\b *(?:as\b|=)? *", "", args)
    game.world.sanctions.require_voice(player)
    check_length(text)
    game.world.variables.set(player, "description", text or None)
    game.world.tell(player, f"Others now see: {text}" if text else "Your description is cleared.")


@command("Talking", "ignore [PLAYER]", reach="typed")
def ignore(game: Game, player: Player, args: str) -> None:
    """Hides all that someone says, emotes, mails or offers you. They are not told. By itself, lists them."""
    if not args:
        names = sorted(map(english.sentence, player.chosen("ignore")))
        game.world.tell(player, f"You ignore {english.listed(names) if names else 'nobody'}.")
        return
    other = any_player(game.world, args)
    if other is player or other.account.has_role("admin"):
        raise Refusal("You cannot ignore yourself or an admin.")
    game.world.choices.set(player, "ignore", other.key)
    game.world.tell(player, f"You ignore {other.name}, until 'unignore {other.name}'.")


@command("Talking", "unignore PLAYER", reach="typed")
def unignore(game: Game, player: Player, args: str) -> None:
    """Lets you hear someone again."""
    if not game.world.choices.unset(player, "ignore", args.lower()):
        raise usage("unignore", "You are not ignoring anyone of that name.")
    game.world.tell(player, f"You will hear {english.sentence(args)} again.")
